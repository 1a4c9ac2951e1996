// Calls every function of the addon with random arguments. It records real calls first, and then damages them, so that
// most get past the first check.
//
//   node test/misuse/call-binding.mjs [--calls N] [--seed N]
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { runInNewContext } from 'node:vm';
import { assertSame } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

const { values: options } = parseArgs({
  options: { calls: { type: 'string', default: '1000000' }, seed: { type: 'string', default: '1' } },
});
const random = new Random(Number(options.seed));

/** For each function, the arguments of some real calls. */
const recorded = new Map();
/** A second instance of the addon, whose state the library does not depend on. */
let addon;

const { dlopen } = process;
process.dlopen = (module, file) => {
  const second = { exports: {} };
  dlopen(second, file);
  addon = second.exports;
  dlopen(module, file);
  for (const [name, call] of Object.entries(module.exports)) {
    if (typeof call !== 'function') continue;
    recorded.set(name, []);
    module.exports[name] = (...args) => {
      const calls = recorded.get(name);
      if (calls.length < 40) calls.push(args.map((arg) => (arg instanceof Uint8Array ? new Uint8Array(arg) : arg)));
      return call(...args);
    };
  }
};
process.env.SKIMJSON_HANDOVER = '1';
const skimjson = await import('skimjson');
const { exercise } = await import('./exercise.mjs');
const sample = randomDocument(random, { values: 60 });
await exercise(sample);
// Numbers of its own keep a document from the engine, and a view asks whether a document's keys are familiar.
const long = JSON.stringify(times(300, (n) => ({ n, text: n % 50 === 0 ? 'é語' : '"' })));
for (const input of [long, Buffer.from(long)]) {
  for (const numbers of ['double', 'bigint']) skimjson.parse(input, { numbers });
  JSON.stringify(skimjson.view(input));
}
// An input with pages, whose long object is searched.
skimjson.ondemand.parse(`{${times(9000, (n) => `"${n}":[${n}]`)}}`.padEnd(2 ** 20 + 1)).at('/3000/0');
// Only the command takes a census. Its walk has the arguments of a selection, with an empty table.
const TABLE_BYTES = 8 * (2 + 22);
for (const walk of recorded.get('select')) {
  recorded.get('census').push([...walk.slice(0, 6), new Uint8Array(TABLE_BYTES), new Uint8Array(0), walk.at(-1)]);
}

function detached() {
  const bytes = new Uint8Array(100);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  return bytes;
}

function outOfBounds() {
  const buffer = new ArrayBuffer(8192, { maxByteLength: 8192 });
  const bytes = new Uint8Array(buffer, 4096, 4096);
  buffer.resize(0);
  return bytes;
}

const STRANGE = [
  ...[undefined, null, true, '', '"\ud800', Symbol('s'), 1n, {}, [], () => {}],
  ...[-1, 0.5, Number.NaN, Number.POSITIVE_INFINITY, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 53, 2 ** 63, -(2 ** 63)],
  ...[new ArrayBuffer(64), new DataView(new ArrayBuffer(64)), new Float64Array(8), new Proxy(new Uint8Array(8), {})],
  ...[new Uint8Array(0), new Uint8Array(new SharedArrayBuffer(64)), runInNewContext('new Uint8Array(64)')],
  ...[Object.create(Uint8Array.prototype), detached(), outOfBounds()],
];

function damageBytes(bytes) {
  if (random.chance(0.4)) return bytes.subarray(random.below(10), bytes.length - random.below(10));
  const copy = bytes.slice(0, random.pick([random.below(200), 1 << 15]));
  const early = () => random.below(Math.min(copy.length, 120));
  for (let edits = random.below(4); edits > 0; edits--) copy[early()] = random.below(256);
  return copy;
}

function damage(arg, args) {
  if (random.chance(0.3)) return random.pick(random.chance(0.8) ? STRANGE : args);
  if (arg instanceof Uint8Array) return damageBytes(arg);
  return typeof arg === 'number' ? random.pick([0, arg - 1, arg + 1, random.below(8), random.below(1024)]) : arg;
}

const accepted = {};
let refused = 0;
const names = [...recorded.keys()];
for (let call = 0; call < Number(options.calls); call++) {
  const name = random.pick(names);
  const real = random.pick(recorded.get(name)) ?? times(6, () => random.below(3));
  const args = real.map((arg) => (random.chance(1 / (real.length + 1)) ? damage(arg, real) : arg));
  // The library's own callback would take this instance's lanes for its own.
  if (name === 'openLane') args[0] = random.chance(0.05) ? () => {} : random.pick(STRANGE);
  try {
    addon[name](...args.slice(0, random.chance(0.02) ? random.below(args.length) : undefined));
    accepted[name] = (accepted[name] ?? 0) + 1;
  } catch (error) {
    if (!(error instanceof TypeError) || error.message !== 'Wrong arguments to the skimjson addon') throw error;
    refused++;
  }
  if (call % 200 === 0) await setImmediate();
}

assertSame(skimjson.parse(Buffer.from(sample)), JSON.parse(sample));
console.log(JSON.stringify({ accepted, refused }));
