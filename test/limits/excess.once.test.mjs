// No input may end the process. Every call that reads input gets each kind of excess in a small heap.
// test/slow/excess.test.mjs has more inputs of each kind, at several sizes.
import * as skimjson from 'skimjson';
import * as simdjson from 'skimjson/simdjson';
import { expect, test } from 'vitest';
import { CALLS, WITHOUT_INPUT } from './excess/calls.mjs';
import { EXCESSES } from './excess/inputs.mjs';
import { assertSurvives } from './excess/run.mjs';

const nameOf = (key) => (typeof key === 'symbol' ? key.description : key);
const membersOf = (owner, prototype) =>
  Reflect.ownKeys(prototype).flatMap((key) => (key === 'constructor' ? [] : `${owner}.${nameOf(key)}`));

/** The functions of an entry or a namespace, and the methods of a class that has any. */
function functionsOf(holder, prefix) {
  return Object.entries(holder).flatMap(([name, value]) => {
    // The makers of schemas read no input, and the default export repeats the others.
    if (value === skimjson.t || name === 'default') return [];
    if (typeof value !== 'function') return typeof value === 'object' ? functionsOf(value, `${prefix}${name}.`) : [];
    const methods = value.prototype === undefined ? [] : membersOf(name, value.prototype);
    return methods.length === 0 ? [prefix + name] : methods;
  });
}

test('every public call is covered', () => {
  const made = {
    JsonValue: skimjson.dom.parse('0'),
    Draft: skimjson.edit('0'),
    Records: skimjson.ndjson.parseStream([]),
  };
  const all = [
    ...functionsOf(skimjson, ''),
    ...functionsOf(simdjson, 'simdjson.'),
    ...Object.entries(made).flatMap(([name, value]) => membersOf(name, Object.getPrototypeOf(value))),
  ];
  const covered = new Set([...CALLS.flatMap(({ covers }) => covers), ...WITHOUT_INPUT]);
  expect([...covered].sort()).toEqual(all.sort());
});

const QUICK = ['empty objects', 'names', 'arrays', 'blank lines', 'in one gap', 'a string'];
const quick = EXCESSES.filter(({ name }) => QUICK.includes(name));

test('each kind of excess is among those that are tried here', () => {
  expect(quick.map(({ kind }) => kind)).toEqual([...new Set(EXCESSES.map(({ kind }) => kind))]);
});

test.each(quick)('$kind: $name', { timeout: 600_000 }, async (excess) => {
  const outcomes = await assertSurvives(excess, 24, 0.8);
  // Some calls need no heap, and at least one is refused, or else the input would be no excess.
  expect(outcomes.isValid).toBe('value');
  if (excess.kind !== 'lines') expect(Object.values(outcomes)).toContain('OUT_OF_MEMORY');
});

test.each([
  ['value', 8192],
  ['ondemand', 1024],
])('a batch of tiny records as %s has at most %i', async (as, most) => {
  const lengths = [];
  for await (const batch of skimjson.ndjson.parseStream(['{}\n'.repeat(50_000)], { as }).batches())
    lengths.push(batch.length);
  expect([Math.max(...lengths), lengths.reduce((sum, length) => sum + length)]).toEqual([most, 50_000]);
});
