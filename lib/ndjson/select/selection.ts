// The splitter for `select`. The records that it finds are documents, and the stream's own records are the matches in
// them. Documents that have been checked whole are walked many at a time. One that is long or unfinished is walked as it
// passes, so that only a match ever has to fit in memory.
import { Byte, copyOf, isOpener, isSpace } from '../../engine/bytes.js';
import { Halt, Inside, Scope } from '../../engine/layout.js';
import { describePlace, JsonLimitError } from '../../errors/classes.js';
import { checkSyntax } from '../../errors/messages.js';
import type { Count } from '../../errors/positions.js';
import { Advance, PieceFeeder, type PieceReader } from '../../stream/pieces.js';
import { HELD_BYTES } from '../../stream/settings.js';
import type { Batch } from '../batch/batch.js';
import { usualBatchBytes } from '../batch/batch-size.js';
import { faultError, orphaned, oversizedAt } from '../batch/errors.js';
import type { Plan } from '../batch/plan.js';
import type { Scan } from '../batch/scanner.js';
import { NO_BYTE } from '../formats.js';
import { FILL, type Tally } from '../framer.js';
import type { RecordWindow } from '../record-window.js';
import { type Beginning, reportBadRecord, TEXT_BYTES } from '../recovery/recovery.js';
import { AGAIN, type Outcome, Splitter } from '../splitter.js';
import { Matches } from './matches.js';

/** So much white space at the end of a line is left out of its record, as it is without `select`. */
const LONGEST_TRIM = 256;

export class Selection extends Splitter implements PieceReader {
  /** The limit for a match. That of `plan` is for a document that is held whole. */
  private readonly maxBytes: number;
  private readonly matches: Matches;
  private readonly feeder: PieceFeeder;
  /** The document that is passing, and a match in it that is too large and is being passed over. */
  private document: Beginning | undefined = undefined;
  private oversize: Beginning | undefined = undefined;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    super(window, plan.forDocuments(), tally);
    this.maxBytes = plan.settings.maxBytes;
    this.matches = new Matches(window, plan, tally);
    this.feeder = new PieceFeeder(window, this.matches.walk.check, this, usualBatchBytes(plan));
  }

  /** Whether a document may be walked as it passes. One that is itself the match has to be kept. */
  private get mayPass(): boolean {
    return this.matches.walk.route.depth !== 0;
  }

  /** Whether to walk the next document as it passes. With `onError` it is held for a while, since it may be bad. */
  private get passesFront(): boolean {
    const first = this.window.at(0) ?? 0;
    return this.mayPass && this.plan.onError === undefined && (isOpener(first) || first === Byte.Quote);
  }

  protected override get mostHeld(): number {
    return this.passesFront ? 0 : super.mostHeld;
  }

  override ahead(): number {
    const isBusy = this.document !== undefined || !this.matches.isDone;
    return isBusy || this.plan.format.separator === NO_BYTE ? 0 : super.ahead();
  }

  override accept(scan: Scan): Batch | undefined {
    return super.accept(scan) ?? this.matches.next();
  }

  protected override stepOnce(): Outcome {
    const batch = this.matches.next();
    if (batch !== undefined) return { next: 'deliver', batch };
    if (this.document !== undefined) return this.walkOn(this.document);
    const outcome = super.stepOnce();
    return outcome?.next === 'scan' && this.takeContainers(outcome.size) ? AGAIN : outcome;
  }

  protected override takeScan({ text }: Scan): undefined {
    this.takeChecked(text);
  }

  protected override takeOne(size: number): Outcome {
    checkSyntax(this.window.source(size, this.tally.index), this.plan.maxDepth);
    this.takeChecked(this.window.count(size));
    return AGAIN;
  }

  protected override examine(): Outcome {
    return this.passesFront ? this.beginPassing() : super.examine();
  }

  protected override tooLong(read = 0): Outcome {
    if (!this.mayPass) return super.tooLong(read);
    return this.recovery.isSuspect ? this.discard(orphaned(this.window, this.tally.index), read) : this.beginPassing();
  }

  read(size: number, ends: boolean): void {
    this.matches.takePiece(size, ends ? Scope.LastPiece : Scope.Piece);
  }

  mostToWaitFor(): number {
    const { halt, route } = this.matches.walk;
    // The error for a match that is too large quotes its beginning.
    if (halt === Halt.Match) return Math.max(this.maxBytes, TEXT_BYTES);
    if (halt !== Halt.Key) return -1;
    return route.hasWildcard && this.plan.locate ? Math.max(this.maxBytes, HELD_BYTES) : route.longestKey;
  }

  onTooLong(): 'pass' {
    const { halt, route } = this.matches.walk;
    if (halt === Halt.Match) {
      this.oversize = this.beginning();
      if (this.plan.onError === undefined) this.reportOversize(this.oversize);
    } else if (route.hasWildcard && this.plan.locate) {
      const place = this.window.place.details(this.tally.index);
      const message = `Found a key of more than ${this.mostToWaitFor()} bytes${describePlace(place)}, which is too long for locate`;
      throw new JsonLimitError('CAPACITY', message, place);
    }
    return 'pass';
  }

  /**
   * Checks and walks in one scan the objects and arrays that begin the first `size` bytes. Returns false if it has left
   * the first document to a batch, which knows all the rules of the format.
   */
  private takeContainers(size: number): boolean {
    const { matches, plan } = this;
    if (plan.format.separator !== NO_BYTE || !isOpener(this.window.at(0) ?? 0)) return false;
    matches.walk.check.reset();
    matches.takePiece(size, plan.format.isOneLine ? Scope.Lines : Scope.Containers);
    if (matches.walk.taken === 0) return false;
    this.passRecords();
    this.batchSize.follow();
    return true;
  }

  private takeChecked(text: Count): void {
    const { marker } = this.plan.format;
    const bytes = this.window.view(0, text.bytes);
    for (let at = marker === NO_BYTE ? -1 : bytes.indexOf(marker); at >= 0; at = bytes.indexOf(marker, at)) {
      bytes[at] = Byte.Space;
    }
    this.matches.takeChecked(bytes, text);
  }

  private beginPassing(): Outcome {
    this.feeder.reset();
    this.document = this.beginning();
    this.oversize = undefined;
    return AGAIN;
  }

  /** Goes on with the document that is passing. */
  private walkOn(document: Beginning): Outcome {
    const { window, feeder } = this;
    const [size, isLast] = this.bound();
    const end = window.passed + size;
    // A line holds nothing but its document.
    const checksRest = feeder.hasEnded && this.plan.format.isOneLine;
    if (feeder.hasEnded && (!checksRest || (isLast && size === 0))) {
      this.document = undefined;
      this.passRecords();
      return AGAIN;
    }
    const advance = checksRest ? feeder.checkRest(size) : feeder.advance(size, isLast);
    if (advance === Advance.Faulty) return this.fail(document, end - window.passed);
    if (advance === Advance.Passed && this.oversize !== undefined) this.reportOversize(this.oversize);
    return advance === Advance.Hungry && !isLast ? FILL : AGAIN;
  }

  private beginning(): Beginning {
    const { window } = this;
    const size = this.plan.onError === undefined ? 0 : Math.min(window.size, TEXT_BYTES);
    return { place: window.place.frozen(), indent: window.indent, head: copyOf(window.view(0, size)) };
  }

  /** How much of the window can belong to the document, and whether no more can. */
  private bound(): [size: number, isLast: boolean] {
    const { window } = this;
    const { boundary, isOneLine } = this.plan.format;
    if (boundary === NO_BYTE) return [window.size, window.ended];
    const end = this.findBoundary();
    const least = isOneLine ? Math.max(0, end - LONGEST_TRIM) : end;
    let size = end;
    while (size > least && isSpace(window.bytes[window.start + size - 1])) size--;
    return [size, end < window.size || window.ended];
  }

  private reportOversize({ place, head }: Beginning): void {
    const { plan, window } = this;
    this.oversize = undefined;
    const error = oversizedAt(place, this.tally.index++, this.maxBytes);
    reportBadRecord(error, place.offset, window.place.offset, head, plan);
  }

  private fail(document: Beginning, size: number): Outcome {
    const { window, feeder, plan } = this;
    const { depth, inside } = this.matches.walk.check;
    const { place } = document;
    this.document = undefined;
    const error = faultError(window, size, feeder.fault, this.tally.index, plan.maxDepth, feeder.lastToken, place);
    this.recovery.beginInside(error, document, depth, inside === Inside.String || inside === Inside.Key);
    return this.passBadRecord();
  }
}
