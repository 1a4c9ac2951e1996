import { addon } from '../bridge/addon.js';
import type { ErrorDetails } from '../errors.js';
import { Byte } from './bytes.js';

/** How much text lies before a place. */
export interface Count {
  bytes: number;
  /** UTF-16 units. */
  units: number;
  lineFeeds: number;
  /** Characters since the last line feed. */
  column: number;
}

/** Turns a place in the UTF-8 that was scanned into a place in what the user gave. */
export type Origin = (before: Count) => ErrorDetails;

export function placeAt(offset: number, before: Count): ErrorDetails {
  return { offset, line: before.lineFeeds + 1, column: before.column + 1 };
}

export const FROM_BYTES: Origin = (before) => placeAt(before.bytes, before);

/** Adds a range of `size` bytes that the core has counted. Its three figures begin at `at`, as in `Report`. */
export function addCount(before: Count, size: number, figures: Float64Array, at: number): Count {
  return {
    bytes: before.bytes + size,
    units: before.units + figures[at + 2],
    lineFeeds: before.lineFeeds + figures[at],
    column: (figures[at] === 0 ? before.column : 0) + figures[at + 1],
  };
}

/** Shorter text is not worth a native call. */
const SHORT_TEXT = 32;
const figures = new Float64Array(3);
const figureBytes = new Uint8Array(figures.buffer);

/** Adds a range of UTF-8 to a count. */
export function countText(bytes: Uint8Array, start: number, end: number, before: Count): Count {
  if (end - start > SHORT_TEXT && end <= bytes.length) {
    addon.count(bytes, start, end, figureBytes);
    return addCount(before, end - start, figures, 0);
  }
  let { units, lineFeeds, column } = before;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if ((byte & 0xc0) === 0x80) continue;
    units += byte >= 0xf0 ? 2 : 1;
    column++;
    if (byte === Byte.LineFeed) {
      lineFeeds++;
      column = 0;
    }
  }
  return { bytes: before.bytes + end - start, units, lineFeeds, column };
}

export const NOTHING: Count = { bytes: 0, units: 0, lineFeeds: 0, column: 0 };

const CHECKPOINT_BYTES = 4096;

/** One document as UTF-8, ready to scan. */
export class Source {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  /** The flags of the settings, and `Flag.TrustUtf8` if it applies. */
  readonly flags: number;
  private readonly origin: Origin;
  /** Counts at even steps, so that many errors in one document do not each count from its start. */
  private checkpoints: Count[] | undefined;

  constructor(bytes: Uint8Array, start: number, end: number, flags: number, origin: Origin) {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    this.flags = flags;
    this.origin = origin;
    this.checkpoints = undefined;
  }

  /** Where the byte at `position` of `bytes` is in the user's input. */
  locate(position: number): ErrorDetails {
    this.checkpoints ??= [NOTHING];
    const { bytes, start, checkpoints } = this;
    const step = Math.floor((position - start) / CHECKPOINT_BYTES);
    while (checkpoints.length <= step) {
      const last = checkpoints[checkpoints.length - 1];
      checkpoints.push(countText(bytes, start + last.bytes, start + last.bytes + CHECKPOINT_BYTES, last));
    }
    return this.origin(countText(bytes, start + step * CHECKPOINT_BYTES, position, checkpoints[step]));
  }

  /** A source of the same length with other bytes, whose places are still those of this one. */
  edited(bytes: Uint8Array, flags: number): Source {
    return new Source(bytes, 0, bytes.length, flags, (before) => this.locate(this.start + before.bytes));
  }
}
