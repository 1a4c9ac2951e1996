// Makes batches of records of a pump's window. It asks a framer what comes next, and has the core scan that. Where the
// input has to be waited for, a lane scans the next batch while this one is delivered.
import { type Lane, lanes } from '../async/lane.js';
import { host } from '../engine/host.js';
import { ChunkPump, type ChunkSupply, NoResult, type WindowReader } from '../stream/chunk-pump.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import type { Batch } from './batch/batch.js';
import type { Plan } from './batch/plan.js';
import { BatchScanner, type Scan } from './batch/scanner.js';
import { filtered } from './filter/filtering.js'; // Loads at first use.
import { type BatchSource, type Framer, type ScanTaker, Tally } from './framer.js';
import { RecordWindow } from './record-window.js';
import { ArraySplitter } from './select/array-at.js';
import { Selection } from './select/selection.js';
import { Splitter } from './splitter.js';
import { EventSplitter } from './sse.js';
import { Validation } from './validation.js';

/** An input that is all there, or a function that makes the supply of one. */
export type StreamInput = Chunk | ((stream: RecordStream) => ChunkSupply);

/** A smaller batch does not repay waking a thread. Set by the log file in the 64 KiB chunks of a Node stream. */
const LEAST_FOR_LANE = 128 << 10;

/** This thread takes a third of the time of a filter, so it could not keep up with more lanes. */
const MOST_FOR_FILTER = 3;

function framerClassOf({ format, selects }: Plan): new (window: RecordWindow, plan: Plan, tally: Tally) => Framer {
  if (format.framer === 'events') return EventSplitter;
  return selects ? Selection : format.isArray ? ArraySplitter : Splitter;
}

export class RecordStream implements BatchSource, WindowReader<Batch> {
  readonly tally = new Tally();
  readonly plan: Plan;
  readonly decoder: ChunkDecoder;
  readonly scanner: BatchScanner;
  readonly framer: Framer;
  readonly pump: ChunkPump;
  private readonly reported = { bytes: 0, records: 0 };
  /** The scan whose records are being delivered. */
  private current: Scan | undefined = undefined;
  /** A scan from another thread, and the method of the framer that takes it. */
  private ready: { readonly scan: Scan; readonly take: 'accept' | 'bypass' } | undefined = undefined;
  private lane: 'allowed' | 'scanning' | 'forbidden' = 'allowed';

  constructor(given: Plan, input: StreamInput) {
    this.plan = given.forDocuments();
    const { signal, flags } = this.plan.settings;
    const window = new RecordWindow(flags);
    this.decoder = new ChunkDecoder(this.plan.settings, window);
    this.scanner = new BatchScanner(this.plan, window);
    this.framer = new (framerClassOf(given))(window, given, this.tally);
    this.pump =
      typeof input === 'function'
        ? new ChunkPump(input(this), this.decoder, signal)
        : ChunkPump.ofWhole(input, this.decoder, signal);
  }

  get reach(): number {
    return this.framer.reach;
  }

  get hasResult(): boolean {
    return this.ready !== undefined;
  }

  /** The most lanes to use at once. A lane that has to share a core with the input's own work only slows the stream. */
  get threads(): number {
    const { threads, hasColumns, givesCandidates } = this.plan;
    if (host.isWasm) return 0;
    if (threads !== undefined) return threads;
    const cores = host.coreCount();
    if (cores <= (this.pump.supply.busyCores ?? 0) + 1) return 0;
    return hasColumns ? cores : givesCandidates ? Math.min(cores, MOST_FOR_FILTER) : 1;
  }

  nextNow(): Batch | undefined {
    this.lane = 'forbidden';
    this.endBatch();
    return this.pump.nextNow(this);
  }

  next(): Promise<Batch | undefined> {
    this.endBatch();
    return this.pump.next(this);
  }

  /** Takes a scan of the next lines of the input, which will never be in the window. The framer must be idle. */
  bypass(scan: Scan): void {
    this.ready = { scan, take: 'bypass' };
  }

  step(): Batch | NoResult {
    const { framer, ready } = this;
    this.ready = undefined;
    if (ready !== undefined) return this.take(ready.scan, ready.take);
    if (this.lane === 'scanning') return NoResult.Waiting;
    const action = framer.step();
    if (action.next === 'deliver') return action.batch;
    if (action.next === 'scan') {
      return this.startLane(action.size) ? NoResult.Again : this.take(this.scanner.here(action.size), 'accept');
    }
    if (this.decoder.window.ended) this.endBatch();
    return NoResult.Hungry;
  }

  private take(scan: Scan, how: 'accept' | 'bypass'): Batch | NoResult {
    const scans = this.framer.scans as ScanTaker;
    this.current = scan;
    const batch = scans[how](scan);
    if (batch === undefined || this.lane === 'forbidden') return batch ?? NoResult.Again;
    this.pump.fill(this.reach);
    if (this.decoder.window.size >= LEAST_FOR_LANE) this.startLane(scans.ahead());
    return batch;
  }

  /** Frees the last batch and reports progress. It runs after each batch has been delivered, and at the end. */
  private endBatch(): void {
    const { pump, reported } = this;
    const { onProgress } = this.plan;
    if (this.current !== undefined) this.scanner.recycle(this.current);
    this.current = undefined;
    if (onProgress === undefined || pump.isStopped || pump.signal?.aborted) return;
    const { offset } = this.decoder.window.place;
    const [bytes, records] = [pump.supply.progressAt?.(offset) ?? offset, this.tally.delivered];
    if (bytes === reported.bytes && records === reported.records) return;
    Object.assign(reported, { bytes, records });
    onProgress({ bytes, totalBytes: pump.supply.totalBytes, records });
  }

  /** Starts a scan on a lane, if that is worth it and one is free. The lane is given back as soon as it has finished. */
  private startLane(size: number): boolean {
    const lane = size >= LEAST_FOR_LANE && this.lane === 'allowed' && this.threads !== 0 ? lanes.take() : undefined;
    if (lane !== undefined) void this.scanOn(lane, size);
    return lane !== undefined;
  }

  private async scanOn(lane: Lane, size: number): Promise<void> {
    const { scanner, pump } = this;
    try {
      this.lane = 'scanning';
      await scanner.start(lane, size);
      if (!pump.isStopped) this.ready = { scan: scanner.collect(lane), take: 'accept' };
      this.lane = 'allowed';
    } catch {
      // Memory ran out. This thread scans the bytes again, and reports it in its turn.
      this.lane = 'forbidden';
    }
    lane.release();
    pump.wake();
  }
}

/** Opens a stream of records, with the stages that `where` and a Standard Schema need. A route tests its own matches. */
export function openBatches(plan: Plan, input: StreamInput): BatchSource {
  const source =
    plan.where === undefined || plan.route !== undefined
      ? new RecordStream(plan, input)
      : filtered(new RecordStream(plan.forTests().with({ givesCandidates: true }), input), plan);
  return plan.validator === undefined ? source : new Validation(source, plan, plan.validator);
}
