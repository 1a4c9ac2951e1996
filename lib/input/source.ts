import type { Steps } from '../engine/steps.js';
import type { Hints } from '../errors/causes.js';
import type { ErrorDetails } from '../errors/classes.js';
import type { ScannedText } from '../errors/messages.js';
import { type Place, PlaceFinder } from '../errors/positions.js';

/** What the errors of a stream's record need to know. */
export interface RecordContext {
  /** The number of the record. It is undefined in the document around the array of `arrayAt`. */
  readonly number: number | undefined;
  readonly hints: Hints;
}

/** One document as UTF-8, ready to scan. */
export class Source implements ScannedText {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  /** The flags of the settings, and `Flag.TrustUtf8` if it applies. */
  readonly flags: number;
  /** For JSON with comments, in whose `bytes` they are blanked: the text as it was written. */
  written: Source | undefined;
  /** Where `start` is in the user's input. */
  private readonly origin: Place;
  private readonly record: RecordContext | undefined;
  private finder: PlaceFinder | undefined;

  constructor(bytes: Uint8Array, start: number, end: number, flags: number, origin: Place, record?: RecordContext) {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    this.flags = flags;
    this.written = undefined;
    this.origin = origin;
    this.record = record;
    this.finder = undefined;
  }

  get hints(): Hints | undefined {
    return this.record?.hints;
  }

  /** Where the byte at `position` of `bytes` is in the user's input. */
  *locate(position: number): Steps<ErrorDetails> {
    return (yield* this.places().find(position - this.start)).details(this.record?.number);
  }

  /** A source of the same length with other bytes, whose places are still those of this one. */
  edited(bytes: Uint8Array, written = this.written): Source {
    const copy = new Source(bytes, 0, bytes.length, this.flags, this.origin, this.record);
    copy.written = written;
    copy.finder = this.places();
    return copy;
  }

  /** The same text, as a record of a stream. */
  inRecord(record: RecordContext): Source {
    return new Source(this.bytes, this.start, this.end, this.flags, this.origin, record);
  }

  private places(): PlaceFinder {
    this.finder ??= new PlaceFinder(this.bytes, this.start, this.origin);
    return this.finder;
  }
}
