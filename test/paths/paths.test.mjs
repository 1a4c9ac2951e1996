// Each fast path has a fallback that gives the same answer, so the other suites would pass if it never ran. These check
// that it does, on plain input of its kind. test/schema/rows.test.mjs does so for templates and threads.
import { dom, kernels, ndjson, ondemand, parse, parseAsync, stringify, t } from 'skimjson';
import { describe, expect, test, vi } from 'vitest';
import { collect, cutEvery, fileWith, logRecords, toLines } from '../ndjson/ways.mjs';
import { lastPartial } from '../support/assembled.mjs';
import { pathsOf } from '../support/paths.mjs';
import { times } from '../support/random.mjs';

const hasThreads = kernels.active !== 'wasm';

describe('the core reads, without the walk', () => {
  const Node = t.lazy(() => t.object({ next: t.nullable(Node) }));
  const tagged = (tag) => t.object({ n: t.number(), tag: t.literal(tag) });
  const CASES = {
    string: [t.string(), '"é\\n"', 'é\n'],
    number: [t.number({ quoted: true }), '"1.5"', 1.5],
    integer: [t.integer(), '1e3', 1000],
    bigint: [t.bigint(), '9007199254740993', 9007199254740993n],
    boolean: [t.boolean(), 'true', true],
    date: [t.date(), '"2024-02-29"', new Date('2024-02-29')],
    literal: [t.literal(7), '7', 7],
    enum: [t.enum(['a', 'b']), '"b"', 'b'],
    unknown: [t.unknown(), '{"a":[1]}', { a: [1] }],
    raw: [t.raw(), '[1, 2]', Buffer.from('[1, 2]')],
    ondemand: [t.transform(t.ondemand(), (part) => part !== null), '[1, 2]', true],
    object: [t.object({ a: t.number() }, { unknownKeys: 'keep' }), '{"b":0,"\\u0061":1}', { a: 1, b: 0 }],
    array: [t.array(t.number()), '[1,2]', [1, 2]],
    tuple: [t.tuple([t.number(), t.string()]), '[1,""]', [1, '']],
    record: [t.record(t.number()), '{"a":1}', { a: 1 }],
    union: [t.union([t.string(), t.array(t.number())]), '[1]', [1]],
    discriminatedUnion: [
      t.discriminatedUnion('tag', [tagged('a'), tagged('b')]),
      '{"n":1,"tag":"b"}',
      { n: 1, tag: 'b' },
    ],
    lazy: [Node, '{"next":{"next":null}}', { next: { next: null } }],
    transform: [t.transform(t.number(), String), '1', '1'],
    nullable: [t.nullable(t.number(), 0), 'null', 0],
    optional: [t.object({ a: t.optional(t.number()) }), '{}', {}],
    withDefault: [t.object({ a: t.withDefault(t.number(), () => 1) }), '{}', { a: 1 }],
    float64Array: [t.float64Array(), '[0.5]', Float64Array.of(0.5)],
    float32Array: [t.float32Array(), '[0.5]', Float32Array.of(0.5)],
    columns: [t.columns({ a: t.number(), b: t.string() }), '[{"a":1,"b":""}]', { a: Float64Array.of(1), b: [''] }],
  };

  test('every maker of t has a case', () => expect(Object.keys(CASES).sort()).toEqual(Object.keys(t).sort()));

  test.each(Object.entries(CASES))('t.%s', (_, [schema, text, value]) => {
    const { project, index } = pathsOf(() => expect(parse(text, { schema })).toEqual(value));
    expect({ project, index }).toEqual({ project: 1, index: 0 });
  });

  test('but a repeated key goes to the walk', () => {
    const schema = t.object({ a: t.number() });
    expect(pathsOf(() => expect(parse('{"a":1,"a":2}', { schema })).toEqual({ a: 2 })).index).toBe(1);
  });
});

describe('a stream', () => {
  const records = logRecords(20_000);
  const texts = records.map((record) => JSON.stringify(record));
  const lines = toLines(records);

  test.each([
    [{}, texts.join(' ')],
    [{ format: 'lines' }, lines],
    [{ format: 'json-seq' }, `\x1e${texts.join('\n\x1e')}\n`],
    [{ format: 'comma' }, texts.join()],
    [{ format: 'sse' }, texts.map((text) => `data: ${text}\n\n`).join('')],
    [{ arrayAt: '' }, `[${texts}]`],
    [{ select: '$[*]' }, `[${texts}]`],
    [{ schema: t.unknown(), onError: expect.unreachable }, lines],
  ])('with %j is read in batches, and not a record at a time', (options, input) => {
    const {
      records: batches,
      tape,
      project,
    } = pathsOf(() => expect([...ndjson.parse(input, options)]).toEqual(records));
    expect(batches).toBeGreaterThan(0);
    expect(batches + tape + project).toBeLessThan(100);
  });

  test('with select checks and walks lines in one scan', () => {
    const { select, records: batches } = pathsOf(() =>
      expect([...ndjson.parse(lines, { select: '$.id', as: 'raw' })]).toHaveLength(20_000),
    );
    expect([select > 0, batches]).toEqual([true, 0]);
  });

  test.runIf(hasThreads).each([0, 1])('is scanned ahead on %i threads', async (threads) => {
    const read = async () =>
      expect(await collect(ndjson.parseStream(cutEvery(lines, 1 << 20), { threads }))).toEqual(records);
    expect((await pathsOf(read)).runRecords > 0).toBe(threads > 0);
  });

  test.runIf(hasThreads && process.platform !== 'win32').each([0, 2])(
    'from a file is read by %i threads',
    async (threads) => {
      const read = async () => expect(await collect(ndjson.parseFile(fileWith(lines), { threads }))).toEqual(records);
      expect((await pathsOf(read)).runFilePart > 0).toBe(threads > 0);
    },
  );
});

test.each([parseAsync, ondemand.parseAsync, dom.parseAsync])(
  'an asynchronous call scans on a lane (%#)',
  async (call) => {
    const { runLane, tape, index } = await pathsOf(() => call(JSON.stringify(logRecords(1000))));
    expect([runLane > 0, tape + index]).toEqual([true, 0]);
  },
);

test.each([
  ['a hot shape', undefined],
  ["a schema's object", t.array(t.object({ hot: t.number(), key: t.number() }))],
])('%s gets generated code', (name, schema) => {
  const generate = vi.spyOn(globalThis, 'Function');
  const rows = times(2000, (hot) => (schema ? { hot, key: 1 } : { hot, [name]: 1 }));
  try {
    expect(parse(Buffer.from(JSON.stringify(rows)), { schema })).toEqual(rows);
    expect(generate.mock.calls.some(([, code]) => code?.includes('"hot":'))).toBe(true);
  } finally {
    generate.mockRestore();
  }
});

test('a long object that is searched often gets a table, for which its keys are decoded once', () => {
  const keys = times(500, (n) => `a key that is too long to be read in JavaScript ${n}`);
  const root = ondemand.parse(JSON.stringify(Object.fromEntries(keys.map((key, n) => [key, n]))));
  expect(pathsOf(() => expect(keys.map((key) => root.get(key).asInteger())).toEqual([...keys.keys()])).string).toBe(
    500,
  );
});

test('parsePartial does not scan plain text in the middle of a string', async () => {
  const chunks = ['["', ...times(100, () => 'plain text'), '"]'];
  const { events } = await pathsOf(async () => expect(await lastPartial(chunks)).toEqual([['plain text'.repeat(100)]]));
  expect(events).toBeLessThan(10);
});

test('stringify leaves plain values to the engine', () => {
  const value = { a: [1] };
  // Node calls JSON.stringify while it loads the code.
  stringify(0);
  const engine = vi.spyOn(JSON, 'stringify');
  try {
    expect(stringify(value)).toBe('{"a":[1]}');
    expect(engine.mock.calls[0][0]).toBe(value);
  } finally {
    engine.mockRestore();
  }
});
