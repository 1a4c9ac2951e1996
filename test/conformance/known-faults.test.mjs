// Inputs of the kinds that users have reported against other JSON libraries.
import { dom, ondemand, Parser, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertConforms, CHECKERS, DOCUMENTS, READERS } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';

const BIG = '18446744073709551617';

describe.each(Object.entries(READERS))('%s', (_, readInput) => {
  const read = (text, options) => readInput(bytesOf(text), options);

  test('keeps negative zero and overflows to Infinity', () => {
    assertSame(read('[-0,-1e-999,1e999]'), [-0, -0, Infinity]);
  });

  test('rounds a large integer, or keeps it as a bigint when asked', () => {
    assertSame(read(BIG), 2 ** 64);
    assertSame(read(BIG, { numbers: 'bigint' }), 2n ** 64n + 1n);
  });

  test('keeps a lone surrogate and joins a pair', () => {
    assertSame(read('["\\ud83d","\\ud83d\\ude80"]'), ['\ud83d', '\u{1f680}']);
  });

  test('gives a duplicate key its last value and its first place', () => {
    assertSame(read('{"k":1,"z":2,"k":3}'), { k: 3, z: 2 });
  });

  test('makes __proto__ an own property', () => {
    const value = read('{"__proto__":{"x":1}}');
    expect(Object.getOwnPropertyDescriptor(value, '__proto__')).toEqual({
      value: { x: 1 },
      writable: true,
      enumerable: true,
      configurable: true,
    });
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect({}.x).toBeUndefined();
  });

  test("accepts a null constructor with protoKeys: 'error'", () => {
    assertSame(read('{"constructor":null}', { protoKeys: 'error' }), { constructor: null });
  });

  test('reads NaN only with allowNonFinite, and says so', () => {
    assertFails(() => read('{"loss":NaN}'), { offset: 8, message: /allowNonFinite/ });
    assertSame(read('{"loss":NaN}', { allowNonFinite: true }), { loss: NaN });
  });

  test('skips a byte-order mark', () => {
    assertSame(read(bytesOf(0xef, 0xbb, 0xbf, '[1]')), [1]);
    assertSame(read(Buffer.from('fffe5b0031005d00', 'hex')), [1]);
  });
});

describe.each(Object.entries(DOCUMENTS))('%s', (_, openInput) => {
  const open = (text, options) => openInput(bytesOf(text), options);

  test('never rounds an integer', () => {
    const value = open(BIG);
    expect(value.asNumber()).toBe(2 ** 64);
    expect(value.asBigInt()).toBe(2n ** 64n + 1n);
    assertFails(() => value.asInteger(), { code: 'NUMBER_OUT_OF_RANGE' });
  });

  test('looks up, lists and counts a duplicate key once', () => {
    const root = open('{"k":1,"z":2,"k":3}');
    expect([root.at('/k').asNumber(), [...root.keys()], root.size]).toEqual([3, ['k', 'z'], 2]);
  });

  test('compares keys after unescaping', () => {
    expect(open('{"caf\\u00e9":1}').at('/café').asNumber()).toBe(1);
  });

  test('finds a key with a dot', () => {
    expect(open('{"v1.2":true}').at('/v1.2').asBoolean()).toBe(true);
  });

  test('reads fields out of order, and names a missing one', () => {
    const point = open('{"y":2,"z":3,"x":1}');
    expect(['x', 'y', 'z'].map((key) => point.get(key).asNumber())).toEqual([1, 2, 3]);
    assertFails(() => open('{"y":2,"x":1}').get('z'), { code: 'NO_SUCH_FIELD', pointer: '/z' });
  });

  test('passes over deep nesting only with a raised maxDepth', () => {
    const text = `{"a":${'['.repeat(10_000)}${']'.repeat(10_000)},"b":1}`;
    assertFails(() => open(text).at('/b'), { code: 'DEPTH' });
    expect(open(text, { maxDepth: 10_001 }).at('/b').asNumber()).toBe(1);
  });
});

describe.each(Object.entries(CHECKERS))('%s', (_, check) => {
  test('rejects a fault in a part that nobody reads', () => {
    assertFails(() => check(bytesOf('{"a":1,"b":tru}')), { name: 'JsonSyntaxError' });
  });

  test('rejects content after the document', () => {
    assertFails(() => check(bytesOf('[7] x ]')), { code: 'TRAILING_CONTENT', offset: 4 });
  });

  test('points a legacy code page to the encoding option', () => {
    assertFails(() => check(bytesOf('["caf', 0xe9, '"]')), { code: 'INVALID_UTF8', offset: 5, message: /encoding/ });
  });
});

test('a schema reads fields out of order, and names a missing one', () => {
  const schema = t.object({ x: t.number(), y: t.number(), z: t.number() });
  assertSame(parse(bytesOf('{"y":2,"z":3,"x":1}'), { schema }), { x: 1, y: 2, z: 3 });
  assertFails(() => parse(bytesOf('{"y":2,"x":1}'), { schema }), { code: 'NO_SUCH_FIELD', pointer: '/z' });
});

test("validate: 'used' passes over a fault in a part that nobody reads", () => {
  const input = bytesOf('{"a":1,"b":tru}');
  const schema = t.object({ a: t.number() });
  expect(ondemand.parse(input, { validate: 'used' }).at('/a').asNumber()).toBe(1);
  assertSame(parse(input, { schema, validate: 'used' }), { a: 1 });
  assertFails(() => parse(input, { schema }), { name: 'JsonSyntaxError' });
});

test('raw lone surrogates in a string input are kept', () => {
  for (const text of ['"\ud83d"', '["a\ude80","\ude80\ud83d"]', '{"\ud800":"\ud83d\\ude80"}', '"\\ud83d\ude80"']) {
    expect(assertConforms(text)).toBe(true);
  }
  for (const text of ['\ud83d', '[1,\ude80]', '"\\\ud83d"']) expect(assertConforms(text)).toBe(false);
});

test.each([
  ['ondemand', ondemand],
  ['dom', dom],
])('%s: a later parse leaves a document alone, or makes that of a Parser stale', (kind, api) => {
  const first = api.parse(bytesOf('{"v":1}'));
  api.parse(bytesOf('{"v":2}'));
  expect(first.get('v').asNumber()).toBe(1);

  const parser = new Parser();
  const borrowed = parser[kind](bytesOf('{"v":1}'));
  parser[kind](bytesOf('{"v":2}'));
  assertFails(() => borrowed.get('v'), { code: 'STALE_DOCUMENT' });
});
