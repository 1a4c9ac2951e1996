// V8 ends the process when its heap is full, so a small input must not be able to fill it.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const SMALL_HEAP = ['--max-old-space-size=64', '--max-semi-space-size=1'];

test.each(['{}', '"a string that is long enough to be more than its header"'])(
  'more of %s than the heap holds is OUT_OF_MEMORY, and can still be read on demand',
  (item) => {
    const { codes, size } = inChild(
      async ({ parse, parseAsync, ondemand, dom, ndjson, t }, element) => {
        const { codeOf } = require('./test/support/cap.cjs');
        const items = Buffer.alloc(1_500_000 * (element.length + 1), `${element},`);
        const input = Buffer.concat([Buffer.from('['), items, Buffer.from('0]')]);
        const calls = [
          () => parse(input),
          () => parse(input, { schema: t.array(t.unknown()) }),
          () => ondemand.parse(input).toJS(),
          () => dom.parse(input).toJS(),
          () => parseAsync(input),
          () => [...ndjson.parse(Buffer.concat([Buffer.from('1\n'), input, Buffer.from('\n')]))],
        ];
        return { codes: await Promise.all(calls.map(codeOf)), size: ondemand.parse(input).size };
      },
      { args: [item], flags: SMALL_HEAP },
    );
    expect([...new Set(codes), size]).toEqual(['OUT_OF_MEMORY', 1_500_001]);
  },
);

test('values that take half of the heap are read', () => {
  const count = ({ parse }) => parse(Buffer.from(`[${'{},'.repeat(500_000)}0]`)).length;
  expect(inChild(count, { flags: SMALL_HEAP })).toBe(500_001);
});

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'keys that are sparse indexes take about the room that they take with JSON.parse %j',
  (flags) => {
    const ratios = inChild(
      ({ parse, t }) => {
        const heldBy = (make) => {
          gc();
          const before = process.memoryUsage().heapUsed;
          const kept = make();
          gc();
          return (process.memoryUsage().heapUsed - before) / kept.length;
        };
        return [() => '{"1000":1}', (n) => `{"key ${n}":1,"${500 + (n % 500)}":1}`].flatMap((item) => {
          const text = `[${Array.from({ length: 5000 }, (_, n) => item(n))}]`;
          const input = Buffer.from(text);
          const engine = heldBy(() => JSON.parse(text));
          return [{}, { schema: t.array(t.record(t.number())) }].map((options) => {
            parse(input, options);
            return heldBy(() => parse(input, options)) / engine;
          });
        });
      },
      { flags: ['--expose-gc', ...flags], env: { SKIMJSON_HANDOVER: '0' } },
    );
    // Filling the gaps would take some forty times as much.
    expect(Math.max(...ratios)).toBeLessThan(5);
  },
);
