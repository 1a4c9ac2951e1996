import { inspect } from 'node:util';
import { isValid, minify, ondemand, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { CHECKERS, DOCUMENTS, forEachApi, READERS } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';

const arrays = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const objects = (depth) => `${'{"a":'.repeat(depth)}0${'}'.repeat(depth)}`;

function assertLimit(input, options, properties) {
  const expected = { name: 'JsonLimitError', ...properties };
  forEachApi(CHECKERS, input, (check) => assertFails(() => check(input, options), expected));
  expect(isValid(input, options)).toBe(false);
}

function assertWithinLimit(input, options) {
  forEachApi(CHECKERS, input, (check) => check(input, options));
  expect(isValid(input, options)).toBe(true);
}

function depthOf(value) {
  let depth = 0;
  for (let inner = value; typeof inner === 'object'; inner = inner.a ?? inner[0]) depth++;
  return depth;
}

describe('maxDepth', () => {
  test.each([undefined, 1, 2, 63, 64, 65, 128, 5000])('%s allows that depth and no more', (maxDepth) => {
    const depth = maxDepth ?? 1024;
    for (const convert of [String, bytesOf]) {
      assertWithinLimit(convert(arrays(depth)), { maxDepth });
      assertWithinLimit(convert(objects(depth)), { maxDepth });
      assertLimit(convert(arrays(depth + 1)), { maxDepth }, { code: 'DEPTH', offset: depth, message: /maxDepth/ });
      assertLimit(convert(objects(depth + 1)), { maxDepth }, { code: 'DEPTH', offset: 5 * depth });
    }
  });

  test('counts neither siblings nor brackets in strings', () => {
    assertWithinLimit(`[${'[],'.repeat(2000)}"${'['.repeat(2000)}"]`, { maxDepth: 2 });
  });

  test("holds with validate: 'used'", () => {
    const input = bytesOf(objects(1025));
    assertFails(() => ondemand.parse(input, { validate: 'used' }), { code: 'DEPTH' });
    assertFails(() => parse(input, { validate: 'used', schema: t.object({}) }), { code: 'DEPTH' });
  });

  test('a wrong closing bracket is found at any depth', () => {
    const opening = '[{"a":'.repeat(300);
    const closing = '}]'.repeat(300);
    for (let at = 0; at < closing.length; at += 7) {
      const wrong = closing.slice(0, at) + (at % 2 ? '}' : ']') + closing.slice(at + 1);
      expect(isValid(bytesOf(`${opening}0${wrong}`))).toBe(false);
    }
    expect(isValid(bytesOf(`${opening}0${closing}`))).toBe(true);
  });
});

describe.each([
  ['arrays', arrays, '/0'],
  ['objects', objects, '/a'],
])('%s nested far deeper than the call stack', (_, nest, step) => {
  const depth = 30_000;
  const options = { maxDepth: 1_000_000 };
  const text = nest(depth);
  const input = bytesOf(text);

  test('become plain values', () => {
    forEachApi(READERS, input, (read) => expect(depthOf(read(input, options))).toBe(depth));
  });

  test.each([{ reviver: (_key, value) => value }, { numbers: 'bigint', duplicateKeys: 'error', protoKeys: 'remove' }])(
    'become plain values with %o',
    (more) => {
      expect(depthOf(parse(input, { ...options, ...more }))).toBe(depth);
    },
  );

  test('are followed, printed and inspected', () => {
    forEachApi(DOCUMENTS, input, (open) => {
      const root = open(input, options);
      const innermost = root.at(step.repeat(depth - 1));
      assertSame(innermost.toString(), nest(1));
      assertFails(() => innermost.asString(), { code: 'WRONG_TYPE' });
      assertSame(root.toString(), text);
      assertSame(Buffer.from(root.raw()).toString(), text);
      expect(inspect(root).length).toBeGreaterThan(0);
    });
  });

  test('are minified and skipped', () => {
    assertSame(minify(text, options), text);
    const schema = t.object({ b: t.number() });
    assertSame(parse(bytesOf(`{"a":${text},"b":1}`), { ...options, schema }), { b: 1 });
  });
});

describe('maxBytes', () => {
  test('allows that size and no more', () => {
    assertWithinLimit(bytesOf('[1,2]'), { maxBytes: 5 });
    assertLimit(bytesOf('[1,2] '), { maxBytes: 5 }, { code: 'CAPACITY', message: /maxBytes/ });
  });

  test('measures a string in UTF-8 bytes', () => {
    assertWithinLimit('"€€"', { maxBytes: 8 });
    assertLimit('"€€"', { maxBytes: 7 }, { code: 'CAPACITY' });
  });

  test('measures UTF-16 input as it is given', () => {
    assertLimit(ENCODERS['utf-16le']('[1,2]'), { maxBytes: 9 }, { code: 'CAPACITY' });
  });

  test('comes before any syntax error', () => {
    assertLimit(bytesOf('not JSON'), { maxBytes: 5 }, { code: 'CAPACITY' });
  });
});
