// Cuts a window into records. The core scans batches of records that have nothing wrong with them. This decides what it
// is given, and deals with whatever a batch stops at. It does no input or output, and never waits.
//
// What it knows of the record at the front of the window moves between four states:
//
//              a batch takes no record and wants more      its end is found
//   Unknown ─────────────────────────────────► Unfinished ─────────────────► Whole
//    ▲   │ a batch refuses it                      │ it is bad                 │ a batch refuses it again
//    │   ▼                                         ▼                           ▼
//    │  Declined ── it is bad ───────────────► (recovery passes over it)    Declined
//    └── from any state, once the record has been delivered or reported
//
// With `select`, these records are the documents, and a `Selection` makes the stream's own records of them.
import { Byte, isCloser, isOpener, isSpace } from '../engine/bytes.js';
import { Expected, Format, Problem } from '../engine/layout.js';
import { isJsonError, type JsonError } from '../errors/classes.js';
import { checkSyntax } from '../errors/messages.js';
import { PiecewiseCheck } from '../stream/piecewise-check.js';
import type { Window } from '../stream/window.js';
import { type Batch, batchOfOne, batchOfScan } from './batch/batch.js';
import { faultError, inStream, misplaced, orphaned, oversized } from './batch/errors.js';
import type { Scan } from './batch/scanner.js';
import { type Action, BATCH_BYTES, FILL, type Framer, type ScanTaker, Tally } from './framer.js';
import type { Plan } from './options.js';
import { NO_PROSE } from './recovery/prose.js';
import { Recovery } from './recovery/recovery.js';
import { Envelope } from './select/array-at.js';
import { Selection } from './select/selection.js';

/** Batches start again from this size after a bad record, so that a run of them is not scanned over and over. */
const LEAST_REACH = 256;
/** A batch doubles up to this size in search of a record's end. */
const MOST_REACH = 16 << 20;

/** So little without a line feed is most likely the start of a record, which is cheaper to follow than to scan. */
const SHORT_TAIL = 1024;

/** What is known of the record that begins the window. */
const enum Front {
  Unknown,
  /** The record may not all have come. */
  Unfinished,
  /** It was unfinished and its end has now been found, so a batch gets another try. */
  Whole,
  /** A batch has refused it, or must not get it, so it is to be read alone. */
  Declined,
}

/** Whether a comma or a record separator must come before the next record. */
const enum Separator {
  Required,
  Optional,
  Passed,
}

/** The methods that look at one record return this when something has changed, so that `step` goes round again. */
const AGAIN = null;

function isDelimiter(byte: number): boolean {
  return byte <= Byte.Space || byte === Byte.Comma || byte === Byte.Quote || isCloser(byte);
}

export class Splitter implements Framer, ScanTaker {
  /** About how many bytes the next batch gets. */
  reach = BATCH_BYTES;
  readonly tally = new Tally();
  readonly scans: ScanTaker = this;
  private readonly window: Window;
  private readonly plan: Plan;
  private readonly envelope: Envelope | undefined;
  private readonly selection: Selection | undefined;
  private readonly recovery: Recovery;
  private check: PiecewiseCheck | undefined = undefined;
  private front = Front.Unknown;
  /** For `Front.Whole`, this many bytes hold the record. Otherwise this many are known to have no zero byte. */
  private known = 0;
  /** The window has no line feed before this position, which counts from the start of the stream. */
  private searched = 0;
  private separator: Separator;
  private inEnvelope: boolean;

  constructor(window: Window, given: Plan) {
    const plan = given.forDocuments();
    this.window = window;
    this.selection = given.selects ? new Selection(window, given, this.tally) : undefined;
    this.plan = plan;
    this.envelope = plan.path && new Envelope(window, plan.path, plan.settings.maxDepth);
    this.inEnvelope = this.envelope !== undefined;
    this.recovery = new Recovery(window, plan);
    this.separator = plan.format === Format.Sequence ? Separator.Required : Separator.Passed;
  }

  /** The number of the record that begins the window. */
  private get index(): number {
    return this.tally.index;
  }

  get isIdle(): boolean {
    return this.window.size === 0 && this.recovery.isSettled;
  }

  step(): Action {
    const { window } = this;
    for (;;) {
      const selected = this.stepSelection();
      if (selected !== AGAIN) return selected;
      if (this.inEnvelope && !this.envelope?.advance()) return FILL;
      this.inEnvelope = false;
      if (!this.recovery.resume()) return FILL;
      const size = this.nextScan();
      if (size !== 0 && this.selection?.takeContainers(size)) {
        this.recovery.passRecords();
        this.passRecords(0);
        this.reach = Math.max(this.reach, Math.min(2 * this.reach, BATCH_BYTES));
        continue;
      }
      if (size !== 0) return { next: 'scan', size };
      if (window.size === 0 && !(window.ended && this.envelope !== undefined)) return FILL;
      if (this.awaitsMark()) return FILL;
      const outcome = this.isAtRecord() ? this.examine() : this.betweenRecords();
      if (outcome !== AGAIN) return outcome;
    }
  }

  ahead(): number {
    return this.selection?.findsContainers ? 0 : this.nextScan();
  }

  private nextScan(): number {
    const { window, recovery } = this;
    if (this.inEnvelope || recovery.isSkipping || this.selection?.isBusy) return 0;
    if (this.front === Front.Whole) return Math.max(this.cut(), this.known);
    if (this.front !== Front.Unknown) return 0;
    this.skipGap();
    if (!this.isAtRecord() || this.awaitsMark()) return 0;
    if (recovery.isSuspect || recovery.isConfined) this.become(Front.Declined);
    else if (window.size > SHORT_TAIL || window.find(Byte.LineFeed, 0) >= 0) return this.cut();
    else this.become(Front.Unfinished);
    return 0;
  }

  accept(scan: Scan): Batch | undefined {
    const { window, selection } = this;
    if (scan.count === 0) {
      const most = selection?.takesFront ? 0 : Math.min(window.size, MOST_REACH, this.plan.settings.maxBytes);
      const mayGrow = this.reach < most;
      if (!scan.hungry || this.front === Front.Whole) this.become(Front.Declined);
      else if (mayGrow) this.reach *= 2;
      else this.become(Front.Unfinished);
      if (!scan.hungry) this.reach = LEAST_REACH;
      return undefined;
    }
    const batch = selection === undefined ? this.batchOf(scan) : undefined;
    if (selection === undefined) window.consumeCounted(scan.text);
    else selection.takeWhole(scan.text);
    this.recovery.passRecords();
    this.passRecords(selection === undefined ? scan.count : 0);
    const limit = scan.count > 4 ? BATCH_BYTES : Math.max(this.reach, BATCH_BYTES);
    this.reach = Math.min(scan.hungry ? 2 * this.reach : Math.max(scan.text.bytes, LEAST_REACH), limit);
    this.skipGap();
    return batch ?? selection?.nextBatch();
  }

  bypass(scan: Scan): Batch | undefined {
    const batch = scan.count === 0 ? undefined : this.batchOf(scan);
    this.window.bypass(scan.text);
    if (batch !== undefined) this.recovery.passRecords();
    this.passRecords(scan.count);
    return batch;
  }

  private batchOf(scan: Scan): Batch {
    this.tally.delivered += scan.count;
    return batchOfScan(scan, this.window, this.index, this.plan);
  }

  /** Lets the selection deliver its matches, and go on with a document that is passing. */
  private stepSelection(): Action | typeof AGAIN {
    const step = this.selection?.step();
    if (step === undefined) return AGAIN;
    if (step.next === 'failed') {
      this.recovery.beginInside(step.error, step.interruption);
      return this.passBadRecord();
    }
    if (step.next !== 'ended') return step;
    this.recovery.passRecords();
    this.passRecords(0);
    return AGAIN;
  }

  private become(front: Front, known = 0): void {
    this.front = front;
    this.known = known;
    this.check?.reset();
  }

  private passRecords(count: number): void {
    this.tally.index += count;
    this.separator = this.plan.format > Format.Lines ? Separator.Required : Separator.Passed;
    this.become(Front.Unknown);
  }

  /** Passes white space, separators, and the byte-order marks of files that have been joined. */
  private skipGap(): void {
    const { window } = this;
    const isSequence = this.plan.format === Format.Sequence;
    for (;;) {
      const byte = window.skipSpace();
      if (isSequence ? byte === Byte.RecordSeparator : byte === Byte.Comma && this.separator !== Separator.Passed) {
        window.consume(1);
        this.separator = Separator.Passed;
      } else if (byte === Byte.MarkStart && this.envelope === undefined && window.markAt(0) === 3) {
        window.consume(3);
      } else {
        return;
      }
    }
  }

  /** Whether all that the window has may be the beginning of a byte-order mark. */
  private awaitsMark(): boolean {
    const { window } = this;
    return window.size < 3 && !window.ended && window.markAt(0) === window.size;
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

  /** Deals with something other than a record: a separator is missing, or the array ends or is cut off. */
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

  private examine(): Action | typeof AGAIN {
    if (this.selection?.takesFront) {
      this.selection.begin();
      return AGAIN;
    }
    return this.plan.format === Format.Lines ? this.examineLine() : this.examineValue();
  }

  private examineLine(): Action | typeof AGAIN {
    const { window, plan } = this;
    const { maxBytes } = plan.settings;
    const lineFeed = window.find(Byte.LineFeed, Math.max(0, this.searched - window.passed));
    const toLineFeed = lineFeed < 0 ? window.size : lineFeed;
    this.searched = window.passed + toLineFeed;
    // Zeros may stand where a crash has lost the end of a line.
    const zero = plan.onError === undefined ? -1 : window.find(0, this.known, toLineFeed);
    const line = zero < 0 ? toLineFeed : zero;
    // White space at the end of a line does not count against the limit, but it cannot go on for ever.
    if (line === window.size && !window.ended && line <= maxBytes + BATCH_BYTES) {
      this.known = line;
      return FILL;
    }
    let size = line;
    while (size > 0 && isSpace(window.bytes[window.start + size - 1])) size--;
    if (size > maxBytes || line > maxBytes + BATCH_BYTES) return this.tooLong();
    if (zero < 0) return this.take(size, Math.min(line + 1, window.size));
    const check = this.frontCheck();
    check.reset();
    const problem = check.resume(window, zero + 1, false);
    const [, expected, offset] = check.fault;
    if (problem !== Problem.None) return this.discard(this.faultAt(offset, problem, expected));
    if (offset === size) return this.take(size, zero + 1);
    let more = offset;
    while (isSpace(window.bytes[window.start + more])) more++;
    return this.discard(this.faultAt(more, Problem.TrailingContent, Expected.End));
  }

  private frontCheck(): PiecewiseCheck {
    this.check ??= new PiecewiseCheck(this.plan.maxDepth);
    return this.check;
  }

  private examineValue(): Action | typeof AGAIN {
    const { window, plan, recovery } = this;
    const { maxBytes } = plan.settings;
    const check = this.frontCheck();
    const isConfined = recovery.isConfined && isOpener(window.bytes[window.start]);
    const bound = isConfined ? this.sizeByLayout() : window.size;
    if (bound === undefined) return FILL;
    const size = Math.min(bound, maxBytes + 1);
    // In an array or a sequence, a number at the very end may have been cut off.
    const mayEnd = this.envelope === undefined && plan.format !== Format.Sequence;
    const problem = check.resume(window, size, window.ended && mayEnd && size === window.size);
    const [, expected, offset] = check.fault;
    if (offset > maxBytes) return this.tooLong(maxBytes);
    if (problem === Problem.None) return this.examineNeighbours(offset);
    if (problem === Problem.Truncated && !window.ended && !isConfined) return FILL;
    if (plan.lenient && window.find(Byte.LineFeed, 0, offset) < 0) {
      // The fault may lie in a part that is not read. Then a record on one line is good enough.
      const whole = this.sizeByLayout();
      if (!recovery.endOfFront().passesLine) {
        if (whole === undefined) return FILL;
        if (whole > maxBytes) return this.tooLong();
        if (plan.onError === undefined || isOpener(window.bytes[window.start])) return this.takeAlone(whole);
      }
    }
    const isCut = plan.format === Format.Sequence && window.at(offset) === Byte.RecordSeparator;
    return this.discard(this.faultAt(offset, isCut ? Problem.Truncated : problem, expected), offset);
  }

  /**
   * Deals with a record that cannot be kept whole, and has been read up to `read`. A selection does not need to keep
   * it.
   */
  private tooLong(read = 0): typeof AGAIN {
    const { window, selection, index } = this;
    if (!selection?.takesParts) return this.discard(oversized(window, index, this.plan.settings.maxBytes), read);
    if (this.recovery.isSuspect) return this.discard(orphaned(window, index), read);
    selection.begin();
    return AGAIN;
  }

  /** The size of the first record by its brackets and its layout, or undefined until that shows. */
  private sizeByLayout(): number | undefined {
    const extent = this.recovery.endOfFront();
    const isFound = extent.run();
    const size = extent.end - this.window.passed;
    return isFound || size > this.plan.settings.maxBytes ? size : undefined;
  }

  /** Looks at what stands around a valid value of `size` bytes, since that may still show that it is no record. */
  private examineNeighbours(size: number): Action | typeof AGAIN {
    const { window, plan, recovery } = this;
    const first = window.bytes[window.start];
    const isAtom = !isOpener(first) && first !== Byte.Quote;
    if (isAtom && plan.format !== Format.Comma && !isSpace(window.at(size) ?? Byte.Space)) {
      return this.discard(this.faultAt(size, Problem.UnexpectedToken, Expected.End));
    }
    const prose = plan.holdsScalars && !isOpener(first) ? recovery.findProse() : NO_PROSE;
    if (prose === undefined) return FILL;
    if (prose !== NO_PROSE) return this.discard(this.faultAt(prose, Problem.UnexpectedToken, Expected.End));
    const isPiece = recovery.isSuspect && recovery.isElement(size);
    if (isPiece === undefined) return FILL;
    if (!isPiece) return this.take(size, Math.min(size + 1, window.size));
    recovery.endOfFront(true);
    return this.discard(orphaned(window, this.index));
  }

  /**
   * Takes a record whose end is known, alone or by another try of a batch. A batch needs `seen` bytes to find that end.
   */
  private take(size: number, seen: number): Action | typeof AGAIN {
    if (this.front !== Front.Unfinished) return this.takeAlone(size);
    this.become(Front.Whole, seen);
    return AGAIN;
  }

  private takeAlone(size: number): Action | typeof AGAIN {
    const { window, recovery, selection, tally, plan } = this;
    let step: Action | typeof AGAIN = AGAIN;
    try {
      if (selection === undefined) {
        step = { next: 'deliver', batch: batchOfOne(window, size, tally.index, plan) };
        tally.delivered++;
        tally.index++;
        window.consume(size);
      } else {
        checkSyntax(window.source(size, tally.index), plan.maxDepth);
        selection.takeWhole(window.count(size));
      }
    } catch (error) {
      if (!isJsonError(error)) throw error;
      recovery.begin(inStream(error, window, size), size);
      tally.index++;
    }
    recovery.passRecords();
    this.passRecords(0);
    this.skipGap();
    return step;
  }

  /**
   * Passes over a bad record whose end its grammar cannot show, and which has been read up to `read`. With `arrayAt`
   * it throws, since inside one document there is no place to go on from.
   */
  private discard(error: JsonError, read = 0): typeof AGAIN {
    if (this.envelope !== undefined) throw error;
    this.recovery.noteFault(read);
    this.recovery.begin(error);
    return this.passBadRecord();
  }

  private passBadRecord(): typeof AGAIN {
    this.passRecords(1);
    if (this.plan.format === Format.Comma) this.separator = Separator.Optional;
    this.reach = LEAST_REACH;
    return AGAIN;
  }
}
