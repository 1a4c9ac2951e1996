// Server-sent events, by "Interpreting an event stream" in the HTML standard.
import assert from 'node:assert';
import { ndjson, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { claims, claimsOf } from './accounting.mjs';
import { collect, cutEvery, everyWay, inChunks, logRecords, values, whole } from './ways.mjs';

const format = 'sse';

test.each([
  ['a space after the colon is optional', 'data:1\n\ndata: 2\n\n', [1, 2]],
  [
    'lines end in CRLF, LF or CR',
    'data: 1\r\n\r\ndata: 2\r\rdata: 3\n\r\ndata: [4,\r\ndata: 5]\r\r',
    [1, 2, 3, [4, 5]],
  ],
  ['lines of data are joined', 'data: {"a":\n: é\nevent: x\ndata\ndata:  1}\n\n', [{ a: 1 }]],
  ['one byte-order mark is skipped', '\ufeffdata: 1\n\n\ufeffdata: 2\n\ndata: 3\n\n', [1, 3]],
  ['comments and other fields are ignored', ': {\nretry: 5\nData: 1\ndata : 2\n data: 3\ndatax: 4\ndata: 5\n\n', [5]],
  ['only the first colon counts', 'data: {"a":"data: b"}\n\n', [{ a: 'data: b' }]],
  ['no data gives no record', 'event: ping\n\n\n\ndata\n\ndata\ndata\n\ndata: \n\ndata: null\n\n', [null]],
  ['[DONE] gives none, and does not end the stream', 'data: [DONE]\n\ndata: "[DONE]"\n\n', ['[DONE]']],
  ['a last event needs no blank line', 'data: 1\n\ndata: 2\n', [1, 2]],
  ['nor the end of its line', 'data: 1\n\ndata: [2,\r\ndata: 3]', [1, [2, 3]]],
  ['nor does [DONE]', 'data: 1\n\ndata: [DONE]', [1]],
])('%s', async (_, text, expected) => {
  expect(await everyWay(text, { format })).toEqual(values(...expected));
});

test('locate adds the type, which is for one event, and the id, which lasts', async () => {
  const text =
    'data: 0\n\nevent: a\nid: é\ndata: [1,\ndata: 2]\n\nevent: b\n\nid: x\0\ndata: 3\n\ndata: 4\nid\nevent:  c\n\n';
  expect(await everyWay(text, { format, locate: true })).toEqual(
    values(
      { value: 0, index: 0, offset: 6, length: 1, line: 1, event: 'message', id: '' },
      { value: [1, 2], index: 1, offset: 31, length: 12, line: 5, event: 'a', id: 'é' },
      { value: 3, index: 2, offset: 68, length: 1, line: 11, event: 'message', id: 'é' },
      { value: 4, index: 3, offset: 77, length: 1, line: 13, event: ' c', id: '' },
    ),
  );
});

test('raw data has a line feed between its lines, and none of the framing', () => {
  const [raw] = ndjson.parse('data: [1,\r\n: x\r\ndata:  2]\r\n\r\n', { format, as: 'raw' });
  expect(raw.toString()).toBe('[1,\n 2]');
});

test('select applies to the data of each event', async () => {
  const text = 'event: d\ndata: {"c":[{"t":"a"},\ndata: {"t":"b"}]}\n\ndata: {}\n\nid: 7\ndata: {"c":[{"t":"c"}]}\n\n';
  const seen = await everyWay(text, { format, select: '$.c[*].t', locate: true });
  expect(seen.map(({ value: { value, pointer, event, id, line } }) => [value, pointer, event, id, line])).toEqual([
    ['a', '/c/0/t', 'd', '', 2],
    ['b', '/c/1/t', 'd', '', 3],
    ['c', '/c/0/t', 'message', '7', 8],
  ]);
});

test.each([
  ['data: {"a":\n: é\ndata: x}', {}, { code: 'UNEXPECTED_TOKEN', line: 5, column: 7, offset: 34 }],
  ['data: 1\ndata: 2', {}, { code: 'TRAILING_CONTENT', line: 4, column: 7, offset: 25 }],
  ['data: "a\ndata: b"', {}, { code: 'INVALID_STRING', line: 3, column: 9, offset: 19 }],
  ['data: [1,', {}, { code: 'TRUNCATED', line: 3, column: 10, offset: 20, truncatedBytes: 3 }],
  ['data: [1,2,3]', { maxBytes: 4 }, { code: 'CAPACITY', line: 3, column: 7, offset: 17 }],
  [
    'data: [1,\n: é\ndata: "x"]',
    { schema: t.array(t.number()) },
    { code: 'WRONG_TYPE', line: 5, column: 7, offset: 32, pointer: '/1' },
  ],
])('the bad event %j has its place, and affects no other', async (bad, options, fault) => {
  const text = `data: [0]\n\n${bad}\n\ndata: [2]\n\n`;
  const error = { ...fault, record: 1 };
  expect(await everyWay(text, { format, ...options })).toEqual([{ value: [0] }, { thrown: error }]);
  const seen = await everyWay(text, { format, ...options, tolerant: true });
  expect(seen).toEqual([{ value: [0] }, { reported: error }, { value: [2] }]);
});

test.each(['[2', '{"a":\n', '"é', '12', 'tru', '[DON', '[1,\ndata: 2'])(
  'a last event that is cut off at %j is TRUNCATED',
  async (data) => {
    const text = `data: 1\n\ndata: ${data}`;
    const error = {
      code: 'TRUNCATED',
      record: 1,
      offset: Buffer.byteLength(text),
      truncatedBytes: Buffer.byteLength(data.trim()),
    };
    expect(await everyWay(text, { format })).toMatchObject([{ value: 1 }, { thrown: error }]);
    expect(await everyWay(text, { format, tolerant: true })).toMatchObject([{ value: 1 }, { reported: error }]);
  },
);

test('a last event that is wrong has its own error', async () => {
  expect(await everyWay('data: [1,]\n', { format })).toMatchObject([
    { thrown: { code: 'UNEXPECTED_TOKEN', offset: 9 } },
  ]);
});

test('a stream that is cut at any byte gives whole events, and then at most TRUNCATED', async () => {
  const records = [{ text: 'é😀', n: 12 }, 345, [true, null]];
  const bytes = Buffer.from(
    `${records.map((record) => `data: ${JSON.stringify(record)}\n\n`).join('')}data: [DONE]\n\n`,
  );
  for (let size = 0; size <= bytes.length; size++) {
    const seen = await whole(bytes.subarray(0, size), { format });
    const begun = bytes.toString('latin1', 0, size).match(/^data: ./gm)?.length ?? 0;
    const isCut = seen.at(-1)?.thrown?.code === 'TRUNCATED';
    const expected = values(...records.slice(0, isCut ? begun - 1 : begun));
    expect(isCut ? seen.slice(0, -1) : seen, `cut at ${size}`).toEqual(expected);
  }
});

describe.each([
  '{"error":{"message":"quota used up"}}',
  '[{"error":429}]',
  '<html>502</html>',
  '<html>\r\n<head><title>502 Bad Gateway</title></head>\r\n\r\nnginx\r\n</HTML>',
  '<Error>\n  <Code>SlowDown</Code>\n</Error>',
  '{\n"error": {\n\n"message": "quota"\n}\n}',
  '{\r\n  "error": {\r\n    "message": "a } é"\r\n  }\r\n}',
])("a server's body %j is not an event", (body) => {
  test.each([
    ['', '\n', [], []],
    ['', '', [], []],
    ['data: 1\n\n  ', '\n', [1], []],
    ['data: [1]\n', '\r\ndata: 2\n\n', [[1]], [2]],
  ])('after %j and before %j', async (head, tail, before, after) => {
    const text = head + body + tail;
    const error = { code: 'UNEXPECTED_TOKEN', record: before.length, offset: head.length };
    expect(await everyWay(text, { format })).toMatchObject([...values(...before), { thrown: error }]);
    const seen = await everyWay(text, { format, tolerant: true });
    expect(seen).toMatchObject([...values(...before), { reported: error }, ...values(...after)]);
    const bytes = Buffer.from(text);
    const quoted = { message: /not an event/, text: body, start: head.length, length: Buffer.byteLength(body) };
    for (const options of [{}, { select: '$.a' }, { onError: (told) => assert.fail(told) }]) {
      assertFails(() => [...ndjson.parse(bytes, { format, ...options })], quoted);
    }
  });
});

test('stray JSON that never closes ends at the next field', async () => {
  const seen = await claimsOf(Buffer.from('{\n  "a": [\ndata: 1\n\n<p>\n<q>\n'), { format });
  expect(seen.map(({ error, value }) => error?.text ?? value)).toEqual(['{\n  "a": [', 1, '<p>\n<q>']);
});

test.each([7, 4096, 1 << 20])('an id counts after data that is past maxBytes, in chunks of %i', async (size) => {
  const text = `id: old\ndata: 1\n\ndata: "${'x'.repeat(300_000)}"\nevent: e\nid: new\ndata: 9\n\ndata: 2\n\n`;
  const options = { format, maxBytes: 100, locate: true, tolerant: true };
  expect(await inChunks(cutEvery(Buffer.from(text), size), options)).toMatchObject([
    { value: { value: 1, id: 'old' } },
    { reported: { code: 'CAPACITY' } },
    { value: { value: 2, id: 'new', event: 'message' } },
  ]);
});

test.each([4096, 1 << 20])('an event far past maxBytes is passed over, in chunks of %i', async (size) => {
  const long = `"${'x'.repeat(600_000)}"\r\ndata: 9`;
  const chunks = cutEvery(Buffer.from(`data: 1\r\n\r\ndata: ${long}\r\n\r\ndata: 2\r\n\r\n`), size);
  const seen = await claims((given) => ndjson.parseStream(chunks, given), { format, maxBytes: 100 });
  expect(seen).toMatchObject([
    { value: 1 },
    { error: { code: 'CAPACITY' }, start: 11, length: 'data: '.length + long.length },
    { value: 2 },
  ]);
});

test('many events, as records and as columns', async () => {
  const records = logRecords(6000);
  const text = records.map((record) => `id: ${record.id}\ndata: ${JSON.stringify(record)}\n\n`).join('');
  expect(await collect(ndjson.parseStream(cutEvery(Buffer.from(text), 70_001), { format }))).toEqual(records);
  const batches = [...ndjson.parse(text, { format, schema: t.columns({ id: t.number() }) })];
  expect(batches.flatMap(({ id }) => [...id])).toEqual(records.map(({ id }) => id));
});

test('an event is delivered at its blank line, even if a line feed may yet follow', async () => {
  const seen = [];
  function* source() {
    yield 'data: 1\r\r';
    seen.push('asked');
  }
  await ndjson.parseStream(source(), { format }).forEach((record) => void seen.push(record));
  expect(seen).toEqual([1, 'asked']);
});

test('it does not go with arrayAt or range', () => {
  assertFails(() => ndjson.parse('', { format, arrayAt: '' }), {
    name: 'TypeError',
    message: /either arrayAt or format/,
  });
  assertFails(() => ndjson.parseFile('x', { format, range: {} }), {
    name: 'TypeError',
    message: /either range or format/,
  });
});

describe('events', () => {
  const text =
    'event: ping\ndata: not JSON\n\ndata: 1\n\ndata: [2,\nevent: delta\ndata: 3]\n\nevent: error\ndata: {"a":}\n\n';

  test('other types are passed over unparsed, and an event without a type is a message', async () => {
    expect(await everyWay(text, { format, events: ['delta'] })).toEqual(values([2, 3]));
    expect(await everyWay(text, { format, events: ['message', 'delta'] })).toEqual(values(1, [2, 3]));
    expect(await everyWay(text, { format, events: ['delta'], select: '$[?@ > 2]' })).toEqual(values(3));
  });

  test('an error has the type of its event', async () => {
    const types = [];
    await collect(ndjson.parse(text, { format, schema: t.number(), onError: ({ event }) => types.push(event) }));
    expect(types).toEqual(['ping', 'delta', 'error']);
    assertFails(() => [...ndjson.parse(text, { format, events: ['error'] })], {
      code: 'UNEXPECTED_TOKEN',
      event: 'error',
    });
  });

  test.each([{ format, events: 'delta' }, { format, events: [1] }, { events: ['delta'] }])(
    '%j is refused',
    (options) => {
      assertFails(() => ndjson.parse('', options), { name: 'TypeError', message: /events/ });
    },
  );
});
