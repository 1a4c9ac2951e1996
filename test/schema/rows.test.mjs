// Long arrays and streams of regular rows, which templates and threads read. The oracle is JSON.parse.
import { isValid, kernels, ndjson, parse, t, validate } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy, withInput } from '../support/assert.mjs';
import { randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';
import { randomRows } from '../support/rows.mjs';
import { columnsModel } from './models.mjs';

/** Threads share only documents of over 1 MiB. */
const SHARED_BYTES = 1_800_000;

const hasThreads = kernels.active !== 'wasm';

/** Templates rest after irregular input, and the scanner earns them a new start. This earns them all that they can have. */
const REGULAR = Buffer.from(`[${times(30_000, () => '{"a":1,"skipped":"some text"}')}]`);
const REGULAR_SCHEMA = t.columns({ a: t.number() });
function refreshTemplates() {
  for (let tries = 0; pathsOf(() => parse(REGULAR, { schema: REGULAR_SCHEMA })).templateRows < 29_000; tries++) {
    expect(tries, 'templates never read regular rows').toBeLessThan(100);
  }
}

/** Runs `action`, in which templates must read at least this many rows. */
function byTemplates(least, action) {
  refreshTemplates();
  const check = ({ templateRows }) => expect(templateRows).toBeGreaterThanOrEqual(least);
  const paths = pathsOf(action);
  return paths instanceof Promise ? paths.then(check) : check(paths);
}

const FIELDS = {
  id: t.integer(),
  x: t.number(),
  on: t.optional(t.boolean(), true),
  name: t.nullable(t.string()),
  at: t.object({ big: t.bigint() }),
  list: t.array(t.tuple([t.number(), t.unknown()])),
};
const ROW = t.object(FIELDS);
const COLUMNS = t.columns(FIELDS);

/** Rows that fit `FIELDS`, each with a member `other` of one random layout that the schema skips. */
function makeRows(random, count) {
  return randomRows(random, count).map((other, id) => {
    const on = random.chance(0.8) ? `"on":${random.chance(0.5)},` : '';
    const name = random.pick(['null', `"n${id}"`, '"é\\n"', '"日本"']);
    const list = times(random.below(3), (index) => `[${index}.5,${random.pick(['1e2', '"u"', 'null'])}]`);
    return `{"id":${id},"x":${random.float()},"other":${other},${on}"name":${name},"at":{"big":${id}},"list":[${list}]}`;
  });
}

const projectRow = ({ id, x, on = true, name, at, list }) => ({ id, x, on, name, at: { big: BigInt(at.big) }, list });

const transpose = (rows) => ({
  id: Float64Array.from(rows, ({ id }) => id),
  x: Float64Array.from(rows, ({ x }) => x),
  on: Uint8Array.from(rows, ({ on }) => on),
  name: rows.map(({ name }) => name),
  at: { big: BigInt64Array.from(rows, ({ at }) => at.big) },
  list: rows.map(({ list }) => list),
});

function assertReads(text, options) {
  const input = Buffer.from(text);
  const expected = JSON.parse(text).map(projectRow);
  assertSame(parse(input, { schema: t.array(ROW), ...options }), expected);
  assertSame(parse(input, { schema: COLUMNS, ...options }), transpose(expected));
}

async function collect(records) {
  const all = [];
  await records.forEach((record) => {
    all.push(record);
  });
  return all;
}

describe('templates', () => {
  test('give the values of rows in an array', () => {
    const random = new Random(140);
    for (let round = 0; round < 20; round++) {
      const text = `[${makeRows(random, 150).join(random.pick([',', ',\n  ']))}]`;
      withInput('rows', text, () =>
        byTemplates(100, () => assertReads(text, { validate: round % 2 ? 'all' : 'used' })),
      );
    }
  });

  test('give the values of records in a stream', async () => {
    const random = new Random(141);
    for (const [format, separator] of Object.entries({ lines: '\r\n', concatenated: '', 'json-seq': '\n\x1e' })) {
      const rows = makeRows(random, 300);
      const chunks = [Buffer.from(`${format === 'json-seq' ? '\x1e' : ''}${rows.join(separator)}\n`)];
      const expected = rows.map((row) => projectRow(JSON.parse(row)));
      const read = async () =>
        assertSame(await collect(ndjson.parseStream(chunks, { schema: ROW, format, threads: 0 })), expected);
      await byTemplates(100, read);
    }
  });

  test('give the values of random schemas', () => {
    const random = new Random(142);
    // Templates do not know every kind of schema, so it goes on until they have read 20.
    for (let round = 0, taken = 0; taken < 20; round++) {
      expect(round).toBeLessThan(400);
      const { schema, writeRow, project } = columnsModel(random, round % 3);
      const pool = times(3, writeRow);
      const text = `[${times(Math.ceil(20_000 / pool[0].length), () => random.pick(pool))}]`;
      const read = () => assertSame(parse(Buffer.from(text), { schema }), project(JSON.parse(text)));
      refreshTemplates();
      if (withInput('a model', text, () => pathsOf(read)).templateRows > 0) taken++;
    }
  });

  test('accept an edited row only if JSON.parse does, and leave its error as it is', () => {
    const random = new Random(143);
    const outcomes = new Set();
    let reached = 0;
    for (let round = 0; round < 10; round++) {
      const rows = makeRows(random, 100);
      const [head, tail] = [`[${rows},`, `,${rows}]`].map((text) => Buffer.from(text));
      for (let edit = 0; edit < 40; edit++) {
        const input = Buffer.concat([head, randomEdit(random, Buffer.from(random.pick(rows))), tail]);
        const read = () => parse(input, { schema: t.columns({ x: t.optional(t.number(), -1) }) }).x;
        const { ok, value } = oracle(input);
        outcomes.add(ok);
        refreshTemplates();
        if (pathsOf(() => (ok ? read() : thrownBy(read))).templateRows > 0) reached++;
        withInput('an edit', input.subarray(head.length), () => {
          if (ok) {
            const expected = Float64Array.from(value, ({ x = -1 }) => x);
            return assertSame(read(), expected);
          }
          const { code, offset } = thrownBy(() => validate(input));
          assertFails(read, { code, offset });
        });
      }
    }
    expect(outcomes.size).toBe(2);
    expect(reached).toBeGreaterThan(200);
  });

  const USUAL = '{"a":1,"b":"text","c":[null,2.5]}';
  const around = (row) => Buffer.from(`[${`${USUAL},`.repeat(500)}${row}${`,${USUAL}`.repeat(500)}]`, 'latin1');
  const ROW_AT = 1 + 500 * (USUAL.length + 1);
  const schema = t.columns({ a: t.number() });
  /** The scanner reads the first 4 KiB of an array, and stops at a fault in its window. Templates bring it that far. */
  const refuses = (input, fault, options) =>
    byTemplates(300, () => assertFails(() => parse(input, { schema, ...options }), fault));

  test.each([
    ['{"a":01,"b":"text","c":[null,2.5]}', 'INVALID_NUMBER', 6],
    ['{"a":1,"b":"text","c":[null,2.]}', 'INVALID_NUMBER', 30],
    ['{"a":1,"b":"te\txt","c":[null,2.5]}', 'INVALID_STRING', 14],
    ['{"a":1,"b":"te\xfft","c":[null,2.5]}', 'INVALID_UTF8', 14],
    ['{"a":1,"b":"text","c":[null,2.5}}', 'UNEXPECTED_TOKEN', 31],
  ])('do not let %j pass', (row, code, offset) => {
    refuses(around(row), { code, offset: ROW_AT + offset });
  });

  // Steps for digits alone are the first to be learnt, and must give way to any other number.
  test.each([',', '\r\n,'])('read every form of number after whole ones, before %j', (separator) => {
    const digits = times(36, (length) => '9'.repeat(length + 1));
    for (const odd of ['0', '-0', '-7', '0.5', '1e2', '2147483647', '2147483648', ...digits, '1'.repeat(70)]) {
      const row = (number) => `{"a":${number}${separator}"skipped":${number}${separator}"b":${number}}`;
      const text = `[${[...times(300, row), row(odd), ...times(300, row)]}]`;
      const rows = JSON.parse(text).map(({ a, b }) => ({ a, b }));
      const fields = { a: t.number(), b: t.number() };
      byTemplates(300, () => assertSame(parse(text, { schema: t.array(t.object(fields)) }), rows));
      assertSame(
        parse(text, { schema: t.columns(fields) }).b,
        Float64Array.from(rows, ({ b }) => b),
      );
    }
  });

  test('find a missing digit at any place in a skipped number', () => {
    for (let length = 1; length < 70; length++) {
      const input = around(`{"a":1,"b":"text","c":[null,${'1'.repeat(length)}.]}`);
      refuses(input, { code: 'INVALID_NUMBER', offset: ROW_AT + 29 + length });
    }
  });

  test('find an escape or a control character at any place in a skipped string', () => {
    for (let length = 0; length < 140; length++) {
      const row = (odd) => around(`{"a":2,"b":"${'x'.repeat(length)}${odd}","c":[null,2.5]}`);
      byTemplates(800, () => expect(parse(row('\\"'), { schema }).a[500]).toBe(2));
      refuses(row('\n'), { code: 'INVALID_STRING', offset: ROW_AT + 12 + length });
    }
  });

  test('leave wrong types, missing fields, repeated keys and the depth limit as they are', () => {
    refuses(around('{"a":"1"}'), { code: 'WRONG_TYPE', pointer: '/500/a' });
    refuses(around('{"b":"text"}'), { code: 'NO_SUCH_FIELD', pointer: '/500/a' });
    expect(parse(around('{"a":1,"\\u0061":7}'), { schema }).a[500]).toBe(7);
    const deep = around('{"a":1,"c":[[0]]}');
    expect(parse(deep, { schema, maxDepth: 4 }).a.length).toBe(1001);
    refuses(deep, { name: 'JsonLimitError', offset: ROW_AT + 12 }, { maxDepth: 3 });
  });
});

describe('threads', () => {
  const random = new Random(144);
  const pool = makeRows(random, 400);
  const rows = times(Math.ceil(SHARED_BYTES / pool.join().length), () => pool).flat();
  const text = `[${rows}]`;

  test.each([2, 3])('%i give the same values', (threads) => {
    refreshTemplates();
    const { sharedRows } = pathsOf(() => assertReads(text, { threads }));
    const { sharedScans } = pathsOf(() => expect(isValid(text, { threads })).toBe(true));
    expect([sharedRows > rows.length / 2, sharedScans]).toEqual(hasThreads ? [true, threads - 1] : [false, 0]);
  });

  test('give the same verdict and error for an edit in any share', () => {
    const bytes = Buffer.from(text);
    const schema = t.columns({ id: t.number() });
    const shared = { rows: 0, scans: 0 };
    for (let at = 50_000; at < bytes.length; at += 170_000) {
      const input = Buffer.from(bytes);
      input[at] = 0xff;
      const { code, offset } = thrownBy(() => validate(input));
      refreshTemplates();
      shared.scans += pathsOf(() => assertFails(() => validate(input, { threads: 3 }), { code, offset })).sharedScans;
      shared.rows += pathsOf(() =>
        assertFails(() => parse(input, { schema, threads: 3 }), { code, offset }),
      ).sharedRows;
    }
    expect([shared.rows > 0, shared.scans > 0]).toEqual([hasThreads, hasThreads]);
    for (const end of ['', ']]', '],1', '] 1', '}'])
      expect(isValid(text.slice(0, -1) + end, { threads: 3 })).toBe(false);
  });

  // Each row holds far more false starts than true ones, so nearly every guess is wrong.
  test.each([
    ['a string', (id) => `[${id},"${'],[7,'.repeat(100)}"]`, t.tuple([t.number(), t.string()]), (row) => row],
    [
      'an inner array',
      (id) => `{"id":${id},"in":[${times(50, () => '{"id":-1}')}]}`,
      t.object({ id: t.number() }),
      ({ id }) => ({ id }),
    ],
  ])('are not misled by what looks like a row in %s', (_, write, row, project) => {
    const input = `[${times(SHARED_BYTES / 500, write)}]`;
    const expected = JSON.parse(input).map(project);
    for (const threads of [2, 3]) {
      byTemplates(expected.length / 2, () => assertSame(parse(input, { schema: t.array(row), threads }), expected));
      expect(isValid(input, { threads })).toBe(true);
    }
  });

  test('do not take the rows of a later array for those of the first', () => {
    const input = `{"a":[${rows.slice(0, rows.length / 3)}],"b":[${rows}]}`;
    const { a, b } = JSON.parse(input);
    const ids = t.columns({ id: t.number() });
    const column = (all) => ({ id: Float64Array.from(all, ({ id }) => id) });
    const read = () => parse(input, { schema: t.object({ a: ids, b: ids }), threads: 3 });
    refreshTemplates();
    expect(pathsOf(() => assertSame(read(), { a: column(a), b: column(b) })).sharedRows > 0).toBe(hasThreads);
  });

  test.each([0, 1.5, '2'])('may not be %j', (threads) => {
    assertFails(() => isValid('1', { threads }), { message: /threads/ });
  });
});
