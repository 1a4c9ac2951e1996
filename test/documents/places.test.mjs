// Where a value is, and parts of an array: `pointer`, `key`, `location` and `slice`.
import { dom, ndjson, ondemand, Parser } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { DOCUMENTS, walk } from '../support/apis.mjs';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

describe.each(Object.entries(DOCUMENTS))('%s', (_, open) => {
  test('pointer and key name a value from its root, however it was reached', () => {
    const root = open('{"a/b":[0,{"~":1,"":2,"0":3}],"d":0,"\\u0064":{"é":4}}');
    const places = (values) => values.map(({ pointer, key }) => [pointer, key]);
    assertSame(places([root, ...root.get('a/b'), root.get('d').at('/é')]), [
      ['', undefined],
      ['/a~1b/0', 0],
      ['/a~1b/1', 1],
      ['/d/é', 'é'],
    ]);
    assertSame(places(root.get('a/b').query('$[1].*')), [
      ['/a~1b/1/0', '0'],
      ['/a~1b/1/~0', '~'],
      ['/a~1b/1/', ''],
    ]);
  });

  test('the pointer of every value of a random document leads back to it', () => {
    const random = new Random(234);
    for (let round = 0; round < 60; round++) {
      const root = open(randomDocument(random, { values: 60 }));
      for (const value of root.query('$..*')) assertSame(root.at(value.pointer).toString(), value.toString());
    }
  });

  test.each([0, 3, 40])('slice counts %i elements as an array does', (length) => {
    const array = times(length, (n) => (n % 3 === 0 ? [n] : n));
    const root = open(JSON.stringify(array));
    const bounds = [undefined, 0, -0, 1, 2.9, -1, -2.9, 17, -17, 40, 99, -99, NaN, Infinity, -Infinity];
    for (const start of bounds) {
      for (const end of bounds) assertSame(root.slice(start, end).map(walk), array.slice(start, end));
    }
    assertSame(
      root.slice(-2).map(({ key }) => key),
      [...array.keys()].slice(-2),
    );
  });

  test('slice takes only an array and numbers', () => {
    for (const text of ['{}', '"text"']) assertFails(() => open(text).slice(), { code: 'WRONG_TYPE', pointer: '' });
    assertFails(() => open('[]').slice('1'), { name: 'TypeError', message: /start to be a number/ });
    assertFails(() => open('[]').slice(0, null), { name: 'TypeError', message: /end to be a number/ });
  });
});

describe('location', () => {
  const TEXT = '{"é😀":\r\n [ "😀é" , {"a": 1.50 }\n]\n}\n';
  const place = (offset, length, line, column) => ({ offset, length, line, column });
  const locations = (root) => ['', '/é😀/0', '/é😀/1', '/é😀/1/a'].map((pointer) => root.at(pointer).location());
  const IN_UNITS = [place(0, 37, 1, 1), place(12, 5, 2, 4), place(20, 12, 2, 11), place(26, 4, 2, 17)];

  test.each([
    ['a string', TEXT, IN_UNITS.with(0, place(0, TEXT.length - 1, 1, 1))],
    ['bytes', Buffer.from(TEXT), [place(0, 42, 1, 1), place(15, 8, 2, 4), place(26, 12, 2, 11), place(32, 4, 2, 17)]],
    [
      'UTF-16 with a mark',
      Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
      [place(2, 72, 1, 1), place(26, 10, 2, 4), place(42, 24, 2, 11), place(54, 8, 2, 17)],
    ],
  ])('in %s is in the units of that input', (_, input, expected) => {
    const root = ondemand.parse(input);
    expect(locations(root)).toEqual(expected);
    const { offset, line, column } = thrownBy(() => root.at('/é😀/1/a').asString());
    expect(expected[3]).toMatchObject({ offset, line, column });
  });

  test('cuts each value of a random document out of its text', () => {
    const random = new Random(235);
    for (let round = 0; round < 40; round++) {
      const text = randomDocument(random, { values: 40 });
      for (const value of ondemand.parse(text).query('$..*')) {
        const { offset, length } = value.location();
        const cut = text.slice(offset, offset + length);
        assertSame([JSON.parse(cut), cut.trim()], [value.toJS(), cut]);
      }
    }
  });

  test('counts comments, and the records of a stream before its own', () => {
    const commented = ondemand.parse('// note\n[1, /* two */ 2 /* end */,]', { syntax: 'jsonc' });
    expect(commented.get(1).location()).toEqual(place(22, 1, 2, 15));
    const [, second] = ndjson.parse('{"a":1}\n{"a":22}\n', { as: 'ondemand' });
    expect([second.get('a').location(), second.get('a').pointer]).toEqual([place(13, 2, 2, 6), '/a']);
  });

  test('is undefined in a DOM', () => {
    expect(dom.parse(TEXT).at('/é😀/0').location()).toBeUndefined();
  });
});

test.each(['ondemand', 'dom'])('all four are stale once the Parser of %s has been used again', (kind) => {
  const parser = new Parser();
  const inner = parser[kind]('[[1]]').get(0);
  parser.parse('0');
  for (const use of [() => inner.pointer, () => inner.key, () => inner.location(), () => inner.slice()]) {
    assertFails(use, { code: 'STALE_DOCUMENT' });
  }
});
