import { isSpace, UTF8_MARK } from '../engine/bytes.js';
import { DOCUMENT_HINTS, type Hints } from '../errors/causes.js';
import type { Count } from '../errors/positions.js';
import { type RecordContext, Source } from '../input/source.js';
import { Window } from '../stream/window.js';

const ARRAY_HINTS: Hints = { ...DOCUMENT_HINTS, severalDocuments: 'arrayAt reads one document' };
export const RECORD_HINTS: Hints = {
  cutOff: DOCUMENT_HINTS.cutOff,
  severalDocuments: "The line seems to hold several documents, which format: 'concatenated' allows",
  commaBetween: "For records with commas between them, pass format: 'comma'",
};
const LINE_ENDS = "The line ends inside its record. For indented JSON use format: 'concatenated', or arrayAt";

/** A window that also knows the layout of its first line, and what the errors of its first record should suggest. */
export class RecordWindow extends Window {
  /** The end of a line whose rest is known not to be prose. Like `passed`, it counts from the start of the stream. */
  proseFreeUntil = 0;
  /** The number of blanks before the window's start on its line, or 0 if anything else lies there. */
  indent = 0;

  get beginsLine(): boolean {
    return this.place.column === this.indent;
  }

  /** How many of the three bytes of a byte-order mark stand at an offset. */
  markAt(offset: number): number {
    let matched = 0;
    while (matched < UTF8_MARK.length && this.at(offset + matched) === UTF8_MARK[matched]) matched++;
    return matched;
  }

  override bypass(text: Count): void {
    super.bypass(text);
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

  /** Returns the first `size` bytes as a source, which is valid until the window changes. `before` is as in `Hints`. */
  source(size: number, record: number | undefined, before?: number): Source {
    const { number, hints } = this.contextOf(size, record);
    const context = { number, hints: { ...hints, before } };
    return new Source(this.bytes, this.start, this.start + size, this.flags, this.place, context);
  }

  /** Returns the number and the hints for the errors of the record in the first `size` bytes. */
  contextOf(size: number, number: number | undefined): RecordContext {
    const hints = { ...(number === undefined ? ARRAY_HINTS : RECORD_HINTS), misfit: this.misfit };
    return { number, hints: isSpace(this.at(size) ?? 0) ? { ...hints, cutOff: LINE_ENDS } : hints };
  }
}
