// What `onError` is told about each kind of damage, and what is delivered around it.
import { inspect } from 'node:util';
import { ndjson, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import { assertAccounted, claims, claimsOf } from './accounting.mjs';
import { cutEvery, everyWay, values, whole } from './ways.mjs';

const MARK = '\ufeff';
const lines = { format: 'lines' };
const comma = { format: 'comma' };

/** In a case, the text between « and » is what one error must pass over. */
const CASES = [
  ['{"id":1}\n«{\n  "id": 2, "x": NaN, "parts": [\n    {"id": 200}\n  ]\n}»\n{"id":3}', [{}, { validate: 'used' }]],
  ['{"id":1}\n«{\n  "id": 2, "parts": [\n    {"id": 200}\n  ]\n}»\n{"id":3}', [{ maxBytes: 20 }, { maxDepth: 2 }]],
  ['{"id":1}\r\n«{\r\n\t"x": NaN,\r\n\r\n\t"parts": [\r\n\t\t{"id": 200}»\r\n{\r\n\t"id": 3\r\n}'],
  ['  {"id":1}\n  «{\n    "x": [\n      {"id": 200}»\n  {"id":3}'],
  ['«{\n  "a": [1,\n  "b": 2\n}»{\n  "id": 3\n}'],
  ['{"id":1},\n«{\n  "x": NaN,\n  "parts": [\n    {"id": 200},\n    {"id": 201}\n  ]\n}»,\n{"id":3}', [comma]],
  ['«{\n  "a": 1]»«,\n  "parts": [\n    {"id": 200}\n  ]\n}»\n{"id":3}'],
  ['«{\n  "a": "one»\n«two",\n  "parts": [\n    {"id": 200}\n  ]\n}»\n{"id":3}'],
  ['«x»\n  «{"id": 200},\n  {"id": 201}\n]»\n{"id":3}'],
  ['«Error: lost»\n    «at read (a.js:1:2)\n    at main (a.js:3:4)»\n{"id":3}'],
  ['«{"id":1,"x":»\n«{"id":2,"x":»\n{"id":3}'],
  ['{"id":1}\n«3 workers started»\n{"id":2}\n', [{}, lines]],
  ['{"id":1},\n«3 workers started»\n{"id":2}', [comma]],
  ['\x1e{"id":1}\n\x1e«3 workers started»\n\x1e{"id":2}\n', [{ format: 'json-seq' }]],
  ['«"GET /" 200 1.5 ok»\n«true story»\n«null 1 "open»\n«2026-01-02 up»\n1 "a" null\n«7 é»'],
  ['«1703 [INFO] {"id":200}»\n«[INFO] 200»\n«[12:00:01] up»\n«200 {"id":200} took 3ms»\n«got {"id":200}»\n{"id":1}'],
  ['{"id":1} «3 workers»\n"a"{"id":2}«{"id":NaN}» 4 5'],
  ['{"n":1}«{"n":NaN}»{"n":3}{"n":4}'],
  ['{"n":1}«{"s":"}{\\"","a":[{"n":NaN},{"n":200}]}»«{x}»{"n":3} [4]«[x]»[5] «[x]» [6]'],
  ['«{"a":"open,"b":"}{}"}»\n«{"a":"say "hi""}»{"n":3}'],
  ['{"n":1}«x"a":[{"n":200}]}»{"n":3}'],
  ['1,«x»,3,«,»4', [comma]],
  ['{"n":1}\n«\0\0\0\0»{"n":2}\n', [{}, lines]],
  ['{"n":1}«\0\0»{"n":2}\n«{"n":"cu\0\0\0»{"n":3}\n«12\0\0»[4]\n«\0\0»5\n«\0\0»', [{}, lines]],
  ['«{"a":\0{"n":200}}»\n«\0\0{"n":200}]}»\n{"n":2}', [{}, lines]],
  ['«\0»{"n":1}\n{"n":2}\n', [{}, lines]],
  ['«\0\0\0»{"n":1}\n'],
  ['«\0»"text"\n"more"\n'],
  ['«\0»1\n'],
  ['«{\0\0\0\0\0\0\0»{"n":1}\n'],
  [`${MARK}{"n":1}\n${MARK}{"n":2}\n${MARK}\n${MARK}3`, [{}, lines]],
  [`${MARK}{"n":1}${MARK}"a"${MARK}{"n":2}`],
];

/** The ranges of the errors, and the records: whatever lies between them, read with no damage beside it. */
function expectationOf(marked) {
  const expected = [];
  let start = 0;
  for (const [place, piece] of marked.split(/[«»]/).entries()) {
    const length = Buffer.byteLength(piece);
    if (place % 2 === 1) expected.push({ start, length });
    else for (const text of piece.match(/\{[^{}]*\}|\[\d\]|"\w*"|[\w.]+/g) ?? []) expected.push(JSON.parse(text));
    start += length;
  }
  return { bytes: Buffer.from(marked.replace(/[«»]/g, '')), expected };
}

const brief = (seen) => seen.map(({ value, error, start, length }) => (error ? { start, length } : value));

test.each(CASES.flatMap(([marked, all = [{}]]) => all.map((options) => [marked, options])))(
  '%j with %j',
  async (marked, options) => {
    const { bytes, expected } = expectationOf(marked);
    for (const mode of [{}, { schema: t.unknown() }]) {
      const seen = await claimsOf(bytes, { ...options, ...mode });
      expect(brief(seen)).toEqual(expected);
      assertAccounted(bytes, seen, options);
    }
    const byBytes = await claims((given) => ndjson.parseStream(cutEvery(bytes, 1), given), options);
    expect(brief(byBytes)).toEqual(expected);
    await everyWay(bytes, { ...options, tolerant: true });
  },
);

test("glued records lose only the bad one with validate: 'used'", async () => {
  const options = { schema: t.object({ n: t.number() }), validate: 'used', tolerant: true };
  expect(await everyWay('{"n":1}{"n":NaN}{"n":3,"x":tru}{"n":4}', options)).toMatchObject([
    { value: { n: 1 } },
    { reported: { record: 1 } },
    { value: { n: 3 } },
    { value: { n: 4 } },
  ]);
});

test('joined files need no onError, in any encoding', async () => {
  for (const encode of Object.values(ENCODERS)) {
    for (const options of [{}, lines]) {
      expect(await everyWay(encode(`${MARK}1\n${MARK}2\n`), options)).toEqual(values(1, 2));
    }
  }
});

test.each(Object.keys(ENCODERS))('%s with no mark may begin with any string', async (name) => {
  expect(await everyWay(ENCODERS[name]('"日本"\n1'))).toEqual(values('日本', 1));
});

test('a scalar waits for the end of its line only within 4 KiB', async () => {
  const bytes = Buffer.from(`${'1 '.repeat(200_000)}x\n2`);
  for (const size of [bytes.length, 70_001, 1000]) {
    const seen = await claims((given) => ndjson.parseStream(cutEvery(bytes, size), given));
    expect(seen.length).toBe(200_000 - 2047 + 2);
    expect(brief(seen.slice(-2))).toEqual([{ start: 400_000 - 2 * 2047, length: 4095 }, 2]);
  }
});

test('a source that fails has what was waiting dealt with first', async () => {
  for (const [text, expected] of [
    ['1 2 3', [1, 2]],
    ['1\n{"a":x,\n', [1, 'UNEXPECTED_TOKEN']],
  ]) {
    async function* failing() {
      yield text;
      throw new Error('lost');
    }
    const seen = [];
    const records = ndjson.parseStream(failing(), { onError: ({ code }) => seen.push(code) });
    await expect(records.forEach((record) => void seen.push(record))).rejects.toThrow('lost');
    expect(seen).toEqual(expected);
  }
});

test('the error for a line of prose does not wait for the next line', async () => {
  const error = await new Promise((onError) => ndjson.transform({ onError }).write('3 workers\n'));
  expect(error).toMatchObject({ start: 0, length: 9, offset: 2 });
});

describe('the text of an error', () => {
  test('is the first KiB, in whole characters, and stays out of logs', async () => {
    const [{ error }] = await claimsOf(Buffer.from(`x${'é'.repeat(2000)}secret`));
    expect([error.length, error.text]).toEqual([4007, `x${'é'.repeat(511)}`]);
    expect(inspect(error) + JSON.stringify(error)).not.toContain('éé');
  });

  test('is there for a record that breaks its schema, with the length in the units of the input', async () => {
    const schema = t.number();
    const [, fromString] = await claimsOf('1 "é"', { schema });
    const [, fromUtf16] = await claimsOf(ENCODERS['utf-16le']('1 "é"'), { schema });
    expect([fromString.error.text, fromString.start, fromString.length]).toEqual(['"é"', 2, 3]);
    expect([fromUtf16.error.text, fromUtf16.start, fromUtf16.length]).toEqual(['"é"', 4, 6]);
  });
});

describe('a bad line in a code page affects no other', () => {
  const ENDINGS = [
    [0x81],
    [0x81, 0x30],
    [0x81, 0x30, 0x81],
    [0x8f, 0xa1],
    [0x8f, 0xa1, 0x80],
    [0x1b, 0x24, 0x80],
    [0x8e],
    [0xff],
    [0x81, 0x30, 0x22, 0x0d],
  ];
  test.each(['gb18030', 'gbk', 'big5', 'euc-jp', 'euc-kr', 'shift_jis', 'iso-2022-jp'])('%s', async (encoding) => {
    for (const ending of ENDINGS) {
      const bytes = bytesOf('1\n"a', 0xff, ...ending, '\n{"n":2}\n[3]');
      const seen = await everyWay(bytes, { ...lines, encoding, locate: true, tolerant: true });
      expect(seen).toMatchObject([
        { value: { value: 1 } },
        { reported: { record: 1, line: 2 } },
        { value: { value: { n: 2 }, offset: bytes.length - 11, length: 7, line: 3 } },
        { value: { value: [3], offset: bytes.length - 3, length: 3, line: 4 } },
      ]);
    }
  });

  test('not even one that has U+FFFD itself', async () => {
    const bytes = bytesOf('"', 0xff, '"\n"', 0x84, 0x31, 0xa4, 0x37, '"\n');
    expect(await everyWay(bytes, { ...lines, encoding: 'gb18030', tolerant: true })).toMatchObject([
      { reported: { code: 'INVALID_UTF8' } },
      { value: '\ufffd' },
    ]);
  });
});

describe('messages name the cure', () => {
  test.each([
    ['\x1e{"a":1}\n', {}, /format: 'json-seq'/],
    ['\x1e{"a":1}\n', lines, /format: 'json-seq'/],
    ['{"a":1},\n{"a":2}', {}, /pass format: 'comma'$/],
    ['{"a":1},\n{"a":2}', lines, /pass format: 'comma'$/],
    ['1,2', {}, /pass format: 'comma'$/],
    ['[1,2,3]', { maxBytes: 4 }, /arrayAt/],
    ['{"rows":[1,2,3]}', { maxBytes: 4 }, /arrayAt/],
    ['{"n":18446744073709551615}', { schema: t.columns({ n: t.bigint() }) }, /signed.*t\.nullable\(t\.bigint\(\)\)/],
  ])('%j with %j', (text, options, message) => {
    assertFails(() => [...ndjson.parse(text, options)], { message });
  });

  test('the cure for an unsigned column works', async () => {
    const schema = t.columns({ n: t.nullable(t.bigint()) });
    expect(await whole('{"n":18446744073709551615}', { schema })).toEqual(values({ n: [2n ** 64n - 1n] }));
  });

  test('a schema in place of the options', () => {
    for (const read of [parse, ndjson.parse]) {
      assertFails(() => read('1', t.number()), { name: 'TypeError', message: /as \{ schema \}/ });
    }
  });
});
