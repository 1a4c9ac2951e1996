// Which inputs get pages, and the memory that those take. Each case has a process of its own.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

test('an input of over 1 MiB has pages, unless the program has walked one whose index is worth reusing', () => {
  const scans = inChild(
    async ({ ondemand }) => {
      const { pathsOf } = await globalThis.paths;
      const rows = (mebibytes, item) => Buffer.from(`[${item.repeat((mebibytes << 20) / item.length)}0]`);
      const sparse = (mebibytes) => rows(mebibytes, `"${'x'.repeat(61)}",`);
      const scanOf = (input, read = () => {}) =>
        pathsOf(() => read(ondemand.parse(input))).survey ? 'pages' : 'whole';
      const walk = (root) => [...root];
      return [
        scanOf(Buffer.alloc(1 << 20, ' ').fill('0', 0, 1)),
        scanOf(sparse(2), (root) => root.get(20_000)),
        scanOf(sparse(9), walk),
        scanOf(rows(2, '0,'), walk),
        scanOf(sparse(2), walk),
        scanOf(sparse(7)),
        scanOf(sparse(9)),
        scanOf(rows(2, '0,')),
        scanOf(sparse(2)),
      ];
    },
    {
      flags: [
        '--import',
        `data:text/javascript,globalThis.paths = await import('${new URL('../support/paths.mjs', import.meta.url)}')`,
      ],
    },
  );
  expect(scans).toEqual(['whole', 'pages', 'pages', 'pages', 'pages', 'whole', 'pages', 'whole', 'pages']);
});

test('walks keep little memory, and reads at random at most that of a whole index', () => {
  const shares = inChild(
    ({ ondemand }) => {
      const count = 1_000_000;
      const input = Buffer.from(`[${'{"key":[1,"text"]},'.repeat(count)}0]`);
      const held = () => {
        gc();
        gc();
        return process.memoryUsage().arrayBuffers;
      };
      const before = held();
      const root = ondemand.parse(input);
      const opened = held();
      for (let pass = 0; pass < 3; pass++) for (const row of root) row.tryGet('key');
      const walked = held();
      for (let turn = 0; turn < 50_000; turn++) root.get((turn * 611_953) % count).get('key');
      return [opened, walked, held(), root.size].slice(0, 3).map((bytes) => (bytes - before) / input.length);
    },
    { flags: ['--expose-gc'] },
  );
  const wholeIndex = (8 * 10) / 19;
  expect(shares[0]).toBeLessThan(0.02);
  expect(shares[1]).toBeLessThan(0.06);
  expect(shares[2]).toBeGreaterThan(wholeIndex / 2);
  // The table of the elements takes 4 bytes for each.
  expect(shares[2]).toBeLessThan(1.05 * wholeIndex + 4 / 19 + 0.1);
});

test.each([
  ['rows', '{"a":[1,"text"]},'],
  ['nothing but tokens', '0,'],
  ['deep nests', `${'['.repeat(1000)}${']'.repeat(1000)},`],
])('a Parser with a fixed capacity makes no buffer for any reads of %s', (_, item) => {
  const { made, size } = inChild(
    ({ Parser }, unit) => {
      const count = Math.floor((9 << 20) / unit.length);
      const input = Buffer.from(`[${unit.repeat(count)}0]`);
      const parser = new Parser({ capacity: input.length, maxBytes: input.length });
      const { allocUnsafeSlow } = Buffer;
      const sizes = [];
      Buffer.allocUnsafeSlow = (length) => sizes.push(length) && allocUnsafeSlow(length);
      const root = parser.ondemand(input);
      for (let turn = 0; turn < 20_000; turn++) root.get((turn * 611_953) % count).type;
      return { made: sizes, size: root.size - count };
    },
    { args: [item] },
  );
  expect({ made, size }).toEqual({ made: [], size: 1 });
});
