import { dom, ondemand, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { hasData, readData } from '../support/data.mjs';
import { HOSTILE_KEYS } from '../support/keys.mjs';
import { numberOrBigInt, parseWithNumbers } from '../support/oracle.mjs';
import { times } from '../support/random.mjs';
import { assertGives, assertRefuses } from './ways.mjs';

const SAMPLES = { object: '{}', array: '[]', string: '"1"', number: '1', boolean: 'false', null: 'null' };

test.each([
  ['string', t.string(), 'string', '1'],
  ['number', t.number(), 'number', 1],
  ['integer', t.integer(), 'number', 1],
  ['bigint', t.bigint(), 'number', 1n],
  ['boolean', t.boolean(), 'boolean', false],
  ['object', t.object({}), 'object', {}],
  ['record', t.record(t.number()), 'object', {}],
  ['array', t.array(t.number()), 'array', []],
  ['tuple', t.tuple([]), 'array', []],
  ['float64Array', t.float64Array(), 'array', new Float64Array()],
  ['float32Array', t.float32Array(), 'array', new Float32Array()],
  ['columns', t.columns({ x: t.number() }), 'array', { x: new Float64Array() }],
])('t.%s takes one type, and null only when nullable', (_, schema, accepted, expected) => {
  assertGives(schema, SAMPLES[accepted], expected);
  assertGives(t.array(t.nullable(schema)), `[null,${SAMPLES[accepted]}]`, [null, expected]);
  for (const [type, text] of Object.entries(SAMPLES).filter(([name]) => name !== accepted)) {
    const wrong = { name: 'JsonTypeError', code: 'WRONG_TYPE', pointer: '/a~1b', message: new RegExp(type) };
    assertRefuses(t.object({ 'a/b': schema }), `{"a/b":${text}}`, wrong);
  }
});

describe('integers', () => {
  test('are exact however they are written', () => {
    assertGives(t.array(t.integer()), '[1.0,1e3,1200e-2,-9007199254740991]', [1, 1000, 12, 1 - 2 ** 53]);
    const exact = [0n, 1n, 10n ** 23n, -(2n ** 63n) - 1n, 2n ** 53n + 1n];
    assertGives(t.array(t.bigint()), '[-0,1.0,1e23,-9223372036854775809,9007199254740993.0]', exact);
  });

  test.each(['1.5', '1e-999', '1.0000000000000000000001'])('are never rounded from %s', (text) => {
    for (const item of [t.integer(), t.bigint()]) {
      assertRefuses(t.array(item), `[1,${text}]`, { code: 'NUMBER_OUT_OF_RANGE', pointer: '/1' });
    }
  });

  test('keep no fraction out of sight, wherever the point is', () => {
    const digits = '5875661834035635761271582';
    for (let point = 1; point < digits.length; point++) {
      for (let exponent = 1 - point; exponent < digits.length - point; exponent++) {
        const text = `${digits.slice(0, point)}.${digits.slice(point)}e${exponent}`;
        assertRefuses(t.bigint(), text, { code: 'NUMBER_OUT_OF_RANGE' });
        assertRefuses(t.columns({ id: t.bigint() }), `[{"id":${text}}]`, { code: 'NUMBER_OUT_OF_RANGE' });
      }
    }
  });

  test.each(['9007199254740992', '-9007199254740992', '1e16', '1e999'])('%s is too large for t.integer', (text) => {
    assertRefuses(t.integer(), text, { code: 'NUMBER_OUT_OF_RANGE', pointer: '' });
  });

  test('t.bigint takes 10,000 digits and no more', () => {
    assertGives(t.bigint(), '9'.repeat(10_000), 10n ** 10_000n - 1n);
    for (const text of ['9'.repeat(10_001), '1e999999999'])
      assertRefuses(t.bigint(), text, { code: 'NUMBER_TOO_LONG' });
  });

  test('the numbers option applies to t.unknown, and t.number stays a number', () => {
    const schema = t.tuple([t.unknown(), t.number()]);
    assertSame(parse('[9007199254740993,9007199254740993]', { schema, numbers: 'bigint' }), [2n ** 53n + 1n, 2 ** 53]);
  });
});

describe('t.object', () => {
  const point = t.object({ x: t.number(), y: t.number() });

  test('skips fields that are not named, and what they contain', () => {
    assertGives(point, '{"xx":"x","in":{"x":"no","y":[{"x":0}]},"y":2,"":null,"x":1,"z":"}"}', { x: 1, y: 2 });
  });

  test('names a missing field', () => {
    const missing = { code: 'NO_SUCH_FIELD', pointer: '/1/y', message: /y/ };
    assertRefuses(t.array(point), '[{"x":1,"y":2},{"x":1,"x":2}]', missing);
  });

  test('compares keys after unescaping', () => {
    assertGives(point, '{"\\u0078":1,"\\u0079":2}', { x: 1, y: 2 });
    const schema = t.object({ 'é/🚀': t.number(), '\\n': t.optional(t.number(), 0) });
    assertGives(schema, '{"\\u00E9\\/\\ud83d\\ude80":1,"\\n":2}', { 'é/🚀': 1, '\\n': 0 });
  });

  test('takes the last of duplicate keys, whatever the earlier ones hold', () => {
    assertGives(point, '{"x":0,"y":2,"\\u0078":1}', { x: 1, y: 2 });
    assertGives(point, '{"x":"wrong","y":2,"x":1}', { x: 1, y: 2 });
    assertGives(t.object({ p: point }), '{"p":{"x":[]},"p":{"x":1,"y":2}}', { p: { x: 1, y: 2 } });
    assertRefuses(point, '{"x":1,"y":2,"x":"wrong"}', { code: 'WRONG_TYPE', pointer: '/x' });
    assertRefuses(t.object({ p: point }), '{"p":{"x":1,"y":2},"p":{"x":1}}', { code: 'NO_SUCH_FIELD' });
  });

  test('keeps hostile field names as text, also when hot', () => {
    const schema = t.object(Object.fromEntries(HOSTILE_KEYS.map((key) => [key, t.unknown()])));
    const item = Object.fromEntries(HOSTILE_KEYS.map((key, index) => [key, { index }]));
    assertGives(t.array(schema), JSON.stringify(Array(400).fill(item)), Array(400).fill(item));
    expect(globalThis.injected).toBeUndefined();
  });

  test.each([31, 32, 33, 64, 65, 300])('takes %i fields, and misses none', (count) => {
    const keys = times(count, (index) => `f${index}`);
    const schema = t.object(Object.fromEntries(keys.map((key) => [key, t.string()])));
    const objectOf = (names) => Object.fromEntries(names.map((key) => [key, key]));
    assertGives(schema, JSON.stringify(objectOf(keys.toReversed())), objectOf(keys));
    assertRefuses(schema, JSON.stringify(objectOf(keys.slice(0, -1))), { pointer: `/${keys.at(-1)}` });
  });
});

describe('t.optional', () => {
  test('leaves a missing field out, or gives it the default', () => {
    const schema = t.object({ a: t.optional(t.number()), b: t.optional(t.string(), 'none') });
    assertGives(schema, '{"b":"","a":0}', { a: 0, b: '' });
    assertGives(schema, '{}', { b: 'none' });
  });

  test('does not take null or a wrong type for missing', () => {
    const schema = t.object({ a: t.optional(t.number(), 1) });
    for (const text of ['{"a":null}', '{"a":"1"}']) assertRefuses(schema, text, { code: 'WRONG_TYPE', pointer: '/a' });
  });

  test('is not implied by t.nullable or t.unknown', () => {
    for (const a of [t.nullable(t.number()), t.unknown()])
      assertRefuses(t.object({ a }), '{}', { code: 'NO_SUCH_FIELD' });
    assertGives(t.array(t.object({ a: t.optional(t.nullable(t.number()), 5) })), '[{"a":null},{}]', [
      { a: null },
      { a: 5 },
    ]);
  });
});

test('t.tuple checks each place, and the length', () => {
  const pair = t.tuple([t.string(), t.number()]);
  assertGives(pair, '["a",1]', ['a', 1]);
  assertRefuses(pair, '["a","b"]', { code: 'WRONG_TYPE', pointer: '/1' });
  assertRefuses(pair, '["a"]', { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/1' });
  assertRefuses(pair, '["a",1,2]', { code: 'WRONG_TYPE', pointer: '' });
});

test('t.record keeps keys as JSON.parse does', () => {
  const text = '{"b":"replaced","2":2,"__proto__":3,"\\u0062":4,"1":5}';
  assertGives(t.record(t.number()), text, JSON.parse(text));
  assertRefuses(t.record(t.number()), '{"a":1,"m~\\u00e9":null}', { code: 'WRONG_TYPE', pointer: '/m~0é' });
});

test('t.raw copies the bytes of the value', () => {
  const input = bytesOf('[ {"a": "é\\n"} , 1.50 ,"s",null ]');
  const raws = parse(input, { schema: t.array(t.raw()) });
  input.fill(0);
  expect(raws.map((raw) => Buffer.from(raw).toString())).toEqual(['{"a": "é\\n"}', '1.50', '"s"', 'null']);
});

describe('typed arrays', () => {
  test('hold what JSON.parse and the array constructor would give', () => {
    // The last is above halfway between two floats, but exactly halfway once it is a double.
    const text = '[0,-0,0.1,16777217,1e39,-1e999,1e-46,1e-45,1.00000005960464477539062500001]';
    assertGives(t.float64Array(), text, Float64Array.from(JSON.parse(text)));
    assertGives(t.float32Array(), text, Float32Array.from(JSON.parse(text)));
  });

  test('may be many, of every length, and long', () => {
    const rows = [...times(70, (length) => times(length, (index) => index / 8)), times(200_000, (index) => index)];
    for (const [item, Class] of [
      [t.float64Array(), Float64Array],
      [t.float32Array(), Float32Array],
    ]) {
      assertGives(
        t.array(item),
        JSON.stringify(rows),
        rows.map((row) => Class.from(row)),
      );
    }
  });

  test('take only numbers', () => {
    for (const schema of [t.float64Array(), t.float32Array()]) {
      assertRefuses(schema, '[1,2,null]', { code: 'WRONG_TYPE', pointer: '/2' });
    }
  });
});

describe('t.columns', () => {
  test('gives each kind of field its kind of column', () => {
    const schema = t.columns({
      x: t.number(),
      n: t.integer(),
      id: t.bigint(),
      on: t.boolean(),
      name: t.string(),
      maybe: t.nullable(t.number()),
      tags: t.array(t.string()),
      at: t.object({ lat: t.number(), city: t.string() }),
    });
    const text = `[
      {"x":0.5,"n":1,"id":9223372036854775807,"on":true,"name":"é","maybe":null,"tags":[],"at":{"lat":1,"city":"A"}},
      {"at":{"city":"B","lat":2},"tags":["t"],"maybe":2,"name":"b","on":false,"id":-9223372036854775808,"n":2e0,"x":-0}]`;
    assertGives(schema, text, {
      x: Float64Array.of(0.5, -0),
      n: Float64Array.of(1, 2),
      id: BigInt64Array.of(2n ** 63n - 1n, -(2n ** 63n)),
      on: Uint8Array.of(1, 0),
      name: ['é', 'b'],
      maybe: [null, 2],
      tags: [[], ['t']],
      at: { lat: Float64Array.of(1, 2), city: ['A', 'B'] },
    });
  });

  test('keeps a column typed when it is optional with a default', () => {
    const schema = t.columns({
      x: t.optional(t.number(), NaN),
      id: t.optional(t.bigint(), -1n),
      on: t.optional(t.boolean(), true),
      plain: t.optional(t.number()),
    });
    assertGives(schema, '[{},{"x":1,"id":2,"on":false,"plain":3}]', {
      x: Float64Array.of(NaN, 1),
      id: BigInt64Array.of(-1n, 2n),
      on: Uint8Array.of(1, 0),
      plain: [undefined, 3],
    });
  });

  test('keeps rows in step when keys repeat', () => {
    const schema = t.columns({ x: t.number(), s: t.string() });
    const text = '[{"x":0,"s":"no","x":1,"s":"a"},{"s":7,"x":2,"s":"b"}]';
    assertGives(schema, text, { x: Float64Array.of(1, 2), s: ['a', 'b'] });
  });

  test.each([
    ['{"id":9223372036854775808}', 'NUMBER_OUT_OF_RANGE', '/1/id'],
    ['{"id":-9223372036854775809}', 'NUMBER_OUT_OF_RANGE', '/1/id'],
    ['{"id":1e19}', 'NUMBER_OUT_OF_RANGE', '/1/id'],
    ['{"id":null}', 'WRONG_TYPE', '/1/id'],
    ['{}', 'NO_SUCH_FIELD', '/1/id'],
    ['[]', 'WRONG_TYPE', '/1'],
  ])('refuses the row %s', (row, code, pointer) => {
    assertRefuses(t.columns({ id: t.bigint() }), `[{"id":1},${row}]`, { code, pointer });
  });

  test('takes many rows', () => {
    const rows = times(40_000, (index) => ({ x: index / 4, on: index % 3 === 0, name: `n${index}` }));
    assertGives(t.columns({ name: t.string(), on: t.boolean(), x: t.number() }), JSON.stringify(rows), {
      name: rows.map((row) => row.name),
      on: Uint8Array.from(rows, (row) => row.on),
      x: Float64Array.from(rows, (row) => row.x),
    });
  });
});

describe('errors', () => {
  const schema = t.object({ é: t.array(t.number()) });

  test('give the position of the value', () => {
    const text = '{"é":\n [1, "two"]}';
    assertFails(() => parse(bytesOf(text), { schema }), { pointer: '/é/1', offset: 12, line: 2, column: 6 });
    assertFails(() => parse(text, { schema }), { pointer: '/é/1', offset: 11, line: 2, column: 6 });
  });

  test('of syntax come first, however late in the input', () => {
    const input = bytesOf(`{"é":"wrong","rest":[${'0,'.repeat(20_000)}]}`);
    assertFails(() => parse(input, { schema }), { code: 'UNEXPECTED_TOKEN', offset: input.length - 2 });
  });

  test('from toJS of a child point from the root', () => {
    for (const api of [ondemand, dom]) {
      const root = api.parse(bytesOf('[{"é":[1]},{"é":[true]}]'));
      assertSame(root.get(0).toJS(schema), { é: [1] });
      assertFails(() => root.get(1).toJS(schema), { code: 'WRONG_TYPE', pointer: '/1/é/0' });
    }
  });

  test.each([
    () => t.object(),
    () => t.object({ a: 'string' }),
    () => t.object({ a: t.string }),
    () => t.array(),
    () => t.tuple(t.number()),
    () => t.tuple([1]),
    () => t.record(null),
    () => t.nullable({}),
    () => t.optional(),
    () => t.columns({ a: Number }),
  ])('%s is a plain TypeError', (build) => {
    assertFails(build, { name: 'TypeError', message: /schema/i });
  });
});

test.skipIf(!hasData)('the tweets of twitter.json', () => {
  const text = readData('corpus/twitter.json').toString();
  const user = t.object({ screen_name: t.string() });
  const schema = t.object({ statuses: t.array(t.object({ id: t.bigint(), text: t.string(), user })) });
  const statuses = parseWithNumbers(text, numberOrBigInt).statuses.map((tweet) => ({
    id: BigInt(tweet.id),
    text: tweet.text,
    user: { screen_name: tweet.user.screen_name },
  }));
  assertGives(schema, text, { statuses });
});
