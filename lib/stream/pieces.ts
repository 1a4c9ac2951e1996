// Moves one document of any size through a window. A reader has the core take the whole tokens of each piece. This deals
// with the token that a piece stops at, which is either cut off or bad.
//
//                          the reader needs the token or value whole
//   Reading ── no progress ──────────────────────────────────────────► Waiting ── it is whole ──► Reading
//      ▲            │ it does not                                         │ it is bad or too long
//      │            ▼                                                     │
//      └──────── Passing ◄────────────────────────────────────────────────┘
//                   └── a fault ends the document
import { Byte, isSpace } from '../engine/bytes.js';
import type { Fault } from '../engine/core.js';
import { Expected, Inside, Problem } from '../engine/layout.js';
import { inputChanged } from '../errors/messages.js';
import { PiecewiseCheck } from './piecewise-check.js';
import type { Window } from './window.js';

export interface PieceReader {
  /** Reads up to `size` bytes from the window's start, moves the check past what it takes, and consumes that. */
  read(size: number, ends: boolean): void;
  /** Whether the last `read` knows what it has left to be cut off, and not bad. */
  readonly isStarved?: boolean;
  /** After a `read` that took nothing: the most bytes of the next key or value that are worth waiting for, or -1. */
  mostToWaitFor(): number;
  /** That key or value is longer. Returns whether to pass it, or to read on. */
  onTooLong(): 'pass' | 'read';
}

export const enum Advance {
  /** The reader has read a piece. */
  Read,
  /** A token or a value has been checked and passed, unread. */
  Passed,
  /** Nothing more can be done until more input has come. */
  Hungry,
  /** The check's `fault` says what is wrong, and the window begins at the token or the character that has it. */
  Faulty,
}

const enum State {
  Reading,
  Waiting,
  Passing,
}

/** Pieces double from this size, so that little is scanned beyond a document that is about to end. */
const FIRST_PIECE = 4096;

/** With this floor, the check stops after one token at any depth. */
const ANY_DEPTH = 2 ** 32 - 1;

export class PieceFeeder {
  fault: Fault = [Problem.None, 0, 0];
  private readonly window: Window;
  private readonly check: PiecewiseCheck;
  private readonly reader: PieceReader;
  private readonly largestPiece: number;
  private piece = FIRST_PIECE;
  private state = State.Reading;
  /** While the feeder waits for a key or a value to be whole, this checks it alone. */
  private front: PiecewiseCheck | undefined = undefined;
  /** The size of the key or value that has been waited for, or 0. */
  private whole = 0;
  private floor = ANY_DEPTH;
  /** The stream is known to give the reader nothing more up to this position, which counts from its start. */
  private exhausted = 0;

  constructor(window: Window, check: PiecewiseCheck, reader: PieceReader, largestPiece: number) {
    this.window = window;
    this.check = check;
    this.reader = reader;
    this.largestPiece = largestPiece;
  }

  get hasEnded(): boolean {
    return this.check.next === Expected.End;
  }

  /** A byte that stands for the last token that has left the window, for the hints of a message. */
  get lastToken(): number | undefined {
    const { next, depth, isInObject } = this.check;
    if (next === Expected.Value) return depth === 0 ? undefined : isInObject ? Byte.Colon : Byte.Comma;
    return next === Expected.Key ? Byte.Comma : Byte.Quote;
  }

  /** Makes the feeder ready for the next document. */
  reset(): void {
    this.check.reset();
    this.piece = FIRST_PIECE;
    this.state = State.Reading;
    this.whole = 0;
  }

  /**
   * Moves on through the document. The first `size` bytes of the window may belong to the document. With `isLast`, no
   * others can.
   */
  advance(size: number, isLast: boolean): Advance {
    if (this.state === State.Reading) return this.read(size, isLast);
    return this.state === State.Waiting ? this.wait(size, isLast) : this.pass(size, isLast);
  }

  /** Like `advance`, for a document that is the whole of its stream. */
  advanceAlone(): Advance {
    const { size, ended } = this.window;
    return this.hasEnded ? this.checkRest(size) : this.advance(size, ended);
  }

  /** Passes the white space after the document's end, and finds fault with anything else. */
  checkRest(size: number): Advance.Hungry | Advance.Faulty {
    const { window } = this;
    let at = 0;
    while (at < size && isSpace(window.bytes[window.start + at])) at++;
    window.consume(at);
    this.fault = [Problem.TrailingContent, Expected.End, 0];
    return at === size ? Advance.Hungry : Advance.Faulty;
  }

  private read(size: number, isLast: boolean): Advance {
    const { window, check, reader, whole } = this;
    const { passed } = window;
    if (!isLast && (size === 0 || passed + size === this.exhausted)) return Advance.Hungry;
    if (size === 0 && check.depth === 0 && check.inside === Inside.Nothing) {
      this.fault = [Problem.Empty, Expected.Value, 0];
      return Advance.Faulty;
    }
    // The byte after a number shows that it is whole.
    const piece = Math.min(size, Math.max(this.piece, whole + 1));
    reader.read(piece, isLast && piece === size);
    this.piece = Math.min(4 * this.piece, this.largestPiece);
    this.whole = 0;
    if (reader.isStarved && piece === size) this.exhausted = passed + size;
    if (window.passed !== passed) return Advance.Read;
    if (whole !== 0) throw inputChanged();
    if (!isLast && passed + size === this.exhausted) return Advance.Hungry;
    const isMisplaced = check.wantsKey && window.at(0) !== Byte.Quote;
    if (isMisplaced || reader.mostToWaitFor() < 0) {
      this.beginPass(ANY_DEPTH);
    } else {
      this.front ??= new PiecewiseCheck(check.maxDepth);
      this.front.reset(check.maxDepth - check.depth);
      this.state = State.Waiting;
    }
    return this.advance(size, isLast);
  }

  private wait(size: number, isLast: boolean): Advance {
    const { window, check, reader } = this;
    const front = this.front as PiecewiseCheck;
    const most = reader.mostToWaitFor();
    const limit = Math.min(size, most + 1);
    const problem = front.resume(window, limit, isLast && limit === size && check.depth === 0);
    const [, , offset] = front.fault;
    if (offset > most) {
      if (reader.onTooLong() === 'read') this.state = State.Reading;
      else this.beginPass(check.depth);
    } else if (problem === Problem.None) {
      this.whole = offset;
      this.state = State.Reading;
    } else if (problem === Problem.Truncated && !isLast) {
      return Advance.Hungry;
    } else {
      this.beginPass(check.depth);
    }
    return this.advance(size, isLast);
  }

  private beginPass(floor: number): void {
    this.floor = floor;
    this.state = State.Passing;
  }

  private pass(size: number, isLast: boolean): Advance {
    const { window, check } = this;
    const problem = check.run(window, size, this.floor, isLast);
    const [, expected, offset] = check.fault;
    this.fault = [problem, expected, offset - check.position];
    window.consume(check.position);
    check.position = 0;
    if (problem === Problem.Truncated && !isLast) return Advance.Hungry;
    if (problem !== Problem.None) return Advance.Faulty;
    this.state = State.Reading;
    return Advance.Passed;
  }
}
