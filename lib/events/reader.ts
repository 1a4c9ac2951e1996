// Has the core turn one piece of a document after another into a tape of events.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Expected, Inside, Problem, Wanted } from '../engine/layout.js';
import { SHARED_BYTES } from '../engine/memory.js';
import { finish } from '../engine/steps.js';
import { DOCUMENT_HINTS } from '../errors/causes.js';
import { describePlace, type JsonError, JsonLimitError, outOfMemory } from '../errors/classes.js';
import { explainFault, numberTooLong } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import { Source } from '../input/source.js';
import { NoResult, type WindowReader } from '../stream/chunk-pump.js';
import { Advance, PieceFeeder, type PieceReader } from '../stream/pieces.js';
import { PiecewiseCheck } from '../stream/piecewise-check.js';
import type { Window } from '../stream/window.js';
import { Reader } from '../values/reader.js';
import { sharingFor } from '../values/strings.js';
import { TapeSpace } from '../values/tape.js';

/** A piece, its index and its tape stay in the second-level cache. It also bounds the parts of a string. */
export const PIECE_BYTES = 64 << 10;

export class EventReader implements WindowReader<Reader>, PieceReader {
  readonly reach = PIECE_BYTES;
  isStarved = false;
  private events: Reader | undefined = undefined;
  private readonly window: Window;
  private readonly settings: Settings;
  private readonly wanted: number;
  private readonly check: PiecewiseCheck;
  private readonly feeder: PieceFeeder;
  private readonly space = new TapeSpace(SHARED_BYTES);
  private readonly onRead: ((events: Reader) => void) | undefined;
  /** The number of containers around the value that is being skipped, or -1 if none is. */
  private floor = -1;
  private opensString = false;

  /** `wanted` is a set of `Wanted`. `onRead` gets each tape while the window still begins with its piece. */
  constructor(window: Window, settings: Settings, wanted: number, onRead?: (events: Reader) => void) {
    this.window = window;
    this.settings = settings;
    this.wanted = wanted;
    this.check = new PiecewiseCheck(settings.maxDepth, 'document');
    this.feeder = new PieceFeeder(window, this.check, this, PIECE_BYTES);
    this.onRead = onRead;
  }

  get hasEnded(): boolean {
    return this.feeder.hasEnded;
  }

  /** Returns a reader of the next piece's events, whose tape overwrites the last. Throws at a fault. */
  step(): Reader | NoResult {
    const outcome = this.feeder.advanceAlone();
    if (outcome === Advance.Faulty) throw this.explain();
    if (outcome === Advance.Read) return this.events as Reader;
    return outcome === Advance.Passed ? NoResult.Again : NoResult.Hungry;
  }

  /** Gives no events for the rest of a value, of which the last tape has left `nesting` containers open. */
  skip(nesting: number): void {
    this.floor = this.check.depth - nesting;
  }

  read(size: number, ends: boolean): void {
    const { window, check, space, settings } = this;
    const { bytes, start } = window;
    const followsValue = check.next === Expected.CommaOrBrace || check.next === Expected.CommaOrBracket;
    if (followsValue && check.depth <= this.floor) this.floor = -1;
    const wanted = this.floor >= 0 ? Wanted.Skip : this.wanted | (this.opensString ? Wanted.OpenString : 0);
    const flags = window.flags | sharingFor(size);
    const { maxDepth, maxBytes } = settings;
    const floor = Math.max(0, this.floor);
    const buffer = space.lend(size);
    const end = start + size;
    const last = ends ? 1 : 0;
    const outcome = core.events(bytes, start, end, flags, maxDepth, check.state, buffer, wanted, maxBytes, floor, last);
    const tape = space.tapeOf(outcome);
    if (typeof tape === 'number') throw outOfMemory();
    if (check.problem === Problem.NumberTooLong && check.taken === 0) throw numberTooLong(window.place.details());
    this.opensString = false;
    this.isStarved = check.problem === Problem.Truncated;
    this.events = new Reader(tape, settings);
    if (check.taken !== 0) this.onRead?.(this.events);
    window.consume(check.taken);
  }

  mostToWaitFor(): number {
    const { check, wanted } = this;
    if (this.floor >= 0 || check.inside !== Inside.Nothing) return -1;
    if (check.wantsKey) return (wanted & Wanted.Keys) === 0 ? -1 : this.settings.maxBytes;
    if (check.next > Expected.ValueOrBracket) return -1;
    // A short string comes in one part, so that a bad one gives none.
    if (this.isAtParts) return PIECE_BYTES;
    return (wanted & Wanted.Values) === 0 ? -1 : this.settings.maxBytes;
  }

  onTooLong(): 'read' {
    this.opensString = this.isAtParts;
    if (this.opensString) return 'read';
    const place = this.window.place.details();
    const isString = !this.check.wantsKey && this.window.at(0) === Byte.Quote;
    const message = `Found a ${this.check.wantsKey ? 'key' : 'value'} larger than maxBytes, which is ${this.settings.maxBytes},${describePlace(place)}`;
    throw new JsonLimitError(
      'CAPACITY',
      isString ? `${message}. A stringPart method takes it in parts` : message,
      place,
    );
  }

  private get isAtParts(): boolean {
    return (this.wanted & Wanted.Parts) !== 0 && !this.check.wantsKey && this.window.at(0) === Byte.Quote;
  }

  private explain(): JsonError {
    const { window, feeder } = this;
    const hints = { ...DOCUMENT_HINTS, misfit: window.misfit, before: feeder.lastToken };
    const context = { number: undefined, hints };
    const source = new Source(window.bytes, window.start, window.end, window.flags, window.place, context);
    return finish(explainFault(source, feeder.fault, source.start, this.settings.maxDepth));
  }
}
