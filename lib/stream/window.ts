import { ByteQueue } from '../engine/byte-queue.js';
import { isSpace, UTF8_MARK } from '../engine/bytes.js';
import { DOCUMENT_HINTS, type Hints } from '../errors/causes.js';
import { type Count, countText, IN_BYTES, NOTHING, Place } from '../errors/positions.js';
import { type RecordContext, Source } from '../input/source.js';

const ENVELOPE_HINTS: Hints = { ...DOCUMENT_HINTS, severalDocuments: 'arrayAt reads one document' };
export const RECORD_HINTS: Hints = {
  cutOff: DOCUMENT_HINTS.cutOff,
  severalDocuments: "The line seems to hold several documents, which format: 'concatenated' allows",
  commaBetween: "For records with commas between them, pass format: 'comma'",
};
const LINE_ENDS = "The line ends inside its record. For indented JSON use format: 'concatenated', or arrayAt";

/** The part of a stream that has arrived and has not been dealt with, as UTF-8. Offsets count from its start. */
export class Window extends ByteQueue {
  /** Where the start of the window is in the input. */
  place: Place = new Place(IN_BYTES, 0);
  /** Whether the input has ended, so that no more will come. */
  ended = false;
  /** Whether no more will come because the source has failed. The last record may then be cut off. */
  failed = false;
  /** The bytes of UTF-8 that have left the window. */
  passed = 0;
  /** The end of a line whose rest is known not to be prose. Like `passed`, it counts from the start of the stream. */
  proseFreeUntil = 0;
  /** The number of blanks before the window's start on its line, or 0 if anything else lies there. */
  indent = 0;
  /** The flags of the settings, and `Flag.TrustUtf8` while it applies. */
  flags: number;
  /** The encoding in which some bytes were not valid. In their place the text is not valid UTF-8. */
  misfit: string | undefined = undefined;

  constructor(flags: number) {
    super();
    this.recycles = true;
    this.flags = flags;
  }

  get isOver(): boolean {
    return this.ended || this.failed;
  }

  get beginsLine(): boolean {
    return this.place.column === this.indent;
  }

  /** How many of the three bytes of a byte-order mark stand at an offset. */
  markAt(offset: number): number {
    let matched = 0;
    while (matched < UTF8_MARK.length && this.at(offset + matched) === UTF8_MARK[matched]) matched++;
    return matched;
  }

  /** Returns the byte at an offset, or undefined past the end. */
  at(offset: number): number | undefined {
    return offset < this.size ? this.bytes[this.start + offset] : undefined;
  }

  /** Returns the offset of the first such byte in a range, or -1 if there is none. */
  find(byte: number, from: number, to = this.size): number {
    const found = from < to ? this.view(from, to).indexOf(byte) : -1;
    return found < 0 ? found : from + found;
  }

  count(size: number): Count {
    return countText(this.bytes, this.start, this.start + size, NOTHING);
  }

  placeAt(offset: number): Place {
    return this.place.after(this.count(offset));
  }

  consume(size: number): void {
    if (size !== 0) this.consumeCounted(this.count(size));
  }

  consumeCounted(text: Count): void {
    this.bypass(text);
    this.start += text.bytes;
  }

  /** Counts text that has been read without ever being in the window. */
  bypass(text: Count): void {
    this.place = this.place.after(text);
    this.passed += text.bytes;
    this.indent = 0;
  }

  /** Consumes white space, and returns the byte that the window then begins with. */
  skipSpace(): number | undefined {
    const { bytes, start, end, place, beginsLine } = this;
    let at = start;
    while (at < end && isSpace(bytes[at])) at++;
    this.consume(at - start);
    if (beginsLine || this.place.lineFeeds !== place.lineFeeds) this.indent = this.place.column;
    return this.at(0);
  }

  /**
   * Returns the first `size` bytes as a source, which is valid only until the window changes. `before` is as in
   * `Hints`.
   */
  source(size: number, record: number | undefined, before?: number): Source {
    const { number, hints } = this.contextOf(size, record);
    const context = { number, hints: { ...hints, before } };
    return new Source(this.bytes, this.start, this.start + size, this.flags, this.place, context);
  }

  /** Returns the number and the hints for the errors of the record in the first `size` bytes. */
  contextOf(size: number, number: number | undefined): RecordContext {
    const hints = { ...(number === undefined ? ENVELOPE_HINTS : RECORD_HINTS), misfit: this.misfit };
    return { number, hints: isSpace(this.at(size) ?? 0) ? { ...hints, cutOff: LINE_ENDS } : hints };
  }
}
