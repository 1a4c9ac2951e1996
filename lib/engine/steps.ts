// Long work as generators. Synchronous calls run them straight through, and asynchronous ones pause at the yields.
import { type Bytes, host } from './host.js';

/** Work that yields after every few hundred microseconds at most. */
export type Steps<T> = Generator<undefined, T, unknown>;

/** Like `Steps`, and it may also yield a promise to get its value. Its `finally` blocks must not yield. */
export type Work<T> = Generator<Promise<unknown> | undefined, T, unknown>;

/** Bytes that one step copies or scans. */
export const STEP_BYTES = 128 << 10;

/** Runs work that waits for no promise straight through. */
export function finish<T>(steps: Work<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Work that is done in one step. */
// biome-ignore lint/correctness/useYield: it only has the form of work
export function* atOnce<T>(make: () => T): Steps<T> {
  return make();
}

/** Calls `action` on the consecutive parts of a range. */
export function* inParts(start: number, end: number, action: (from: number, to: number) => void): Steps<void> {
  for (let from = start; from < end; from += STEP_BYTES) {
    action(from, Math.min(from + STEP_BYTES, end));
    yield;
  }
}

/** Cuts UTF-8 between characters, into views that each suit a step. */
export function* piecesOf<T extends Uint8Array>(bytes: T, size = STEP_BYTES): Generator<T> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + size;
    for (let tails = 0; tails < 3 && (bytes[end] & 0xc0) === 0x80; tails++) end++;
    yield bytes.subarray(start, end) as T;
  }
}

/** A copy of the pieces, side by side in an `ArrayBuffer` of their own. */
export function* join(pieces: readonly Uint8Array[]): Steps<Bytes> {
  const whole = host.allocate(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    yield* inParts(0, piece.length, (from, to) => whole.set(piece.subarray(from, to), at + from));
    at += piece.length;
  }
  return whole;
}
