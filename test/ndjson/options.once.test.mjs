import { gzipSync } from 'node:zlib';
import { ndjson, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import {
  collect,
  cutEvery,
  everyWay,
  fileWith,
  fromFile,
  inChunks,
  logRecords,
  toLines,
  values,
  whole,
} from './ways.mjs';

const records = logRecords(12_000);
const lines = toLines(records);
const file = fileWith(lines);
const tolerant = true;

describe('schema', () => {
  const Entry = t.object({
    id: t.integer(),
    request: t.object({ path: t.string() }),
    level: t.optional(t.number(), 30),
  });
  const Columns = t.columns({ time: t.number(), message: t.string(), request: t.object({ tags: t.unknown() }) });

  test.each([0, 2])('applies to each record, with %i threads', async (threads) => {
    const expected = records.map(({ id, request }) => ({ id, request: { path: request.path }, level: 30 }));
    assertSame(await collect(ndjson.parseFile(file, { schema: Entry, threads })), expected);
  });

  test.each([
    ['a file', (options) => ndjson.parseFile(file, options)],
    ['a file, without threads', (options) => ndjson.parseFile(file, { ...options, threads: 0 })],
    ['one array', (options) => ndjson.parse(JSON.stringify(records), { ...options, arrayAt: '' })],
  ])('columns of %s come in batches', async (_, open) => {
    const batches = await collect(open({ schema: Columns }));
    expect(batches.length).toBeGreaterThan(1);
    for (const { time } of batches) expect(time.buffer.byteLength).toBe(8 * time.length);
    const rows = batches.flatMap(({ time, message, request }) =>
      message.map((text, row) => [time[row], text, request.tags[row]]),
    );
    assertSame(
      rows,
      records.map(({ time, message, request }) => [time, message, request.tags]),
    );
  });

  test.each(['all', 'used'])("a bad row is left out of its columns, with validate: '%s'", async (validate) => {
    const rows = Array.from({ length: 400 }, (_, x) => `{"x":${x}}`);
    Object.assign(rows, { 5: '{"x":"5"}', 140: '{"x":1.e}', 300: '{"x":0,"x":300}', 399: '{}' });
    const seen = await whole(rows.join('\n'), {
      schema: t.columns({ x: t.number() }),
      format: 'lines',
      validate,
      tolerant,
    });
    expect(seen.flatMap(({ value }) => [...(value?.x ?? [])])).toEqual(
      [...rows.keys()].filter((x) => ![5, 140, 399].includes(x)),
    );
    expect(seen.flatMap(({ reported }) => reported ?? [])).toMatchObject([
      { code: 'WRONG_TYPE', record: 5, line: 6, column: 6, pointer: '/x' },
      { code: 'INVALID_NUMBER', record: 140 },
      { code: 'NO_SUCH_FIELD', record: 399, pointer: '/x' },
    ]);
  });

  // Numbers are converted in batches, so a bad one comes to light while some later record is read.
  test.each([
    ['rows', t.columns({ x: t.number() }), (x) => `{"x":${x}}`, ({ x }) => x],
    ['columns in records', t.tuple([t.columns({ x: t.number() })]), (x) => `[[{"x":${x}}]]`, ([{ x }]) => x],
    ['typed arrays', t.float32Array(), (x) => `[${x}]`, (x) => x],
  ])(
    "a bad number in %s spoils no other record, wherever it is, with validate: 'used'",
    async (_, schema, line, xs) => {
      const all = Array.from({ length: 270 }, (_, x) => x);
      for (const bad of all) {
        const text = all.map((x) => `${line(x === bad ? '1.2.3' : x)}\n`).join('');
        const seen = await whole(text, { schema, format: 'lines', validate: 'used', tolerant });
        expect(seen.flatMap(({ value }) => (value ? [...xs(value)] : []))).toEqual(all.filter((x) => x !== bad));
        expect(seen.flatMap(({ reported }) => reported ?? [])).toMatchObject([{ code: 'INVALID_NUMBER', record: bad }]);
      }
    },
  );

  test('typed arrays and tuples inside records', () => {
    const schema = t.tuple([t.float32Array(), t.bigint()]);
    expect([...ndjson.parse('[[1,2],3]\n[[],4]\n[[0.5],5]', { schema })]).toEqual([
      [Float32Array.of(1, 2), 3n],
      [Float32Array.of(), 4n],
      [Float32Array.of(0.5), 5n],
    ]);
  });

  test.each(['concatenated', 'lines'])("validate: 'used' lets an unread fault pass in %s", async (format) => {
    const options = { schema: t.object({ a: t.number() }), format };
    const text = '{"a":1,"b":tru}\n{"a":2}\n';
    expect(await everyWay(text, { ...options, validate: 'used' })).toEqual(values({ a: 1 }, { a: 2 }));
    expect(await everyWay(text, options)).toMatchObject([{ thrown: { code: 'UNEXPECTED_TOKEN', record: 0 } }]);
  });
});

describe('as', () => {
  test('on-demand records stay valid', async () => {
    const kept = await collect(ndjson.parseFile(file, { as: 'ondemand' }));
    assertSame(
      kept.map((record) => record.at('/request/path').asString()),
      records.map(({ request }) => request.path),
    );
    const line = 9001;
    const offset = toLines(records.slice(0, line - 1)).length + 6;
    assertFails(() => kept[line - 1].get('id').asString(), { code: 'WRONG_TYPE', record: line - 1, line, offset });
  });

  test.each(['\x1a', '\f'])("a line with %j after its number is one record, with validate: 'used'", async (junk) => {
    const options = { as: 'ondemand', format: 'lines', validate: 'used', locate: true, tolerant };
    const seen = await whole(`1${junk}\n2\n`, options);
    expect(seen.map(({ value, reported }) => (value ?? reported).line)).toEqual([1, 2]);
  });

  test('raw records are copies of their bytes', async () => {
    const raw = await collect(ndjson.parseFile(file, { as: 'raw' }));
    expect(`${raw.join('\n')}\n`).toBe(lines.toString());
    expect(await everyWay(' { "a" : 1 }\t2', { as: 'raw' })).toEqual(
      values(Buffer.from('{ "a" : 1 }'), Buffer.from('2')),
    );
  });
});

describe('locate', () => {
  const at = (value, index, offset, length, line) => ({ value: { value, index, offset, length, line } });

  test('gives the place of each record, and counts the bad ones', async () => {
    expect(await everyWay('"é" null\n\nx\n {\n}', { locate: true, tolerant })).toMatchObject([
      at('é', 0, 0, 4, 1),
      at(null, 1, 5, 4, 1),
      { reported: { record: 2 } },
      at({}, 3, 14, 3, 4),
    ]);
  });

  test('counts UTF-16 units in strings', async () => {
    const expected = [at('😀', 0, 1, 4, 1), at('\ud800', 1, 6, 3, 2)];
    const text = '\ufeff"😀"\n"\ud800"';
    expect(await whole(text, { locate: true })).toEqual(expected);
    expect(await inChunks(text.split(''), { locate: true })).toEqual(expected);
  });

  test('finds the bytes of each record in a large file', async () => {
    const located = await collect(ndjson.parseFile(file, { locate: true }));
    assertSame(
      located.map(({ index, line, offset, length }) => [
        index,
        line,
        JSON.parse(lines.subarray(offset, offset + length)),
      ]),
      records.map((record, index) => [index, index + 1, record]),
    );
  });
});

describe('range', () => {
  test('every pair of adjacent ranges gives each record once', async () => {
    const text = '\ufeff1\r\n\n "two"\n[3]';
    const path = fileWith(text);
    for (let cut = 0; cut <= text.length + 4; cut++) {
      const halves = [
        ...(await fromFile(path, { range: { end: cut } })),
        ...(await fromFile(path, { range: { start: cut } })),
      ];
      expect(halves).toEqual(values(1, 'two', [3]));
    }
  });

  test('ranges of a large file, with offsets in the whole', async () => {
    const cuts = [0, 1, 700_001, 700_002, 1_400_000, lines.length];
    const parts = cuts.slice(1).map((end, at) => collect(ndjson.parseFile(file, { range: { start: cuts[at], end } })));
    assertSame((await Promise.all(parts)).flat(), records);
    const [first] = await collect(ndjson.parseFile(file, { range: { start: 1, end: 200 }, locate: true }));
    expect(first).toMatchObject({ value: records[1], offset: lines.indexOf('\n') + 1, index: 0 });
  });

  test('needs a plain file', async () => {
    const range = { start: 1 };
    await expect(collect(ndjson.parseFile(fileWith(gzipSync('1')), { range }))).rejects.toThrow(/plain file/);
    await expect(collect(ndjson.parseFile(fileWith(ENCODERS['utf-16le']('1\n2')), { range }))).rejects.toThrow(
      TypeError,
    );
    expect(await collect(ndjson.parseFile(fileWith(''), { range }))).toEqual([]);
  });
});

describe('onProgress', () => {
  const gzip = gzipSync(lines);
  const array = Buffer.from(`{"r":${JSON.stringify(records)},"z":0}\n`);
  test.each([
    ['parse', lines.length, true, (options) => ndjson.parse(lines, options)],
    ['parseFile', lines.length, true, (options) => ndjson.parseFile(file, options)],
    ['gzip', gzip.length, true, (options) => ndjson.parseFile(fileWith(gzip), options)],
    ['parseStream', lines.length, false, (options) => ndjson.parseStream(cutEvery(lines, 65_536), options)],
    ['arrayAt', array.length, true, (options) => ndjson.parse(array, { ...options, arrayAt: '/r' })],
  ])('rises to the totals in %s', async (_, bytes, isKnown, open) => {
    const calls = [];
    let delivered = 0;
    const onProgress = (progress) => calls.push({ ...progress, delivered });
    for await (const _record of open({ onProgress })) delivered++;
    expect(calls.length).toBeGreaterThan(2);
    expect(calls.at(-1)).toEqual({
      bytes,
      totalBytes: isKnown ? bytes : undefined,
      records: delivered,
      delivered: records.length,
    });
    calls.forEach((call, at) => {
      expect(call.records).toBe(call.delivered);
      expect(call.bytes).toBeGreaterThanOrEqual(calls[at - 1]?.bytes ?? 1);
    });
  });
});

describe('the options of parse', () => {
  const texts = ['{"a":18446744073709551617,"b":[1.50]}', '{"__proto__":{"x":1},"c":2}', '3'];
  test.each([
    [{ numbers: 'bigint' }],
    [{ numbers: (text) => `#${text}` }],
    [{ protoKeys: 'remove' }],
    [{ reviver: (_key, value) => (typeof value === 'number' ? -value : value) }],
    [{ reviver: (_key, value, context) => context?.source ?? value }],
  ])('%o', async (options) => {
    assertSame(await everyWay(texts.join('\n'), options), values(...texts.map((text) => parse(text, options))));
  });

  test.each([0, 1])('keys are checked in a large file, with %i threads', async (threads) => {
    const path = fileWith(Buffer.concat([lines, Buffer.from('{"a":{"__proto__":1}}\n{"k":1,"k":2}\n'), lines]));
    const seen = await fromFile(path, { protoKeys: 'error', duplicateKeys: 'error', tolerant, threads });
    expect(seen.length).toBe(2 * records.length + 2);
    expect(seen.flatMap(({ reported }) => reported ?? [])).toMatchObject([
      { code: 'FORBIDDEN_KEY', record: records.length, pointer: '/a/__proto__', offset: lines.length + 6 },
      { code: 'DUPLICATE_KEY', line: records.length + 2, column: 8 },
    ]);
  });

  test('a bigint that is too long', async () => {
    expect(await whole(`1\n${'9'.repeat(10_001)}\n2\n`, { numbers: 'bigint', tolerant })).toMatchObject([
      { value: 1 },
      { reported: { code: 'NUMBER_TOO_LONG', record: 1 } },
      { value: 2 },
    ]);
  });

  test('a record may be nested very deeply', () => {
    const depth = 100_000;
    const [first, second] = ndjson.parse(`${'['.repeat(depth)}${']'.repeat(depth)} 1`, { maxDepth: depth });
    assertSame([first, second], [parse(`${'['.repeat(depth)}${']'.repeat(depth)}`, { maxDepth: depth }), 1]);
  });

  test('more keys than a table of shapes holds', async () => {
    const many = Array.from({ length: 60_000 }, (_, id) => ({ [`key${id}`]: { id } }));
    const path = fileWith(toLines(many));
    assertSame(await collect(ndjson.parseFile(path, { threads: 2 })), many);
    const wrapped = fileWith(toLines(many.map((value) => ({ value }))));
    const batches = await collect(ndjson.parseFile(wrapped, { schema: t.columns({ value: t.unknown() }) }));
    assertSame(
      batches.flatMap(({ value }) => value),
      many,
    );
  });
});

describe('files as people save them', () => {
  const text = '{"a":"é😀"}\r\n\r\n[2]';
  const cases = Object.keys(ENCODERS).flatMap((name) => [
    [name, ''],
    [name, '\ufeff'],
  ]);

  test.each(cases)('%s, beginning with %j', async (name, mark) => {
    const size = (part) => ENCODERS[name](part).length;
    const offset = size(mark + text.slice(0, -3));
    expect(await everyWay(ENCODERS[name](`${mark}${text} x`), { locate: true })).toEqual([
      { value: { value: { a: 'é😀' }, index: 0, offset: size(mark), length: size('{"a":"é😀"}'), line: 1 } },
      { value: { value: [2], index: 1, offset, length: size('[2]'), line: 3 } },
      { thrown: { code: 'UNEXPECTED_TOKEN', record: 2, line: 3, column: 5, offset: offset + size('[2] ') } },
    ]);
  });

  test.each(['utf-16be', 'utf-32le'])('a large file in %s', async (name) => {
    const bytes = ENCODERS[name](`${toLines(records.slice(0, 3000))}x`);
    const offset = bytes.length - ENCODERS[name]('x').length;
    assertSame(await fromFile(fileWith(bytes)), [
      ...values(...records.slice(0, 3000)),
      { thrown: { code: 'UNEXPECTED_TOKEN', record: 3000, line: 3001, column: 1, offset } },
    ]);
  });

  test('a code page gives its text when it is named, and else an error that says so', async () => {
    const bytes = bytesOf('1\n"', 0x80, 0xe9, '"\n');
    expect(await everyWay(bytes, { encoding: 'windows-1252' })).toEqual(values(1, '€é'));
    assertFails(() => [...ndjson.parse(bytes)], {
      code: 'INVALID_UTF8',
      line: 2,
      offset: 3,
      message: /encoding option/,
    });
  });

  test('bytes that are not valid in a code page spoil only their record', async () => {
    const bytes = bytesOf('"', 0x82, 0xa0, '"\n"', 0x82, 0xa2, 0xff, '"\n3');
    expect(await everyWay(bytes, { encoding: 'shift_jis', tolerant })).toEqual([
      { value: 'あ' },
      { reported: { code: 'INVALID_UTF8', record: 1, line: 2, column: 3, offset: 8 } },
      { value: 3 },
    ]);
    assertFails(() => [...ndjson.parse(bytes, { encoding: 'shift_jis' })], { message: /not valid shift_jis/ });
  });

  test('U+FFFD itself is no fault', async () => {
    expect(await everyWay(ENCODERS['utf-32le']('"\ufffd"'))).toEqual(values('\ufffd'));
    expect(await everyWay(bytesOf('"', 0x84, 0x31, 0xa4, 0x37, '"'), { encoding: 'gb18030' })).toEqual(
      values('\ufffd'),
    );
  });

  test('UTF-16 that ends inside a character', async () => {
    const bytes = ENCODERS['utf-16le']('1\n23').subarray(0, -1);
    expect(await everyWay(bytes)).toMatchObject([{ value: 1 }, { thrown: { record: 1, line: 2 } }]);
  });

  test("invalidUtf8: 'replace' keeps offsets in the input's bytes", async () => {
    const seen = await everyWay(bytesOf('"', 0xff, 0xe2, 0x82, 'é"\n"€"'), { invalidUtf8: 'replace', locate: true });
    expect(seen.map(({ value }) => [value.value, value.offset, value.length])).toEqual([
      ['\ufffd\ufffdé', 0, 7],
      ['€', 8, 5],
    ]);
  });

  test('a byte-order mark inside a record is named', () => {
    assertFails(() => [...ndjson.parse('\ufeff1\n[\ufeff2]')], { record: 1, message: /byte-order mark/ });
  });
});

test.each([
  [{ fromat: 'lines' }, /Unknown option "fromat"/],
  [{ format: 'csv' }, /'lines', 'json-seq' or 'comma'/],
  [{ as: 'dom' }, /'value', 'ondemand' or 'raw'/],
  [{ threads: -1 }, /threads/],
  [{ onError: true }, /a function/],
  [{ schema: {} }, /made with t/],
  [{ arrayAt: 0 }, /a string/],
  [{ range: { start: 5, end: 4 } }, /range.end/],
  [{ range: [0, 4] }, /start and end/],
  [{ range: {}, arrayAt: '' }, /either range or arrayAt/],
  [{ arrayAt: '', format: 'lines' }, /either arrayAt or format/],
  [{ schema: t.number(), as: 'raw' }, /either a schema or as/],
  [{ schema: t.columns({}), locate: true }, /either t.columns or locate/],
  [null, /an object/],
])('%j is refused at once', (options, message) => {
  assertFails(() => ndjson.parseFile(file, options), { name: 'TypeError', message });
});

test('other wrong arguments are refused at once', () => {
  assertFails(() => ndjson.parse(1), { name: 'TypeError' });
  assertFails(() => ndjson.parse('1', { range: {} }), { message: /for ndjson.parseFile/ });
  assertFails(() => ndjson.parse('1', { arrayAt: 'r' }), { code: 'INVALID_PATH' });
  assertFails(() => ndjson.parseStream(Buffer.from('1')), { message: /ndjson.parse takes a whole input/ });
  assertFails(() => ndjson.parseFile(new URL('data:,1')), { message: /file: URL/ });
});
