import { Byte, isCloser } from '../../engine/bytes.js';
import type { Window } from '../../stream/window.js';
import type { Plan } from './plan.js';
import type { Scan } from './scanner.js';

/** A batch and its tape stay in the second-level cache. Set by the log file as whole records. */
export const BATCH_BYTES = 256 << 10;
/** A filter makes few records of a batch, so what each batch costs counts for more. Set by the benchmark `ndjson-where`. */
const FILTERED_BATCH_BYTES = 1 << 20;
/** Batches start again from this size after a bad record, so that a run of them is not scanned over and over. */
const LEAST_BYTES = 256;
/** A batch doubles up to this size in search of a record's end. */
const MOST_BYTES = 16 << 20;

export function usualBatchBytes({ givesCandidates, route }: Plan): number {
  return givesCandidates || route?.checks !== undefined ? FILTERED_BATCH_BYTES : BATCH_BYTES;
}

function isDelimiter(byte: number): boolean {
  return byte <= Byte.Space || byte === Byte.Comma || byte === Byte.Quote || isCloser(byte);
}

/** Chooses how much of the window the next scan gets, from how the last ones went. */
export class BatchSize {
  bytes: number;
  private readonly usual: number;

  constructor(usual: number) {
    this.bytes = this.usual = usual;
  }

  restart(): void {
    this.bytes = LEAST_BYTES;
  }

  /** Doubles the size for a record that has not ended, unless it has reached `most`. Returns whether it did. */
  grow(most: number): boolean {
    const mayGrow = this.bytes < Math.min(most, MOST_BYTES);
    if (mayGrow) this.bytes *= 2;
    return mayGrow;
  }

  /** Adapts to a scan that has taken records. Without one, the size only returns toward the usual. */
  follow(scan?: Scan): void {
    const limit = scan !== undefined && scan.count > 4 ? this.usual : Math.max(this.bytes, this.usual);
    this.bytes = Math.min(scan?.hungry === false ? Math.max(scan.text.bytes, LEAST_BYTES) : 2 * this.bytes, limit);
  }

  /** Where to end a batch: if possible after a line, and never inside a number, a literal or a character. */
  cut(window: Window): number {
    const { bytes, start, size } = window;
    let end = Math.min(size, this.bytes);
    const lineFeed = window.view(0, end).lastIndexOf(Byte.LineFeed);
    const found = lineFeed >= 0 ? lineFeed : window.find(Byte.LineFeed, end, Math.min(size, 4 * this.bytes));
    if (found >= 0) return found + 1;
    while (end > 1 && !isDelimiter(bytes[start + end - 1])) end--;
    return end;
  }
}
