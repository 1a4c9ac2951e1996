// The document around the array of `arrayAt`. It is checked as it passes, and nothing of it is kept.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Expected, Problem } from '../engine/layout.js';
import { describePlace, type ErrorDetails, JsonSyntaxError, JsonTypeError, quote } from '../errors/classes.js';
import type { Place } from '../errors/positions.js';
import { indexOfStep } from '../query/pointer.js';
import { escapePointerToken } from '../values/abstract-document.js';
import { PiecewiseCheck } from './piecewise-check.js';
import { faultError } from './stream-errors.js';
import type { Window } from './window.js';

/** What the check is reading: a key or a value on the path, a value beside it, or a comma, colon or closer. */
type Move = 'key' | 'enter' | 'skip' | 'punctuation';

/** Bytes in `\u0041`. */
const LONGEST_SPELLING = 6;

const TYPES: Record<string, string | undefined> = {
  '{': 'an object',
  '"': 'a string',
  t: 'a boolean',
  f: 'a boolean',
  n: 'null',
};

export class Envelope {
  private readonly window: Window;
  private readonly path: readonly string[];
  private readonly maxDepth: number;
  private readonly check: PiecewiseCheck;
  private move: Move | undefined = undefined;
  /** Where the move began: its first byte, its place, and the number of open containers. */
  private first = 0;
  private place: Place;
  private depth = 0;
  /** In an array on the path, the elements so far. In an object, undefined. */
  private elements: number | undefined = undefined;
  /** Whether the last key was the one that the path names. */
  private matched = false;
  private found = false;

  constructor(window: Window, path: readonly string[], maxDepth: number) {
    this.window = window;
    this.path = path;
    this.maxDepth = maxDepth;
    this.check = new PiecewiseCheck(maxDepth);
    this.place = window.place;
  }

  /** Returns true just after the array's opening bracket, and must next be called at its closing one. */
  advance(): boolean {
    const { window, check } = this;
    for (;;) {
      if (this.move === undefined && !this.choose()) return false;
      const { move, depth } = this;
      const problem = check.run(window, window.size, move === 'enter' ? depth + 1 : depth, window.ended);
      if (problem === Problem.Truncated && !window.ended) {
        this.pause();
        return false;
      }
      if (problem !== Problem.None) throw faultError(window, window.size, check.fault, undefined, this.maxDepth);
      this.matched = move === 'key' ? this.isStep() : this.matched && move === 'punctuation';
      this.drop();
      this.move = undefined;
      if (move === 'enter' && this.enter()) return true;
      if (check.depth < depth && !this.found) throw this.absent();
    }
  }

  private choose(): boolean {
    const { window, check, path } = this;
    const byte = window.skipSpace();
    const { next, depth } = check;
    if (byte === undefined && (!window.ended || next === Expected.End)) return false;
    if (byte === undefined && depth === 0) throw faultError(window, 0, [Problem.Empty, next, 0], undefined, 0);
    this.first = byte ?? 0;
    this.place = window.place.frozen();
    this.depth = depth;
    if (
      next === Expected.Value ||
      (next === Expected.ValueOrBracket && byte !== Byte.CloseBracket && depth <= path.length)
    ) {
      const isNamed = this.elements === undefined ? this.matched : this.elements++ === indexOfStep(path[depth - 1]);
      this.move = depth === 0 || isNamed ? 'enter' : 'skip';
    } else {
      const isKey = byte === Byte.Quote && (next === Expected.Key || next === Expected.KeyOrBrace);
      this.move = isKey ? 'key' : 'punctuation';
    }
    return true;
  }

  /** A key stays in the window for as long as it may be the one that the path names. */
  private pause(): void {
    const { position } = this.check;
    if (this.move === 'key' && position < LONGEST_SPELLING * (this.path[this.depth - 1].length + 1)) return;
    if (this.move === 'key') this.move = 'punctuation';
    this.drop();
  }

  private drop(): void {
    this.window.consume(this.check.position);
    this.check.position = 0;
  }

  private isStep(): boolean {
    const { bytes, start } = this.window;
    const step = this.path[this.depth - 1];
    if (core.string(bytes, start, start + this.check.position) !== step) return false;
    if (!this.found) return true;
    // `JSON.parse` would take the later value, but the records of the earlier one have been delivered.
    const place = this.details(this.depth);
    throw new JsonSyntaxError(
      'DUPLICATE_KEY',
      `Found the key ${quote(step)} again${describePlace(place)}, on the way to arrayAt`,
      place,
    );
  }

  /** After the first token of a value on the path. Returns whether that is the array. */
  private enter(): boolean {
    const { first, depth } = this;
    this.found = depth === this.path.length;
    if (first !== Byte.OpenBracket && (this.found || first !== Byte.OpenBrace)) {
      const place = this.details(depth);
      const expected = this.found ? 'an array' : 'an object or an array';
      const type = TYPES[String.fromCharCode(first)] ?? 'a number';
      throw new JsonTypeError('WRONG_TYPE', `Expected ${expected} but found ${type}${describePlace(place)}`, place);
    }
    this.elements = first === Byte.OpenBracket && !this.found ? 0 : undefined;
    return this.found;
  }

  private absent(): JsonTypeError {
    const { elements } = this;
    const place = this.details(this.depth);
    const step = quote(this.path[this.depth - 1]);
    return elements === undefined
      ? new JsonTypeError(
          'NO_SUCH_FIELD',
          `Expected the key ${step}${describePlace(place)}, but the object ends without it`,
          place,
        )
      : new JsonTypeError(
          'INDEX_OUT_OF_BOUNDS',
          `Expected the element ${step}${describePlace(place)}, but the array has ${elements}`,
          place,
        );
  }

  private details(steps: number): ErrorDetails {
    const pointer = this.path.slice(0, steps).map((step) => `/${escapePointerToken(step)}`);
    return { ...this.place.details(), pointer: pointer.join('') };
  }
}
