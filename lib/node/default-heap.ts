// What is known of the JavaScript heap without asking the engine. A first call needs no more, and every function here
// adds to its time.

export const MIB = 2 ** 20;

export const FLAGS = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;

/** In a worker, Node marks `abort` as disabled. */
export const IS_WORKER = 'disabled' in process.abort;

const { electron, deno } = process.versions;

/** A flag, an embedder or a worker's `resourceLimits` may have set the size. */
export const HAS_DEFAULT_HEAP = !(electron || deno || IS_WORKER || FLAGS.includes('size') || FLAGS.includes('config'));

let memory: number | undefined;

/** By default V8 takes half of a small machine's memory for its heap, and no less than 256 MiB. */
export function surelyHolds(bytes: number): boolean {
  if (!HAS_DEFAULT_HEAP || bytes <= 128 * MIB) return HAS_DEFAULT_HEAP;
  memory ??= process.constrainedMemory?.() || Number.POSITIVE_INFINITY;
  return bytes <= 448 * MIB && memory >= 1024 * MIB;
}
