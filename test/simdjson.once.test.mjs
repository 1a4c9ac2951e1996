import { createRequire } from 'node:module';
import { JsonSyntaxError, JsonTypeError } from 'skimjson';
import simdjson, { isValid, lazyParse, parse } from 'skimjson/simdjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame } from './support/assert.mjs';
import { randomDocument } from './support/generate.mjs';
import { Random } from './support/random.mjs';

const TEXT = '{"a":{"b":[0,42,{"0":"zero","01":"one"}]},"k":1,"k":2,"a/b~":null,"x.y":1}';

test('named imports, the default import and require give the same functions', () => {
  const required = createRequire(import.meta.url)('skimjson/simdjson');
  for (const api of [simdjson, required, required.default]) expect(api).toMatchObject({ isValid, lazyParse, parse });
});

test.each([
  ['a.b[1]', 42],
  ['a.b.1', 42],
  ['[a][b].01', 42],
  ['..a]]b[[1.', 42],
  ['a.b[2][0]', 'zero'],
  ['a.b.2.01', 'one'],
  ['a.b.2', { 0: 'zero', '01': 'one' }],
  ['k', 2],
  ['a/b~', null],
  ['', JSON.parse(TEXT)],
  ['[].', JSON.parse(TEXT)],
])('the path %j', (path, expected) => {
  assertSame(lazyParse(TEXT).valueForKeyPath(path), expected);
});

test.each([
  ['z', 'NO_SUCH_FIELD'],
  ['x.y', 'NO_SUCH_FIELD'],
  ['toString', 'NO_SUCH_FIELD'],
  ['a.b[3]', 'INDEX_OUT_OF_BOUNDS'],
  [`a.b[${'9'.repeat(400)}]`, 'INDEX_OUT_OF_BOUNDS'],
  ['a.b.length', 'WRONG_TYPE'],
  ['a.b[-1]', 'WRONG_TYPE'],
  ['k.0', 'WRONG_TYPE'],
])('absent path %#', (path, code) => {
  expect(assertFails(() => lazyParse(TEXT).valueForKeyPath(path), { code })).toBeInstanceOf(JsonTypeError);
});

test("bad JSON throws at once, with the main entry's class", () => {
  expect(isValid('{"a":1,"b":tru}')).toBe(false);
  for (const call of [parse, lazyParse]) expect(() => call('{"a":1,"b":tru}')).toThrow(JsonSyntaxError);
});

test('wrong arguments are TypeErrors, and further ones are ignored', () => {
  for (const call of [isValid, parse, lazyParse, lazyParse('1').valueForKeyPath])
    expect(() => call(1)).toThrow(TypeError);
  expect(['1', '[2]'].filter(isValid).map(parse)).toEqual([1, [2]]);
});

test('a lazy document outlives its input and later documents', () => {
  const bytes = Buffer.from('{"v":1}');
  const first = lazyParse(bytes);
  bytes.fill(0);
  lazyParse('{"v":2}');
  expect(first.valueForKeyPath('v')).toBe(1);
});

test('values are those of JSON.parse', () => {
  const random = new Random(3);
  for (let round = 0; round < 300; round++) {
    const text = randomDocument(random);
    expect(isValid(text)).toBe(true);
    assertSame(parse(text), JSON.parse(text));
    assertSame(lazyParse(text).valueForKeyPath(''), JSON.parse(text));
  }
});
