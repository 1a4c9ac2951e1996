// Makes JavaScript values from a tape, by recursion. A container that is too deep or too large for that goes to the
// builder, which comes back here for the values inside it.
import { copyOf } from '../engine/bytes.js';
import type { Bytes } from '../engine/host.js';
import { Constant, Flag, Limit, Tag } from '../engine/layout.js';
import type { Reused } from '../engine/memory.js';
import { finish } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import { toUtf8Json } from '../input/wtf8.js';
import { Allowance, VALUE_BYTES } from '../limits/allowance.js';
import { LONGEST_PREALLOCATED } from '../limits/engine.js';
import { blankArray, listOf, makeNumbers } from './arrays.js';
import { Builder, type CellReader, type CustomReader, countElements, SHALLOW_CELLS, WIDE_CELLS } from './builder.js';
import { auxOf, lowOf, skipValue, type Tape, tagOf } from './cell.js';
import type { ValueReader } from './makers.js';
import { isIntegerText, toBigInt } from './numbers.js';
import { beginDictionary, finishDictionary, MANY_KEYS, type PlainObject, setOwn } from './properties.js';
import { Strings } from './strings.js';
import { checkLeastHeap, surelyFitsValue, UNWATCHED_CELLS } from './tape-heap.js';

const NONE: readonly never[] = [];

export class Reader implements CellReader, ValueReader {
  /** The next cell to read. */
  cell: number;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly tape: Tape;
  readonly allowance: Allowance;
  /** What a schema adds: how to read each of its nodes, and its columns. */
  custom: readonly CustomReader[];
  columns: readonly Bytes[];
  readonly settings: Settings;
  private readonly strings: Strings;
  /** A container that spans more cells than this may be too deep for recursion. */
  private readonly maxSpan: number;

  constructor(tape: Tape, settings: Settings, allowance = new Allowance()) {
    this.cell = tape.root;
    this.words = tape.memory.words;
    this.doubles = tape.memory.doubles;
    this.tape = tape;
    this.custom = NONE;
    this.columns = NONE;
    this.allowance = allowance;
    this.strings = new Strings(tape, allowance);
    this.settings = settings;
    this.maxSpan = tape.depth > SHALLOW_CELLS ? SHALLOW_CELLS : LONGEST_PREALLOCATED;
  }

  /** Makes it a reader of what a schema's program has written, given the bytes of that schema's columns. */
  withSchema({ readers }: { readonly readers: readonly CustomReader[] }, columns: readonly Bytes[]): this {
    this.custom = readers;
    this.columns = columns;
    return this;
  }

  /** Like `at`, within the limits of the heap. `at` is only for a value that is small, or part of one that has room. */
  whole(cell: number): unknown {
    const cells = skipValue(this.words, cell) - cell;
    if (cells > UNWATCHED_CELLS && !surelyFitsValue(this.tape, cell)) return this.buildIfItMayFit(cell);
    this.allowance.count(cells * VALUE_BYTES);
    return this.at(cell);
  }

  /** This rare case stands apart so that `whole` stays short, which makes a small document quicker to read. */
  private buildIfItMayFit(cell: number): unknown {
    checkLeastHeap(this.tape, cell);
    return this.build(cell);
  }

  at(cell: number): unknown {
    this.cell = cell;
    return this.next();
  }

  /** Reads the value at `cell`, and moves past it. */
  next(): unknown {
    const cell = this.cell++;
    const { words } = this;
    const tag = tagOf(words, cell);
    const low = lowOf(words, cell);
    const aux = auxOf(words, cell);
    if (tag === Tag.Narrow) return this.strings.narrow(cell, low, aux);
    if (tag === Tag.Int) return low;
    if (tag === Tag.Shaped) return low > this.maxSpan ? this.build(cell) : this.tape.shape(aux).make(this);
    if (tag === Tag.Shared) return this.strings.shared(cell, low, aux);
    if (tag === Tag.Constant && low <= Constant.True) return low === Constant.Null ? null : low === Constant.True;
    return this.other(cell, tag, low, aux);
  }

  list(length: number): unknown[] {
    const values = new Array<unknown>(length);
    for (let i = 0; i < length; i++) values[i] = this.next();
    return values;
  }

  /** These cases stand apart so that `next` is quick to call, and quick for the engine to compile. */
  private other(cell: number, tag: Tag, low: number, aux: number): unknown {
    const { words } = this;
    switch (tag) {
      case Tag.Wide:
        return this.strings.wide(cell, low, aux);
      case Tag.Array:
        return low > this.maxSpan ? this.build(cell) : this.array(cell, aux);
      case Tag.Numbers:
        if (low > LONGEST_PREALLOCATED) return this.build(cell);
        this.cell = cell + low;
        return makeNumbers(words, this.doubles, cell + 1, low - 1);
      case Tag.Map:
        return low > this.maxSpan || low > WIDE_CELLS ? this.build(cell) : this.map(aux, cell + low);
      default:
        return tag < Tag.Int ? this.doubles[cell] : this.special(cell, tag, low, aux);
    }
  }

  /** The text of a `Tag.NumberText` cell. */
  numberText(cell: number): string {
    return this.strings.narrow(cell, lowOf(this.words, cell), auxOf(this.words, cell));
  }

  /** The value of a number that has been kept as text. */
  convert(text: string): unknown {
    const { convertNumber, flags } = this.settings;
    if (convertNumber === undefined) {
      return (flags & Flag.BigInts) !== 0 && isIntegerText(text) ? toBigInt(text, (make) => make({})) : Number(text);
    }
    return convertNumber(text);
  }

  private build(cell: number): unknown {
    const value = finish(new Builder(this, 'at once').value(cell));
    this.cell = skipValue(this.words, cell);
    return value;
  }

  private special(cell: number, tag: Tag, low: number, aux: number): unknown {
    switch (tag) {
      case Tag.Custom: {
        const value = this.custom[aux].read(this, cell);
        this.cell = cell + low;
        return value;
      }
      case Tag.Constant:
        return low === Constant.NaN ? Number.NaN : undefined;
      case Tag.Ref:
        return this.at(cell + low);
      case Tag.Int64:
        return this.tape.memory.bigints[this.cell++];
      case Tag.BigText:
        return BigInt(this.numberText(cell));
      case Tag.Raw:
        return toUtf8Json(copyOf(this.tape.memory.bytes.subarray(...this.tape.textRange(cell))));
      default:
        return this.convert(this.numberText(cell));
    }
  }

  private array(cell: number, aux: number): unknown[] {
    if (aux === 0) return [];
    if (aux === 1) return listOf(this.next());
    if (aux === 2) return listOf(this.next(), this.next());
    const length = aux === Limit.Aux ? finish(countElements(this.words, cell)) : aux;
    const array = blankArray(length);
    for (let i = 0; i < length; i++) array[i] = this.next();
    return array;
  }

  /** `listed` values come before their keys. Any others follow in pairs, up to the cell `end`. */
  private map(listed: number, end: number): PlainObject {
    const values = this.list(listed);
    const isLarge = listed > MANY_KEYS || this.hasManyPairs(this.cell + listed, end);
    const object = isLarge ? beginDictionary() : {};
    for (let i = 0; this.cell < end; i++) {
      const key = this.next() as string;
      const value = i < listed ? values[i] : this.next();
      setOwn(object, key, value, !isLarge);
    }
    return isLarge ? finishDictionary(object) : object;
  }

  private hasManyPairs(first: number, end: number): boolean {
    let cell = first;
    for (let pairs = 0; pairs < MANY_KEYS && cell < end; pairs++) cell = skipValue(this.words, cell + 1);
    return cell < end;
  }
}

/** Reads a value from a tape that may lie in `space`, and keeps a `numbers` function from overwriting it. */
export function readHolding(space: Reused, reader: Reader, cell: number): unknown {
  space.readers++;
  try {
    return reader.whole(cell);
  } finally {
    space.readers--;
  }
}
