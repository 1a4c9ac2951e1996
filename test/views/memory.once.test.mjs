// What a view keeps alive, and what it leaves undecoded in a large document.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

/** Gives the megabytes that stay in use for each way to keep something of views of `count` inputs of `size` bytes. */
async function measureKept({ view }, count, size) {
  const inUse = async () => {
    for (let turn = 0; turn < 3; turn++) {
      globalThis.gc();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 1e6;
  };
  const part = { name: 'a name that is too long to be copied by a slice', a: 1, b: { c: 2, d: 3, e: 4 } };
  const bytes = Buffer.from(JSON.stringify({ part, rest: { text: 'x'.repeat(size) } }));
  const ways = {
    view: (value) => value,
    part: (value) => value.part,
    string: (value) => value.part.name,
    plain: (value) => view.plain(value.part),
    listed: (value) => Object.keys(value.part) && value.part,
  };
  const kept = {};
  let holding;
  for (const [name, keep] of [['warm-up', ways.plain], ...Object.entries(ways)]) {
    holding = undefined;
    const before = await inUse();
    holding = Array.from({ length: count }, () => keep(view(bytes)));
    kept[name] = (await inUse()) - before;
  }
  return { ...kept, count: holding.length };
}

test.each([
  [2000, 10_000],
  [40, 500_000],
  [5, 4_000_000],
])('a proxy keeps its input, and a part that is plain keeps none: %i of %i bytes', (count, size) => {
  for (const SKIMJSON_HANDOVER of ['0', '1']) {
    const kept = inChild(measureKept, { args: [count, size], flags: ['--expose-gc'], env: { SKIMJSON_HANDOVER } });
    for (const name of ['view', 'part']) {
      expect(kept[name]).toBeGreaterThan(19);
      expect(kept[name]).toBeLessThan(size > 2 ** 20 ? 20 + count * 4.2 : 26);
    }
    for (const name of ['string', 'plain', 'listed']) expect(kept[name]).toBeLessThan(2);
  }
});

test('a document that is too large for the heap can be listed, shown and read in places', () => {
  function use({ view }) {
    const rows = Buffer.alloc(24 * 2e6 - 1, '{"id":7,"tags":[{},{}]},');
    const value = view(Buffer.concat([Buffer.from('{"name":"rows","rows":['), rows, Buffer.from(']}')]));
    const shown = require('node:util').inspect(value, { maxArrayLength: 1, breakLength: 200 });
    const found = [Object.keys(value), shown, value.rows.length, value.rows[1_500_000].id];
    try {
      Object.keys(value.rows);
    } catch (error) {
      found.push(error.code);
    }
    return found;
  }
  expect(inChild(use, { flags: ['--max-old-space-size=48'] })).toEqual([
    ['name', 'rows'],
    "{ name: 'rows', rows: [ { id: 7, tags: [Array] }, ... 1999999 more items ] }",
    2_000_000,
    7,
    'OUT_OF_MEMORY',
  ]);
});

test('the engine makes the parts of a document that is met once, and the reader those of a kind that keeps coming', () => {
  function countEngineCalls({ view }) {
    const bytes = Buffer.from(JSON.stringify({ first: 1, rest: 'x'.repeat(3_000_000) }));
    const { parse } = JSON;
    let calls = 0;
    JSON.parse = (text) => ++calls && parse(text);
    return Array.from({ length: 5 }, () => Object.keys(view(bytes)) && calls);
  }
  expect(inChild(countEngineCalls, { env: { SKIMJSON_HANDOVER: '1' } })).toEqual([1, 2, 3, 3, 3]);
});

test('a changed or frozen Object.prototype makes no difference', () => {
  function use({ ondemand }) {
    const text = '{"a":1,"b":{"a":2,"toString":3,"c":4},"toString":5}';
    let calls = 0;
    Object.defineProperty(Object.prototype, 'a', { set: () => void calls++ });
    Object.freeze(Object.prototype);
    const value = ondemand.parse(text).view();
    return [value.b.a, JSON.stringify(value) === text, calls];
  }
  expect(inChild(use)).toEqual([2, true, 0]);
});
