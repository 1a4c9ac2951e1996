import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';
import { serverRecipes, useServer } from './support.mjs';

const folder = serverRecipes();
const linesOf = (count, record) => Array.from({ length: count }, (_, n) => `${JSON.stringify(record(n))}\n`).join('');
const sumBelow = (count) => (count * (count - 1)) / 2;

describe('the upload recipe', () => {
  const server = useServer(join(folder, 'upload.mjs'));
  const readings = (count) => linesOf(count, (value) => ({ sensor: `é${value}`, value }));

  async function upload(body) {
    const response = await fetch(server.url, { method: 'POST', body });
    return [response.status, await response.json()];
  }

  test('takes every record of an upload that is far larger than the limit for one', async () => {
    expect(await upload(readings(50_000))).toEqual([200, { accepted: 50_000, sum: sumBelow(50_000) }]);
  });

  test('answers a bad record with 400 while the rest is still arriving', async () => {
    const [status, result] = await upload(`${readings(1000)}{"sensor":"a",}\n${readings(100_000)}`);
    expect(status).toBe(400);
    expect(result).toMatchObject({ accepted: 1000, error: { code: 'UNEXPECTED_TOKEN', record: 1000, line: 1001 } });
  });

  test('answers a client that reads nothing until it has sent all of a large body', async () => {
    const body = Buffer.from(`${readings(5000)}oops\n${readings(1000).repeat(1000)}`);
    for (let round = 0; round < 3; round++) {
      const socket = connect(new URL(server.url).port, '127.0.0.1').setEncoding('latin1').pause();
      socket.write(`POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${body.length}\r\n\r\n`);
      await promisify(socket.write).call(socket, body);
      const [answer] = await once(socket.resume(), 'data');
      socket.destroy();
      expect(answer).toMatch(/^HTTP\/1.1 400 .*"accepted":5000,/s);
    }
  });

  test('answers an oversized record with 413', async () => {
    const [status, result] = await upload(`${readings(3)}{"sensor":"${'x'.repeat(70_000)}","value":1}\n`);
    expect(status).toBe(413);
    expect(result).toMatchObject({ accepted: 3, error: { code: 'CAPACITY' } });
  });

  test('outlives a client that hangs up in mid-record', async () => {
    const client = request(server.url, { method: 'POST' });
    await new Promise((resolve) => client.write(`${readings(10)}{"sensor":`, resolve));
    client.destroy();
    await once(client, 'error');
    expect(await upload(readings(2))).toEqual([200, { accepted: 2, sum: 1 }]);
  });
});

describe('the workers recipe', () => {
  test.each([
    [20_000, 3],
    [2, 5],
  ])('reads each of %i records once with %i workers', (count, workers) => {
    const path = join(folder, 'access.log');
    writeFileSync(
      path,
      linesOf(count, (n) => ({ path: '/é'.repeat(n % 17), bytes: n + 1 })),
    );
    const { stdout, stderr } = runNode([join(folder, 'workers.mjs'), path, String(workers)], {
      env: { NO_COLOR: '1' },
    });
    expect(stderr).toBe('');
    expect(Number(stdout)).toBe(sumBelow(count + 1));
  });
});
