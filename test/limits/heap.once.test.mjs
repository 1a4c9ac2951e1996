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

test.each([
  ['the engine', '1'],
  ['our reader', '0'],
])('so they are again and again, by %s, though the last are still there as garbage', (_, SKIMJSON_HANDOVER) => {
  const counts = ({ parse }) => [1, 2, 3, 4, 5].map(() => parse(Buffer.from(`[${'{},'.repeat(300_000)}0]`)).length);
  expect(inChild(counts, { flags: SMALL_HEAP, env: { SKIMJSON_HANDOVER } })).toEqual(Array(5).fill(300_001));
});

test('what the program holds counts too, and an error that is kept holds none of the values', () => {
  const outcome = inChild(
    async ({ parse, parsePartial }) => {
      const input = Buffer.from(`[${'{},'.repeat(300_000)}0]`);
      const kept = [];
      try {
        for (;;) kept.push(parse(input));
      } catch (error) {
        const count = kept.splice(0, Number.POSITIVE_INFINITY, error).length;
        for (let call = 0; call < 4; call++) {
          const chunks = [Buffer.from(`[${'{},'.repeat(1_500_000)}0]`)];
          kept.push(
            await require('node:stream')
              .Readable.from(parsePartial(chunks))
              .forEach(() => {})
              .catch((thrown) => thrown),
          );
        }
        return [count, ...kept.map(({ code }) => code), parse(input).length];
      }
    },
    { flags: SMALL_HEAP },
  );
  expect(outcome).toEqual([2, ...Array(5).fill('OUT_OF_MEMORY'), 300_001]);
});

test('a stream or a document that is kept after a refusal holds none of what was built', () => {
  const outcomes = inChild(
    async ({ ondemand, parsePartial }) => {
      const { codeOf } = require('./test/support/cap.cjs');
      const arrayOf = (item, count) =>
        Buffer.concat([Buffer.from('['), Buffer.alloc(count * item.length, item), Buffer.from('0]')]);
      const stream = parsePartial([arrayOf('{},', 1_500_000)]);
      const root = ondemand.parse(arrayOf('{"key":[0]},', 2_000_000));
      const readAll = async () => {
        for await (const _ of stream);
      };
      const results = [];
      for (const read of [readAll, () => root.toString(4)]) {
        const code = await codeOf(read);
        gc();
        results.push({ code, mebibytes: process.memoryUsage().heapUsed / 2 ** 20 });
      }
      return [results, (await stream.next()).done, root.type];
    },
    { flags: [...SMALL_HEAP, '--expose-gc'] },
  );
  const released = { code: 'OUT_OF_MEMORY', mebibytes: expect.toSatisfy((held) => held < 12) };
  expect(outcomes).toEqual([[released, released], true, 'array']);
});

test('calls that fill the heap together are refused, though each has the garbage collected in vain', () => {
  const [codes, length] = inChild(
    async ({ parse, parsePartial }) => {
      const { codeOf } = require('./test/support/cap.cjs');
      const input = Buffer.from(`[${'{},'.repeat(100_000)}0]`);
      function* chunks() {
        for (let at = 0; at < input.length; at += 4096) yield input.subarray(at, at + 4096);
      }
      const readAll = async () => {
        for await (const _ of parsePartial(chunks()));
      };
      return [await Promise.all(Array.from({ length: 24 }, () => codeOf(readAll))), parse(input).length];
    },
    { flags: SMALL_HEAP },
  );
  // Those that are refused first may leave room for others.
  expect([...new Set(codes.filter((code) => code !== 'no error')), length]).toEqual(['OUT_OF_MEMORY', 100_001]);
});

test('a program that has nearly filled its heap can go on, and does not pay for a collection in each call', () => {
  const { lengths, collections, codes } = inChild(
    async ({ parse }) => {
      const { codeOf } = require('./test/support/cap.cjs');
      const [small, large] = [20_000, 2_000_000].map((count) => Buffer.from(`[${'{},'.repeat(count)}0]`));
      const collect = gc;
      let count = 0;
      // Under `--expose-gc` the library calls this global.
      globalThis.gc = () => {
        count++;
        collect();
      };
      collect();
      const blocks = (0.85 * 256 * 2 ** 20 - process.memoryUsage().heapUsed) / 8048;
      globalThis.held = Array.from({ length: blocks }, () => new Array(1000).fill(0));
      const outcome = { lengths: Array.from({ length: 20 }, () => parse(small).length), collections: count, codes: [] };
      for (let call = 0; call < 6; call++) outcome.codes.push(await codeOf(() => parse(large)));
      return outcome;
    },
    { flags: ['--max-old-space-size=256', '--max-semi-space-size=1', '--expose-gc'] },
  );
  expect([lengths, codes]).toEqual([Array(20).fill(20_001), Array(6).fill('OUT_OF_MEMORY')]);
  expect(collections).toBeGreaterThan(0);
  expect(collections).toBeLessThan(6);
});

test('a worker is refused by its own limit, and the collector is shown to no one', () => {
  const outcome = inChild(async () => {
    const { Worker } = require('node:worker_threads');
    const script = `
      const { ondemand } = require('skimjson');
      let code;
      try {
        ondemand.parse(Buffer.from('[' + '0,'.repeat(2_000_000) + '0]')).query('$[*]');
      } catch (error) {
        code = error.code;
      }
      require('node:worker_threads').parentPort.postMessage([code, typeof gc, require('node:vm').runInNewContext('typeof gc')]);`;
    const worker = new Worker(script, { eval: true, resourceLimits: { maxOldGenerationSizeMb: 48 }, execArgv: [] });
    return (await require('node:events').once(worker, 'message'))[0];
  });
  expect(outcome).toEqual(['OUT_OF_MEMORY', 'undefined', 'undefined']);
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
