// stringify, against JSON.stringify.
import { runInNewContext } from 'node:vm';
import { dom, ondemand, Parser, parse, stringify } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { inChild } from '../support/child.mjs';
import { randomDocument, randomKey } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

class Point {
  x = 1;
  get inherited() {
    return 2;
  }
}

const ODD = [
  ...[undefined, () => {}, Symbol('s'), Number.NaN, Number.NEGATIVE_INFINITY, -0, 1e21, '\ud800', '\u2028\x7f\0'],
  ...[
    Object(1),
    Object('s'),
    Object(false),
    Object(Symbol('s')),
    ...runInNewContext('[Object(2), Object("t"), {a:1}]'),
  ],
  Object.assign(Object(3), { valueOf: () => 4 }),
  Object.create(Number.prototype),
  { __proto__: { [Symbol.toStringTag]: 'String' }, a: 1 },
  ...[new Date(0), new Date(Number.NaN), new Map([[1, 2]]), /x/, new Error('e'), Buffer.from('a'), Float64Array.of(1)],
  ...[
    new Point(),
    new Array(3),
    Object.assign([1], { extra: 2 }),
    Object.create(null),
    { toJSON: 1 },
    { a: undefined },
  ],
  ...[{ toJSON: (key) => ({ key }) }, { toJSON() {} }, Object.assign(() => {}, { toJSON: () => 'function' })],
  ...[new Proxy([1, [2]], {}), new Proxy({ a: 1 }, {}), ...(JSON.rawJSON ? [JSON.rawJSON('1.50')] : [])],
];

function randomValue(random, depth, bigints) {
  if (depth === 0 || random.chance(0.3)) {
    if (bigints && random.chance(0.3)) return BigInt(random.uint32()) ** 3n - 2n ** 90n;
    return random.chance(0.5) ? random.pick(ODD) : JSON.parse(randomDocument(random, { values: 2 }));
  }
  const items = times(random.below(5), () => randomValue(random, depth - 1, bigints));
  return random.chance(0.5) ? items : Object.fromEntries(items.map((item) => [JSON.parse(randomKey(random)), item]));
}

const REPLACERS = [
  ...[undefined, undefined, null, 'ignored', ['a', 0, 'a', Object('id'), Object(1), {}, 'inherited', 'length'], []],
  (key, value) => (key === 'a' ? undefined : typeof value === 'number' ? Object(`${value}`) : value),
  function (key, value) {
    return typeof value === 'string' ? `${key}${Array.isArray(this)}` : value;
  },
];
const INDENTS = [
  undefined,
  undefined,
  0,
  2,
  2.9,
  -1,
  99,
  Number.NaN,
  '\t',
  '$&\n-',
  'over ten characters',
  Object(3),
  true,
];

/** JSON.stringify, with each bigint written as a marked string whose quotes are then removed. */
function oracle(value, replacer, indent) {
  BigInt.prototype.toJSON = function () {
    return Object(`#${this}#`);
  };
  try {
    return JSON.stringify(value, replacer, indent)?.replace(/"#(-?\d+)#"/g, '$1');
  } finally {
    delete BigInt.prototype.toJSON;
  }
}

test('generated values, replacers and indents, with and without bigints', () => {
  const random = new Random(1);
  for (let round = 0; round < 4000; round++) {
    const value = randomValue(random, 3, round % 40 < 30);
    const [replacer, indent] = [random.pick(REPLACERS), random.pick(INDENTS)];
    assertSame(stringify(value, replacer, indent), oracle(value, replacer, indent));
  }
});

test('more keys than are kept, and long ones, between strings and other values', () => {
  const key = (n) => (n % 50 === 0 ? `"${n}`.repeat(40) : n % 3 === 0 ? 'abc'[n % 2] : `k${n}`);
  const rows = times(20_000, (n) =>
    Object.fromEntries(times(4, (i) => [key(4 * n + i), (n + i) % 5 === 0 ? 1n : 's'])),
  );
  expect(stringify(rows) === oracle(rows)).toBe(true);
});

test('a replacer is called once for each value, in the order of JSON.stringify', () => {
  const callsOf = (write, last) => {
    const calls = [];
    write({ a: [1, { b: 2 }], c: last }, (key, value) => calls.push(key) && value);
    return calls;
  };
  expect(callsOf(stringify, 1n)).toEqual(callsOf(JSON.stringify, 1));
});

test('a bigint is written as its digits, and a string stays a string', () => {
  const value = { id: -(2n ** 64n), text: '1n', boxed: Object(1n), made: { toJSON: () => 2n } };
  expect(stringify(value)).toBe('{"id":-18446744073709551616,"text":"1n","boxed":1,"made":2}');
  expect(stringify(5n)).toBe('5');
  expect(stringify([1], (_key, item) => (item === 1 ? 2n : item))).toBe('[2]');
  const text = `[${times(5000, (n) => `{"id":${2n ** 63n + BigInt(n)},"s":"é"}`)}]`;
  expect(stringify(parse(text, { numbers: 'bigint' })) === text).toBe(true);
});

test('a JsonValue is written as its own text, wherever it stands', () => {
  const text = '{"id": 9007199254740993, "n": [1.50]}';
  for (let round = 0; round < 8; round++) {
    expect(stringify({ doc: ondemand.parse(text) })).toBe('{"doc":{"id":9007199254740993,"n":[1.50]}}');
  }
  expect(stringify('x'.repeat(5000))).toHaveLength(5002);
  expect(stringify([dom.parse(text).get('id')])).toBe('[9007199254740993]');
  expect(stringify([ondemand.parse('{"a":[1.0]}')], null, 1)).toBe('[\n {\n  "a": [\n   1.0\n  ]\n }\n]');
  expect(stringify({ a: 0 }, (key, value) => (key === 'a' ? ondemand.parse('1e400') : value))).toBe('{"a":1e400}');
  expect(JSON.parse(stringify(dom.parse('[1e400]')))).toEqual([Number.POSITIVE_INFINITY]);
  expect(JSON.stringify([ondemand.parse('1.50')])).toBe('[1.5]');
});

test('what only this parser reads is written as JSON', () => {
  for (const api of [ondemand, dom]) {
    const value = api.parse('[NaN, "\\"NaN\ud800🚀", -Infinity /* c */,]', { allowNonFinite: true, syntax: 'jsonc' });
    expect(stringify(value)).toBe('[null,"\\"NaN\\ud800🚀",null]');
  }
});

test('a toJSON may itself write a JsonValue, in either way', () => {
  const value = ondemand.parse('1.50');
  const nested = { toJSON: () => [JSON.stringify([value]), stringify([value]), value.toJSON()] };
  stringify('x'.repeat(5000));
  expect(stringify([nested])).toBe('[["[1.5]","[1.50]",1.5]]');
});

test('errors', () => {
  for (const first of [1, 1n]) {
    const cycle = [first];
    cycle.push({ cycle });
    assertFails(() => stringify(cycle), { name: 'TypeError', message: /circular/ });
    const error = new TypeError('mine');
    const throwing = {
      get a() {
        throw error;
      },
    };
    expect(thrownBy(() => stringify([first, throwing]))).toBe(error);
  }
  const parser = new Parser();
  const stale = parser.dom('1');
  parser.dom('2');
  assertFails(() => stringify([stale]), { code: 'STALE_DOCUMENT' });
});

test('earlier bigints do not lower the depth that can be written', () => {
  const isWritten = ({ stringify }) => {
    let nested = [];
    for (let depth = 0; depth < 3000; depth++) nested = [nested];
    for (let call = 0; call < 4; call++) stringify([1n]);
    return stringify(nested) === JSON.stringify(nested);
  };
  expect(inChild(isWritten)).toBe(true);
});

test('a stream of bigints stops trying the engine, and other calls do not', () => {
  async function countReads({ ndjson, stringify }) {
    const reads = [];
    const counting = (place) => ({
      get first() {
        reads[place] = (reads[place] ?? 0) + 1;
        return 0;
      },
      id: 1n,
    });
    await new Response(ndjson.stringify([0, 1, 2, 3].map(counting))).text();
    stringify(counting(4));
    return reads;
  }
  expect(inChild(countReads)).toEqual([2, 2, 1, 1, 2]);
});

test('a JsonValue is written where strings have no isWellFormed', () => {
  const written = inChild(({ ondemand: { parse: open }, stringify: write }) => {
    delete String.prototype.isWellFormed;
    return write([open('["é😀"]'), open('["\ud800 NaN \\"",NaN,-Infinity]', { allowNonFinite: true })]);
  });
  expect(written).toBe('[["é😀"],["\\ud800 NaN \\"",null,null]]');
});
