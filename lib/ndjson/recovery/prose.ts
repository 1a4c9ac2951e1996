// Tells a line of JSON values from a line of prose that happens to begin with one, such as `3 workers started`.
import { Byte, isCloser, isOpener, isSpace } from '../../engine/bytes.js';
import { host } from '../../engine/host.js';
import { Limit } from '../../engine/layout.js';
import { isScalarText } from '../../input/read.js';
import type { RecordFormat } from '../formats.js';
import type { RecordWindow } from '../record-window.js';

/** The result for a line in which nothing is prose. */
export const NO_PROSE = -1;

/** What has come just before a search: a tag, or strings that may have been mistaken. */
export type Precursor = 'tag' | 'doubt';

/** Follows the strings and brackets of text that may not be JSON. */
export class Nesting {
  depth = 0;
  inString = false;
  /** Whether the outermost brackets hold more than a single word, unlike the tag `[INFO]`. */
  hasStructure = false;
  /** Whether a word has come right after a string, as when a quote is lost. Then strings may have been mistaken. */
  isDoubtful = false;
  private isEscaped = false;
  private followsString = false;

  /** Takes the next byte, and returns whether it lies outside strings. */
  pass(byte: number): boolean {
    if (this.inString) {
      this.inString = this.isEscaped || byte !== Byte.Quote;
      this.isEscaped = !this.isEscaped && byte === Byte.Backslash;
      this.followsString = !this.inString;
      return false;
    }
    if (this.followsString)
      this.isDoubtful ||= !(isSpace(byte) || isCloser(byte) || byte === Byte.Comma || byte === Byte.Colon);
    this.followsString = false;
    if (isOpener(byte)) this.hasStructure = this.depth++ > 0 || byte === Byte.OpenBrace;
    else if (isCloser(byte)) this.depth = Math.max(0, this.depth - 1);
    else if (byte === Byte.Quote || byte === Byte.Comma) this.hasStructure = true;
    this.inString = byte === Byte.Quote;
    return !this.inString;
  }

  /** No string of JSON goes on past the end of a line. */
  endLine(): void {
    this.inString = this.isEscaped = false;
  }
}

/**
 * Looks along one line for prose: a word that is not JSON, or a tag such as `[INFO]` beside a string, a number or a
 * literal. It reads each byte once, however often it is asked. Its positions count from the start of the stream.
 */
export class ProseSearch {
  position: number;
  private readonly window: RecordWindow;
  private readonly format: RecordFormat;
  /** Whether it reads past commas, and takes a backslash outside strings for the sign of a mistaken string. */
  private readonly isStrict: boolean;
  private readonly nesting = new Nesting();
  /** Where the value or word that is being read began, or -1 between two. */
  private item = -1;
  private hasScalar = false;
  private tag = -1;

  /** Starts a search at `from`, which is an offset in the window. */
  constructor(window: RecordWindow, format: RecordFormat, from: number, after?: Precursor) {
    this.window = window;
    this.format = format;
    this.position = window.passed + from;
    this.isStrict = after === 'doubt';
    if (after === 'tag') this.tag = this.position;
  }

  /**
   * Looks up to `Limit.ProseBytes` past `from`. Returns the offset of the prose in the window, or `NO_PROSE`, or
   * undefined until more of the line has come.
   */
  run(from: number): number | undefined {
    const { window, nesting } = this;
    for (const limit = window.passed + from + Limit.ProseBytes; this.position < limit; this.position++) {
      const byte = window.at(this.position - window.passed) ?? (window.ended ? Byte.LineFeed : undefined);
      if (byte === undefined) return window.isOver ? NO_PROSE : undefined;
      if (byte === Byte.MarkStart && !window.isOver && this.position + 3 > window.passed + window.size)
        return undefined;
      const isLast = this.endsLine(byte);
      if (!(isLast ? this.endItem(byte) : this.read(byte))) return this.item - window.passed;
      if (this.hasScalar && this.tag >= 0) return this.tag - window.passed;
      if (!isLast) continue;
      if (nesting.inString && nesting.depth === 0) return this.item - window.passed;
      window.proseFreeUntil = this.position + 1;
      return NO_PROSE;
    }
    return NO_PROSE;
  }

  /** Zeros and byte-order marks show where a writer stopped, and a marker confirms the record before it. */
  private endsLine(byte: number): boolean {
    if (byte === Byte.LineFeed || byte === 0 || byte === this.format.marker) return true;
    if (this.nesting.depth > 0 || this.nesting.inString) return false;
    return byte === Byte.Comma ? this.format.hasCommas && !this.isStrict : this.item < 0 && this.isMark();
  }

  private isMark(): boolean {
    return this.window.markAt(this.position - this.window.passed) === 3;
  }

  /** Takes the next byte of the line. This and `endItem` return false if the value or word being read is prose. */
  private read(byte: number): boolean {
    const { nesting } = this;
    const wasInside = nesting.depth > 0 || nesting.inString;
    const isGap = isSpace(byte) || (byte === Byte.Comma && this.format.hasCommas);
    if (!wasInside && isGap) return this.endItem(byte);
    if (!wasInside && this.item >= 0 && (isOpener(byte) || byte === Byte.Quote)) return false;
    if (this.item < 0) this.item = this.position;
    if (this.isStrict && byte === Byte.Backslash && !nesting.inString) return false;
    const isBracket = nesting.pass(byte);
    if (!wasInside || nesting.depth > 0 || nesting.inString) return true;
    if (!isBracket) this.hasScalar = true;
    else if (!nesting.hasStructure && !this.isAtom(this.item + 1)) this.tag = this.item;
    this.item = -1;
    return true;
  }

  private endItem(byte: number): boolean {
    if (this.item < 0 || this.nesting.depth > 0 || this.nesting.inString) return true;
    // A word that zeros cut short is damage, and says nothing about the values before it.
    if (byte !== 0 && !this.isAtom(this.item)) return false;
    this.hasScalar = true;
    this.item = -1;
    return true;
  }

  private isAtom(start: number): boolean {
    const { window } = this;
    const text = host.decodeUtf8(window.view(start - window.passed, this.position - window.passed)).trim();
    return text === '' || isScalarText(text, window.flags);
  }
}
