// Runs work on the main thread in slices. All calls share one slice for each turn of the event loop.
import { host } from '../engine/host.js';
import type { Work } from '../engine/steps.js';

/**
 * The length of a slice. It is short enough to leave room for a step that overruns, and long enough that the loop's own
 * cost does not show.
 */
const SLICE_MS = 1;

class Scheduler {
  private deadline = 0;
  /** The calls that wait for a slice, the earliest first. */
  private readonly queue = new Set<() => void>();

  get isSliceOver(): boolean {
    return performance.now() > this.deadline;
  }

  nextSlice(): Promise<void> {
    if (this.queue.size === 0) host.nextTurn(this.beginSlice);
    return new Promise((resume) => this.queue.add(resume));
  }

  private readonly beginSlice = (): void => {
    const [resume] = this.queue;
    this.queue.delete(resume);
    if (this.queue.size > 0) host.nextTurn(this.beginSlice);
    this.deadline = performance.now() + SLICE_MS;
    resume();
  };
}

const scheduler = new Scheduler();

/** One listener serves all the calls that share a signal, or Node would warn of a leak. */
const listeners = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

function onAbort(this: AbortSignal): void {
  for (const reject of listeners.get(this) ?? []) reject(this.reason);
}

/** Settles as the promise does, unless the signal is aborted first. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return promise;
  const rejects = listeners.get(signal) ?? new Set();
  return new Promise<T>((resolve, reject) => {
    const leave = (): void => {
      if (rejects.delete(fail) && rejects.size === 0) signal.removeEventListener('abort', onAbort);
    };
    const fail = (reason: unknown): void => {
      leave();
      reject(reason);
    };
    listeners.set(signal, rejects.add(fail));
    if (rejects.size === 1) signal.addEventListener('abort', onAbort);
    if (signal.aborted) fail(signal.reason);
    promise.then((value) => {
      leave();
      resolve(value);
    }, fail);
  });
}

export function* wait<T>(promise: Promise<T>): Work<T> {
  return (yield promise) as T;
}

/**
 * Runs work in slices. `check` is called whenever other code may have run. If it throws, or the signal is aborted, the
 * work is ended.
 */
export async function drive<T>(work: Work<T>, signal: AbortSignal | undefined, check?: () => void): Promise<T> {
  try {
    for (let received: unknown; ; ) {
      if (scheduler.isSliceOver) await unlessAborted(scheduler.nextSlice(), signal);
      if (signal?.aborted) throw signal.reason;
      check?.();
      const step = work.next(received);
      if (step.done) return step.value;
      received = step.value && (await unlessAborted(step.value, signal));
    }
  } finally {
    work.return(undefined as T);
  }
}
