// A bounded HTTP load on loopback. The requests are built once, so that the client takes little from the server's CPU.
import { once } from 'node:events';
import { connect } from 'node:net';

const CONNECTIONS = 8;

/** Gives a function that sends a request and resolves to the reply's text. @param {number} port */
async function openConnection(port) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const chunks = socket[Symbol.asyncIterator]();
  return async (/** @type {Buffer} */ request) => {
    socket.write(request);
    for (let reply = ''; ; ) {
      const { value, done } = await chunks.next();
      if (done) throw new Error('the server closed the connection');
      reply += value;
      const [head, body] = reply.split('\r\n\r\n');
      if (body === undefined || body.length < Number(/content-length: (\d+)/i.exec(head)?.[1])) continue;
      if (!head.startsWith('HTTP/1.1 200')) throw new Error(`the server answered ${head.split('\r\n')[0]}: ${body}`);
      return body;
    }
  };
}

/** @param {string} path @param {Buffer} body */
export function requestOf(path, body) {
  const head = `POST ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`;
  return Buffer.concat([Buffer.from(head), body]);
}

/**
 * Gives a function that sends requests over kept-alive connections, and resolves to their replies in the same order.
 * @param {number} port
 */
export async function createLoad(port) {
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => openConnection(port)));
  return async (/** @type {Buffer[]} */ requests) => {
    /** @type {string[]} */
    const replies = [];
    let next = 0;
    await Promise.all(
      connections.map(async (send) => {
        for (let index = next++; index < requests.length; index = next++) replies[index] = await send(requests[index]);
      }),
    );
    return replies;
  };
}
