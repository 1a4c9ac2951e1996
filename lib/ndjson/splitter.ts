// Cuts a window into records. Batches take all that is plainly right; this decides what they are given, and deals with
// whatever they stop at. It does no input or output, and never waits.
import { Expected, Format, Problem } from '../bridge/layout.js';
import { isJsonError, type JsonError } from '../errors.js';
import { Byte, isSpace } from '../input/bytes.js';
import { type Batch, batchOfOne, batchOfScan } from './batch.js';
import { Envelope } from './envelope.js';
import { faultError, inStream, misplaced, oversized } from './faults.js';
import { Follower } from './follower.js';
import type { Plan } from './options.js';
import type { Scan } from './scan.js';
import type { Window } from './window.js';

/** A batch and its tape stay in the second-level cache. Set by the log file as whole records. */
export const BATCH_BYTES = 256 << 10;
/** Batches start again from this size after a bad record, so that a run of them is not scanned over and over. */
const LEAST_REACH = 256;
/** A batch doubles up to this size in search of a record's end. */
const MOST_REACH = 16 << 20;

/** So little without a line feed is most likely the start of a record, which is cheaper to follow than to scan. */
const SHORT_TAIL = 1024;

const RECORD_SEPARATOR = 0x1e;

/** What is known of the record that begins the window. */
const enum Front {
  Unknown,
  /** It may not all have come. */
  Unfinished,
  /** Then its end was found, so a batch gets another try. */
  Whole,
  /** It is to be read alone. */
  Declined,
}

/** Whether a comma or a record separator must come before the next record. */
const enum Separator {
  Required,
  Optional,
  Passed,
}

/** A batch; the size of the bytes to scan and `accept`; or undefined until the window has more. */
export type Step = Batch | number | undefined;

/** From the methods that look at one record: something has changed, so go round again. */
const AGAIN = null;

function isDelimiter(byte: number): boolean {
  return byte <= Byte.Space || byte === Byte.Comma || byte === Byte.Quote || (byte | 0x20) === Byte.CloseBrace;
}

export class Splitter {
  /** About how many bytes the next batch gets. */
  reach = BATCH_BYTES;
  /** The good records so far. */
  delivered = 0;
  private readonly window: Window;
  private readonly plan: Plan;
  private readonly envelope: Envelope | undefined;
  private follower: Follower | undefined = undefined;
  /** The number of the record that begins the window. */
  private index = 0;
  private front = Front.Unknown;
  /** For `Front.Whole`, the bytes that hold the record. Otherwise, those known to have no line feed. */
  private known = 0;
  /** Whether this record is taken to end with its line. */
  private byLine: boolean;
  private separator: Separator;
  private inEnvelope: boolean;
  /** After a bad record, until the place where the next may begin. */
  private discarding = false;

  constructor(window: Window, plan: Plan) {
    this.window = window;
    this.plan = plan;
    this.envelope = plan.path && new Envelope(window, plan.path, plan.settings.maxDepth);
    this.inEnvelope = this.envelope !== undefined;
    this.byLine = plan.format === Format.Lines;
    this.separator = plan.format === Format.Sequence ? Separator.Required : Separator.Passed;
  }

  /** Reports bad records to `onError`, or throws. Undefined from a window that has ended means that all is done. */
  step(): Step {
    const { window } = this;
    for (;;) {
      if (this.inEnvelope && !this.envelope?.advance()) return undefined;
      this.inEnvelope = false;
      const size = this.ahead();
      if (size !== 0) return size;
      if (window.size === 0 && !(window.ended && this.envelope !== undefined)) return undefined;
      const outcome = this.isAtRecord() ? this.examine() : this.betweenRecords();
      if (outcome !== AGAIN) return outcome;
    }
  }

  /** The size of the next scan, if that is what comes next, or else 0. Users see no effect of it. */
  ahead(): number {
    if (this.inEnvelope) return 0;
    if (this.front === Front.Whole) return Math.max(this.cut(), this.known);
    if (this.front !== Front.Unknown) return 0;
    this.skipGap();
    if (!this.isAtRecord()) return 0;
    const { window } = this;
    if (window.size > SHORT_TAIL || window.find(Byte.LineFeed, 0) >= 0) return this.cut();
    this.become(Front.Unfinished);
    return 0;
  }

  /** Takes a scan of the window's start. */
  accept(scan: Scan): Batch | undefined {
    const { window } = this;
    if (scan.count === 0) {
      const mayGrow = this.reach < Math.min(window.size, MOST_REACH, this.plan.settings.maxBytes);
      if (!scan.hungry || this.front === Front.Whole) this.become(Front.Declined);
      else if (mayGrow) this.reach *= 2;
      else this.become(Front.Unfinished);
      if (!scan.hungry) this.reach = LEAST_REACH;
      return undefined;
    }
    const batch = this.batchOf(scan);
    window.consumeCounted(scan.text);
    this.passRecords(scan.count);
    const limit = scan.count > 4 ? BATCH_BYTES : Math.max(this.reach, BATCH_BYTES);
    this.reach = Math.min(scan.hungry ? 2 * this.reach : Math.max(scan.text.bytes, LEAST_REACH), limit);
    this.skipGap();
    return batch;
  }

  /** Takes a scan of whole lines that would have come next, while the window is empty. */
  bypass(scan: Scan): Batch | undefined {
    const batch = scan.count === 0 ? undefined : this.batchOf(scan);
    this.window.place = this.window.place.after(scan.text);
    this.passRecords(scan.count);
    return batch;
  }

  private batchOf(scan: Scan): Batch {
    this.delivered += scan.count;
    return batchOfScan(scan, this.window, this.index, this.plan);
  }

  private become(front: Front, known = 0): void {
    this.front = front;
    this.known = known;
    this.byLine = this.plan.format === Format.Lines;
    this.follower?.reset();
  }

  private passRecords(count: number): void {
    this.index += count;
    this.separator = this.plan.format > Format.Lines ? Separator.Required : Separator.Passed;
    this.become(Front.Unknown);
  }

  private skipGap(): void {
    const { window } = this;
    const isSequence = this.plan.format === Format.Sequence;
    if (this.discarding) {
      const found = window.find(isSequence ? RECORD_SEPARATOR : Byte.LineFeed, 0);
      window.consume(found < 0 ? window.size : found);
      this.discarding = found < 0;
    }
    for (;;) {
      const byte = window.skipSpace();
      if (isSequence ? byte !== RECORD_SEPARATOR : byte !== Byte.Comma || this.separator === Separator.Passed) return;
      window.consume(1);
      this.separator = Separator.Passed;
    }
  }

  private isAtRecord(): boolean {
    const byte = this.window.at(0);
    if (byte === undefined || this.separator === Separator.Required) return false;
    return this.envelope === undefined || byte !== Byte.CloseBracket;
  }

  /** Where to end a batch: if possible after a line, and never inside an atom or a character. */
  private cut(): number {
    const { window, reach } = this;
    const { bytes, start, size } = window;
    let end = Math.min(size, reach);
    const lineFeed = window.view(0, end).lastIndexOf(Byte.LineFeed);
    const found = lineFeed >= 0 ? lineFeed : window.find(Byte.LineFeed, end, Math.min(size, 4 * reach));
    if (found >= 0) return found + 1;
    while (end > 1 && !isDelimiter(bytes[start + end - 1])) end--;
    return end;
  }

  /** At something other than a record: a separator is missing, or the array ends or is cut off. */
  private betweenRecords(): typeof AGAIN {
    const { window, index } = this;
    const afterComma = this.separator === Separator.Passed && index !== 0;
    if (this.envelope === undefined) {
      const isSequence = this.plan.format === Format.Sequence;
      return this.discard(misplaced(window, index, isSequence ? 'a record separator, U+001E,' : "','"));
    }
    if (window.size === 0) {
      const expected = afterComma ? Expected.Value : index === 0 ? Expected.ValueOrBracket : Expected.CommaOrBracket;
      throw this.faultAt(0, Problem.Truncated, expected);
    }
    if (window.at(0) !== Byte.CloseBracket) throw misplaced(window, index, "',' or ']'");
    if (afterComma) throw misplaced(window, index, 'a value', 'JSON allows no trailing comma');
    this.inEnvelope = true;
    return AGAIN;
  }

  private faultAt(offset: number, problem: Problem, expected: Expected): JsonError {
    const { window, index, plan } = this;
    const size = problem === Problem.Truncated ? offset : window.size;
    return faultError(window, size, [problem, expected, offset], index, plan.settings.maxDepth);
  }

  private examine(): Step | typeof AGAIN {
    return this.byLine ? this.examineLine() : this.examineValue();
  }

  private examineLine(): Step | typeof AGAIN {
    const { window } = this;
    const { maxBytes } = this.plan.settings;
    const lineFeed = window.find(Byte.LineFeed, this.known);
    const line = lineFeed < 0 ? window.size : lineFeed;
    let size = line;
    // White space at the end of a line does not count against the limit, but it cannot go on for ever.
    if (lineFeed < 0 && !window.ended && line <= maxBytes + BATCH_BYTES) {
      this.known = line;
      return undefined;
    }
    while (isSpace(window.bytes[window.start + size - 1])) size--;
    if (size > maxBytes || line > maxBytes + BATCH_BYTES) return this.discard(oversized(window, this.index, maxBytes));
    return this.take(size, Math.min(line + 1, window.size));
  }

  private examineValue(): Step | typeof AGAIN {
    const { window, plan } = this;
    const { maxBytes } = plan.settings;
    this.follower ??= new Follower(plan.maxDepth);
    const size = Math.min(window.size, maxBytes + 1);
    // In an array or a sequence, a number at the very end may have been cut off.
    const mayEnd = this.envelope === undefined && plan.format !== Format.Sequence;
    const problem = this.follower.run(window, size, 0, window.ended && mayEnd && size === window.size);
    const [, expected, offset] = this.follower.fault;
    if (offset > maxBytes) return this.discard(oversized(window, this.index, maxBytes));
    if (problem === Problem.Truncated && !window.ended) return undefined;
    if (problem === Problem.None) {
      if (!this.clings(offset)) return this.take(offset, Math.min(offset + 1, window.size));
      return this.discard(this.faultAt(offset, Problem.UnexpectedToken, Expected.End));
    }
    if (plan.lenient && window.find(Byte.LineFeed, 0, offset) < 0) {
      this.byLine = true;
      return AGAIN;
    }
    const isCut = plan.format === Format.Sequence && window.at(offset) === RECORD_SEPARATOR;
    return this.discard(this.faultAt(offset, isCut ? Problem.Truncated : problem, expected));
  }

  /** Whether the record is a number or a literal without the white space that must follow it. */
  private clings(size: number): boolean {
    const { window } = this;
    const first = window.bytes[window.start];
    if (this.plan.format === Format.Comma || first === Byte.Quote || (first | 0x20) === Byte.OpenBrace) return false;
    return !isSpace(window.at(size) ?? Byte.Space);
  }

  /** For a record whose end is known. A batch would need `seen` bytes to know that too. */
  private take(size: number, seen: number): Batch | typeof AGAIN {
    const { window, plan } = this;
    if (this.front === Front.Unfinished) {
      this.become(Front.Whole, seen);
      return AGAIN;
    }
    let batch: Batch | typeof AGAIN = AGAIN;
    try {
      batch = batchOfOne(window, size, this.index, plan);
      this.delivered++;
    } catch (error) {
      if (!isJsonError(error)) throw error;
      this.report(inStream(error, window, size));
    }
    window.consume(size);
    this.passRecords(1);
    this.skipGap();
    return batch;
  }

  private report(error: JsonError): void {
    const { onError, settings } = this.plan;
    if (onError === undefined || error.code === 'OUT_OF_MEMORY') throw error;
    onError(error);
    if (settings.signal?.aborted) throw settings.signal.reason;
  }

  /** For a record whose end cannot be known. Inside one document there is no place to go on from. */
  private discard(error: JsonError): typeof AGAIN {
    if (this.envelope !== undefined) throw error;
    this.report(error);
    this.passRecords(1);
    if (this.plan.format === Format.Comma) this.separator = Separator.Optional;
    this.discarding = true;
    this.reach = LEAST_REACH;
    return AGAIN;
  }
}
