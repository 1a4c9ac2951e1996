// Pulls the items of a source, and closes that source exactly once, whether it ends, fails, is aborted or is left early.
// Every call that reads a stream or an iterable runs on a pump.

export interface Pulled {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/** A source is between two items, or is being waited for, or has ended or failed by itself. */
export type SupplyState = 'idle' | 'pulling' | 'ended';

/** A source of any kind, as a pump needs it. */
export interface Supply {
  next(): Pulled | Promise<Pulled>;
  /** It is called once, perhaps before any `next`. */
  close(state: SupplyState): Promise<void>;
}

export class Pump<S extends Supply = Supply> {
  /** Whether the source has been closed. */
  isStopped = false;
  /** It is called after the signal has stopped the pump. */
  onAbort: ((reason: unknown) => void) | undefined = undefined;
  readonly supply: S;
  readonly signal: AbortSignal | undefined;
  protected state: SupplyState = 'idle';
  /** An error that waits until all that came before it has been delivered. */
  private failure: { readonly error: unknown } | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;
  private isStarted = false;
  private resume: (() => void) | undefined = undefined;

  constructor(supply: S, signal: AbortSignal | undefined) {
    this.supply = supply;
    this.signal = signal;
  }

  /** Whether another item may come. */
  get isOpen(): boolean {
    return !this.isStopped && this.failure === undefined && this.state !== 'ended';
  }

  /** From the first call on, an abort closes the source at once, even while nobody waits for an item. */
  start(): void {
    if (this.isStarted || this.isStopped) return;
    this.isStarted = true;
    if (this.signal?.aborted) this.abort();
    else this.signal?.addEventListener('abort', this.abort);
  }

  /**
   * Asks for the next item. Give the outcome to `accept`, or its error to `noteFailure`. They are separate steps because
   * a promise of the pump's own for each item would cost 6% in the benchmark `partial`.
   */
  request(): Pulled | Promise<Pulled> {
    this.state = 'pulling';
    return this.supply.next();
  }

  /** Returns whether an item has come, and not the end. */
  accept({ done }: Pulled): boolean {
    this.state = done ? 'ended' : 'idle';
    return !done;
  }

  /** Keeps the first error for `throwFailure`. A source whose `next` has failed has ended, and is not cancelled. */
  noteFailure(error: unknown): void {
    if (this.state === 'pulling') this.state = 'ended';
    if (!this.isStopped) this.failure ??= { error };
  }

  /** Throws the error or the abort's reason that has been kept, once. */
  throwFailure(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure !== undefined) throw failure.error;
  }

  throwIfAborted(): void {
    if (this.signal?.aborted) throw this.signal.reason;
  }

  /** Resolves at the next `wake`, or when the pump stops. Only one caller may wait. */
  wait(): Promise<void> {
    return this.isStopped ? Promise.resolve() : new Promise((resolve) => (this.resume = resolve));
  }

  wake(): void {
    this.resume?.();
  }

  /** Closes the source without waiting for that. A failure that has been kept stays. */
  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.signal?.removeEventListener('abort', this.abort);
    this.closing = this.supply.close(this.state);
    this.closing.catch(() => {});
    this.wake();
  }

  /** Closes the source for a consumer that wants nothing more, not even a failure. */
  async close(): Promise<void> {
    this.failure = undefined;
    this.stop();
    await this.closing;
  }

  /** Closes the source, and throws this error even if the closing fails too. */
  async fail(error: unknown): Promise<never> {
    await this.close().catch(() => {});
    throw error;
  }

  /** Runs a consumer, and closes the source however that ends. */
  run(consume: () => Promise<void>): Promise<void> {
    return consume().then(
      () => this.close(),
      (error) => this.fail(error),
    );
  }

  private readonly abort = (): void => {
    const reason: unknown = this.signal?.reason;
    this.failure = { error: reason };
    this.stop();
    this.onAbort?.(reason);
  };
}
