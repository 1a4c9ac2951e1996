import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { serverRecipes, useServer } from './support.mjs';

const folder = serverRecipes();

describe.each(['fastify', 'express'])('the %s recipe', (framework) => {
  const server = useServer(join(folder, `${framework}.mjs`));
  const send = (init) => fetch(`${server.url}/events`, { method: 'POST', ...init });

  async function post(body) {
    const response = await send({ body, headers: { 'content-type': 'application/json; charset=utf-8' } });
    return { httpStatus: response.status, ...(await response.json()) };
  }
  const event = (rest = '') => `{"action":"ouvert é","sender":{"id":7}${rest}}`;

  test('reads fields of a body', async () => {
    expect(await post(event(',"labels":[1,{}]'))).toEqual({ httpStatus: 200, action: 'ouvert é', user: 7 });
  });

  test('answers bad JSON with 400 and the position, also in a part that the route does not read', async () => {
    const body = event(',\n"labels":[1,,2]');
    const offset = Buffer.from(body).indexOf(',2');
    expect(await post(body)).toMatchObject({ httpStatus: 400, code: 'UNEXPECTED_TOKEN', offset, line: 2, column: 13 });
  });

  test('answers invalid UTF-8 with 400', async () => {
    expect(await post(Buffer.from(event(), 'latin1'))).toMatchObject({ httpStatus: 400, code: 'INVALID_UTF8' });
  });

  test('answers a wrong type or a missing field with 400', async () => {
    const wrong = await post('{"action":"a","sender":{"id":"7"}}');
    expect(wrong).toMatchObject({ httpStatus: 400, code: 'WRONG_TYPE', pointer: '/sender/id' });
    expect(await post('{"action":"a"}')).toMatchObject({ httpStatus: 400, code: 'NO_SUCH_FIELD' });
  });

  test.each([',"__proto__":{"admin":true}', ',"a":{"constructor":{"prototype":{}}}'])('rejects %s', async (rest) => {
    expect(await post(event(rest))).toMatchObject({ httpStatus: 400, code: 'FORBIDDEN_KEY' });
  });

  test('answers 413 from one byte past the limit', async () => {
    const ofSize = (size) => event() + ' '.repeat(size - Buffer.byteLength(event()));
    expect(await post(ofSize(256 * 1024))).toMatchObject({ httpStatus: 200 });
    expect(await post(ofSize(256 * 1024 + 1))).toMatchObject({ httpStatus: 413, code: 'CAPACITY' });
  });

  // Fastify closes the connection while such a body is still being sent, so a client may not get its answer.
  test.runIf(framework === 'express')("answers 413 in JSON past the framework's own limit too", async () => {
    expect(await post(event() + ' '.repeat(1024 * 1024))).toMatchObject({ httpStatus: 413 });
  });

  test('blames the client for a missing body', async () => {
    expect((await send({})).status).toBe({ fastify: 400, express: 415 }[framework]);
    expect((await send({ headers: { 'content-type': 'application/json' }, body: '' })).status).toBe(400);
  });

  test('keeps concurrent requests apart', async () => {
    const ids = Array.from({ length: 50 }, (_, id) => id);
    const answers = await Promise.all(ids.map((id) => post(`{"action":"a${id}","sender":{"id":${id}}}`)));
    expect(answers).toEqual(ids.map((id) => ({ httpStatus: 200, action: `a${id}`, user: id })));
  });
});
