// Works out offsets, lines and columns. The core sees only UTF-8, so what it counts is measured again in the input's terms.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { STEP_BYTES, type Steps } from '../engine/steps.js';
import type { ErrorDetails } from './classes.js';

/** How much text lies before a place. */
export interface Count {
  bytes: number;
  /** The length of the text in UTF-16 units. */
  units: number;
  lineFeeds: number;
  /** The number of characters since the last line feed. */
  column: number;
}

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
    core.count(bytes, start, end, figureBytes);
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

/** Measures text in the input's own bytes or units. */
export interface Ruler {
  /** The size of the text that begins at `offset` of the input. */
  size(offset: number, text: Count): number;
  /** Does what `size` does in steps, for a ruler that has to decode the input again. */
  sizeInSteps?(offset: number, text: Count): Steps<number>;
  /** Returns a ruler that can still measure the input so far after this one has let go of it, as a stream moves on. */
  frozen?(): Ruler;
}

export const IN_BYTES: Ruler = { size: (_, text) => text.bytes };
export const IN_UNITS: Ruler = { size: (_, text) => text.units };
export const IN_UTF16: Ruler = { size: (_, text) => 2 * text.units };

/** A place in the input. */
export class Place {
  readonly ruler: Ruler;
  readonly offset: number;
  readonly lineFeeds: number;
  /** The number of characters since the last line feed. */
  readonly column: number;

  constructor(ruler: Ruler, offset: number, lineFeeds = 0, column = 0) {
    this.ruler = ruler;
    this.offset = offset;
    this.lineFeeds = lineFeeds;
    this.column = column;
  }

  /** The place after some text. `size` is its size in the input, if that has been measured. */
  after(text: Count, size = this.ruler.size(this.offset, text)): Place {
    const column = text.lineFeeds === 0 ? this.column + text.column : text.column;
    return new Place(this.ruler, this.offset + size, this.lineFeeds + text.lineFeeds, column);
  }

  /** Returns a version of this place that stays usable after a stream has moved on. */
  frozen(): Place {
    const ruler = this.ruler.frozen?.();
    return ruler === undefined ? this : new Place(ruler, this.offset, this.lineFeeds, this.column);
  }

  /** The fields of an error here. `record` is the number of a stream's record. */
  details(record?: number): ErrorDetails {
    const details = { offset: this.offset, line: this.lineFeeds + 1, column: this.column + 1 };
    return record === undefined ? details : { ...details, record };
  }
}

const CHECKPOINT_BYTES = 4096;

/** Finds places in some UTF-8. It keeps counts at even steps, so that many errors do not each count from the start. */
export class PlaceFinder {
  private readonly bytes: Uint8Array;
  private readonly start: number;
  private readonly origin: Place;
  private readonly checkpoints: Count[] = [NOTHING];

  /** `origin` is the place of the byte at `start`. */
  constructor(bytes: Uint8Array, start: number, origin: Place) {
    this.bytes = bytes;
    this.start = start;
    this.origin = origin;
  }

  /** The place that lies `size` bytes after the start. */
  *find(size: number): Steps<Place> {
    const { bytes, start, checkpoints, origin } = this;
    const step = Math.floor(size / CHECKPOINT_BYTES);
    while (checkpoints.length <= step) {
      const last = checkpoints[checkpoints.length - 1];
      checkpoints.push(countText(bytes, start + last.bytes, start + last.bytes + CHECKPOINT_BYTES, last));
      if (last.bytes % STEP_BYTES === 0) yield;
    }
    const before = countText(bytes, start + step * CHECKPOINT_BYTES, start + size, checkpoints[step]);
    const measuring = origin.ruler.sizeInSteps?.(origin.offset, before);
    return origin.after(before, measuring && (yield* measuring));
  }
}
