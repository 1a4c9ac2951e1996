// A bounded HTTP load on loopback. The request is built once, so that the client takes little from the server's CPU.
import { once } from 'node:events';
import { connect } from 'node:net';

const CONNECTIONS = 8;

/** Gives a function that posts the body and resolves to the reply's text. @param {number} port @param {Buffer} request */
async function openConnection(port, request) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const chunks = socket[Symbol.asyncIterator]();
  return async () => {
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

/**
 * Gives a function that posts `body` so many times over kept-alive connections, and resolves to the distinct replies.
 * @param {number} port @param {Buffer} body @param {number} requests
 */
export async function createLoad(port, body, requests) {
  const head = `POST / HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`;
  const request = Buffer.concat([Buffer.from(head), body]);
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => openConnection(port, request)));
  return async () => {
    const replies = new Set();
    let left = requests;
    await Promise.all(
      connections.map(async (post) => {
        while (left-- > 0) replies.add(await post());
      }),
    );
    return [...replies];
  };
}
