import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

test.each([64, 20_000, 300_000])('a Parser with a fixed capacity of %i makes no buffer after it is made', (size) => {
  const { made, outcomes } = inChild(
    ({ Parser, t }, capacity) => {
      const fill = (head, unit, tail) => {
        const room = capacity - head.length - tail.length;
        return head + unit.repeat(Math.floor(room / Buffer.byteLength(unit))) + tail;
      };
      const depth = Math.min(capacity / 2, 1000);
      const texts = [
        ...['0,', '[],', '1.0,', '"",', '{"":0},', '9007199254740993,', '"€a",'].map((unit) => fill('[', unit, '0]')),
        ...['a', '\\n', '€'].map((unit) => fill('["', unit, '"]')),
        fill('["\\u20ac', 'a', '"]'),
        '['.repeat(depth) + ']'.repeat(depth),
        fill('[', '0,', ''),
        fill('[', '0,', '') + ' '.repeat(9),
        '1',
      ];
      const inputs = [...texts, ...texts.map((text) => Buffer.from(text))];
      const schemas = [t.array(t.unknown()), t.array(t.string())];
      // A schema is compiled at its first use.
      for (const schema of schemas) new Parser({ schema });
      const parser = new Parser({ capacity, maxBytes: capacity });
      const uses = [
        (input) => parser.parse(input),
        (input) => parser.parse(input, { numbers: 'bigint' }),
        ...schemas.map((schema) => (input) => parser.parse(input, { schema })),
        (input) => parser.ondemand(input).type,
        (input) => parser.dom(input).toJS(),
      ];

      // Every buffer of the library comes from here.
      const { allocUnsafeSlow } = Buffer;
      const sizes = [];
      Buffer.allocUnsafeSlow = (length) => {
        sizes.push(length);
        return allocUnsafeSlow(length);
      };
      const outcomes = [];
      for (const input of inputs) {
        for (const use of uses) {
          try {
            use(input);
            outcomes.push('value');
          } catch (error) {
            outcomes.push(error.code ?? error.stack);
          }
        }
      }
      const fixed = [...sizes];
      new Parser().dom(inputs[0]);
      if (sizes.length === fixed.length) throw new Error('The allocations of a growing Parser went unseen');
      return { made: fixed, outcomes };
    },
    { args: [size], env: { SKIMJSON_HANDOVER: '0' } },
  );
  // A row for each text and a column for each use. Only the texts that hold one string fit the schema of strings.
  const notStrings = ['value', 'value', 'value', 'WRONG_TYPE', 'value', 'value'];
  const rows = [
    ...Array(7).fill(notStrings),
    ...Array(4).fill(Array(6).fill('value')),
    notStrings,
    Array(6).fill('TRUNCATED'),
    Array(6).fill('CAPACITY'),
    ['value', 'value', 'WRONG_TYPE', 'WRONG_TYPE', 'value', 'value'],
  ];
  expect(outcomes).toEqual([...rows, ...rows].flat());
  expect(made).toEqual([]);
});
