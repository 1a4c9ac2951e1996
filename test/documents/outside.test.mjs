// What other code makes of a JsonValue: deep comparisons, structured cloning and util.inspect.
import assert from 'node:assert';
import { inspect } from 'node:util';
import { dom, ondemand, Parser } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { withInput } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

describe.each(Object.entries({ ondemand, dom }))('%s', (_, { parse }) => {
  const long = (last) => parse(`[${'"some text",'.repeat(100)}${last}]`);

  test('values are deeply equal only if their text is', () => {
    const pair = parse('[{"a":1}, {"a": 1}, {"a":2}]');
    assert.deepStrictEqual([pair.get(0), long(1)], [pair.get(1), long(1)]);
    assert.deepStrictEqual(pair.get(2), dom.parse('{"a":2}'));
    for (const [one, other] of [
      [parse('{"a":1}'), parse('{"a":2}')],
      [pair.get(0), pair.get(2)],
      [long(1), long(2)],
      [parse('{}'), {}],
    ]) {
      assert.notDeepStrictEqual(one, other);
      assert.notDeepEqual({ one }, { one: other });
    }
  });

  test('a check of the type neither throws nor shows the text', () => {
    const parser = new Parser();
    const stale = [parser.dom('[1]'), parser.ondemand('[1]')];
    parser.shrink();
    for (const value of [parse('{"key":"secret"}'), ondemand.parse('[tru]', { validate: 'used' }), ...stale]) {
      expect(Object.prototype.toString.call(value)).toMatch(/^\[object JsonValue ([\da-f]+|unreadable \d+)\]$/);
      expect(() => parse(value)).toThrow(/but received \[object JsonValue\]$/);
    }
    assert.notDeepStrictEqual(...stale);
  });

  test('a value cannot be cloned', () => {
    expect(() => structuredClone({ inside: parse('{"a":1}') })).toThrow(/JsonValue.*toJS.*could not be cloned/);
  });

  test('inspect shows what it shows of the plain value', () => {
    const random = new Random(61);
    const texts = [
      ...times(100, () => randomDocument(random, { values: 80 })),
      `[${times(150, (n) => n * 7)}]`,
      `[${times(100, (n) => n * 7)},"x"]`,
      `[${times(101, () => '[[[[]]],{"a":{"b":{}}}]')}]`,
    ];
    for (const options of [
      {},
      { depth: 0 },
      { depth: null, maxArrayLength: 2 },
      { maxArrayLength: null, colors: true },
    ]) {
      for (const text of texts) {
        withInput(inspect(options), text, () =>
          expect(inspect(parse(text), options)).toBe(`JsonValue ${inspect(JSON.parse(text), options)}`),
        );
      }
    }
  });

  test.each(['x', 'é', '語', '😀', '\\u0041', '\\\\'])('inspect cuts a string of %s as it cuts a plain one', (unit) => {
    for (const maxStringLength of [0, 1, 6, 7, 39, 40, 80, null]) {
      const text = `"${unit.repeat(40)}"`;
      expect(inspect(parse(text), { maxStringLength })).toBe(
        `JsonValue ${inspect(JSON.parse(text), { maxStringLength })}`,
      );
    }
  });

  test('inspect decodes only what it shows', () => {
    let numbers = 0;
    const text = `{"rows":[${times(10_000, () => '{"a":1,"deep":{"b":2}}')}],"long":"${'x'.repeat(1 << 20)}"}`;
    const root = parse(text, { numbers: () => ++numbers });
    expect(inspect(root)).toMatch(/\.\.\. 9900 more items.*\.\.\. 1038576 more characters/s);
    expect(numbers).toBe(100);
  });

  test('inspect shows a bounded number of members', () => {
    const root = parse(`{${times(60_000, (n) => `"k${n}":0`)}}`);
    expect(inspect(root).split('\n').slice(-3)).toEqual(['  k49999: 0,', "  '...': 10000 more members", '}']);
  });
});
