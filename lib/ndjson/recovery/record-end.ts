// Finds where a bad record ends. Its grammar cannot say, so its brackets and its layout do. docs/streams.md has the rule.
import { Byte, isCloser, isOpener, isSpace } from '../../engine/bytes.js';
import { NO_BYTE, type RecordFormat } from '../formats.js';
import type { RecordWindow } from '../record-window.js';
import { Nesting, NO_PROSE, type Precursor, ProseSearch } from './prose.js';

/** A longer run of white space is counted into the bad record, so that it need not be kept until the next line shows. */
const LONGEST_GAP = 256 << 10;

/** This table has 1 for each byte that has no bearing on where a record ends. */
const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte <= Byte.Space || '"\\,:[]{}'.includes(String.fromCharCode(byte)) ? 0 : 1,
);

/** What the text so far looks like. */
const enum Look {
  /** It began with an opening bracket, and ends where that closes. */
  Container,
  /** One word in square brackets has closed. It is a bad array, or else the beginning of prose. */
  Tag,
  /** It has only zero bytes. */
  Zeros,
  /** It is any other text, and ends with its line. */
  Prose,
  /** It is the rest of a record that an earlier error broke off. It takes the indented lines too. */
  Remains,
}

/** Which opening bracket, if it came next, would begin a new record. */
const enum Boundary {
  None,
  /** Only an opening brace with no space before it would, as in `}{`. */
  GluedBrace,
  Any,
}

/**
 * Finds the end of one bad record. It reads each byte once. Its positions count from the start of the stream, so the
 * window may drop what lies before `end`.
 */
export class RecordEnd {
  /** The position after the last byte so far that belongs to the record. */
  end: number;
  /** Lines belong to the record if they are indented deeper than this. */
  indent: number;
  /** Whether the record has gone on past the end of its first line. */
  passesLine = false;
  private readonly window: RecordWindow;
  private readonly format: RecordFormat;
  private start: number;
  private readonly nesting = new Nesting();
  private position: number;
  private look: Look;
  private boundary = Boundary.None;
  /** The blanks that a later line has begun with, or -1 once it has shown something else. */
  private blanks = -1;
  /** The kind of line that was taken last. */
  private line: 'first' | 'indented' | 'closing' = 'first';
  /** How many zero bytes came last. */
  private zeros = 0;
  private hasLooseColon = false;
  private search: ProseSearch | undefined = undefined;
  private isFound = false;

  /**
   * Starts at the record that begins the window. `remainsOf` is the indentation of an earlier bad record that it
   * continues.
   */
  constructor(window: RecordWindow, format: RecordFormat, remainsOf: number | undefined) {
    const first = window.bytes[window.start];
    this.window = window;
    this.format = format;
    this.start = this.position = this.end = window.passed;
    this.indent = remainsOf ?? window.indent;
    if (remainsOf !== undefined) this.look = Look.Remains;
    else if (first === 0) this.look = Look.Zeros;
    else this.look = isOpener(first) && !format.isOneLine ? Look.Container : Look.Prose;
  }

  /** Makes it find the end of a record that began earlier on this line, and was JSON up to the window's start. */
  resumeInside(indent: number, depth: number, inString: boolean): this {
    this.start = -1;
    this.indent = indent;
    this.look = depth > 0 && !this.format.isOneLine ? Look.Container : Look.Prose;
    Object.assign(this.nesting, { depth, inString, hasStructure: true });
    return this;
  }

  /** Whether it is a record of several lines whose last line has not been seen. */
  get isBrokenOff(): boolean {
    return this.line === 'indented';
  }

  /** Reads on, and returns whether `end` is final. */
  run(): boolean {
    const { window } = this;
    while (!this.isFound) {
      const byte = window.at(this.position - window.passed);
      if (byte === undefined) return window.isOver;
      const endsHere = this.endsBefore(byte);
      if (endsHere === undefined) return false;
      this.isFound = endsHere || this.take(byte);
      if (IS_PLAIN[byte] && !this.isFound) this.takePlainRun();
    }
    return true;
  }

  /** After one plain byte, those that follow it change nothing. */
  private takePlainRun(): void {
    const { bytes, start, end, passed } = this.window;
    let at = start + (this.position - passed);
    while (at < end && IS_PLAIN[bytes[at]]) at++;
    this.position = this.end = passed + (at - start);
  }

  /** Returns whether the record ends before this byte, or undefined until more of the line has come. */
  private endsBefore(byte: number): boolean | undefined {
    const { format, nesting, look } = this;
    if (this.position === this.start) return false;
    if (format.marker !== NO_BYTE) return byte === format.marker;
    if (byte === Byte.LineFeed) {
      return format.isOneLine || !(nesting.depth > 0 || (look === Look.Remains && this.line !== 'closing'));
    }
    if (isSpace(byte)) return false;
    if (this.blanks >= 0) return this.blanks <= this.indent && !isCloser(byte);
    const isGlued = this.position === this.end;
    if (this.zeros > 0 && byte !== 0) {
      // A writer that crashed leaves zeros, and the next one goes on right after them. One zero inside indented text
      // is more likely a damaged byte.
      const mayResume = isGlued && isOpener(byte) && (this.zeros > 1 || this.line === 'first');
      if (look === Look.Zeros || mayResume) return this.isJsonAhead();
    }
    if (format.isOneLine || nesting.inString) return false;
    if (byte === Byte.Comma && format.hasCommas) {
      const isInside = nesting.depth > 0 || this.line === 'indented' || look === Look.Remains || this.hasLooseColon;
      return !isInside && (!nesting.isDoubtful || this.isJsonAhead('doubt'));
    }
    if (look === Look.Tag) return (isGlued && isOpener(byte)) || this.isJsonAhead('tag');
    const isBrace = this.boundary === Boundary.GluedBrace && isGlued && byte === Byte.OpenBrace;
    const isNext = isBrace || (this.boundary === Boundary.Any && isOpener(byte));
    return isNext && (!nesting.isDoubtful || this.isJsonAhead('doubt'));
  }

  private isJsonAhead(after?: Precursor): boolean | undefined {
    const from = this.position - this.window.passed;
    this.search ??= new ProseSearch(this.window, this.format, from, after);
    const prose = this.search.run(from);
    if (prose === undefined) return undefined;
    this.search = undefined;
    return prose === NO_PROSE;
  }

  /** Adds a byte to the record, and returns whether the record ends with it. */
  private take(byte: number): boolean {
    const { nesting } = this;
    const wasClosed = nesting.depth === 0;
    const isSyntax = nesting.pass(byte);
    this.position++;
    if (isSpace(byte)) {
      this.takeSpace(byte);
      return false;
    }
    const closesLayout = this.blanks >= 0 && this.blanks <= this.indent;
    if (this.blanks >= 0) this.line = closesLayout ? 'closing' : 'indented';
    this.blanks = -1;
    this.end = this.position;
    this.zeros = byte === 0 ? this.zeros + 1 : 0;
    this.boundary = Boundary.None;
    if (this.look === Look.Tag || (this.look === Look.Zeros && byte !== 0)) this.look = Look.Prose;
    if (!isSyntax || this.format.marker !== NO_BYTE) return false;
    if (byte === Byte.Colon && wasClosed) this.hasLooseColon = true;
    // A comma too many is a bad record by itself.
    if (byte === Byte.Comma) return this.format.hasCommas && this.position === this.start + 1;
    if (!isCloser(byte)) return false;
    if (wasClosed || closesLayout) this.boundary = Boundary.Any;
    else if (nesting.depth === 0 && byte === Byte.CloseBrace) this.boundary = Boundary.GluedBrace;
    if (nesting.depth > 0 || this.look !== Look.Container) return false;
    if (nesting.isDoubtful && !closesLayout) {
      // The bracket may belong to a string, so what follows has to show that the record has ended.
      this.look = this.passesLine ? Look.Remains : Look.Prose;
      this.boundary = Boundary.Any;
      return false;
    }
    this.look = Look.Tag;
    return nesting.hasStructure || this.passesLine;
  }

  private takeSpace(byte: number): void {
    if (this.position - this.end > LONGEST_GAP) this.end = this.position;
    if (byte !== Byte.LineFeed) {
      if (this.blanks >= 0) this.blanks++;
      return;
    }
    this.nesting.endLine();
    this.passesLine = true;
    this.blanks = 0;
  }
}
