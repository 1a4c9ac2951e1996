// The values that `parsePartial` yields on the way.
import { Readable } from 'node:stream';
import { parse, parsePartial } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { cuts } from './support.mjs';

/** Each value as text, since its containers go on changing, and then the code of the error. */
async function history(chunks, options) {
  const seen = [];
  try {
    for await (const value of parsePartial(chunks, options)) seen.push(JSON.stringify(value));
  } catch (error) {
    seen.push(error.code);
  }
  return seen;
}

test('a string grows, and anything else appears when it is complete', async () => {
  expect(await history([...'{"a": "xy", "bb":[12, true, {}]} '])).toEqual([
    ...['{}', '{"a":""}', '{"a":"x"}', '{"a":"xy"}', '{"a":"xy","bb":[]}', '{"a":"xy","bb":[12]}'],
    ...['{"a":"xy","bb":[12,true]}', '{"a":"xy","bb":[12,true,{}]}'],
  ]);
});

test.each([
  [['1', '2'], ['12']],
  [['nu', 'll'], ['null']],
  [
    ['"', 'a', '"'],
    ['""', '"a"'],
  ],
  [
    ['[1,"a', '', 'b",2', ']'],
    ['[1,"a"]', '[1,"ab"]', '[1,"ab",2]'],
  ],
  [
    ['{"a":1,"b":2,', '"a":', '"'],
    ['{"a":1,"b":2}', '{"a":"","b":2}', 'TRUNCATED'],
  ],
  [
    ['[1,"a', 'b\\x'],
    ['[1,"a"]', '[1,"ab"]', 'INVALID_STRING'],
  ],
  [['[1,2'], ['[1]', 'TRUNCATED']],
  [['[1] x'], ['[1]', 'TRAILING_CONTENT']],
  [[], ['EMPTY']],
])('%j', async (chunks, expected) => {
  expect(await history(chunks)).toEqual(expected);
});

test('a string grows by whole characters', async () => {
  const text = '"é\\n😀\\ud83d\\ude00\\u00e9\\\\ud83d"';
  const characters = [...JSON.parse(text)];
  const prefixes = ['', ...characters].map((_, count) => JSON.stringify(characters.slice(0, count).join('')));
  expect(await history(cuts(text).at(-1))).toEqual(prefixes);
  expect(await history(text.split(''))).toEqual(prefixes);
  for (const chunks of cuts(text)) expect(prefixes).toEqual(expect.arrayContaining(await history(chunks)));
  expect(await history([...'"\\ud83d\\ud83d"'])).toEqual(['""', '"\\ud83d"', '"\\ud83d\\ud83d"']);
});

test('containers are the same objects each time, and a large chunk gives one value', async () => {
  const seen = [];
  for await (const value of parsePartial(['{"a":[', '1,'.repeat(400_000), '2]}'])) seen.push([value, value.a]);
  expect(seen.map(([root, list]) => root === seen[0][0] && list === seen[0][1])).toEqual([true, true, true]);
  expect(seen[0][1]).toHaveLength(400_001);
});

async function lastOf(chunks, options) {
  let value;
  for await (value of parsePartial(chunks, options));
  return value;
}

const KEYS = '{"a":[0,{"constructor":1,"constructor":{"x":1,"prototype":{"y":"z"},"w":2},"b":3}],"__proto__":"ab"}';
/** The same keys in their longest spelling, and one that only begins as a forbidden key does. */
const ESCAPED_KEYS = KEYS.replace('"b"', '"__proto__x"').replace(/constructor|prototype|__proto__/g, (key) =>
  Array.from(key, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`).join(''),
);

test.each([
  [KEYS, {}],
  [KEYS, { protoKeys: 'remove' }],
  [ESCAPED_KEYS, { protoKeys: 'remove' }],
  ['{"constructor":[{"prototype":1}],"a":{"prototype":2},"prototype":3}', { protoKeys: 'error' }],
  ['[9007199254740993,1.5,NaN]', { numbers: 'bigint', allowNonFinite: true }],
  ['[1.0]', { numbers: String }],
])('the last value of %s with %j is that of parse', async (text, options) => {
  for (const chunks of cuts(text)) assertSame(await lastOf(chunks, options), parse(text, options));
});

test.each([
  [KEYS, { protoKeys: 'error' }],
  [ESCAPED_KEYS, { protoKeys: 'error' }],
  [KEYS, { duplicateKeys: 'error' }],
  ['[\n{"é":{"__proto__":1}}]', { protoKeys: 'error' }],
  ['[[1]]', { maxDepth: 1 }],
  ['[1,2,3]', { maxBytes: 6 }],
  ['{"a":1,}', {}],
  ['```json\n{}', {}],
])('the error for %j with %j is that of parse', async (text, options) => {
  const expected = thrownBy(() => parse(Buffer.from(text), options));
  const { code, offset, pointer } = expected;
  for (const chunks of cuts(text)) {
    const error = await lastOf(chunks, options).catch((thrown) => thrown);
    expect([error.code, error.offset, error.pointer]).toEqual([code, offset, pointer]);
  }
  await expect(lastOf([Buffer.from(text)], options)).rejects.toThrow(expected.message.replace(/\. Pass syntax.*/, ''));
});

test('the source is asked for a chunk only when a value is, and is closed with the loop', async () => {
  let pulled = 0;
  const source = Readable.from(['[', '1,', '2,', '3]']);
  async function* counted() {
    for await (const chunk of source) yield ++pulled && chunk;
  }
  for await (const value of parsePartial(counted())) if (value.length === 1) break;
  expect([pulled, source.destroyed]).toEqual([2, true]);
});

test('an abort ends the wait for a chunk', async () => {
  const silent = new ReadableStream({ start: (stream) => stream.enqueue('[') });
  await expect(lastOf(silent, { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('wrong arguments are refused at once', () => {
  assertFails(() => parsePartial('[1]'), { name: 'TypeError', message: /a stream or an iterable/ });
  assertFails(() => parsePartial([], { reviver: String }), { name: 'TypeError', message: /no reviver/ });
});
