import { coreCount } from '../bridge/cores.js';
import type { Batch } from './batch.js';
import { Intake } from './intake.js';
import type { Plan } from './options.js';
import { type Scan, Scanner } from './scan.js';
import { BATCH_BYTES, Splitter } from './splitter.js';
import { Window } from './window.js';

/** The parts of one stream, whether or not it waits for its input. */
export class Reading {
  readonly plan: Plan;
  readonly window: Window;
  readonly intake: Intake;
  readonly scanner: Scanner;
  readonly splitter: Splitter;
  /** For `onProgress`. */
  totalBytes: number | undefined = undefined;
  bytesOf = (offset: number): number => offset;
  /** Cores that the input takes, as gzip does. A lane that has to share one only slows the stream. */
  busyCores = 0;
  private reported = { bytes: 0, records: 0 };
  /** The scan whose records are being delivered. */
  private current: Scan | undefined = undefined;

  constructor(plan: Plan) {
    this.plan = plan;
    this.window = new Window(plan.settings.flags);
    this.intake = new Intake(this.window, plan.settings);
    this.scanner = new Scanner(plan, this.window);
    this.splitter = new Splitter(this.window, plan);
  }

  /** The most lanes to use at once. */
  get threads(): number {
    const { threads, hasColumns } = this.plan;
    if (threads !== undefined) return threads;
    return coreCount() <= this.busyCores + 1 ? 0 : hasColumns ? coreCount() : 1;
  }

  /** How much the window should have: a batch, and the one after it. */
  get wanted(): number {
    return this.splitter.reach + BATCH_BYTES;
  }

  accept(scan: Scan, bypasses = false): Batch | undefined {
    this.current = scan;
    return bypasses ? this.splitter.bypass(scan) : this.splitter.accept(scan);
  }

  /** After the records of a batch have been delivered, and at the end. */
  endBatch(): void {
    if (this.current !== undefined) this.scanner.recycle(this.current);
    this.current = undefined;
    const { onProgress } = this.plan;
    if (onProgress === undefined) return;
    const bytes = this.bytesOf(this.window.place.offset);
    const records = this.splitter.delivered;
    if (bytes === this.reported.bytes && records === this.reported.records) return;
    this.reported = { bytes, records };
    onProgress({ bytes, totalBytes: this.totalBytes, records });
  }
}
