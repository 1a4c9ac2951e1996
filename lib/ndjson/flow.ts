// Drives a stream whose input has to be waited for: it reads ahead, and has a lane scan the next batch while the
// records of this one are made.
import { Lane } from '../bridge/lane.js';
import { isJsonError } from '../errors.js';
import type { Batch } from './batch.js';
import type { Chunk } from './intake.js';
import type { Plan } from './options.js';
import { Reading } from './reading.js';
import type { Scan } from './scan.js';

/** Where the input comes from. */
export interface Supply {
  /** Whether the next chunk is worth asking for before it is needed. */
  readonly readsAhead: boolean;
  /** Whether chunks are never long in coming, so that a batch may as well wait until it is full. */
  readonly isPrompt: boolean;
  /** The next chunk; or, while the window is empty, a scan of the next lines; or undefined at the end. */
  read(): Promise<Chunk | Scan | undefined>;
  /** After the last record: throws if something was wrong with the input that did not shorten it. */
  checkEnd?(): void;
  /** The last chunk is no longer needed. */
  onCopied?(): void;
  /** It is called once, perhaps during a `read`, and perhaps before any. */
  close(): Promise<void>;
}

/** A smaller batch does not repay waking a thread. Set by the log file in the 64 KiB chunks of a Node stream. */
const LEAST_FOR_LANE = 128 << 10;

export class Flow {
  /** Set by an abort and by `close`. No record is delivered after it. */
  stopped = false;
  private readonly reading: Reading;
  private readonly supply: Supply;
  private readonly signal: AbortSignal | undefined;
  private useLanes = true;
  private started = false;
  private pulling = false;
  private holding = false;
  /** What went wrong with the supply. The records before it come first. */
  private failure: { error: unknown } | undefined = undefined;
  private lane: Lane | undefined = undefined;
  /** A scan of the window's start that a lane has finished, and one of lines that have not been in the window. */
  private scanned: Scan | undefined = undefined;
  private supplied: Scan | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;
  private wake: (() => void) | undefined = undefined;

  constructor(plan: Plan, open: (reading: Reading) => Supply) {
    this.reading = new Reading(plan);
    this.supply = open(this.reading);
    this.signal = plan.settings.signal;
  }

  /** Undefined at the end. One call at a time; after the end or an error, the supply has been closed. */
  async next(): Promise<Batch | undefined> {
    try {
      if (!this.started) this.listen();
      if (!this.stopped) this.reading.endBatch();
      const batch = await this.advance();
      if (batch !== undefined) return batch;
    } catch (error) {
      return this.fail(this.causeOf(error));
    }
    await this.close();
    return undefined;
  }

  /** A damaged file explains a last record that is cut off. */
  private causeOf(error: unknown): unknown {
    try {
      if (isJsonError(error) && error.code === 'TRUNCATED' && this.reading.window.ended) this.supply.checkEnd?.();
      return error;
    } catch (cause) {
      return cause;
    }
  }

  /** Closes the stream, and throws. */
  async fail(error: unknown): Promise<never> {
    await this.close().catch(() => {});
    throw error;
  }

  close(): Promise<void> {
    if (this.closing === undefined) {
      this.stopped = true;
      this.signal?.removeEventListener('abort', this.onAbort);
      this.lane?.release();
      this.lane = undefined;
      this.closing = this.supply.close();
      this.wake?.();
    }
    return this.closing;
  }

  private readonly onAbort = (): void => void this.close().catch(() => {});

  private listen(): void {
    this.started = true;
    if (this.signal?.aborted) this.onAbort();
    else this.signal?.addEventListener('abort', this.onAbort);
  }

  private async advance(): Promise<Batch | undefined> {
    const { reading } = this;
    const { window, splitter, scanner, intake } = reading;
    while (!this.stopped) {
      this.fill();
      const { scanned, supplied } = this;
      let batch: Batch | undefined;
      if (scanned !== undefined || supplied !== undefined) {
        this.scanned = this.supplied = undefined;
        batch = reading.accept((scanned ?? supplied) as Scan, scanned === undefined);
      } else if (this.lane !== undefined || (this.pulling && this.supply.isPrompt && window.size <= splitter.reach)) {
        await this.change();
      } else {
        const step = splitter.step();
        if (typeof step === 'object') return step;
        if (step !== undefined) {
          if (!this.handOver(step)) batch = reading.accept(scanner.here(step));
        } else if (window.ended) {
          reading.endBatch();
          this.supply.checkEnd?.();
          return undefined;
        } else if (!intake.isEmpty) {
          intake.pour(window.size + 1);
        } else {
          if (this.failure === undefined) {
            this.pull();
            await this.change();
          } else {
            // One more round deals with what was waiting for the rest of its line.
            if (window.failed) throw this.failure.error;
            intake.fail();
          }
        }
      }
      if (batch !== undefined) {
        this.fill();
        if (window.size >= LEAST_FOR_LANE) this.handOver(splitter.ahead());
        return batch;
      }
    }
    if (this.signal?.aborted) throw this.signal.reason;
    return undefined;
  }

  private change(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Tops the window up. */
  private fill(): void {
    const { intake, window, wanted } = this.reading;
    intake.pour(wanted);
    if (!intake.isEmpty) return;
    if (this.holding) {
      this.holding = false;
      this.supply.onCopied?.();
    }
    if (this.supply.readsAhead && window.size < wanted) this.pull();
  }

  private pull(): void {
    if (this.pulling || this.stopped || this.failure !== undefined || this.reading.window.ended) return;
    this.pulling = true;
    this.supply
      .read()
      .then((arrival) => this.receive(arrival))
      .catch((error) => {
        this.pulling = false;
        this.failure = { error };
        this.wake?.();
      });
  }

  private receive(arrival: Chunk | Scan | undefined): void {
    const { intake } = this.reading;
    this.pulling = false;
    if (this.stopped) return;
    if (arrival === undefined) intake.finish();
    else if (typeof arrival === 'string' || ArrayBuffer.isView(arrival)) intake.hold(arrival);
    else this.supplied = arrival;
    this.holding = true;
    this.fill();
    this.wake?.();
  }

  /** Starts a scan on a lane, if that is worth it and one is free. The lane is given back as soon as it has finished. */
  private handOver(size: number): boolean {
    const { scanner } = this.reading;
    const lane = size >= LEAST_FOR_LANE && this.useLanes && this.reading.threads !== 0 ? Lane.take() : undefined;
    if (lane === undefined) return false;
    this.lane = lane;
    scanner.start(lane, size).then(() => {
      if (this.stopped) return;
      try {
        this.scanned = scanner.collect(lane);
      } catch {
        // Memory ran out. This thread scans the bytes again, and reports it in its turn.
        this.useLanes = false;
      }
      this.lane = undefined;
      lane.release();
      this.wake?.();
    });
    return true;
  }
}
