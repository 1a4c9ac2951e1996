// Finds how much the JavaScript heap holds, and how much it can.
import { type Heap, lazily } from '../engine/host.js';

const MIB = 2 ** 20;

/** Loading this takes milliseconds, which a first call would pay, so it is asked only if the answer matters. */
const engine = lazily((): typeof import('node:v8') => require('node:v8'));

const flags = lazily(() => `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`);

/** In a worker, Node marks `abort` as disabled. */
const isWorker = (): boolean => 'disabled' in process.abort;

/** A flag, an embedder or a worker's `resourceLimits` may have set the size. */
const hasDefaultHeap = lazily(() => {
  const { electron, deno } = process.versions;
  return !(electron || deno || isWorker() || flags().includes('size') || flags().includes('config'));
});

/** By default V8 takes half of a small machine's memory for its heap, and no less than 256 MiB. */
const hasGibibyte = lazily(() => (process.constrainedMemory?.() || Number.POSITIVE_INFINITY) >= 1024 * MIB);

/** The size of the old generation, if a flag or a worker's `resourceLimits` states it. The last flag wins. */
const statedLimit = lazily(() => {
  const stated = /.*--max[-_]old[-_]space[-_]size=(\d+)/s.exec(flags())?.[1];
  const threads: typeof import('node:worker_threads') | undefined = isWorker()
    ? require('node:worker_threads')
    : undefined;
  return MIB * (Number(stated) || threads?.resourceLimits?.maxOldGenerationSizeMb || Number.POSITIVE_INFINITY);
});

/** The most that has been seen of the young generation's two halves. */
const young = { bytes: 0 };

/**
 * What lasts has to fit in the old generation. V8 states only the sum of both, in which the young one counts as three
 * of its halves. Those reach their full size as soon as much survives.
 */
function measure(): ReturnType<Heap['measure']> {
  // Bun has no such limit, and reports a guess.
  if (process.versions.bun !== undefined) return { used: 0, limit: Number.POSITIVE_INFINITY };
  const { used_heap_size: used, heap_size_limit: both } = engine().getHeapStatistics();
  if (statedLimit() < both) return { used, limit: statedLimit() };
  const space = engine()
    .getHeapSpaceStatistics?.()
    .find(({ space_name }) => space_name === 'new_space');
  young.bytes = Math.max(young.bytes, space?.space_size ?? 0);
  return { used, limit: both - 1.5 * young.bytes };
}

/** V8 offers its collector to each context that is made while a flag is set. Where flags are frozen, setting one is fatal. */
const collector = lazily((): (() => void) | undefined => {
  if (/--expose[-_]gc/.test(flags()) && typeof globalThis.gc === 'function') return globalThis.gc;
  if (process.versions.electron !== undefined || flags().includes('freeze')) return undefined;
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

export const heap: Heap = {
  surelyHolds: (bytes) => hasDefaultHeap() && (bytes <= 128 * MIB || (bytes <= 448 * MIB && hasGibibyte())),
  measure,
  collect() {
    const collect = collector();
    collect?.();
    return collect !== undefined;
  },
  wordBytes() {
    const variables: Record<string, unknown> | undefined = process.config?.variables;
    return variables?.v8_enable_pointer_compression || process.versions.electron ? 4 : 8;
  },
};
