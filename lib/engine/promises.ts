// What the asynchronous calls share in dealing with promises.

/** Whether `await` would wait for it. It may be another library's promise. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Serves the calls of an iterator's `next` in turn, even if its consumer lets them overlap. */
export class Turns {
  /** How many calls have not settled. */
  waiting = 0;
  private last: Promise<unknown> = Promise.resolve();
  private readonly leave = (): void => void this.waiting--;

  /** Makes the call at once, or after all earlier ones have settled. */
  take<T>(call: () => Promise<T>): Promise<T> {
    const result = this.waiting++ === 0 ? call() : this.last.then(call);
    this.last = result.then(this.leave, this.leave);
    return result;
  }
}
