// Plain values where the reader changes strategy: hot shapes, full caches, string blocks and large outputs.
import { dom, parse } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertConforms, forEachApi, READERS } from '../support/apis.mjs';
import { assertSame } from '../support/assert.mjs';
import { HOSTILE_KEYS } from '../support/keys.mjs';
import { Random, times } from '../support/random.mjs';

/** More objects than it takes for a shape to get a generated reader. */
const HOT = 1000;

const objectOf = (keys, value = (index) => index) =>
  `{${keys.map((key, index) => `${JSON.stringify(key)}:${value(index)}`)}}`;
const repeated = (text, count = HOT) => `[${times(count, () => text)}]`;

function assertReads(text) {
  const input = Buffer.from(text);
  const expected = JSON.parse(text);
  forEachApi(READERS, input, (read) => assertSame(read(input), expected));
}

describe('hot shapes', () => {
  test.each(HOSTILE_KEYS.map((key) => [JSON.stringify(key), key]))('keep the key %s as text', (_, key) => {
    assertReads(
      repeated(
        objectOf(['first', key, 'last'], (index) => (index === 1 ? '{"polluted":1}' : index)),
        400,
      ),
    );
    expect(globalThis.injected).toBeUndefined();
    expect({}.polluted).toBeUndefined();
  });

  test.each([
    ['integer keys', '{"b":1,"10":2,"a":3,"2":4,"4294967294":5,"4294967295":6,"-1":7,"01":8}'],
    ['duplicate keys', '{"a":1,"b":{"x":2},"a":[3],"b":"4","c":5}'],
    ['a duplicate __proto__', '{"__proto__":{"x":1},"__proto__":null}'],
    ['one key spelled in two ways', '{"é":1,"\\u00e9":2,"\\u005f_proto__":3}'],
    ['shapes that begin alike', '{"a":1},{"a":1,"b":2},{"a":1,"bb":2},{"a":1,"b":2,"c":3},{},{"b":2,"a":1}'],
    ['fields that change type', '{"v":1},{"v":1.5},{"v":-0},{"v":"s"},{"v":null},{"v":[{"v":{}}]}'],
  ])('follow JSON.parse with %s', (_, text) => assertReads(repeated(text)));

  test('tell apart keys that differ in one byte, at every length', () => {
    const keys = times(70, (length) => times(length, (at) => `${'k'.repeat(at)}x`.padEnd(length, 'k'))).flat();
    assertReads(`[${keys.map((key) => `{"${'k'.repeat(key.length)}":1},{"${key}":2}`)}]`);
  });

  test('tell an escaped key from its raw spelling', () => {
    assertReads(repeated('{"a\\\\n":1},{"a\\n":2},{"a\\"":3},{"a":"\\":"},{"a\\\\":4}'));
  });

  test('give fresh objects and arrays every time', () => {
    const items = parse(Buffer.from(repeated('{"o":{},"a":[]}')));
    expect(new Set(items.flatMap((item) => [item, item.o, item.a])).size).toBe(3 * HOT);
  });

  test('define properties without calling an inherited setter', () => {
    const text = repeated('{"trapped":1}', 2 * HOT);
    const wide = objectOf([...times(300, (index) => `w${index}`), 'trapped']);
    Object.defineProperty(Object.prototype, 'trapped', { configurable: true, set: expect.unreachable });
    try {
      assertReads(`[${text},${wide}]`);
    } finally {
      delete Object.prototype.trapped;
    }
  });
});

describe('objects that leave the shape cache', () => {
  test('every width', () => {
    assertReads(`[${times(270, (width) => objectOf(times(width, (index) => `key${index}`)))}]`);
  });

  test('a wide object keeps order, duplicates and hostile keys', () => {
    const keys = [...times(500, (index) => `k${index % 400}`), ...HOSTILE_KEYS, '7', '3'];
    assertReads(
      repeated(
        objectOf(keys, (index) => `{"inner":${index}}`),
        3,
      ),
    );
  });

  test('very many key sequences, before and after a hot shape', () => {
    const hot = repeated('{"steady":1,"shape":2}');
    const distinct = (prefix) => times(40_000, (index) => `{"${prefix}${index}":{"in":${index}}}`);
    const flooding = `[${hot},${distinct('p')},${hot}]`;
    assertSame(parse(Buffer.from(flooding)), JSON.parse(flooding));
    assertSame(
      dom
        .parse(Buffer.from(`[${distinct('q')}]`))
        .get(39_999)
        .toJS(),
      { q39999: { in: 39_999 } },
    );
    assertReads(hot);
  });

  test('every order of the same keys', () => {
    const random = new Random(31);
    assertReads(`[${times(1500, () => objectOf(random.shuffled([...'abcdefghij'])))}]`);
  });

  test('long keys', () => {
    const lengths = [255, 256, 1023, 1025, 70_000];
    assertReads(repeated(objectOf(lengths.flatMap((length) => ['k'.repeat(length), '€'.repeat(length)])), 2));
  });
});

describe('strings', () => {
  const UNITS = ['a', 'é', '€', '🚀', '\\n', '\\u00ff', '\\u0100', '\\ud800', '\\u0000'];

  test.each(UNITS)('of %s, at every short length and around the size of a block', (unit) => {
    const lengths = [...times(70, (index) => index), ...[256, 512, 1024, 2048].flatMap((n) => [n - 1, n, n + 1])];
    expect(assertConforms(Buffer.from(`[${lengths.map((length) => `"${unit.repeat(length)}"`)}]`))).toBe(true);
  });

  test.each(UNITS)('that are ASCII up to a %s, at every place', (unit) => {
    const places = [...times(140, (index) => index), 511, 512, 1023, 1024, 5000];
    expect(assertConforms(Buffer.from(`[${places.map((at) => `"${'x'.repeat(at)}${unit}yz"`)}]`))).toBe(true);
  });

  test('of both widths, interleaved over many blocks', () => {
    const random = new Random(32);
    assertReads(`[${times(5000, (index) => `"${index}${random.pick(UNITS).repeat(random.below(30))}"`)}]`);
  });

  test('that begin with U+FEFF keep it', () => {
    expect(assertConforms(Buffer.from(`["\ufeff","\ufeff${'long'.repeat(1000)}",{"\ufeffk":1}]`))).toBe(true);
  });
});

describe('outputs larger than the scratch buffer', () => {
  test.each([
    ['small integers', () => repeated('0', 600_000)],
    ['doubles', () => repeated('0.5', 300_000)],
    ['empty containers', () => repeated('[],{}', 60_000)],
    ['empty strings', () => repeated('""', 300_000)],
    ['one string that widens at its end', () => `"${'a'.repeat(3_000_000)}€"`],
    ['one string of escapes', () => `"${'\\n'.repeat(1_000_000)}"`],
  ])('%s, then a small document', (_, make) => {
    assertReads(make());
    assertReads('{"small":["é",1.5]}');
  });
});
