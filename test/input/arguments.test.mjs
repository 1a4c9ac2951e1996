import { isUtf8, isValid, minify, ondemand, Parser, parse, parseAsync, validate } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { CHECKERS, forEachApi, READERS } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';

const TEXT = '{"a":["é",1.5]}';
const BYTES = bytesOf(TEXT);

/** A buffer with the document at `offset`, between digits that would spoil it if they were read. */
function holding(Class, offset, options) {
  const buffer = new Class(BYTES.length + 2 * offset, options);
  new Uint8Array(buffer).fill(0x31).set(BYTES, offset);
  return buffer;
}

const BYTE_INPUTS = {
  Buffer: () => Buffer.from(holding(ArrayBuffer, 3), 3, 16),
  Uint8Array: () => new Uint8Array(holding(ArrayBuffer, 5), 5, 16),
  Int8Array: () => new Int8Array(holding(ArrayBuffer, 1), 1, 16),
  Uint16Array: () => new Uint16Array(holding(ArrayBuffer, 2), 2, 8),
  Float64Array: () => new Float64Array(holding(ArrayBuffer, 8), 8, 2),
  DataView: () => new DataView(holding(ArrayBuffer, 7), 7, 16),
  ArrayBuffer: () => holding(ArrayBuffer, 0),
  'resizable ArrayBuffer': () => holding(ArrayBuffer, 0, { maxByteLength: 64 }),
  SharedArrayBuffer: () => holding(SharedArrayBuffer, 0),
  'view of a SharedArrayBuffer': () => new Uint8Array(holding(SharedArrayBuffer, 9), 9, 16),
};

describe.each(Object.entries(BYTE_INPUTS))('a %s', (_, make) => {
  test('is read within its bounds and never written to', () => {
    const input = make();
    const memory = new Uint8Array(input.buffer ?? input);
    const before = memory.slice();
    forEachApi(READERS, TEXT, (read) => assertSame(read(input), JSON.parse(TEXT)));
    expect([isValid(input), isUtf8(input), validate(input)]).toEqual([true, true, undefined]);
    assertSame(minify(input), BYTES);
    assertSame(memory, before);
  });
});

test('a number at the end of a view stops there', () => {
  const input = bytesOf('1234567890'.repeat(10)).subarray(0, 3);
  forEachApi(READERS, input, (read) => assertSame(read(input), 123));
});

test('empty bytes are EMPTY, and are UTF-8', () => {
  for (const input of [Buffer.alloc(0), new ArrayBuffer(0), new DataView(new ArrayBuffer(0))]) {
    forEachApi(CHECKERS, '', (check) => assertFails(() => check(input), { code: 'EMPTY' }));
    expect(isUtf8(input)).toBe(true);
  }
});

describe('minify', () => {
  const spaced = ' {\r\n\t"a b" : [ 1.50 , "\\u0041 \\" " , 1E+2 ] , "a b" : null } ';
  const tight = '{"a b":[1.50,"\\u0041 \\" ",1E+2],"a b":null}';

  test('gives a string for a string and a Buffer for bytes, with only white space changed', () => {
    assertSame(minify(spaced), tight);
    assertSame(minify(new TextEncoder().encode(spaced)), bytesOf(tight));
  });

  test('gives bytes of its own', () => {
    const input = bytesOf(tight);
    const first = minify(input);
    input.fill(0);
    minify(bytesOf(`[${'0, '.repeat(100)}0]`));
    assertSame(first, bytesOf(tight));
  });
});

describe('a plain TypeError', () => {
  const CALLS = { ...CHECKERS, isValid };
  const plain = (message) => ({ name: 'TypeError', message });

  test.each([[undefined], [null], [12], [true], [{}], [[0x31]], [Symbol('s')], [Promise.resolve('1')]])(
    'says what input was expected, for %o',
    (input) => {
      forEachApi(CALLS, '', (call) => assertFails(() => call(input), plain(/string.*Buffer|Buffer.*string/)));
      assertFails(() => isUtf8(input), plain(/Buffer/));
    },
  );

  test.each([
    ['maxdepth', 5],
    ['validate', 'none'],
    ['validate', false],
    ['numbers', 'string'],
    ['duplicateKeys', 'first'],
    ['protoKeys', 'ignore'],
    ['allowNonFinite', 'yes'],
    ['encoding', 'no-such-encoding'],
    ['encoding', 8],
    ['invalidUtf8', 'ignore'],
    ['maxDepth', -1],
    ['maxDepth', 1.5],
    ['maxDepth', '10'],
    ['maxDepth', 1_000_001],
    ['maxBytes', -1],
    ['maxBytes', NaN],
    ['maxBytes', 2 ** 32],
    ['reviver', 'revive'],
  ])('names the option in { %s: %o }', (name, value) => {
    const expected = plain(new RegExp(name));
    forEachApi(CALLS, TEXT, (call) => assertFails(() => call(BYTES, { [name]: value }), expected));
    assertFails(() => new Parser({ [name]: value }), expected);
  });

  test('rejects options that are not an object, and a schema that is not one', () => {
    for (const options of [5, 'utf8', true]) {
      for (const call of [validate, ondemand.parse]) assertFails(() => call(BYTES, options), plain(/options/i));
    }
    for (const options of ['utf8', true]) assertFails(() => parse(BYTES, options), plain(/options/i));
    for (const schema of [{}, { a: 'string' }, 'string']) assertFails(() => parse(BYTES, { schema }), plain(/schema/));
  });
});

test('an undefined option is the default', () => {
  const names = ['validate', 'numbers', 'duplicateKeys', 'protoKeys', 'allowNonFinite', 'encoding', 'invalidUtf8'];
  const options = Object.fromEntries([...names, 'maxDepth', 'maxBytes', 'reviver'].map((name) => [name, undefined]));
  forEachApi(READERS, TEXT, (read) => assertSame(read(BYTES, Object.freeze(options)), JSON.parse(TEXT)));
});

test('an options object is read anew on each call', () => {
  const options = { maxDepth: 2 };
  assertSame(parse(BYTES, options), JSON.parse(TEXT));
  options.maxDepth = 1;
  assertFails(() => parse(BYTES, options), { code: 'DEPTH' });
});

test('as in JSON.parse, a number or null as the second argument is ignored', async () => {
  const texts = ['{"a":1}', '[2]'];
  const values = texts.map(JSON.parse);
  const parser = new Parser();
  assertSame(
    [texts.map(parse), texts.map(parser.parse, parser), await Promise.all(texts.map(parseAsync))],
    [values, values, values],
  );
  assertSame([parse('1', null), parser.parse('1', null), await parseAsync('1', null)], [1, 1, 1]);
});
