import { dom, JsonSyntaxError, ondemand, Parser } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { Random, times } from '../support/random.mjs';

describe.each(Object.entries({ ondemand, dom }))('%s', (_, { parse }) => {
  const select = (text, path, options) => Array.from(parse(text, options).query(path), (value) => value.toJS());
  const matches = (text, pattern, name = 'match') =>
    select(JSON.stringify([[text, pattern]]), `$[?${name}(@[0], @[1])]`).length === 1;

  test.each([
    ['{"v1.2":true}', "$['v1.2']", [true]],
    ['{"caf\\u00e9":1}', '$..café', [1]],
    ['{"k":1,"z":2,"k":3}', '$.*', [3, 2]],
    ['{"b":1,"2":2,"1":3}', '$.*', [3, 2, 1]],
    ['{"a":{"id":1},"id":2,"\\u0061":{"id":3},"id":4}', '$..id', [4, 3]],
    ['{"a":{"b":[{"id":1}]},"a":0}', '$..id', []],
    ['{"a":[1],"a":[2]}', '$..[0]', [2]],
    ['["id",{"x":"id"},[[{"id":1}]],{"id":{"id":2}}]', '$..id', [1, { id: 2 }, 2]],
    ['[{"a":1,"a":2,"b":0},{"b":-0,"a":2.0}]', '$[?@ == $[0] && length(@) == 2].a', [2, 2]],
    ['[{}]', '$..constructor', []],
    ['{"__proto__":1}', '$.__proto__', [1]],
    ['[0.25,0.5,0]', '$[?@ == 0.5 || @ == 0e1]', [0.5, 0]],
    ['[{"a":1,"b":1},{"a":1,"b":1,"c":2}]', '$[?@.a && @.b && @.c].c', [2]],
    ['["\\uffff","😀"]', "$[?@ > '\\uffff']", ['😀']],
    ['["😀","ab","\\ud83d"]', '$[?length(@) == 1]', ['😀', '\ud83d']],
    ['7', '$..a', []],
  ])('in %s, %s', (text, path, expected) => {
    expect(select(text, path)).toEqual(expected);
  });

  test('$ is the value that is asked', () => {
    const inner = parse('{"id":0,"in":{"n":2,"all":[{"id":1},{"id":2}]},"out":{"id":3}}').get('in');
    expect(inner.query('$..id').map(Number)).toEqual([1, 2]);
    expect(inner.query('$.all[?@.id == $.n]').map(String)).toEqual(['{"id":2}']);
  });

  test('numbers compare as the options read them', () => {
    const text = '[9007199254740992,9007199254740993,9007199254740992.0]';
    expect(select(text, '$[?@ == 9007199254740993]')).toHaveLength(3);
    expect(select(text, '$[?@ == 9007199254740993]', { numbers: 'bigint' })).toEqual([9007199254740993n]);
    expect(select(text, '$[?@ == $[0]]', { numbers: 'bigint' })).toEqual([9007199254740992n, 2 ** 53]);
    expect(select('[1.50,3]', '$[?@ < 2]', { numbers: String })).toEqual(['1.50']);
    expect(select('[NaN,Infinity,1]', '$[?@ >= 1]', { allowNonFinite: true })).toEqual([Infinity, 1]);
    expect(select('[NaN,false]', '$[?@ == false]', { allowNonFinite: true })).toEqual([false]);
  });

  test('removed keys are not found', () => {
    expect(select('{"__proto__":{"id":1},"id":2}', '$..id', { protoKeys: 'remove' })).toEqual([2]);
  });

  test('a million levels need no stack', () => {
    const nest = (pairs) => `${'{"a":['.repeat(pairs)}{"id":1}${']}'.repeat(pairs)}`;
    const options = { maxDepth: 1_000_000 };
    expect(select(`[${nest(499_999)}]`, '$..id', options)).toEqual([1]);
    const twins = parse(`[${nest(25_000)},${nest(25_000)}]`, options);
    expect(twins.query('$..a[0]').length + twins.query('$[0]..[0]').length).toBe(75_000);
    expect(twins.query('$[?@ == $[1]]')).toHaveLength(2);
  });

  test('wide objects and long paths take linear time', () => {
    const root = parse(`{${times(50_000, (i) => `"k${i}":{"id":${i}}`)}}`);
    expect(root.query('$..id')).toHaveLength(50_000);
    expect(root.query('$[?@.id == count($.*)]')).toEqual([]);
    expect(root.query(`$.k1[?${times(50_000, (i) => `@ == ${-i}`).join('||')}||@ == 1]`)).toHaveLength(1);
    expect(root.query(`$${'.a'.repeat(100_000)}`)).toEqual([]);
  });

  test('nested filters do not multiply their cost', () => {
    const chain = `${'['.repeat(200)}${']'.repeat(200)}`;
    expect(select(chain, `$${'..[?@'.repeat(20)}.a${']'.repeat(20)}`)).toEqual([]);
    expect(select('[1,2,3]', `$${'[?$'.repeat(100)}${']'.repeat(100)}`)).toEqual([1, 2, 3]);
  });

  test.each(['(a*)*b', '(a|a)+b', '(a|aa){1,500}b', '(.*){100}b', '((((((((a+)+)+)+)+)+)+)+)+b'])(
    '%s does not backtrack',
    (pattern) => {
      for (const name of ['match', 'search']) expect(matches('a'.repeat(100_000), pattern, name)).toBe(false);
      expect(matches(`${'a'.repeat(100_000)}b`, pattern, 'search')).toBe(true);
    },
  );

  test('a pattern with more states than are kept stays right', () => {
    const random = new Random(1);
    const text = times(20_000, () => random.pick('ab')).join('');
    for (const mark of 'ab') expect(matches(`${text}${mark}${'b'.repeat(20)}`, '.*a.{20}')).toBe(mark === 'a');
  });

  test.each([
    '(',
    'a)',
    '[a',
    '[]',
    '[^]',
    '[b-a]',
    '[a-b-c]',
    'a**',
    'a*?',
    'a{2,1}',
    'a{,1}',
    '\\w',
    '(?:a)',
    '(a)\\1',
  ])('%s is no I-Regexp, and matches nothing', (pattern) => {
    expect(matches(`aa-b${pattern}`, pattern, 'search')).toBe(false);
  });

  test.each(['a{10001}', '((a{100}){100}){100}', '(){99999999999999999999}', '('.repeat(200)])(
    'the pattern %s is too large',
    (pattern) => {
      assertFails(() => matches('a', pattern), { name: 'JsonLimitError', code: 'CAPACITY' });
    },
  );
});

test.each([
  ['', 0, /expected '\$' but found the end/],
  ['a.b', 0, /expected '\$'/],
  ['$.a-b', 3, /found "-"/],
  ['$.a[', 4, /an index/],
  ['$[01]', 2, /leading zero/],
  ["$['a\\x']", 4, /escape/],
  ['$.\ud800', 2, /lone surrogate/],
  ['$[?@.a = 1]', 7, /found "="/],
  ['$[?@.a == 1 == 2]', 12, /expected ',' or '\]'/],
  ['$[?!@.a == 1]', 8, /expected ',' or '\]'/],
  ['$[?1 == @.*]', 8, /several nodes/],
  ['$[?length(@)]', 3, /must be compared/],
  ['$[?eval(@)]', 3, /the only functions/],
  ['$[(@.length-1)]', 2, /found "\("/],
])('%j is refused at offset %i', (path, offset, message) => {
  const error = assertFails(() => dom.parse('1').query(path), { code: 'INVALID_PATH', offset, message });
  expect(error).toBeInstanceOf(JsonSyntaxError);
});

test.each(['(', '!(', '@[?', 'length('])('a path that nests %s without end is refused', (opener) => {
  assertFails(() => dom.parse('1').query(`$[?${opener.repeat(100_000)}`), { code: 'INVALID_PATH', message: /128/ });
});

test('a path must be a string, and the document still valid', () => {
  const parser = new Parser();
  const root = parser.ondemand('[1]');
  assertFails(() => root.query(1), { name: 'TypeError', message: /the path to be a string/ });
  parser.ondemand('[2]');
  assertFails(() => root.query('$'), { code: 'STALE_DOCUMENT' });
});

test("with validate: 'used', only what is compared and the way to it are checked", () => {
  const query = (text, path) => ondemand.parse(text, { validate: 'used' }).query(path).map(Number);
  expect(query('[{"a":1,"b":tru}]', '$[?@.a == 1].a')).toEqual([1]);
  assertFails(() => query('[{"a":1,"b":tru}]', '$[?@.b == true]'), { name: 'JsonSyntaxError' });
  assertFails(() => query('[1 {"a":1}]', '$..a'), { name: 'JsonSyntaxError' });
});

test('a path that multiplies its nodes is stopped', () => {
  const root = dom.parse(`${'['.repeat(50)}${']'.repeat(50)}`);
  assertFails(() => root.query(`$${`[${times(100, () => 0)}]`.repeat(40)}`), { code: 'CAPACITY' });
});
