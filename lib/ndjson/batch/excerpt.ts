import { copyOf, copyRange } from '../../engine/bytes.js';
import type { Reused } from '../../engine/memory.js';
import { type Count, countText, IN_BYTES, NOTHING, type Place } from '../../errors/positions.js';
import { Source } from '../../input/source.js';
import type { Window } from '../../stream/window.js';
import { RECORD_HINTS } from '../record-window.js';

/** A record as the input has it, and the offsets at which it begins and ends. */
export interface Written {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  /** The type of its server-sent event. */
  readonly event?: string | undefined;
}

/**
 * A copy of the bytes that a window begins with, so that the records in them can be placed after the window has moved
 * on. Its methods are quick while `start` does not go back.
 */
export class Excerpt {
  readonly bytes: Uint8Array;
  private readonly first: Place;
  private readonly hasNoLineFeed: boolean;
  /** The last place that was asked for. */
  private place: Place;
  private position = 0;

  constructor(bytes: Uint8Array, place: Place, text: Count) {
    this.bytes = bytes;
    this.first = this.place = place.frozen();
    this.hasNoLineFeed = text.lineFeeds === 0;
  }

  /** Copies the text that a window begins with, into `space` if there is one. */
  static of(window: Window, text: Count, space?: Reused): Excerpt {
    const bytes = space?.room(text.bytes).bytes ?? copyOf(window.view(0, text.bytes));
    if (space !== undefined) copyRange(window.bytes, window.start, window.start + text.bytes, bytes, 0);
    return new Excerpt(bytes, window.place, text);
  }

  placeAt(start: number): Place {
    if (start < this.position) [this.place, this.position] = [this.first, 0];
    if (start !== this.position) this.place = this.place.after(countText(this.bytes, this.position, start, NOTHING));
    this.position = start;
    return this.place;
  }

  /** Makes a source of a record, with a copy of its bytes. */
  source(start: number, size: number, flags: number, index: number): Source {
    const bytes = copyOf(this.bytes.subarray(start, start + size));
    return new Source(bytes, 0, size, flags, this.placeAt(start), { number: index, hints: RECORD_HINTS });
  }

  offsetAt(start: number): number {
    return this.first.ruler === IN_BYTES ? this.first.offset + start : this.placeAt(start).offset;
  }

  /** The size of a record in the input's own bytes or units. */
  lengthOf(start: number, size: number): number {
    const { ruler } = this.first;
    return ruler === IN_BYTES
      ? size
      : ruler.size(this.offsetAt(start), countText(this.bytes, start, start + size, NOTHING));
  }

  lineAt(start: number): number {
    return (this.hasNoLineFeed ? this.first : this.placeAt(start)).lineFeeds + 1;
  }

  written(source: Source, start: number): Written {
    const offset = this.offsetAt(start);
    return { source, start: offset, end: offset + this.lengthOf(start, source.end) };
  }
}
