// What the memory of WebAssembly, which grows and never shrinks, could break.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const ON_WASM = { flags: ['--expose-gc'], env: { SKIMJSON_KERNEL: 'wasm', SKIMJSON_HANDOVER: '0' } };

test('a large input gives its memory back, and documents and shapes outlive the growth and the new instance', () => {
  const { held, values } = inChild(async ({ dom, isValid, ondemand, parse, parseAsync }) => {
    const rows = (key) => JSON.stringify(Array.from({ length: 50 }, (_, i) => ({ [key]: i, text: 'é😀' })));
    const documents = [dom.parse(rows('old')), ondemand.parse(rows('old'))];
    const last = (all) => all[49];
    parse(rows('first'));
    const large = Buffer.alloc(100 << 20, ' ').fill('1', 0, 1);
    const before = process.memoryUsage.rss();
    const results = [isValid(large), await parseAsync(large)];
    const during = process.memoryUsage.rss() - before;
    let after = during;
    for (let tries = 0; tries < 100 && after > 30 << 20; tries++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      globalThis.gc();
      after = process.memoryUsage.rss() - before;
    }
    // The first shape of the new table has the place that another had in the old one.
    results.push(last(parse(rows('new'))), ...documents.map((document) => last(document.toJS())), large.length);
    return { held: [during > 90 << 20, after > 30 << 20], values: results };
  }, ON_WASM);
  expect(held).toEqual([true, false]);
  const row = (key) => ({ [key]: 49, text: 'é😀' });
  expect(values).toEqual([true, 1, row('new'), row('old'), row('old'), 100 << 20]);
});

test('a synchronous loop does not pile up memory', () => {
  const grown = inChild(({ isValid, minify, ondemand, parse, t }) => {
    const bytes = Buffer.from(JSON.stringify({ a: 1, rest: 'x'.repeat(5 << 20) }));
    const schema = t.object({ a: t.number() });
    const round = () => [isValid(bytes), parse(bytes, { schema }), ondemand.parse(bytes).get('a'), minify('[ 1 ]')];
    round();
    const before = process.memoryUsage.rss();
    for (let i = 0; i < 40; i++) round();
    return process.memoryUsage.rss() - before;
  }, ON_WASM);
  expect(grown).toBeLessThan(30 << 20);
});

test('an input of over 1 GiB is CAPACITY, whatever maxBytes says', () => {
  const errors = inChild(async ({ dom, ondemand, parse, parseAsync, validate }) => {
    // Its pages are never touched.
    const input = new Uint8Array(2 ** 30 + 1);
    const calls = [parse, parseAsync, validate, dom.parse, ondemand.parse];
    const attempts = calls.flatMap((call) =>
      [undefined, { maxBytes: 2 ** 31 }].map(async (options) => call(input, options)),
    );
    return (await Promise.allSettled(attempts)).map(({ reason }) => `${reason.code}: ${reason.message}`);
  }, ON_WASM);
  const message = 'The input is larger than maxBytes, which is 1073741824, the most that the WebAssembly core takes';
  expect(errors).toEqual(Array(10).fill(`CAPACITY: ${message}`));
});

test('reading every value on demand does not copy the rest of the document for each', () => {
  const total = inChild(
    ({ ondemand }) => {
      let sum = 0;
      for (const row of ondemand.parse(`[${'[0.5,"é"],'.repeat(20_000)}[0,""]${' '.repeat(50 << 20)}]`)) {
        sum += row.get(0).asNumber() + row.get(1).asString().length;
      }
      return sum;
    },
    { ...ON_WASM, timeout: 30_000 },
  );
  expect(total).toBe(30_000);
});

test('outputs that grow side by side, in a changing order, do not overwrite each other', () => {
  const wrong = inChild(({ parse, t }) => {
    const failures = [];
    for (let round = 1; round <= 24; round++) {
      const keys = Array.from({ length: 1 + ((round * 7) % 12) }, (_, column) => `c${column}`);
      const count = 1 + ((round * round * 7919) % 9000);
      const cell = (row, column) => (column % 3 === 2 ? `${'éx語'[row % 3]}${row}` : row + column / 4);
      const rows = Array.from({ length: count }, (_, row) =>
        Object.fromEntries(keys.map((key, column) => [key, cell(row, column)])),
      );
      const fields = Object.fromEntries(keys.map((key, column) => [key, column % 3 === 2 ? t.string() : t.number()]));
      const table = parse(JSON.stringify(rows), { schema: t.columns(fields) });
      if (!rows.every((row, at) => keys.every((key) => table[key][at] === row[key]))) failures.push(round);
    }
    return failures;
  }, ON_WASM);
  expect(wrong).toEqual([]);
});

test('a stack that overflows inside a call leaves the library sound', () => {
  const { overflows, wrong } = inChild(({ parse }) => {
    const text = JSON.stringify(Array.from({ length: 40 }, (_, id) => ({ id, name: `né ${id}` })));
    const bytes = Buffer.from(text);
    const outcome = { overflows: 0, wrong: [] };
    let result;
    const descend = () => {
      try {
        descend();
      } catch {
        outcome.overflows++;
        result = parse(bytes);
      }
    };
    for (let round = 0; round < 3; round++) {
      descend();
      for (const value of [result, parse(bytes)]) if (JSON.stringify(value) !== text) outcome.wrong.push(value);
    }
    return outcome;
  }, ON_WASM);
  expect(overflows).toBeGreaterThan(3);
  expect(wrong).toEqual([]);
});
