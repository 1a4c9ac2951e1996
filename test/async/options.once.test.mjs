import { ondemand, parseAsync, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { arrayModel, columnsModel, randomModel } from '../schema/models.mjs';
import { assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import { randomEdit } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { ASYNC_APIS, assertAsSync, PAD } from './same.mjs';

const many = (count, make) => times(count, make).join(',\n');
const LONG = 'né 😀 \\n'.repeat(40_000);
const ROWS = many(3000, (i) => `{"id":${i},"name":"né ${i}","tags":[${i},0.5],"in":{"ok":true}}`);

test.each([
  ['a narrow string', `"${'abcé'.repeat(100_000)}"`],
  ['a wide string', `"${LONG}"`],
  ['a string that triples in UTF-8', `"${'日'.repeat(900_000)}"`],
  ['a long key', `{"${LONG}":1,"b":["${LONG}"]}`],
  ['strings of middling length', `[${many(40, (i) => `"${'x'.repeat(i * 1700)}"`)}]`],
  ['a long array of numbers', `[${many(70_000, (i) => i / 4)}]`],
  ['a long mixed array', `[${many(70_000, (i) => (i % 3 ? 'null' : '[]'))}]`],
  ['a wide object', `{"__proto__":[${ROWS}],${many(9000, (i) => `"${i % 2 ? 'k' : ''}${i % 7000}":${i}`)}}`],
  ['deep nesting', `${'[{"a":'.repeat(15_000)}1${'}]'.repeat(15_000)}`],
  ['pairs at every cut of a string input', `["${'😀'.repeat(70_000)}", "${'😀'.repeat(70_000)}\ud800"]`],
])('%s', async (_, text) => {
  assertSame((await assertAsSync(text, { maxDepth: 100_000 })).value, JSON.parse(text));
});

test.each([
  ['[18446744073709551617,1.0]', { numbers: 'bigint' }, undefined],
  [`[1,${'9'.repeat(10_001)}]`, { numbers: 'bigint' }, 'NUMBER_TOO_LONG'],
  [`[1.50,${'9'.repeat(70_000)}]`, { numbers: (text) => text.length }, undefined],
  ['[NaN,-Infinity]', { allowNonFinite: true }, undefined],
  ['[NaN]', {}, 'UNEXPECTED_TOKEN'],
  ['[[[1]]]', { maxDepth: 2 }, 'DEPTH'],
  ['[1]', { maxBytes: 20_001 }, 'CAPACITY'],
  ['"éé"', { maxBytes: 20_005 }, 'CAPACITY'],
  ['"éé"', { maxBytes: 20_009 }, undefined],
  ['', {}, 'EMPTY'],
  ['<html>', {}, 'UNEXPECTED_TOKEN'],
  [`[${ROWS},${PAD}]`, {}, 'UNEXPECTED_TOKEN'],
  [`[${ROWS}`, {}, 'TRUNCATED'],
  ['[7] [8]', {}, 'TRAILING_CONTENT'],
  ['{"a":1,"b":tru}', { validate: 'used' }, 'UNEXPECTED_TOKEN'],
  [`[${ROWS},{"a/b":{"k":1,"\\u006b":2}}]`, { duplicateKeys: 'error' }, 'DUPLICATE_KEY'],
  [`[${ROWS}]`, { duplicateKeys: 'error', protoKeys: 'error' }, undefined],
  [`[${ROWS},{"constructor":{"prototype":1}}]`, { protoKeys: 'error' }, 'FORBIDDEN_KEY'],
  ['{"é":1,"__proto__":{"x":1},"b":2}', { protoKeys: 'remove' }, undefined],
  ['{"__proto__":1,}', { protoKeys: 'remove' }, 'UNEXPECTED_TOKEN'],
  ['[1 2]', { protoKeys: 'error', validate: 'used' }, 'UNEXPECTED_TOKEN'],
  [`[${ROWS}]`, { reviver: (key, value) => (key === 'id' ? undefined : value) }, undefined],
  [`[${ROWS},1.50]`, { reviver: (_key, value, context) => context?.source ?? value }, undefined],
])('options, case %#', async (text, options, code) => {
  for (const input of [PAD + text, Buffer.from(PAD + text), Buffer.from(`\ufeff${PAD}${text}`)]) {
    expect((await assertAsSync(input, options)).error?.code).toBe(code);
  }
});

test('a reviver is called as JSON.parse calls it, and its error rejects the promise', async () => {
  const text = `[${ROWS}]`;
  const callsOf = async (parse) => {
    const calls = [];
    await parse(text, (key, value) => calls.push(key) && value);
    return calls.join();
  };
  expect(await callsOf(parseAsync)).toBe(await callsOf(JSON.parse));
  const failure = new Error('from the reviver');
  const fail = () => {
    throw failure;
  };
  await expect(parseAsync(text, fail)).rejects.toBe(failure);
});

describe('encodings', () => {
  const text = `["${LONG}",\n${ROWS}]`;

  test.each(Object.keys(ENCODERS))('%s', async (name) => {
    const bytes = ENCODERS[name](`\ufeff${text}`);
    assertSame(await parseAsync(bytes), JSON.parse(text));
    expect((await assertAsSync(ENCODERS[name](`${text}\n!`))).error.line).toBe(3002);
    expect((await assertAsSync(bytes.subarray(0, -1))).error.code).toBe('TRUNCATED');
  });

  test('code pages and invalid bytes', async () => {
    const body = bytesOf(PAD, '["', Buffer.alloc(200_000, Buffer.of(0x93, 0xfa)), '"');
    const encoding = 'shift_jis';
    expect((await assertAsSync(bytesOf(body, ']'), { encoding })).value).toEqual(['日'.repeat(100_000)]);
    expect((await assertAsSync(bytesOf(body, '!'), { encoding })).error.offset).toBe(body.length);
    expect((await assertAsSync(bytesOf(body, 0xff, ']'), { encoding })).error.offset).toBe(body.length);
    expect((await assertAsSync(bytesOf(body, ']'))).error.code).toBe('INVALID_UTF8');
    const broken = bytesOf(`["${LONG}`, 0xe9, '"]');
    assertSame((await assertAsSync(broken, { invalidUtf8: 'replace' })).value, JSON.parse(broken.toString()));
  });

  test('an on-demand document still knows its places', async () => {
    const root = await ondemand.parseAsync(`${PAD}{"é":1,"__proto__":0,\n"b":2}`, { protoKeys: 'remove' });
    expect(() => root.get('b').asString()).toThrow(expect.objectContaining({ offset: 20_026, line: 2, pointer: '/b' }));
  });
});

describe('schemas', () => {
  test.each([
    ['small values', (random) => randomModel(random, 3)],
    ['arrays', (random) => arrayModel(random, 2, () => 300)],
    ['columns', (random) => columnsModel(random, 2, () => 300)],
  ])('generated %s', async (_, makeModel) => {
    const random = new Random(503);
    for (let round = 0; round < 8; round++) {
      const { schema, write, project } = makeModel(random);
      const text = write();
      const expected = project(JSON.parse(text));
      assertSame(await parseAsync(PAD + text, { schema }), expected);
      // The core declines a repeated key.
      const repeated = await parseAsync(`${PAD}{"v":0,"v":${text}}`, { schema: t.object({ v: schema }) });
      assertSame(repeated.v, expected);
      await assertAsSync(bytesOf(PAD, randomEdit(random, Buffer.from(text))), { schema });
    }
  });

  const Row = { id: t.bigint(), name: t.string(), in: t.object({ ok: t.boolean() }), no: t.optional(t.number(), 7) };
  const FLOATS = `[${many(70_000, (i) => i / 8)}]`;
  const WIDE_ROW = `{"name":"${LONG}","in":{"skip":${FLOATS},"ok":false},"id":1}`;

  test.each([
    [`[${ROWS},${WIDE_ROW}]`, t.columns({ ...Row, tags: t.optional(t.float32Array()) }), undefined],
    [`[${ROWS},${WIDE_ROW}]`, t.array(t.object({ ...Row, tags: t.optional(t.unknown()) })), undefined],
    [`[[${ROWS}],[],[${ROWS}]]`, t.array(t.columns(Row)), undefined],
    [`[${FLOATS},${FLOATS},[]]`, t.tuple([t.float32Array(), t.float64Array(), t.float64Array()]), undefined],
    [`[${FLOATS},[1],${FLOATS}]`, t.array(t.nullable(t.float64Array())), undefined],
    [`{"a":["${LONG}\ud800"],"b":1,"a":[${ROWS}],"1":"${LONG}\ud800"}`, t.record(t.raw()), undefined],
    [`[${ROWS}]`, t.unknown(), undefined],
    [`[${ROWS},{"id":1}]`, t.columns(Row), 'NO_SUCH_FIELD'],
    [`[${ROWS},{"id":1,"name":"${LONG}"}]`, t.columns(Row), 'NO_SUCH_FIELD'],
    [`[${WIDE_ROW.replace('"id":1', '"id":1e30')}]`, t.columns(Row), 'NUMBER_OUT_OF_RANGE'],
    [`[${ROWS},${FLOATS}]`, t.columns(Row), 'WRONG_TYPE'],
    [`[${ROWS},{"id":"x"}]`, t.array(t.object(Row)), 'WRONG_TYPE'],
    [FLOATS, t.tuple([t.number()]), 'WRONG_TYPE'],
    [`[${FLOATS}]`, t.tuple([t.unknown(), t.number()]), 'INDEX_OUT_OF_BOUNDS'],
    [FLOATS, t.string(), 'WRONG_TYPE'],
    [`[${ROWS},${'9'.repeat(10_001)}]`, t.unknown(), 'NUMBER_TOO_LONG'],
    [`[${ROWS},]`, t.array(t.object(Row)), 'UNEXPECTED_TOKEN'],
  ])('large values, case %#', async (text, inner, code) => {
    const options = { schema: t.object({ v: inner }), numbers: 'bigint' };
    for (const start of ['{"v":', '{"v":0,"v":']) {
      expect((await assertAsSync(`${start}${text}}`, options)).error?.code).toBe(code);
    }
  });

  test("validate: 'used' skips what is not named, and each typed array owns its buffer", async () => {
    const schema = t.object({ a: t.array(t.float64Array()) });
    const { a } = await parseAsync(`{"a":[${FLOATS},${FLOATS}],"b":[tru]}`, { schema, validate: 'used' });
    expect(a.map(({ buffer }) => buffer.byteLength)).toEqual([560_000, 560_000]);
  });
});

test.each(Object.keys(ASYNC_APIS))('%s rejects a wrong argument, and does not throw', async (name) => {
  for (const args of [[1], ['1', { unknown: 1 }], ['1', { schema: {} }], ['1', { signal: {} }]]) {
    await expect(ASYNC_APIS[name](...args)).rejects.toThrow(TypeError);
  }
});
