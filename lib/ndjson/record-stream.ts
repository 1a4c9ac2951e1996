// Drives every stream. It moves chunks into the window, asks a framer what comes next, and has the core scan it.
// Where the input has to be waited for, it reads ahead, and a lane scans the next batch while this one is delivered.
import { type Lane, lanes } from '../async/lane.js';
import { host } from '../engine/host.js';
import { isJsonError } from '../errors/classes.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import { Window } from '../stream/window.js';
import type { Batch } from './batch/batch.js';
import { BatchScanner, type Scan } from './batch/scanner.js';
import { BATCH_BYTES, type Framer, type ScanTaker } from './framer.js';
import type { Plan } from './options.js';
import { Splitter } from './splitter.js';
import { EventSplitter } from './sse.js';
import { Validation } from './validation.js';

/** Where the input comes from. */
export interface Supply {
  /** Whether the next chunk is worth asking for before it is needed. */
  readonly readsAhead: boolean;
  /** Whether chunks are never long in coming, so that a batch may as well wait until it is full. */
  readonly isPrompt: boolean;
  /** The cores that the input takes, as gzip does. A lane that has to share one only slows the stream. */
  readonly busyCores?: number;
  /** For `onProgress`: the size of the input, and how much of it has been read at an offset of its content. */
  readonly totalBytes?: number | undefined;
  progressAt?(offset: number): number;
  /** Gives the next chunk, or undefined at the end. While the framer is idle it may give a scan of the next lines. */
  read(): Promise<Chunk | Scan | undefined>;
  /** Throws if something was wrong with the input that did not shorten it. It is called after the last record. */
  checkEnd?(): void;
  /** Tells the supply that its last chunk is no longer needed. */
  onCopied?(): void;
  /** Closes the input. It is called once, perhaps during a `read`, and perhaps before any. */
  close(): Promise<void>;
}

/** The supply for an input that is all there. Nothing is ever read from it. */
export function wholeInput(input: Chunk, decoder: ChunkDecoder): Supply {
  decoder.hold(input);
  decoder.finish();
  const nothing = async (): Promise<undefined> => undefined;
  return { readsAhead: false, isPrompt: false, totalBytes: input.length, read: nothing, close: nothing };
}

/** A smaller batch does not repay waking a thread. Set by the log file in the 64 KiB chunks of a Node stream. */
const LEAST_FOR_LANE = 128 << 10;

/** `advance` returns this when nothing can be done until a chunk has come or a lane has finished. */
const WAIT = Symbol('wait');

function splitterFor(window: Window, plan: Plan): Framer {
  return plan.isSse ? new EventSplitter(window, plan) : new Splitter(window, plan);
}

export class StreamDriver<F extends Framer = Framer> {
  /** Whether the stream has been aborted or closed. No record is delivered after that. */
  stopped = false;
  readonly plan: Plan;
  readonly decoder: ChunkDecoder;
  readonly scanner: BatchScanner;
  readonly framer: F;
  private readonly window: Window;
  private readonly supply: Supply;
  private readonly validation: Validation | undefined;
  /** The scan whose records are being delivered. */
  private current: Scan | undefined = undefined;
  private reported = { bytes: 0, records: 0 };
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

  /** `frame` makes the framer that cuts up the window. Without it, the stream is one of records. */
  constructor(given: Plan, open: (driver: StreamDriver) => Supply, frame?: (window: Window, plan: Plan) => F) {
    const plan = given.forDocuments();
    this.plan = plan;
    this.window = new Window(plan.settings.flags);
    this.decoder = new ChunkDecoder(this.window, plan.settings);
    this.scanner = new BatchScanner(plan, this.window);
    this.framer = (frame ?? splitterFor)(this.window, given) as F;
    this.supply = open(this);
    this.signal = plan.settings.signal;
    this.validation = given.validator && new Validation(this, given, given.validator);
  }

  /** The most lanes to use at once. */
  get threads(): number {
    const { threads, hasColumns } = this.plan;
    if (host.isWasm) return 0;
    if (threads !== undefined) return threads;
    return host.coreCount() <= (this.supply.busyCores ?? 0) + 1 ? 0 : hasColumns ? host.coreCount() : 1;
  }

  /** The next batch of a `wholeInput`, or undefined at the end. */
  nextNow(): Batch | undefined {
    return this.validation === undefined ? this.nextUnvalidatedNow() : this.validation.nextNow();
  }

  nextUnvalidatedNow(): Batch | undefined {
    this.useLanes = false;
    if (this.signal?.aborted) throw this.signal.reason;
    this.endBatch();
    return this.advance() as Batch | undefined;
  }

  /**
   * Gives the next batch, or undefined at the end. Calls must not overlap. After the end or an error, the supply has
   * been closed.
   */
  next(): Promise<Batch | undefined> {
    return this.validation === undefined ? this.nextUnvalidated() : this.validation.next();
  }

  async nextUnvalidated(): Promise<Batch | undefined> {
    try {
      if (!this.started) this.listen();
      if (!this.stopped) this.endBatch();
      for (let batch = this.advance(); batch !== undefined; batch = this.advance()) {
        if (batch !== WAIT) return batch;
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } catch (error) {
      return this.fail(this.causeOf(error));
    }
    await this.close();
    return undefined;
  }

  /** Returns the error to report. If a record is cut off because the file is damaged, that is the file's error. */
  private causeOf(error: unknown): unknown {
    try {
      if (isJsonError(error) && error.code === 'TRUNCATED' && this.window.ended) this.supply.checkEnd?.();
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

  /** Does all that can be done without waiting, up to the next batch. */
  private advance(): Batch | typeof WAIT | undefined {
    const { window, framer, decoder } = this;
    const scans = framer.scans as ScanTaker;
    while (!this.stopped) {
      this.fill();
      const { scanned, supplied } = this;
      let batch: Batch | undefined;
      if (scanned !== undefined || supplied !== undefined) {
        this.current = scanned ?? supplied;
        this.scanned = this.supplied = undefined;
        batch = scanned === undefined ? scans.bypass(supplied as Scan) : scans.accept(scanned);
      } else if (this.lane !== undefined || (this.pulling && this.supply.isPrompt && window.size <= framer.reach)) {
        return WAIT;
      } else {
        const step = framer.step();
        if (step.next === 'deliver') return step.batch;
        if (step.next === 'scan') {
          if (this.startLane(step.size)) continue;
          this.current = this.scanner.here(step.size);
          batch = scans.accept(this.current);
        } else if (window.ended) {
          this.endBatch();
          this.supply.checkEnd?.();
          return undefined;
        } else if (!decoder.isEmpty) {
          decoder.pour(window.size + 1);
        } else if (this.failure === undefined) {
          this.pull();
          return WAIT;
        } else {
          // One more round deals with what was waiting for the rest of its line.
          if (window.failed) throw this.failure.error;
          decoder.fail();
        }
      }
      if (batch === undefined) continue;
      if (this.useLanes) this.fill();
      if (this.useLanes && window.size >= LEAST_FOR_LANE) this.startLane(scans.ahead());
      return batch;
    }
    if (this.signal?.aborted) throw this.signal.reason;
    return undefined;
  }

  /** Frees the last batch and reports progress. It runs after each batch has been delivered, and at the end. */
  private endBatch(): void {
    if (this.current !== undefined) this.scanner.recycle(this.current);
    this.current = undefined;
    const { onProgress } = this.plan;
    if (onProgress === undefined) return;
    const { offset } = this.window.place;
    const progress = { bytes: this.supply.progressAt?.(offset) ?? offset, records: this.framer.tally.delivered };
    if (progress.bytes === this.reported.bytes && progress.records === this.reported.records) return;
    this.reported = progress;
    onProgress({ bytes: progress.bytes, totalBytes: this.supply.totalBytes, records: progress.records });
  }

  /** Tops the window up to a batch and, for a lane, the one after it. */
  private fill(): void {
    const { decoder, window } = this;
    const wanted = this.framer.reach + (this.useLanes ? BATCH_BYTES : 1);
    decoder.pour(wanted);
    if (!decoder.isEmpty) return;
    if (this.holding) {
      this.holding = false;
      this.supply.onCopied?.();
    }
    if (this.supply.readsAhead && window.size < wanted) this.pull();
  }

  private pull(): void {
    if (this.pulling || this.stopped || this.failure !== undefined || this.window.ended) return;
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
    const { decoder } = this;
    this.pulling = false;
    if (this.stopped) return;
    if (arrival === undefined) decoder.finish();
    else if (typeof arrival === 'string' || ArrayBuffer.isView(arrival)) decoder.hold(arrival);
    else this.supplied = arrival;
    this.holding = true;
    this.fill();
    this.wake?.();
  }

  /** Starts a scan on a lane, if that is worth it and one is free. The lane is given back as soon as it has finished. */
  private startLane(size: number): boolean {
    const { scanner } = this;
    const lane = size >= LEAST_FOR_LANE && this.useLanes && this.threads !== 0 ? lanes.take() : undefined;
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
