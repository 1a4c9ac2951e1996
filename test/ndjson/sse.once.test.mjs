// Server-sent events, by "Interpreting an event stream" in the HTML standard.
import { ndjson, t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { claims } from './accounting.mjs';
import { collect, cutEvery, everyWay, logRecords, values } from './ways.mjs';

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
  ['an event without its blank line is discarded', 'data: 1\n\ndata: 2\n', [1]],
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

test('onError is told of data that the end of the input has cut off', async () => {
  const reported = { code: 'TRUNCATED', record: 1, line: 3, column: 10, offset: 18, truncatedBytes: 3 };
  expect(await everyWay('data: 1\n\ndata: [2]', { format, tolerant: true })).toEqual([{ value: 1 }, { reported }]);
  expect(await everyWay('data: 1\n\ndata: [DONE]', { format, tolerant: true })).toEqual(values(1));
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
