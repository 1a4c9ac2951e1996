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
// select/ has the two splitters that add to this one, for `select` and `arrayAt`.
import { Byte, isOpener, isSpace } from '../engine/bytes.js';
import { Expected, Problem } from '../engine/layout.js';
import { isJsonError, type JsonError } from '../errors/classes.js';
import { PiecewiseCheck } from '../stream/piecewise-check.js';
import { type Batch, batchOfOne, batchOfScan } from './batch/batch.js';
import { BATCH_BYTES, BatchSize, usualBatchBytes } from './batch/batch-size.js';
import { faultError, inStream, misplaced, orphaned, oversized } from './batch/errors.js';
import type { Plan } from './batch/plan.js';
import type { Scan } from './batch/scanner.js';
import { NO_BYTE } from './formats.js';
import { type Action, FILL, type Framer, type ScanTaker, type Tally } from './framer.js';
import type { RecordWindow } from './record-window.js';
import { NO_PROSE } from './recovery/prose.js';
import { Recovery } from './recovery/recovery.js';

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

/** Whether the format's comma or marker must come before the next record. */
const enum Separator {
  Required,
  Optional,
  Passed,
}

/** A method returns this when something has changed, so that `step` goes round again. */
export const AGAIN = null;
export type Outcome = Action | typeof AGAIN;

export class Splitter implements Framer, ScanTaker {
  readonly scans: ScanTaker = this;
  protected readonly window: RecordWindow;
  protected readonly plan: Plan;
  protected readonly tally: Tally;
  protected readonly recovery: Recovery;
  protected readonly batchSize: BatchSize;
  private check: PiecewiseCheck | undefined = undefined;
  private front = Front.Unknown;
  /** For `Front.Whole`, this many bytes hold the record. Otherwise this many are known to have no zero byte. */
  private known = 0;
  /** The window has no boundary byte before this position, which counts from the start of the stream. */
  private searched = 0;
  private separator: Separator;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    this.window = window;
    this.plan = plan;
    this.tally = tally;
    this.batchSize = new BatchSize(usualBatchBytes(plan));
    this.recovery = new Recovery(window, plan);
    this.separator = plan.format.marker === NO_BYTE ? Separator.Passed : Separator.Required;
  }

  get reach(): number {
    return this.batchSize.bytes;
  }

  get isIdle(): boolean {
    return this.window.size === 0 && this.recovery.isSettled;
  }

  protected get followsSeparator(): boolean {
    return this.separator === Separator.Passed;
  }

  /** The most bytes that a batch may hold in search of the first record's end. */
  protected get mostHeld(): number {
    return this.plan.settings.maxBytes;
  }

  step(): Action {
    for (;;) {
      const outcome = this.stepOnce();
      if (outcome !== AGAIN) return outcome;
    }
  }

  protected stepOnce(): Outcome {
    const { window } = this;
    if (!this.recovery.resume()) return FILL;
    const size = this.nextScan();
    if (size !== 0) return { next: 'scan', size };
    if ((window.size === 0 && !(window.ended && this.plan.format.isArray)) || this.awaitsMark()) return FILL;
    return this.isAtRecord() ? this.examine() : this.betweenRecords();
  }

  ahead(): number {
    return this.nextScan();
  }

  private nextScan(): number {
    const { window, recovery } = this;
    if (recovery.isSkipping) return 0;
    if (this.front === Front.Whole) return Math.max(this.batchSize.cut(window), this.known);
    if (this.front !== Front.Unknown) return 0;
    this.skipGap();
    if (!this.isAtRecord() || this.awaitsMark()) return 0;
    if (recovery.isSuspect || recovery.isConfined) this.become(Front.Declined);
    else if (window.size > SHORT_TAIL || window.find(Byte.LineFeed, 0) >= 0) return this.batchSize.cut(window);
    else this.become(Front.Unfinished);
    return 0;
  }

  accept(scan: Scan): Batch | undefined {
    const { batchSize } = this;
    if (scan.count === 0) {
      if (!scan.hungry || this.front === Front.Whole) this.become(Front.Declined);
      else if (!batchSize.grow(Math.min(this.window.size, this.mostHeld))) this.become(Front.Unfinished);
      if (!scan.hungry) batchSize.restart();
      return undefined;
    }
    const batch = this.takeScan(scan);
    this.passRecords();
    batchSize.follow(scan);
    this.skipGap();
    return batch;
  }

  bypass(scan: Scan): Batch | undefined {
    const batch = scan.count === 0 ? undefined : this.batchOf(scan);
    this.window.bypass(scan.text);
    this.passRecords();
    return batch;
  }

  /** Takes the records of a scan out of the window. */
  protected takeScan(scan: Scan): Batch | undefined {
    const batch = this.batchOf(scan);
    this.window.consumeCounted(scan.text);
    return batch;
  }

  /** Takes the record of `size` bytes out of the window, with every check. It throws if that is a bad one. */
  protected takeOne(size: number): Outcome {
    const { window, tally } = this;
    const batch = batchOfOne(window, size, tally.index, this.plan);
    tally.deliver(1);
    window.consume(size);
    return { next: 'deliver', batch };
  }

  private batchOf(scan: Scan): Batch {
    return batchOfScan(scan, this.window, this.tally.deliver(scan.count), this.plan);
  }

  private become(front: Front, known = 0): void {
    this.front = front;
    this.known = known;
    this.check?.reset();
  }

  /** Call it when records whose ends were known have left the window. */
  protected passRecords(): void {
    this.recovery.passRecords();
    this.separator = this.plan.format.separator === NO_BYTE ? Separator.Passed : Separator.Required;
    this.become(Front.Unknown);
  }

  /** Passes white space, separators, and the byte-order marks of files that have been joined. */
  private skipGap(): void {
    const { window } = this;
    const { marker, separator, isArray } = this.plan.format;
    for (;;) {
      const byte = window.skipSpace();
      if (byte === marker || (byte === separator && !this.followsSeparator)) {
        window.consume(1);
        this.separator = Separator.Passed;
      } else if (byte === Byte.MarkStart && !isArray && window.markAt(0) === 3) {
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
    return !this.plan.format.isArray || byte !== Byte.CloseBracket;
  }

  /** Deals with something other than a record, where a separator should be. */
  protected betweenRecords(): Outcome {
    return this.discard(misplaced(this.window, this.tally.index, this.plan.format.separatorName));
  }

  protected faultAt(offset: number, problem: Problem, expected: Expected): JsonError {
    const { window, tally, plan } = this;
    const size = problem === Problem.Truncated ? offset : window.size;
    return faultError(window, size, [problem, expected, offset], tally.index, plan.settings.maxDepth);
  }

  protected examine(): Outcome {
    return this.plan.format.isOneLine ? this.examineLine() : this.examineValue();
  }

  /** Returns the offset of the format's boundary byte, or else the size of the window. It reads each byte once. */
  protected findBoundary(): number {
    const { window } = this;
    const found = window.find(this.plan.format.boundary, Math.max(0, this.searched - window.passed));
    this.searched = window.passed + (found < 0 ? window.size : found);
    return this.searched - window.passed;
  }

  private examineLine(): Outcome {
    const { window, plan } = this;
    const { maxBytes } = plan.settings;
    const toLineFeed = this.findBoundary();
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

  private examineValue(): Outcome {
    const { window, plan, recovery } = this;
    const { maxBytes } = plan.settings;
    const check = this.frontCheck();
    const isConfined = recovery.isConfined && isOpener(window.bytes[window.start]);
    const bound = isConfined ? this.sizeByLayout() : window.size;
    if (bound === undefined) return FILL;
    const size = Math.min(bound, maxBytes + 1);
    // In an array or after a marker, a number at the very end may have been cut off.
    const mayEnd = !plan.format.isArray && plan.format.marker === NO_BYTE;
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
    const isCut = window.at(offset) === plan.format.marker;
    return this.discard(this.faultAt(offset, isCut ? Problem.Truncated : problem, expected), offset);
  }

  /** Deals with a record that is too long to be kept whole, and has been read up to `read`. */
  protected tooLong(read = 0): Outcome {
    return this.discard(oversized(this.window, this.tally.index, this.plan.settings.maxBytes), read);
  }

  /** The size of the first record by its brackets and its layout, or undefined until that shows. */
  private sizeByLayout(): number | undefined {
    const recordEnd = this.recovery.endOfFront();
    const isFound = recordEnd.run();
    const size = recordEnd.end - this.window.passed;
    return isFound || size > this.plan.settings.maxBytes ? size : undefined;
  }

  /** Looks at what stands around a valid value of `size` bytes, since that may still show that it is no record. */
  private examineNeighbours(size: number): Outcome {
    const { window, plan, recovery } = this;
    const first = window.bytes[window.start];
    const isAtom = !isOpener(first) && first !== Byte.Quote;
    if (isAtom && !plan.format.hasCommas && !isSpace(window.at(size) ?? Byte.Space)) {
      return this.discard(this.faultAt(size, Problem.UnexpectedToken, Expected.End));
    }
    const prose = plan.holdsScalars && !isOpener(first) ? recovery.findProse() : NO_PROSE;
    if (prose === undefined) return FILL;
    if (prose !== NO_PROSE) return this.discard(this.faultAt(prose, Problem.UnexpectedToken, Expected.End));
    const isPiece = recovery.isSuspect && recovery.isElement(size);
    if (isPiece === undefined) return FILL;
    if (!isPiece) return this.take(size, Math.min(size + 1, window.size));
    recovery.endOfFront(true);
    return this.discard(orphaned(window, this.tally.index));
  }

  /**
   * Takes a record whose end is known, alone or by another try of a batch. A batch needs `seen` bytes to find that end.
   */
  private take(size: number, seen: number): Outcome {
    if (this.front !== Front.Unfinished) return this.takeAlone(size);
    this.become(Front.Whole, seen);
    return AGAIN;
  }

  private takeAlone(size: number): Outcome {
    let outcome: Outcome = AGAIN;
    try {
      outcome = this.takeOne(size);
    } catch (error) {
      if (!isJsonError(error)) throw error;
      this.recovery.begin(inStream(error, this.window, size), size);
      this.tally.index++;
    }
    this.passRecords();
    this.skipGap();
    return outcome;
  }

  /**
   * Passes over a bad record whose end its grammar cannot show, and which has been read up to `read`. In an array it
   * throws, since inside one document there is no place to go on from.
   */
  protected discard(error: JsonError, read = 0): Outcome {
    if (this.plan.format.isArray) throw error;
    this.recovery.noteFault(read);
    this.recovery.begin(error);
    return this.passBadRecord();
  }

  /** Call it once the recovery has begun to pass over a bad record. */
  protected passBadRecord(): Outcome {
    const { hasCommas, marker } = this.plan.format;
    this.tally.index++;
    this.separator = hasCommas ? Separator.Optional : marker === NO_BYTE ? Separator.Passed : Separator.Required;
    this.become(Front.Unknown);
    this.batchSize.restart();
    return AGAIN;
  }
}
