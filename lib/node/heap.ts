// Finds how much the JavaScript heap holds, and how much it can.
import { type Heap, lazily, MOST_KEPT } from '../engine/host.js';

const MIB = 2 ** 20;

const FLAGS = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;

/** In a worker, Node marks `abort` as disabled. */
const IS_WORKER = 'disabled' in process.abort;

const { electron, deno } = process.versions;

/** A flag, an embedder or a worker's `resourceLimits` may have set the size. */
const HAS_DEFAULT_HEAP = !(electron || deno || IS_WORKER || FLAGS.includes('size') || FLAGS.includes('config'));

const memory = lazily(() => process.constrainedMemory?.() || Number.POSITIVE_INFINITY);

/** By default V8 takes half of a small machine's memory for its heap, and no less than 256 MiB. */
function surelyHolds(bytes: number): boolean {
  if (!HAS_DEFAULT_HEAP || bytes <= 128 * MIB) return HAS_DEFAULT_HEAP;
  return bytes <= 448 * MIB && memory() >= 1024 * MIB;
}

/** Loading this takes milliseconds, which a first call would pay, so it is asked only if the answer matters. */
const engine = lazily((): typeof import('node:v8') => require('node:v8'));

/** The bytes that a flag such as `--max-old-space-size` states, or 0. The last one wins. */
function flaggedSize(space: 'old' | 'semi'): number {
  return MIB * Number(new RegExp(`.*--max[-_]${space}[-_]space[-_]size=(\\d+)`, 's').exec(FLAGS)?.[1] ?? 0);
}

function workerLimit(): number {
  const { resourceLimits }: typeof import('node:worker_threads') = require('node:worker_threads');
  return MIB * (resourceLimits?.maxOldGenerationSizeMb ?? 0);
}

/** No version of V8 takes more for its young generation, unless a flag says so. */
const MOST_YOUNG = 192 * MIB;

/**
 * What lasts has to fit in the old generation, but V8 states only the sum of both. Unless the old one's size is known,
 * the young one is taken to be as large as it has been seen to be, in a default heap and in one that has been made small.
 */
const limit = lazily(() => {
  const both = engine().getHeapStatistics().heap_size_limit;
  const stated = flaggedSize('old') || (IS_WORKER ? workerLimit() : 0);
  if (stated !== 0 && stated < both) return stated;
  return both - (3 * flaggedSize('semi') || Math.min(MOST_YOUNG, both * (HAS_DEFAULT_HEAP ? 0.15 : 0.43)));
});

function measure(): ReturnType<Heap['measure']> {
  // Bun has no such limit, and reports a guess.
  if (process.versions.bun !== undefined) return { used: 0, limit: Number.POSITIVE_INFINITY };
  return { used: engine().getHeapStatistics().used_heap_size, limit: limit() };
}

/** V8 offers its collector to each context that is made while a flag is set. Where flags are frozen, setting one is fatal. */
const collector = lazily((): (() => void) | undefined => {
  if (process.versions.electron !== undefined) return undefined;
  if (/--expose[-_]gc/.test(FLAGS) && typeof globalThis.gc === 'function') return globalThis.gc;
  if (FLAGS.includes('freeze')) return undefined;
  try {
    engine().setFlagsFromString('--expose-gc');
    try {
      return (require('node:vm') as typeof import('node:vm')).runInNewContext('gc');
    } finally {
      engine().setFlagsFromString('--no-expose-gc');
    }
  } catch {
    return undefined;
  }
});

/** The last collection, if it left the heap nearly full: when it ended and how long it took, in milliseconds. */
let futile: { readonly end: number; readonly took: number } | undefined;

/** A collection is long past after this many times its length, even if V8 has made some of its own since. */
const LONG_PAST = 8;

/**
 * V8 ends the process after four collections in a row that leave the heap nearly full, if collecting took over 60% of the
 * time. Any number of calls may ask for one while the heap is full, so after such a collection the thread waits for as long
 * as that took. V8's flag for the rule is no way out, since all threads share it.
 */
function collect(): boolean {
  const gc = collector();
  if (gc === undefined) return false;
  if (futile !== undefined && performance.now() - futile.end < LONG_PAST * futile.took) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, futile.took);
  }
  const start = performance.now();
  gc();
  const end = performance.now();
  futile = measure().used < MOST_KEPT * limit() ? undefined : { end, took: end - start };
  return true;
}

export const heap: Heap = {
  surelyHolds,
  measure,
  collect,
  wordBytes() {
    const variables: Record<string, unknown> | undefined = process.config?.variables;
    return variables?.v8_enable_pointer_compression || electron ? 4 : 8;
  },
};
