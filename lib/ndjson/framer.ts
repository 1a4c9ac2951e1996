// What the stages of a stream of records need of each other.
import type { Pump } from '../stream/pump.js';
import type { Batch } from './batch/batch.js';
import type { Scan } from './batch/scanner.js';

/** What the stream is to do: deliver a batch, scan the window's start and give that to `accept`, or get more input. */
export type Action =
  | { readonly next: 'deliver'; readonly batch: Batch }
  | { readonly next: 'scan'; readonly size: number }
  | { readonly next: 'fill' };

export const FILL: Action = { next: 'fill' };

/** Counts the records of a stream so far. */
export class Tally {
  /** The number of records so far, good and bad, which is also the number of the next one. */
  index = 0;
  delivered = 0;

  /** Counts good records, and returns the number of the first. */
  deliver(count: number): number {
    this.delivered += count;
    this.index += count;
    return this.index - count;
  }
}

/** Gives the batches of a stream, and undefined at its end. Calls must not overlap, and the consumer closes the pump. */
export interface BatchSource {
  readonly pump: Pump;
  readonly tally: Tally;
  next(): Promise<Batch | undefined>;
  /** This is for an input that is all there. */
  nextNow(): Batch | undefined;
}

/** Cuts a window into records. It does no input or output, and never waits. */
export interface Framer {
  /** About how many bytes it would like the window to have. */
  readonly reach: number;
  /**
   * Decides what comes next, and reports bad records to `onError` or throws. `fill` from a window that has ended means
   * that all is done.
   */
  step(): Action;
  /** Only a framer that has this asks for scans. */
  readonly scans?: ScanTaker;
}

/** A framer's part in scans of whole records, which the stream may run on other threads. */
export interface ScanTaker {
  /** Whether whole lines may be read elsewhere and given to `bypass`. */
  readonly isIdle: boolean;
  /** The size of the next scan, if that is what comes next, or else 0. Users see no effect of it. */
  ahead(): number;
  /** Takes a scan of the window's start. */
  accept(scan: Scan): Batch | undefined;
  /** Takes a scan of whole lines that would have come next, while the window is empty. */
  bypass(scan: Scan): Batch | undefined;
}
