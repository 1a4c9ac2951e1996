// Applies `select` to the documents of a stream. Those that have been checked whole are walked many at a time. One that
// is long or unfinished is walked as it passes, so that only a match ever has to fit in memory.
import { Byte, copyOf, isOpener, isSpace } from '../../engine/bytes.js';
import { Halt, Inside, Scope } from '../../engine/layout.js';
import { describePlace, type JsonError, JsonLimitError } from '../../errors/classes.js';
import type { Count } from '../../errors/positions.js';
import { Advance, PieceFeeder, type PieceReader } from '../../stream/pieces.js';
import { HELD_BYTES } from '../../stream/settings.js';
import type { Batch } from '../batch/batch.js';
import { BATCH_BYTES } from '../batch/batch-size.js';
import { faultError, oversizedAt } from '../batch/errors.js';
import type { Plan } from '../batch/plan.js';
import { NO_BYTE } from '../formats.js';
import { type Action, FILL, type Tally } from '../framer.js';
import type { RecordWindow } from '../record-window.js';
import { type Beginning, type Interruption, reportBadRecord, TEXT_BYTES } from '../recovery/recovery.js';
import { type EventLabel, Matches } from './matches.js';
import { PathWalk } from './path-walk.js';
import type { Route } from './route.js';

/** So much white space at the end of a line is left out of its record, as it is without `select`. */
const LONGEST_TRIM = 256;

/** How a document that was walked as it passed has ended. */
export type Ending =
  | { readonly next: 'ended' }
  | { readonly next: 'failed'; readonly error: JsonError; readonly interruption: Interruption };

export class Selection implements PieceReader {
  private readonly window: RecordWindow;
  private readonly plan: Plan;
  private readonly route: Route;
  private readonly tally: Tally;
  private readonly walk: PathWalk;
  private readonly feeder: PieceFeeder;
  private readonly matches: Matches;
  /** The document that is passing, and a match in it that is too large and is being passed over. */
  private document: Beginning | undefined = undefined;
  private oversize: Beginning | undefined = undefined;
  /**
   * The window has no separator that would end the document before this position, which counts from the stream's start.
   */
  private searched = 0;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    this.window = window;
    this.plan = plan;
    this.route = plan.route as Route;
    this.tally = tally;
    this.walk = new PathWalk(this.route, plan.maxDepth, plan.locate);
    this.feeder = new PieceFeeder(window, this.walk.check, this, BATCH_BYTES);
    this.matches = new Matches(plan, tally);
  }

  /** Whether it has matches to deliver, or is inside a document. */
  get isBusy(): boolean {
    return this.document !== undefined || !this.matches.isDone;
  }

  /** Whether a document may be walked as it passes. One that is itself the match has to be kept. */
  get takesParts(): boolean {
    return this.route.depth !== 0;
  }

  /**
   * Whether to walk the next document as it passes. With `onError` a document is held for a while, since it may turn
   * out to be bad.
   */
  get takesFront(): boolean {
    const first = this.window.at(0) ?? 0;
    return this.takesParts && this.plan.onError === undefined && (isOpener(first) || first === Byte.Quote);
  }

  /** Whether the format lets `takeContainers` find documents. */
  get findsContainers(): boolean {
    return this.plan.format.separator === NO_BYTE;
  }

  /**
   * Checks and walks in one scan the objects and arrays that begin the first `size` bytes, and consumes them. Returns
   * false if it has left the first document to a batch, which knows all the rules of the format.
   */
  takeContainers(size: number): boolean {
    if (!this.findsContainers || !isOpener(this.window.at(0) ?? 0)) return false;
    this.walk.check.reset();
    this.walkWindow(size, this.plan.format.isOneLine ? Scope.Lines : Scope.Containers);
    return this.walk.taken !== 0;
  }

  /** Walks the checked documents that the window begins with, and consumes them. */
  takeWhole(text: Count): void {
    const { window } = this;
    const { marker } = this.plan.format;
    if (marker !== NO_BYTE) {
      const bytes = window.view(0, text.bytes);
      for (let at = bytes.indexOf(marker); at >= 0; at = bytes.indexOf(marker, at)) bytes[at] = Byte.Space;
    }
    this.takeEvents(window.bytes, window.start, text);
  }

  /** Like `takeWhole`, for documents that are in other bytes, from `start` on, at the same offsets as in the window. */
  takeEvents(bytes: Uint8Array, start: number, text: Count, labels?: readonly EventLabel[]): void {
    const { window, walk } = this;
    walk.check.reset();
    walk.run(bytes, start, text.bytes, window.flags, Scope.Checked);
    this.matches.load(walk, window, text, labels);
    window.consumeCounted(text);
  }

  /** Begins to walk the document at the window's start as it passes. */
  begin(): void {
    this.feeder.reset();
    this.document = this.beginning();
    this.oversize = undefined;
  }

  nextBatch(): Batch | undefined {
    return this.matches.next();
  }

  /** Delivers matches, and goes on with the document that is passing. Returns undefined once it is no longer busy. */
  step(): Action | Ending | undefined {
    const { window, feeder } = this;
    for (;;) {
      const batch = this.matches.next();
      if (batch !== undefined) return { next: 'deliver', batch };
      if (this.document === undefined) return undefined;
      const [size, isLast] = this.bound();
      const end = window.passed + size;
      // A line holds nothing but its document.
      const checksRest = feeder.hasEnded && this.plan.format.isOneLine;
      if (feeder.hasEnded && (!checksRest || (isLast && size === 0))) {
        this.document = undefined;
        return { next: 'ended' };
      }
      const outcome = checksRest ? feeder.checkRest(size) : feeder.advance(size, isLast);
      if (outcome === Advance.Hungry && !isLast) return FILL;
      if (outcome === Advance.Faulty) return this.fail(this.document, end - window.passed);
      if (outcome === Advance.Passed && this.oversize !== undefined) this.reportOversize(this.oversize);
    }
  }

  read(size: number, ends: boolean): void {
    this.walkWindow(size, ends ? Scope.LastPiece : Scope.Piece);
  }

  mostToWaitFor(): number {
    const { locate, settings } = this.plan;
    // The error for a match that is too large quotes its beginning.
    if (this.walk.halt === Halt.Match) return Math.max(settings.maxBytes, TEXT_BYTES);
    if (this.walk.halt !== Halt.Key) return -1;
    return this.route.hasWildcard && locate ? Math.max(settings.maxBytes, HELD_BYTES) : this.route.longestKey;
  }

  onTooLong(): 'pass' {
    const { window, plan } = this;
    if (this.walk.halt === Halt.Match) {
      this.oversize = this.beginning();
      if (plan.onError === undefined) this.reportOversize(this.oversize);
    } else if (this.route.hasWildcard && plan.locate) {
      const place = window.place.details(this.tally.index);
      const message = `Found a key of more than ${this.mostToWaitFor()} bytes${describePlace(place)}, which is too long for locate`;
      throw new JsonLimitError('CAPACITY', message, place);
    }
    return 'pass';
  }

  private walkWindow(size: number, scope: Scope): void {
    const { window, walk } = this;
    walk.run(window.bytes, window.start, size, window.flags, scope);
    const text = window.count(walk.taken);
    this.matches.load(walk, window, text);
    if (text.bytes !== 0) window.consumeCounted(text);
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
    const found = window.find(boundary, Math.max(0, this.searched - window.passed));
    const end = found < 0 ? window.size : found;
    this.searched = window.passed + end;
    const least = isOneLine ? Math.max(0, end - LONGEST_TRIM) : end;
    let size = end;
    while (size > least && isSpace(window.bytes[window.start + size - 1])) size--;
    return [size, found >= 0 || window.ended];
  }

  private reportOversize({ place, head }: Beginning): void {
    const { plan, window } = this;
    this.oversize = undefined;
    const error = oversizedAt(place, this.tally.index++, plan.settings.maxBytes);
    reportBadRecord(error, place.offset, window.place.offset, head, plan);
  }

  private fail(document: Beginning, size: number): Ending {
    const { window, feeder, plan } = this;
    const { depth, inside } = this.walk.check;
    const { place } = document;
    this.document = undefined;
    const error = faultError(window, size, feeder.fault, this.tally.index, plan.maxDepth, feeder.lastToken, place);
    const inString = inside === Inside.String || inside === Inside.Key;
    return { next: 'failed', error, interruption: { ...document, depth, inString } };
  }
}
