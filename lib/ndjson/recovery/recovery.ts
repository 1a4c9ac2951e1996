// What a stream does about bad records: it passes over each, reports it, and keeps pieces of it from being delivered.
import { Byte, isCloser, isOpener, isSpace } from '../../engine/bytes.js';
import { type Bytes, host } from '../../engine/host.js';
import type { JsonError } from '../../errors/classes.js';
import type { Place } from '../../errors/positions.js';
import { isPassingThrough } from '../../schema/schema.js'; // Loads at first use.
import type { Plan } from '../batch/plan.js';
import { NO_BYTE } from '../formats.js';
import type { RecordWindow } from '../record-window.js';
import { ProseSearch } from './prose.js';
import { RecordEnd } from './record-end.js';

/** The most of a bad record that its error quotes. */
export const TEXT_BYTES = 1024;

/**
 * A line that is cut off, such as `{"a":`, is known to be bad only when a later line fails to continue it, and those
 * lines are then read again. After this many repeats a record may not run past its layout, which keeps the time linear.
 */
const MOST_REREADS = 2;

/** How far to look for what follows a value that may be a piece of a bad record. */
const LONGEST_WAIT = 4096;

/** A bad record that is being passed over. */
interface Skip {
  readonly error: JsonError;
  /** Finds the record's end. It is undefined if the record's size is already known. */
  readonly recordEnd: RecordEnd | undefined;
  /** The offset in the input at which the record begins. */
  readonly start: number;
  readonly head: Bytes;
  headSize: number;
}

/** What is kept of a record whose first bytes leave the window before its end is known. */
export interface Beginning {
  readonly place: Place;
  readonly indent: number;
  /** The record's first bytes, up to `TEXT_BYTES`. They are kept only with `onError`. */
  readonly head: Bytes;
}

function throwIfFatal(error: JsonError, { onError }: Plan): void {
  if (onError === undefined || error.code === 'OUT_OF_MEMORY' || isPassingThrough(error)) throw error;
}

/** Adds to the error of a bad record the two offsets that it lies between, and its text, which begins with `head`. */
export function quoteBadRecord(error: JsonError, start: number, end: number, head: Uint8Array): void {
  // As a stream, the decoder leaves out a character that the limit has cut.
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const text = decoder.decode(head.subarray(0, TEXT_BYTES), { stream: head.length >= TEXT_BYTES });
  Object.assign(error, { start, length: end - start });
  // It is not enumerable, so that users' data stays out of logs.
  Object.defineProperty(error, 'text', { value: text, writable: true, configurable: true });
}

/** Gives `onError` a bad record, quoted, or else throws its error. */
export function reportBadRecord(error: JsonError, start: number, end: number, head: Uint8Array, plan: Plan): void {
  const { onError, settings } = plan;
  throwIfFatal(error, plan);
  quoteBadRecord(error, start, end, head);
  onError?.(error);
  if (settings.signal?.aborted) throw settings.signal.reason;
}

export class Recovery {
  private readonly window: RecordWindow;
  private readonly plan: Plan;
  private skip: Skip | undefined = undefined;
  /** The end of the record that begins the window, once it has been asked for. */
  private frontEnd: RecordEnd | undefined = undefined;
  /** The end of the last record, if that was not JSON. */
  private previous: RecordEnd | undefined = undefined;
  private search: ProseSearch | undefined = undefined;
  /** The furthest fault so far, from the start of the stream, and how many later bad records began before it. */
  private furthestFault = 0;
  private rereads = 0;

  constructor(window: RecordWindow, plan: Plan) {
    this.window = window;
    this.plan = plan;
  }

  get isSkipping(): boolean {
    return this.skip !== undefined;
  }

  /** Whether what has gone before has no bearing on the next line. */
  get isSettled(): boolean {
    return this.skip === undefined && this.previous === undefined && !this.isConfined;
  }

  /** Whether the record that begins the window must end where its layout does. */
  get isConfined(): boolean {
    return this.rereads >= MOST_REREADS && this.window.passed < this.furthestFault;
  }

  /** Whether the record that begins the window stands where more of the last bad record would. */
  get isSuspect(): boolean {
    const { previous, window } = this;
    if (previous === undefined) return false;
    return window.beginsLine ? window.indent > previous.indent : previous.isBrokenOff;
  }

  /** Whether a suspect value of `size` bytes is followed as only an element is. Returns undefined until that shows. */
  isElement(size: number): boolean | undefined {
    const { window } = this;
    for (let at = size; at < size + LONGEST_WAIT; at++) {
      const byte = window.at(at);
      if (byte === undefined) return window.isOver ? false : undefined;
      if (!isSpace(byte)) return isCloser(byte) || (byte === Byte.Comma && !this.plan.format.hasCommas);
    }
    return false;
  }

  /** Looks along the line of the scalar that begins the window. See `ProseSearch.run`. */
  findProse(): number | undefined {
    const { window } = this;
    if (this.search === undefined || this.search.position <= window.passed) {
      this.search = new ProseSearch(window, this.plan.format, 0);
    }
    return this.search.run(0);
  }

  /** The end that the record at the window's start has, if it is bad. `isPiece` says that it continues the last. */
  endOfFront(isPiece = false): RecordEnd {
    const { window, previous } = this;
    const isRemains = isPiece || (!isOpener(window.bytes[window.start]) && (this.isSuspect || previous?.isBrokenOff));
    if (this.frontEnd === undefined || isPiece) {
      this.frontEnd = new RecordEnd(window, this.plan.format, isRemains ? previous?.indent : undefined);
    }
    return this.frontEnd;
  }

  /** Forgets the last bad record. Call it after records whose ends were known. */
  passRecords(): void {
    this.previous = this.frontEnd = undefined;
  }

  /** Notes that the record at the window's start has been read up to `offset` in vain. */
  noteFault(offset: number): void {
    const { passed } = this.window;
    this.rereads = passed < this.furthestFault ? this.rereads + 1 : 0;
    this.furthestFault = Math.max(this.furthestFault, passed + offset);
  }

  /**
   * Begins to pass over the bad record at the window's start, or throws its error if the stream cannot go on.
   * With a `size` it does so at once, and otherwise `resume` does.
   */
  begin(error: JsonError, size?: number): void {
    throwIfFatal(error, this.plan);
    const recordEnd = size === undefined ? this.endOfFront() : undefined;
    this.skip = {
      error,
      recordEnd,
      start: this.window.place.offset,
      head: host.allocatePooled(TEXT_BYTES),
      headSize: 0,
    };
    this.search = undefined;
    if (size === undefined) return;
    this.drop(this.skip, size);
    this.report(this.skip);
  }

  /**
   * Like `begin`, for a record that has been read up to its fault, where these brackets and this string are open. Its
   * layout is gone, so where that decides its end, the stream goes on only from a fault on its first line.
   */
  beginInside(error: JsonError, { place, indent, head }: Beginning, depth: number, inString: boolean): void {
    const { window, plan } = this;
    throwIfFatal(error, plan);
    if (plan.format.boundary === NO_BYTE && window.place.lineFeeds !== place.lineFeeds) throw error;
    const recordEnd = new RecordEnd(window, plan.format, undefined).resumeInside(indent, depth, inString);
    this.skip = { error, recordEnd, start: place.offset, head, headSize: head.length };
    this.search = undefined;
  }

  /** Goes on passing over a bad record, if there is one. Returns false while it waits for more of it. */
  resume(): boolean {
    const { skip } = this;
    if (skip?.recordEnd === undefined) return true;
    const isFound = skip.recordEnd.run();
    this.drop(skip, skip.recordEnd.end - this.window.passed);
    if (isFound) this.report(skip);
    return isFound;
  }

  private drop(skip: Skip, size: number): void {
    const kept = this.window.view(0, Math.min(size, skip.head.length - skip.headSize));
    skip.head.set(kept, skip.headSize);
    skip.headSize += kept.length;
    this.window.consume(size);
  }

  private report({ error, recordEnd, start, head, headSize }: Skip): void {
    this.skip = this.frontEnd = undefined;
    this.previous = this.plan.format.boundary === NO_BYTE ? recordEnd : undefined;
    reportBadRecord(error, start, this.window.place.offset, head.subarray(0, headSize), this.plan);
  }
}
