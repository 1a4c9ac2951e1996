// What the library has learnt from one input must not slow down later ones, nor stay in memory. Each case runs in a
// process of its own, and counts calls or bytes in place of time.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

/** Runs in the child. Counts the generated functions, and how many objects of an ordinary array they make. */
function liveThrough({ parse }, name) {
  const counts = { generated: 0, made: 0 };
  const counted =
    (maker) =>
    (...values) => {
      counts.made++;
      return maker(...values);
    };
  globalThis.Function = new Proxy(Function, {
    construct: (Original, source) => (data) => {
      const made = Original(...source)(data);
      if (typeof made !== 'function') return made;
      counts.generated++;
      return counted(made);
    },
  });
  const times = (length, make) => Array.from({ length }, (_, index) => make(index));
  const write = (value) => JSON.stringify(value);
  const odd = (round) => write(times(50, (index) => ({ id: 0, [`k${round}.${index}`]: 0 })));
  const flood = (round, uses) => write(times(200, (n) => times(uses, () => ({ id: 0, [`f${round}.${n}`]: 0 }))));
  const histories = {
    nothing: () => [],
    'odd keys': () => times(400, odd),
    'rejected documents': () => times(400, (round) => `${odd(round >> 1)}]`),
    'more shapes than the table holds': () => times(100, (round) => flood(round, 2)),
    'many shapes that each come in many documents': () => times(400, (round) => flood(round % 20, 4)),
    'long keys': () =>
      times(200, (round) =>
        write(times(2, () => Object.fromEntries(times(50, (n) => [`${'k'.repeat(200)}${round}.${n}`, 0])))),
      ),
    'the same keys in other orders': () =>
      times(400, (round) => write(times(30, (n) => ({ id: 0, name: 0, [['city', 'active'][n & 1]]: 0, [round]: 0 })))),
  };
  let historyBytes = 0;
  for (const text of histories[name]()) {
    historyBytes += text.length;
    try {
      parse(Buffer.from(text));
    } catch (error) {
      if (name !== 'rejected documents') throw error;
    }
  }
  const generatedInHistory = counts.generated;
  const ordinary = Buffer.from(write(times(1000, (id) => ({ id, name: 'n', price: 1.5, active: true, city: 'c' }))));
  parse(ordinary);
  counts.made = 0;
  parse(ordinary);
  return { made: counts.made, generatedInHistory, historyBytes };
}

test.each([
  'nothing',
  'odd keys',
  'rejected documents',
  'more shapes than the table holds',
  'many shapes that each come in many documents',
  'long keys',
  'the same keys in other orders',
])('after %s, generated code makes every object of the second ordinary document', (name) => {
  const { made, generatedInHistory, historyBytes } = inChild(liveThrough, { args: [name] });
  expect(made).toBe(1000);
  // A process begins with credit for about a thousand functions, and a thousand cells earn one more.
  expect(generatedInHistory).toBeLessThanOrEqual(1050 + historyBytes / 2000);
});

/** Runs in the child. Each round brings 200 new shapes, and may keep one small document. */
function heldAfterFloods({ parse, dom }, keepsDocuments) {
  const held = () => {
    for (let collection = 0; collection < 3; collection++) gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const kept = [];
  const flood = (from, to) => {
    for (let round = from; round < to; round++) {
      const objects = Array.from({ length: 400 }, (_, n) => `{"a rather long key ${round}.${n >> 1}":0}`);
      parse(Buffer.from(`[${objects}]`));
      if (keepsDocuments && round % 4 === 0) kept.push(dom.parse(`[{"id":${round}},{"id":${round}}]`));
    }
  };
  flood(0, 200);
  const before = held();
  flood(200, 600);
  return { growth: held() - before, last: kept.at(-1)?.toJS(), first: kept[0]?.toJS() };
}

test('80,000 more shapes take no more memory, and 100 small documents among them pin none', () => {
  const [without, withDocuments] = [false, true].map((keeps) =>
    inChild(heldAfterFloods, { args: [keeps], flags: ['--expose-gc'] }),
  );
  // The cache is somewhere between half full and full. Keeping every shape would take over 20 MiB.
  expect(without.growth).toBeLessThan(5 << 20);
  expect(withDocuments.growth - without.growth).toBeLessThan(512 << 10);
  expect([withDocuments.first, withDocuments.last]).toEqual([0, 596].map((id) => [{ id }, { id }]));
});
