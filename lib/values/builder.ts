// Puts together the values that the reader cannot make in one go: those that are too deep for recursion, too large to
// be allocated at once or in danger of filling the heap and, in an asynchronous call, all that would take too long. The
// reader makes each light value.
import { core } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Tag } from '../engine/layout.js';
import { inParts, join, piecesOf, type Steps } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import { toUtf8Json } from '../input/wtf8.js';
import { type Allowance, VALUE_BYTES } from '../limits/allowance.js';
import { joinText, LONGEST_PREALLOCATED, MAX_NAMED_KEYS } from '../limits/engine.js';
import { auxOf, firstListedKey, isLong, isObjectTag, lowOf, numberOf, skipValue, type Tape, tagOf } from './cell.js';
import { KeyCount } from './key-count.js';
import { type PlainObject, setOwn } from './properties.js';
import { checkLeastHeap, surelyFitsValue, UNWATCHED_CELLS } from './tape-heap.js';

/** A container of up to this many cells, or a tape up to this deep, is read by recursion. */
export const SHALLOW_CELLS = 256;

/** An object of more cells than this may have too many keys. */
export const WIDE_CELLS = 2 * MAX_NAMED_KEYS;

/** A value weighs one for each cell, and for each of this many characters. A step makes about `STEP_WEIGHT`. */
const CHARACTERS_PER_CELL = 32;
const STEP_WEIGHT = 1024;

/** The most heap that a frame takes while it waits, with the container that it has begun. */
const FRAME_BYTES = 1024;

/** Makes one value. It yields undefined to pause, and a cell to get the heavy value there. */
export type Frame<T = unknown> = Generator<number | undefined, T, unknown>;

/** What the builder and the readers of schemas need of a `Reader`. */
export interface CellReader {
  readonly tape: Tape;
  readonly settings: Settings;
  readonly allowance: Allowance;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly custom: readonly CustomReader[];
  readonly columns: readonly Bytes[];
  at(cell: number): unknown;
  /** Generated readers set `cell` and call `next`, which is the quicker half of `at`. */
  cell: number;
  next(): unknown;
  convert(numberText: string): unknown;
}

/** Reads the `Tag.Custom` containers that one node of a schema writes. */
export interface CustomReader {
  read(reader: CellReader, cell: number): unknown;
  /** Reads a heavy container, one that is too large to make in one go, in steps. */
  build(builder: Builder, cell: number): Frame;
  /** Returns what the container weighs beyond its cells. */
  weigh?(reader: CellReader, cell: number): number;
}

/** The length of a `Tag.Array`. */
export function* countElements(words: Int32Array, array: number): Generator<undefined, number> {
  if (!isLong(words, array)) return auxOf(words, array);
  const end = skipValue(words, array);
  let length = 0;
  for (let at = array + 1; at < end; at = skipValue(words, at)) if (++length % (16 * STEP_WEIGHT) === 0) yield;
  return length;
}

export class Builder {
  readonly reader: CellReader;
  readonly isPaced: boolean;
  readonly allowance: Allowance;
  private readonly words: Int32Array;
  /** The most cells of a light value. */
  private readonly lightCells: number;
  /** The weight that has been made since the last pause. */
  private spent = 0;

  constructor(reader: CellReader, pace: 'in steps' | 'at once') {
    this.reader = reader;
    this.isPaced = pace === 'in steps';
    this.allowance = reader.allowance;
    this.words = reader.words;
    this.lightCells = this.isPaced || reader.tape.depth > SHALLOW_CELLS ? SHALLOW_CELLS : UNWATCHED_CELLS;
  }

  /**
   * The engine makes an array's storage in one go, and again whenever it grows or changes its kind. So it is made once,
   * from a `seed` whose one element has the kind of those to come.
   */
  withLength<T>(seed: T[], length: number): T[] {
    this.allowance.reserveArray(length);
    seed.length = length > LONGEST_PREALLOCATED ? 0 : length;
    return seed;
  }

  /** Begins to count the keys of the object that is made from a cell. */
  countKeys(object: PlainObject, cell: number): KeyCount | undefined {
    return KeyCount.of(object, lowOf(this.words, cell), this.allowance);
  }

  get isDue(): boolean {
    return this.spent > STEP_WEIGHT;
  }

  value(cell: number): Steps<unknown> {
    return this.run(this.isPaced ? this.any(cell) : this.heavy(cell));
  }

  /** Frames wait in a list, so that depth costs no stack. */
  *run(first: Frame): Steps<unknown> {
    type Open = { readonly frame: Frame; readonly outer: Open | undefined };
    let received: unknown;
    for (let top: Open | undefined = { frame: first, outer: undefined }; top !== undefined; ) {
      const step: IteratorResult<number | undefined> = top.frame.next(received);
      received = step.value;
      if (step.done) top = top.outer;
      else if (step.value !== undefined) {
        this.allowance.count(FRAME_BYTES);
        top = { frame: this.heavy(step.value), outer: top };
      }
      this.spent = 0;
      if (this.isPaced) yield;
    }
    return received;
  }

  /** Whether the reader may make this value in one go. If so, its weight is counted as spent. */
  isLight(cell: number): boolean {
    const { words } = this;
    const end = skipValue(words, cell);
    if (end - cell > this.lightCells || tagOf(words, cell) === Tag.Ref) return false;
    this.allowance.count((end - cell) * VALUE_BYTES);
    if (!this.isPaced) return true;
    let weight = end - cell;
    for (let at = cell; at < end; at++) {
      const tag = tagOf(words, at);
      if (tag === Tag.Int64) at++;
      else if (tag > Tag.Int) weight += this.extraWeight(at, tag);
    }
    if (weight > STEP_WEIGHT) return false;
    this.spent += weight;
    return true;
  }

  *any(cell: number): Frame {
    if (this.isDue) yield;
    return this.isLight(cell) ? this.reader.at(cell) : yield cell;
  }

  private extraWeight(cell: number, tag: Tag): number {
    const aux = auxOf(this.words, cell);
    if (tag === Tag.Custom) return this.reader.custom[aux].weigh?.(this.reader, cell) ?? 0;
    const hasText = tag <= Tag.Wide || tag === Tag.Raw || tag === Tag.NumberText || tag === Tag.BigText;
    return hasText ? (aux / CHARACTERS_PER_CELL) | 0 : 0;
  }

  private heavy(cell: number): Frame {
    const { words } = this;
    const tag = tagOf(words, cell);
    if (tag === Tag.Array) return this.array(cell);
    if (tag === Tag.Numbers) return this.numbers(cell + 1, lowOf(words, cell) - 1);
    if (tag === Tag.Ref) return this.any(cell + lowOf(words, cell));
    if (tag === Tag.Custom) return this.reader.custom[auxOf(words, cell)].build(this, cell);
    return isObjectTag(tag) ? this.object(cell) : this.text(cell, tag);
  }

  private *array(cell: number): Frame {
    const { words } = this;
    const end = skipValue(words, cell);
    const array = this.withLength<unknown>([null], yield* countElements(words, cell));
    for (let at = cell + 1, index = 0; at < end; at = skipValue(words, at)) {
      if (this.isDue) yield;
      array[index++] = this.isLight(at) ? this.reader.at(at) : yield at;
    }
    return array;
  }

  private *numbers(first: number, length: number): Frame {
    const numbers = this.withLength([0.5], length);
    for (let from = 0; from < length; from += STEP_WEIGHT) {
      this.fillNumbers(numbers, first, from, Math.min(from + STEP_WEIGHT, length));
      yield;
    }
    return numbers;
  }

  private fillNumbers(numbers: number[], first: number, from: number, to: number): void {
    const { words, doubles } = this.reader;
    for (let i = from; i < to; i++) numbers[i] = numberOf(words, doubles, first + i);
  }

  private *object(cell: number): Frame {
    const { words, reader } = this;
    const object: PlainObject = {};
    const end = skipValue(words, cell);
    const keyCount = this.countKeys(object, cell);
    const isMap = tagOf(words, cell) === Tag.Map;
    const firstKey = isMap ? firstListedKey(words, cell) : end;
    const keys = isMap ? undefined : reader.tape.shape(auxOf(words, cell)).keys;
    let at = cell + 1;
    for (let place = 0; at < firstKey; at = skipValue(words, at), place++) {
      if (this.isDue) yield;
      const key = keys?.[place] ?? (reader.at(firstKey + place) as string);
      keyCount?.add(key);
      setOwn(object, key, this.isLight(at) ? reader.at(at) : yield at);
    }
    for (at += isMap ? auxOf(words, cell) : 0; at < end; at = skipValue(words, at)) {
      if (this.isDue) yield;
      const key = (this.isLight(at) ? reader.at(at++) : yield at++) as string;
      keyCount?.add(key);
      setOwn(object, key, this.isLight(at) ? reader.at(at) : yield at);
    }
    return object;
  }

  /** A long string is a rope, which the engine makes flat when it is first read. */
  private *text(cell: number, tag: Tag): Frame {
    const { reader } = this;
    if (!isLong(this.words, cell)) return reader.at(cell);
    const { bytes } = reader.tape.memory;
    const [start, end] = reader.tape.textRange(cell);
    if (tag === Tag.Raw) return yield* this.raw(bytes.subarray(start, end));
    const decode = tag === Tag.Wide ? core.utf16 : core.latin1;
    // The pieces and the flat string are alive together.
    this.allowance.reserve(2 * (end - start));
    let text = '';
    yield* inParts(start, end, (from, to) => {
      text = joinText(text, decode(bytes, from, to));
    });
    return tag === Tag.NumberText ? reader.convert(text) : text;
  }

  private *raw(bytes: Bytes): Frame {
    const pieces: Bytes[] = [];
    for (const piece of piecesOf(bytes)) {
      pieces.push(toUtf8Json(piece));
      yield;
    }
    return yield* join(pieces);
  }
}

/** The values of a reader's whole tape, in steps. */
export function* buildValues(reader: CellReader): Steps<unknown> {
  const { tape } = reader;
  if (!surelyFitsValue(tape, tape.root)) checkLeastHeap(tape, tape.root);
  yield;
  return yield* new Builder(reader, 'in steps').value(tape.root);
}
