// One suite for the JsonValue of on-demand and of DOM documents.
import { inspect } from 'node:util';
import { dom, ondemand } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { randomDocument } from '../support/generate.mjs';
import { HOSTILE_KEYS } from '../support/keys.mjs';
import { numberOrBigInt, parseWithNumbers, pointerStep } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';

const SAMPLES = { object: '{"a":1}', array: '[1]', string: '"1"', number: '1', boolean: 'true', null: 'null' };

/** Every `[pointer, value]` of a plain value. */
function placesOf(value, pointer = '') {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [[pointer, value], ...children.flatMap(([key, child]) => placesOf(child, pointer + pointerStep(key)))];
}

describe.each([
  ['ondemand', (input) => ondemand.parse(input)],
  ["ondemand with validate: 'used'", (input) => ondemand.parse(input, { validate: 'used' })],
  ['dom', (input) => dom.parse(input)],
])('%s', (_, openInput) => {
  const open = (text) => openInput(bytesOf(text));

  describe('types', () => {
    test.each(Object.entries(SAMPLES))('%s is reported', (type, text) => {
      for (const value of [open(` ${text} `), open(`[0,${text}]`).get(1)]) {
        expect([value.type, value.isNull()]).toEqual([type, type === 'null']);
      }
    });

    test.each([
      ['asString', { string: '1' }, (value) => value.asString()],
      ['asNumber', { number: 1 }, (value) => value.asNumber()],
      ['asInteger', { number: 1 }, (value) => value.asInteger()],
      ['asBigInt', { number: 1n }, (value) => value.asBigInt()],
      ['numberType', { number: 'integer' }, (value) => value.numberType],
      ['asBoolean', { boolean: true }, (value) => value.asBoolean()],
      ['size', { object: 1, array: 1 }, (value) => value.size],
      ['keys', { object: ['a'], array: ['0'] }, (value) => [...value.keys()]],
      ['entries', { object: ['a,1'], array: ['0,1'] }, (value) => Array.from(value.entries(), String)],
      ['iteration', { array: ['1'] }, (value) => Array.from(value, String)],
    ])('%s gives %o, and takes no other type', (_name, results, use) => {
      for (const [type, text] of Object.entries(SAMPLES)) {
        const value = open(`{"k":[${text}]}`).at('/k/0');
        if (type in results) assertSame(use(value), results[type]);
        else assertFails(() => use(value), { code: 'WRONG_TYPE', pointer: '/k/0', message: new RegExp(type) });
      }
    });
  });

  describe('get', () => {
    test('throws for what is absent, where tryGet gives undefined', () => {
      const root = open('{"a/b":{"list":[10,20],"nothing":null}}').get('a/b');
      const list = root.get('list');
      assertFails(() => root.get('x~'), { name: 'JsonTypeError', code: 'NO_SUCH_FIELD', pointer: '/a~1b/x~0' });
      assertFails(() => list.get(2), { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/a~1b/list/2' });
      expect([root.tryGet('x'), list.tryGet(2)]).toEqual([undefined, undefined]);
      expect([root.tryGet('nothing').isNull(), list.tryGet(1).asNumber()]).toEqual([true, 20]);
    });

    test('finds nothing in empty containers, and nothing inherited', () => {
      expect(open('[]').tryGet(0)).toBeUndefined();
      for (const key of HOSTILE_KEYS) expect(open('{}').tryGet(key)).toBeUndefined();
    });

    test('of a scalar is WRONG_TYPE', () => {
      for (const key of ['a', 0]) assertFails(() => open('"text"').get(key), { code: 'WRONG_TYPE' });
    });

    test.each([-1, 0.5, NaN, 2 ** 32, undefined, null, {}])('of an array with %o is a TypeError', (index) => {
      expect(() => open('[1,2]').get(index)).toThrow(TypeError);
    });

    test('matches whole keys of this object only', () => {
      const root = open('{"ab":"a","in":{"a":1},"abc":2,"a\\"":3,"é":4}');
      for (const key of ['a', 'b', 'abcd', 'a\\"', 'ab":"a', 'Ã©', 'e\u0301']) expect(root.tryGet(key)).toBeUndefined();
    });

    test.each([0, 300])('finds any key, however it is spelled, among %i others', (others) => {
      const keys = [...HOSTILE_KEYS, 'é', '€', '🚀', '\ufffd', '\udc00', 'k'.repeat(2000)];
      const escaped = (key) =>
        `"${key.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;
      for (const spell of [JSON.stringify, escaped]) {
        const members = [...times(others, (n) => `"other${n}":-1`), ...keys.map((key, n) => `${spell(key)}:${n}`)];
        const root = open(`{${members}}`);
        for (let round = 0; round < 3; round++) {
          for (const [n, key] of keys.entries()) assertSame(root.get(key).asNumber(), n);
        }
      }
    });
  });

  describe('at', () => {
    test('follows the examples of RFC 6901', () => {
      const value = { foo: ['bar', 'baz'], '': 0, 'a/b': 1, 'c%d': 2, 'i\\j': 5, 'k"l': 6, ' ': 7, 'm~n': 8, '~1': 9 };
      const root = open(JSON.stringify(value));
      const pointers = ['', '/foo/0', '/', '/a~1b', '/c%d', '/i\\j', '/k"l', '/ ', '/m~0n', '/~01'];
      assertSame(
        pointers.map((pointer) => root.at(pointer).toJS()),
        [value, 'bar', 0, 1, 2, 5, 6, 7, 8, 9],
      );
    });

    test('starts from this value, and takes digits as keys of objects', () => {
      expect(open('{"a":{"0":[{"01":7}]}}').get('a').at('/0/0/01').asNumber()).toBe(7);
    });

    test.each(['/x', '/a/2', '/a/-', '/a/01', '/a/-1', '/a/1e0', '/a/', '/a/length', '/a/0/x', '/a/4294967296'])(
      '%s is absent',
      (pointer) => {
        const root = open('{"a":[1,2]}');
        expect(root.tryAt(pointer)).toBeUndefined();
        assertFails(() => root.at(pointer), { name: 'JsonTypeError' });
      },
    );

    test('says which step is absent', () => {
      const root = open('{"a":[{"b":1}]}');
      assertFails(() => root.at('/a/0/c'), { code: 'NO_SUCH_FIELD', pointer: '/a/0/c' });
      assertFails(() => root.get('a').at('/1'), { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/a/1' });
    });

    test.each(['a', '#/a', '/a~', '/a~2', '/missing/~'])('%s is INVALID_PATH, also for tryAt', (pointer) => {
      for (const method of ['at', 'tryAt']) {
        assertFails(() => open('{"a":1}')[method](pointer), { name: 'JsonSyntaxError', code: 'INVALID_PATH' });
      }
    });

    test('takes only a string', () => {
      assertFails(() => open('[1]').at(0), { name: 'TypeError' });
    });

    test('reaches every value of generated documents, in any order and twice', () => {
      const random = new Random(61);
      for (let index = 0; index < 60; index++) {
        const text = randomDocument(random, { values: 40 });
        const root = open(text);
        const places = placesOf(JSON.parse(text));
        for (const [pointer, value] of random.shuffled([...places, ...places])) {
          withInput(pointer, text, () => {
            const found = root.at(pointer);
            assertSame(found.toJS(), value);
            if (typeof value !== 'object' || value === null) return;
            assertSame([found.size, Array.from(found.keys(), String)], [Object.keys(value).length, Object.keys(value)]);
          });
        }
      }
    });
  });

  describe('members', () => {
    test('are counted and ordered as Object.keys would', () => {
      const text = '{"b":1,"10":2,"a":3,"2":4,"\\u0062":5,"4294967295":6,"4294967294":7,"-1":8,"__proto__":9}';
      const root = open(text);
      const expected = Object.entries(JSON.parse(text));
      expect(root.size).toBe(expected.length);
      expect([...root.keys()]).toEqual(expected.map(([key]) => key));
      expect(Array.from(root.entries(), ([key, value]) => [key, value.asNumber()])).toEqual(expected);
    });

    test('can be iterated again, in nested loops and after an early exit', () => {
      const root = open('[1,[2],{"a":3}]');
      const [first] = root;
      const pairs = [...root].flatMap((outer) => Array.from(root, (inner) => outer.type[0] + inner.type[0]));
      expect(pairs).toEqual(['nn', 'na', 'no', 'an', 'aa', 'ao', 'on', 'oa', 'oo']);
      expect(first.asNumber()).toBe(1);
    });

    // A quadratic look-up would take minutes here and run into the time limit.
    test('of a large array are found in any order', () => {
      const count = 100_000;
      const root = open(`{"list":[${times(count, (n) => (n % 2 ? `[${n}]` : `{"0":${n}}`))}]}`);
      const list = root.get('list');
      for (let n = 0; n < list.size; n++) assertSame(list.get(n).at('/0').asNumber(), n);
      for (let n = count - 1; n >= 0; n -= 3) assertSame(root.at(`/list/${n}/0`).asNumber(), n);
      expect(list.tryGet(count)).toBeUndefined();
    });

    test('of a large object are found in any order, the last duplicate winning', () => {
      const count = 50_000;
      const root = open(`{"map":{"k7":"first",${times(count, (n) => `"k${n}":${n}`)},"\\u006b9":9.5}}`);
      for (const n of new Random(62).shuffled(times(count, (index) => index))) {
        assertSame(root.get('map').get(`k${n}`).asNumber(), n === 9 ? 9.5 : n);
      }
      expect([root.get('map').size, root.get('map').tryGet('k')]).toEqual([count, undefined]);
    });

    test('of arrays keep their places at each size where they are listed in another way', () => {
      const lengths = [15, 16, 17, 511, 512, 513, 65_535, 65_536, 131_071, 131_072];
      const values = lengths.map((length, n) => times(length, (place) => (place % 2 ? null : place + n)));
      const arrays = [...open(JSON.stringify(values))];
      expect(arrays.map((array) => array.size)).toEqual(lengths);
      for (const [n, length] of lengths.entries()) {
        const places = [0, 14, 16, length - 2, length - 1, length];
        expect(places.map((place) => arrays[n].tryGet(place)?.toJS())).toEqual(places.map((place) => values[n][place]));
      }
    });

    test('of several large containers are not mixed up', () => {
      const root = open(JSON.stringify(times(5, (row) => times(500, (column) => row * 1000 + column))));
      const random = new Random(63);
      for (let index = 0; index < 3000; index++) {
        const [row, column] = [random.below(5), random.below(500)];
        assertSame(root.get(row).get(column).asNumber(), row * 1000 + column);
      }
    });
  });

  describe('numbers', () => {
    test.each([
      ['0', 'integer', 0n],
      ['-12', 'integer', -12n],
      ['9007199254740991', 'integer', 2n ** 53n - 1n],
      ['-9007199254740991', 'integer', 1n - 2n ** 53n],
      ['9007199254740992', 'bigint', 2n ** 53n],
      ['-9223372036854775809', 'bigint', -(2n ** 63n) - 1n],
      [`1${'0'.repeat(400)}`, 'bigint', 10n ** 400n],
      ['1.0', 'float', 1n],
      ['1e3', 'float', 1000n],
      ['1.25E+2', 'float', 125n],
      ['1200e-2', 'float', 12n],
      ['0e999999', 'float', 0n],
      ['1e23', 'float', 10n ** 23n],
      ['9007199254740993.0', 'float', 2n ** 53n + 1n],
      ['1.5', 'float', undefined],
      ['1e-999', 'float', undefined],
      ['1.0000000000000000000001', 'float', undefined],
      ['9007199254740990.5', 'float', undefined],
    ])('%s is written as %s, and is an integer only if exactly so', (text, numberType, exact) => {
      const value = open(`[${text}]`).get(0);
      const refused = { code: 'NUMBER_OUT_OF_RANGE', pointer: '/0' };
      assertSame([value.numberType, value.asNumber()], [numberType, Number(text)]);
      if (exact === undefined) assertFails(() => value.asBigInt(), refused);
      else assertSame(value.asBigInt(), exact);
      if (Number.isSafeInteger(Number(exact))) assertSame(value.asInteger(), Number(exact));
      else assertFails(() => value.asInteger(), refused);
    });

    test('-0 is an integer', () => {
      const zero = open('-0');
      assertSame([zero.numberType, zero.asNumber(), zero.asBigInt()], ['integer', -0, 0n]);
    });

    test.each(['9'.repeat(10_001), '1e10000', '1e999999999999'])(
      'a bigint of over 10,000 digits (%#) is refused',
      (text) => {
        assertFails(() => open(text).asBigInt(), { name: 'JsonLimitError', code: 'NUMBER_TOO_LONG' });
      },
    );
  });

  describe('as text', () => {
    const value = { a: [1, 2.5, { b: null }, [], {}], 'k"': 'é\n, [ ]', t: true };
    const text = JSON.stringify(value, null, 3);

    test.each([undefined, 0, 2, 4, '\t'])('toString(%j) lays out as JSON.stringify does', (indent) => {
      expect(open(text).toString(indent)).toBe(JSON.stringify(value, null, indent));
      expect(open(text).get('a').toString(indent)).toBe(JSON.stringify(value.a, null, indent));
    });

    test('JSON.stringify, templates and util.inspect work', () => {
      const root = open(text);
      expect(JSON.stringify({ root })).toBe(JSON.stringify({ root: value }));
      expect(`${root.get('k"')}`).toBe('"é\\n, [ ]"');
      expect(inspect(root.get('a'))).toContain('2.5');
    });

    test('raw and toString read back as the same values, with no digit of an integer lost', () => {
      const random = new Random(64);
      const exactly = (json) => parseWithNumbers(json, numberOrBigInt);
      const edges = '[-0,1e999,-1e999,1e20,123456789012345678901234567890,"\\ud800","\\u0000"]';
      for (const source of [edges, ...times(150, () => randomDocument(random))]) {
        const root = open(source);
        for (const json of [Buffer.from(root.raw()).toString(), root.toString(), root.toString(2)]) {
          withInput(json, source, () => assertSame(exactly(json), exactly(source)));
        }
      }
    });

    test('toJS gives a fresh copy each time', () => {
      const root = open(text);
      root.toJS().a.length = 0;
      assertSame(root.toJS(), value);
    });
  });
});
