// Finds how much the JavaScript heap can hold.
import { type Host, lazily } from '../engine/host.js';

type Heap = ReturnType<Host['heap']>;

const askEngine = lazily((): Heap => {
  const { getHeapStatistics }: typeof import('node:v8') = require('node:v8');
  const variables: Record<string, unknown> | undefined = process.config?.variables;
  return {
    // Bun has no such limit, and reports a guess.
    limit: process.versions.bun === undefined ? getHeapStatistics().heap_size_limit : Number.POSITIVE_INFINITY,
    wordBytes: variables?.v8_enable_pointer_compression || process.versions.electron ? 4 : 8,
  };
});

/** V8 chooses no smaller heap than this, however little memory the machine has. */
const LEAST_DEFAULT_HEAP: Heap = { limit: 256 << 20, wordBytes: 8 };

/** A flag, an embedder or a worker's `resourceLimits` may have set the size. In a worker, Node marks `abort` as disabled. */
const hasDefaultHeap = lazily(() => {
  const flags = `${process.execArgv}${process.env.NODE_OPTIONS}`;
  const { electron, deno } = process.versions;
  return !(electron || deno || 'disabled' in process.abort || flags.includes('size') || flags.includes('config'));
});

/** Loading `node:v8` takes milliseconds, which a first call would pay, so it is asked only if the answer matters. */
export function describeHeap(needed: number): Heap {
  return needed <= LEAST_DEFAULT_HEAP.limit && hasDefaultHeap() ? LEAST_DEFAULT_HEAP : askEngine();
}
