// Where a stream is, in the terms of its input. The core sees only UTF-8.
import { addon } from '../bridge/addon.js';
import { createDecoder, offsetOfUnit } from '../input/decoders.js';
import type { Count, Origin } from '../input/source.js';
import { ByteQueue } from './queue.js';

/** Measures text in the input's own bytes or units. */
export interface Ruler {
  /** The size of the text that begins at `offset` of the input. */
  size(offset: number, text: Count): number;
  /** A ruler that goes on serving the input that has come so far, whatever becomes of this one. */
  frozen(): Ruler;
}

function evenRuler(size: (text: Count) => number): Ruler {
  const ruler: Ruler = { size: (_, text) => size(text), frozen: () => ruler };
  return ruler;
}

export const IN_BYTES: Ruler = evenRuler((text) => text.bytes);
export const IN_UNITS: Ruler = evenRuler((text) => text.units);
export const IN_UTF16: Ruler = evenRuler((text) => 2 * text.units);

/** No character of any encoding is longer. */
const LONGEST_CHARACTER = 8;

/** For an encoding whose characters differ in width. It keeps the input's bytes, and decodes them again. */
export class DecodingRuler implements Ruler {
  private readonly encoding: string;
  private readonly input = new ByteQueue(false);
  /** Of the first byte that is kept. */
  private offset: number;

  constructor(encoding: string, offset: number) {
    this.encoding = encoding;
    this.offset = offset;
  }

  /** Keeps more of the input, and lets go of what lies before `needed`. */
  add(bytes: Uint8Array, needed: number): void {
    this.input.start += needed - this.offset;
    this.offset = needed;
    this.input.append(bytes);
  }

  size(offset: number, text: Count): number {
    const { input, encoding } = this;
    const from = offset - this.offset;
    const bytes = input.view(from, Math.min(from + LONGEST_CHARACTER * (text.units + 1), input.size));
    const same = encoding === 'utf-8' && text.bytes <= bytes.length && addon.isUtf8(bytes.subarray(0, text.bytes));
    return same ? text.bytes : offsetOfUnit(bytes, () => createDecoder(encoding, true), text.units);
  }

  frozen(): Ruler {
    const copy = new DecodingRuler(this.encoding, this.offset);
    Object.assign(copy.input, this.input);
    return copy;
  }
}

export class Place {
  readonly ruler: Ruler;
  readonly offset: number;
  readonly lineFeeds: number;
  /** Characters since the last line feed. */
  readonly column: number;

  constructor(ruler: Ruler, offset: number, lineFeeds = 0, column = 0) {
    this.ruler = ruler;
    this.offset = offset;
    this.lineFeeds = lineFeeds;
    this.column = column;
  }

  after(text: Count): Place {
    const { ruler, offset } = this;
    const column = text.lineFeeds === 0 ? this.column + text.column : text.column;
    return new Place(ruler, offset + ruler.size(offset, text), this.lineFeeds + text.lineFeeds, column);
  }

  /** The same place, to be used after the stream has moved on. */
  frozen(): Place {
    return new Place(this.ruler.frozen(), this.offset, this.lineFeeds, this.column);
  }

  /** For a source that begins here. */
  origin(record: number | undefined): Origin {
    return (before) => {
      const { offset, lineFeeds, column } = this.after(before);
      const details = { offset, line: lineFeeds + 1, column: column + 1 };
      return record === undefined ? details : { ...details, record };
    };
  }
}
