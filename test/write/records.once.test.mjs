// ndjson.stringify: its formats, its pace, and how it ends.
import { getEventListeners } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { ndjson, ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { times } from '../support/random.mjs';

async function textOf(chunks, pieces = []) {
  for await (const chunk of chunks) pieces.push(chunk.toString());
  return pieces.join('');
}

/** An endless source that counts what it has given, and notes that it is closed. */
function endless() {
  const state = { given: 0, isClosed: false };
  async function* records() {
    try {
      for (;;) yield { n: state.given++ };
    } finally {
      state.isClosed = true;
    }
  }
  return { state, records: records() };
}

test.each([
  [undefined, '{"a":1}\nnull\n', ''],
  ['lines', '{"a":1}\nnull\n', ''],
  ['array', '[{"a":1},null]', '[]'],
  ['json-seq', '\x1e{"a":1}\n\x1enull\n', ''],
  ['sse', 'data: {"a":1}\n\ndata: null\n\n', ''],
])('format %s', async (format, expected, empty) => {
  expect(await textOf(ndjson.stringify([{ a: 1n }, null], { format }))).toBe(expected);
  expect(await textOf(ndjson.stringify([], { format }))).toBe(empty);
});

const READ_AS = {
  lines: { format: 'lines' },
  array: { arrayAt: '' },
  'json-seq': { format: 'json-seq' },
  sse: { format: 'sse' },
};

test.each(Object.entries(READ_AS))('%s reads back, whatever the strings hold', async (format, reading) => {
  const hostile = ['a\nb\r\n\ndata: 1\n\n', '\x1e2', '],[', '[DONE]', '\u2028🚀\ud800', 2n ** 64n, 7];
  const records = times(8000, (n) => (n % 2 === 0 ? hostile[n % 7] : { [hostile[n % 5]]: n }));
  const written = ndjson.stringify([...records, ondemand.parse('[1,\n2]')], { format });
  const read = [];
  for await (const record of ndjson.parseStream(written, { ...reading, numbers: 'bigint' })) read.push(record);
  assertSame(read, [...records, [1, 2]]);
});

test.each(
  Object.entries({
    'a Set': (records) => new Set(records),
    'a Node stream': (records) => Readable.from(records),
    'a Web stream': (records) => Readable.toWeb(Readable.from(records)),
    'an array of promises': (records) => records.map((record) => setImmediate(record)),
    'the records of a parse': (records) => ndjson.parseStream([records.join('\n')], { as: 'ondemand' }),
  }),
)('from %s, into a Response and a pipeline', async (_name, sourceOf) => {
  expect(await new Response(ndjson.stringify(sourceOf([1, 2, 3]))).text()).toBe('1\n2\n3\n');
  const sink = new PassThrough();
  await pipeline(ndjson.stringify(sourceOf([1, 2, 3])), sink);
  expect(sink.read().toString()).toBe('1\n2\n3\n');
});

test('no record is held back while the source is idle, and closing does not wait for the source', async () => {
  const source = new PassThrough({ objectMode: true });
  const chunks = ndjson.stringify(source, { format: 'sse' })[Symbol.asyncIterator]();
  for (let n = 0; n < 3; n++) {
    const next = chunks.next();
    await setImmediate();
    source.write(n);
    expect((await next).value.toString()).toBe(`data: ${n}\n\n`);
  }
  const pending = chunks.next();
  await setImmediate();
  await chunks.return();
  expect([await pending, source.destroyed]).toEqual([{ done: true, value: undefined }, true]);
});

test('a fast source gives large chunks, and is read no more than a chunk ahead', async () => {
  const { state, records } = endless();
  const chunks = ndjson.stringify(records)[Symbol.asyncIterator]();
  await setImmediate();
  expect(state.given).toBe(0);
  const [first, second] = await Promise.all([chunks.next(), chunks.next()]);
  await setImmediate();
  const lines = `${first.value}${second.value}`.trimEnd().split('\n');
  expect(lines).toEqual(times(lines.length, (n) => `{"n":${n}}`));
  expect(first.value.length).toBeGreaterThan(10_000);
  expect(state.given).toBeLessThan(2 * lines.length);
});

test('as a Web stream it gives the records before an error, and cancelling closes an idle source', async () => {
  const failing = ndjson.stringify([1, undefined]).getReader();
  expect((await failing.read()).value.toString()).toBe('1\n');
  await expect(failing.read()).rejects.toMatchObject({ code: 'WRONG_TYPE', record: 1 });
  const source = new PassThrough({ objectMode: true });
  const reader = new Response(ndjson.stringify(source)).body.getReader();
  const pending = reader.read();
  await setImmediate();
  await reader.cancel();
  expect([(await pending).done, source.destroyed]).toEqual([true, true]);
});

test('a sink that fails closes the source', async () => {
  const { state, records } = endless();
  const sink = new Writable({ write: (_chunk, _encoding, done) => done(new Error('full')) });
  await expect(pipeline(ndjson.stringify(records), sink)).rejects.toThrow('full');
  expect(state.isClosed).toBe(true);
});

test('a record with no JSON text is an error after the records before it, and closes the source', async () => {
  const source = (function* () {
    yield* [1, 2, undefined, 4];
  })();
  const pieces = [];
  const written = textOf(ndjson.stringify(source, { format: 'array' }), pieces);
  await expect(written).rejects.toMatchObject({ name: 'JsonTypeError', code: 'WRONG_TYPE', record: 2 });
  expect([pieces.join(''), source.next().done]).toEqual(['[1,2', true]);
});

test("the source's error comes after its records", async () => {
  async function* failing() {
    yield 1;
    throw new Error('lost');
  }
  const pieces = [];
  await expect(textOf(ndjson.stringify(failing()), pieces)).rejects.toThrow('lost');
  expect(pieces).toEqual(['1\n']);
});

test('a signal ends a wait for the source, and is let go of', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  expect(await textOf(ndjson.stringify([1], { signal }))).toBe('1\n');
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  const source = new PassThrough({ objectMode: true });
  const written = textOf(ndjson.stringify(source, { signal }));
  await setImmediate();
  controller.abort(new Error('stop'));
  await expect(written).rejects.toThrow('stop');
  expect(source.destroyed).toBe(true);
  await expect(textOf(ndjson.stringify([1], { signal }))).rejects.toThrow('stop');
});

test('wrong arguments are refused at once', () => {
  for (const records of ['text', Buffer.from('1'), {}, null]) {
    assertFails(() => ndjson.stringify(records), { name: 'TypeError', message: /the records/ });
  }
  assertFails(() => ndjson.stringify([], { format: 'comma' }), { name: 'TypeError', message: /'sse'/ });
  assertFails(() => ndjson.stringify([], { maxDepth: 1 }), { name: 'TypeError', message: /Unknown option/ });
  assertFails(() => ndjson.stringify([], 'array'), { name: 'TypeError', message: /options/ });
});

test.each([
  ['lines', '{"a":[1.50,"é b"]}\n12345678901234567890\n"\\ud800"\n[]\n'],
  ['array', '[{"a":[1.50,"é b"]},12345678901234567890,"\\ud800",[]]'],
  ['json-seq', '\x1e{"a":[1.50,"é b"]}\n\x1e12345678901234567890\n\x1e"\\ud800"\n\x1e[]\n'],
  ['sse', 'data: {"a":[1.50,"é b"]}\n\ndata: 12345678901234567890\n\ndata: "\\ud800"\n\ndata: []\n\n'],
])("as: 'raw' writes JSON text minified, in the format %s", async (format, expected) => {
  const records = [
    Buffer.from('\ufeff{\n  "a": [1.50, "é b"]\r\n}\n'),
    new TextEncoder().encode('12345678901234567890').buffer,
    ' "\ud800"',
    Buffer.from('\ufeff[ ]', 'utf16le'),
  ];
  expect(await textOf(ndjson.stringify(records, { as: 'raw', format }))).toBe(expected);
  expect(await textOf(ndjson.stringify([], { as: 'raw', format }))).toBe(format === 'array' ? '[]' : '');
});

test("as: 'raw' passes on what a stream has read, in many chunks, and the source may reuse its buffer", async () => {
  const text = times(20_000, (n) => `{"n":${n}.10}\n`).join('');
  const reused = Buffer.alloc(32);
  function* records() {
    for (const record of ndjson.parse(text, { as: 'raw' })) yield reused.subarray(0, record.copy(reused));
  }
  const pieces = [];
  expect(await textOf(ndjson.stringify(records(), { as: 'raw' }), pieces)).toBe(text);
  expect(pieces.length).toBeGreaterThan(5);
});

test.each([
  [
    Buffer.from('{"a":1}\n{"a":2}'),
    { code: 'TRAILING_CONTENT', line: 2, message: expect.stringContaining('in record 1') },
  ],
  ['[1,', { code: 'TRUNCATED', offset: 3 }],
  [Buffer.from('"\xff"', 'latin1'), { code: 'INVALID_UTF8' }],
  ['', { code: 'EMPTY' }],
  [Buffer.from([0xff, 0xfe, 0x31]), { code: 'TRUNCATED' }],
  [{ a: 1 }, { code: 'WRONG_TYPE', message: expect.stringContaining("as: 'raw'") }],
])("as: 'raw' refuses %j after the records before it", async (record, error) => {
  const pieces = [];
  const written = textOf(ndjson.stringify(['1', record, '2'], { as: 'raw' }), pieces);
  await expect(written).rejects.toMatchObject({ ...error, record: 1 });
  expect(pieces).toEqual(['1\n']);
});

test("as is 'value' or 'raw'", async () => {
  assertFails(() => ndjson.stringify([], { as: 'ondemand' }), { name: 'TypeError', message: /'value' or 'raw'/ });
  expect(await textOf(ndjson.stringify(['1'], { as: 'value' }))).toBe('"1"\n');
});
