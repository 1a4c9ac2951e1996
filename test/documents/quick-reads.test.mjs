// The reads that an on-demand document does without the core: short numbers and strings, and plain keys.
import { ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { randomDigits } from '../support/generate.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';

const USED = { validate: 'used' };
const elementsOf = (texts, options) => [...ondemand.parse(Buffer.from(`[${texts}]`), options)];

test('integers of up to 19 digits become exact bigints without text, and longer ones still do', () => {
  const random = new Random(236);
  const edges = [0n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 63n, 10n ** 19n - 2n, 5n * 2n ** 60n];
  const short = [
    ...edges.flatMap((edge) => [edge - 1n, edge, edge + 1n]),
    ...times(3000, (n) => BigInt(randomDigits(random, 1 + (n % 19)))),
  ].flatMap((value) => [value, -value]);
  const values = elementsOf(short);
  const paths = pathsOf(() =>
    assertSame(
      values.map((value) => value.asBigInt()),
      short,
    ),
  );
  expect([paths.latin1, paths.number]).toEqual([0, 0]);
  const others = elementsOf([10n ** 19n, 2n ** 64n, -(2n ** 64n), '-0', '12e1', '7.0']);
  assertSame(
    others.map((value) => value.asBigInt()),
    [10n ** 19n, 2n ** 64n, -(2n ** 64n), 0n, 120n, 7n],
  );
});

test('short decimals are rounded as JSON.parse rounds them, without the core', () => {
  const random = new Random(237);
  const texts = times(6000, () => {
    const whole = random.between(1, 13);
    const fraction = randomDigits(random, random.between(1, 14 - whole));
    return `${random.pick(['', '-'])}${random.chance(0.2) ? 0 : BigInt(randomDigits(random, whole))}.${fraction}`;
  }).concat('-0', '-0.0', '0');
  const values = elementsOf(texts);
  const paths = pathsOf(() =>
    assertSame(
      values.map((value) => value.asNumber()),
      JSON.parse(`[${texts}]`),
    ),
  );
  expect(paths.number).toBe(0);
});

test.each(['1.', '-.5', '1..2', '1.2.3', '01', '-01.5', '00.5', '-', '1.5x', '12x', '0123456789012345678', '1.-2'])(
  "%s is no number under validate: 'used'",
  (text) => {
    const [value] = elementsOf([text], USED);
    for (const read of ['asNumber', 'asInteger', 'asBigInt'])
      assertFails(() => value[read](), { name: 'JsonSyntaxError' });
  },
);

test('plain strings of up to 16 characters need no call, and all others are the same', () => {
  const plain = times(17, (length) => 'abcdefg hijklmn~'.slice(0, length));
  const values = elementsOf(plain.map((text) => `"${text}" \n`));
  expect(
    pathsOf(() =>
      assertSame(
        values.map((value) => value.asString()),
        plain,
      ),
    ).string,
  ).toBe(0);
  const others = plain.flatMap((text) => [`${text}"`, `é${text}`, `${text}\n`, text.padEnd(17)]);
  assertSame(
    elementsOf(others.map((text) => JSON.stringify(text))).map((value) => value.asString()),
    others,
  );
  assertFails(() => elementsOf(['"a\tb"'], USED)[0].asString(), { code: 'INVALID_STRING' });
});

test('keys that are alike are told apart, in every spelling and at every length', () => {
  const random = new Random(238);
  const letters = ['a', 'a', 'a', 'b', '"', '\\', '/', 'é', 'u', ':'];
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  for (let round = 0; round < 600; round++) {
    const stem = 'a'.repeat(random.pick([0, 0, 1, 2, 3, 6, 7, 28, 30]));
    const isPlain = random.chance(0.5);
    const makeKey = () => stem + times(random.below(4), () => random.pick(letters.slice(0, isPlain ? 4 : 10))).join('');
    const spell = (key) =>
      [...key].map((letter) =>
        !isPlain && random.chance(0.1) ? escaped(letter) : JSON.stringify(letter).slice(1, -1),
      );
    const count = random.pick([1, 2, 5, 12, 70]);
    const text = `{${times(count, (n) => `"${spell(makeKey()).join('')}"${random.pick([':', ' : '])}${n % 3 ? n : `[${n}]`}`)}}`;
    const expected = JSON.parse(text);
    const root = ondemand.parse(Buffer.from(text));
    for (const key of times(12, makeKey)) assertSame(root.tryGet(key)?.toJS(), expected[key]);
  }
});

test("the keys of a row are not made again when they are the last row's, and a row that differs gets its own", () => {
  const [first, second] = ['the first key, which is long', 'the other key, which is long'];
  const row = (...keys) => `{${keys.map((key, n) => `"${key}":${n}`)}}`;
  const rows = elementsOf(times(50, () => row(first, second)));
  expect(pathsOf(() => rows.map((value) => value.entries())).string).toBe(2);
  rows[0].keys().pop();
  const others = [
    row(first, second),
    row(second, first),
    row(first, first),
    row('b', '1'),
    row('b', '1'),
    row('b', 'c'),
  ];
  for (const [place, value] of elementsOf([...others, ...others]).entries()) {
    const expected = JSON.parse(others[place % others.length]);
    assertSame(
      value.entries().map(([key, child]) => [key, child.toJS()]),
      Object.entries(expected),
    );
    assertSame(value.keys(), Object.keys(expected));
  }
});

test("a key that is not JSON is refused under validate: 'used', also when a known list has its text", () => {
  assertSame(ondemand.parse('{"z":0,"a\\tb":1,"c":2}').keys(), ['z', 'a\tb', 'c']);
  assertFails(() => ondemand.parse('{"z":0,"a\tb":1,"c":2}', USED).keys(), { code: 'INVALID_STRING' });
});

test("an object of 64 members gets no table, so under validate: 'used' its other keys stay unread", () => {
  const root = ondemand.parse(`{"first":1,"b\tad":0,${times(62, (n) => `"k${n}":0`)}}`, USED);
  assertSame(
    times(12, () => root.get('first').asNumber()),
    Array(12).fill(1),
  );
});
