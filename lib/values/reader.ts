// Makes JavaScript values from a tape.
import { addon } from '../bridge/addon.js';
import { Constant, Flag, Limit, Tag } from '../bridge/layout.js';
import { copyOf, type Reused } from '../bridge/memory.js';
import { tooLargeForEngine } from '../errors.js';
import type { Settings } from '../input/options.js';
import { toUtf8Json } from '../input/wtf8.js';
import { checkArrayLength, checkHeap, LONGEST_PREALLOCATED } from './engine-limits.js';
import { isIntegerText, toBigInt } from './numbers.js';
import { type PlainObject, setOwn } from './properties.js';
import type { Maker, Shapes } from './shapes.js';
import { arrayLength, type Tape } from './tape.js';
import { SHALLOW_CELLS, WIDE_CELLS, walk } from './walker.js';

/** Reads the `Tag.Custom` container at a cell. */
export type CustomReader = (reader: Reader, cell: number) => unknown;

/**
 * Short strings are slices of a block that is made in one call. A slice keeps its block alive, so this is the most
 * that a kept string pins.
 */
const BLOCK_BYTES = 1024;
const WIDE_BLOCK = BLOCK_BYTES / 2;
/** A longer string would use up most of a block, and is made singly. */
const LONGEST_SLICE = 256;

const CONSTANTS = {
  [Constant.Null]: null,
  [Constant.False]: false,
  [Constant.True]: true,
  [Constant.NaN]: Number.NaN,
  [Constant.Absent]: undefined,
} as const;

/**
 * Short arrays are copies of these, by length. V8 watches each literal and each `new Array`: after one large document
 * it would make all that place's arrays in the old generation, which made canada.json three times slower.
 */
const SHORT_ARRAY = 16;
const blanks = <T>(item: T): T[][] =>
  Array.from({ length: SHORT_ARRAY + 1 }, (_, length) => Array.from({ length }, () => item));
const ANY_VALUES = blanks<unknown>(null);
const INTEGERS = blanks(0);
const DOUBLES = blanks(0.5);

const NONE: readonly never[] = [];

function checked(text: string | null): string {
  if (text === null) throw tooLargeForEngine('a string');
  return text;
}

export class Reader {
  /** The next cell to read. */
  cell: number;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly shapes: Shapes;
  readonly tape: Tape;
  /** For a schema: how to read each of its nodes, and its columns. */
  custom: readonly CustomReader[];
  columns: readonly Buffer[];
  private readonly makers: readonly Maker[];
  private readonly settings: Settings;
  /** A container that spans more cells than this may be too deep for recursion. */
  private readonly maxSpan: number;
  private narrowBlock: string;
  private narrowStart: number;
  private narrowEnd: number;
  private wideBlock: string;
  private wideStart: number;
  private wideEnd: number;

  constructor(tape: Tape, settings: Settings) {
    this.cell = tape.root;
    this.words = tape.memory.words;
    this.doubles = tape.memory.doubles;
    this.shapes = tape.shapes;
    this.tape = tape;
    this.custom = NONE;
    this.columns = NONE;
    this.makers = tape.shapes.makers;
    this.settings = settings;
    this.maxSpan = tape.depth > SHALLOW_CELLS ? SHALLOW_CELLS : LONGEST_PREALLOCATED;
    this.narrowBlock = this.wideBlock = '';
    this.narrowStart = this.narrowEnd = this.wideStart = this.wideEnd = 0;
  }

  at(cell: number): unknown {
    this.cell = cell;
    return this.value();
  }

  /** Reads the value at `cell`, and moves past it. */
  value(): unknown {
    const cell = this.cell++;
    const high = this.words[2 * cell + 1];
    const low = this.words[2 * cell];
    const aux = high & Limit.Aux;
    switch (high >> 16) {
      case Tag.Int:
        return low;
      case Tag.Narrow:
        return this.narrowText(low, aux);
      case Tag.Wide:
        return this.wideText(low, aux);
      case Tag.Constant:
        return low === Constant.Null ? null : low === Constant.False ? false : CONSTANTS[low as Constant];
      case Tag.Array:
        if (aux === 0) return [];
        return low > this.maxSpan ? walk(this, cell) : this.array(cell, aux);
      case Tag.Numbers:
        return this.numbers(cell + 1, low - 1);
      case Tag.Shaped:
        return low > this.maxSpan ? walk(this, cell) : this.makers[aux](this, aux);
      case Tag.Map:
        return low > this.maxSpan || low > WIDE_CELLS ? walk(this, cell) : this.map(aux, cell + low);
      default:
        return high >> 16 < Tag.Int ? this.doubles[cell] : this.special(cell, high >> 16, low, aux);
    }
  }

  /** The text of a `Tag.NumberText` cell. */
  numberText(cell: number): string {
    return this.narrowText(this.words[2 * cell], this.words[2 * cell + 1] & Limit.Aux);
  }

  private special(cell: number, tag: Tag, low: number, aux: number): unknown {
    switch (tag) {
      case Tag.Custom: {
        const value = this.custom[aux](this, cell);
        this.cell = cell + low;
        return value;
      }
      case Tag.Ref:
        return this.at(cell + low);
      case Tag.Int64:
        return this.tape.memory.bigints[this.cell++];
      case Tag.BigText:
        return BigInt(this.narrowText(low, aux));
      case Tag.WholeFloat:
        return low;
      case Tag.Raw:
        return this.raw(low, aux);
      default:
        return this.convert(this.narrowText(low, aux));
    }
  }

  private convert(text: string): unknown {
    const { convertNumber, flags } = this.settings;
    if (convertNumber !== undefined) return convertNumber(text);
    return (flags & Flag.BigInts) !== 0 && isIntegerText(text) ? toBigInt(text, () => ({})) : Number(text);
  }

  private array(cell: number, aux: number): unknown[] {
    const length = aux === Limit.Aux ? arrayLength(this.words, cell) : aux;
    const array = length <= SHORT_ARRAY ? ANY_VALUES[length].slice() : new Array(length);
    for (let i = 0; i < length; i++) array[i] = this.value();
    return array;
  }

  private numberAt(cell: number): number {
    return this.words[2 * cell + 1] === Tag.Int << 16 ? this.words[2 * cell] : this.doubles[cell];
  }

  /** Integers and doubles are put in arrays at different places, because the engine remembers each place's kind. */
  private numbers(first: number, length: number): number[] {
    const { words } = this;
    const end = first + length;
    this.cell = end;
    let cell = first;
    while (cell < end && words[2 * cell + 1] === Tag.Int << 16) cell++;
    if (length > LONGEST_PREALLOCATED) return this.manyNumbers(first, end);
    if (cell === end) {
      const integers = length <= SHORT_ARRAY ? INTEGERS[length].slice() : new Array<number>(length);
      for (let i = 0; i < length; i++) integers[i] = words[2 * (first + i)];
      return integers;
    }
    const doubles = length <= SHORT_ARRAY ? DOUBLES[length].slice() : new Array<number>(length);
    for (let i = 0; i < length; i++) doubles[i] = this.numberAt(first + i);
    return doubles;
  }

  private manyNumbers(first: number, end: number): number[] {
    checkArrayLength(end - first);
    const numbers: number[] = [];
    for (let cell = first; cell < end; cell++) numbers.push(this.numberAt(cell));
    return numbers;
  }

  private map(shape: number, end: number): PlainObject {
    const object: PlainObject = {};
    if (shape !== 0) for (const key of this.shapes.get(shape).keys) setOwn(object, key, this.value());
    while (this.cell < end) setOwn(object, this.value() as string, this.value());
    return object;
  }

  private narrowText(start: number, length: number): string {
    const end = start + length;
    if (end > this.narrowEnd || start < this.narrowStart || length > LONGEST_SLICE)
      return this.newNarrow(start, length);
    return this.narrowBlock.slice(start - this.narrowStart, end - this.narrowStart);
  }

  private wideText(start: number, length: number): string {
    const end = start + length;
    if (end > this.wideEnd || start < this.wideStart || length > LONGEST_SLICE) return this.newWide(start, length);
    return this.wideBlock.slice(start - this.wideStart, end - this.wideStart);
  }

  private newNarrow(low: number, length: number): string {
    const { memory, narrow, narrowEnd } = this.tape;
    if (length > LONGEST_SLICE || low < 0)
      return checked(addon.latin1(memory.bytes, ...this.extent(narrow, 1, low, length)));
    const start = narrow + low;
    const end = Math.min(start + BLOCK_BYTES, narrowEnd);
    this.narrowBlock = addon.latin1(memory.bytes, start, end) as string;
    this.narrowStart = low;
    this.narrowEnd = low + end - start;
    return this.narrowBlock.slice(0, length);
  }

  private newWide(low: number, length: number): string {
    const { memory, wide, wideEnd } = this.tape;
    if (length > LONGEST_SLICE || low < 0)
      return checked(addon.utf16(memory.bytes, ...this.extent(wide, 2, low, length)));
    const start = wide + 2 * low;
    const end = Math.min(start + 2 * WIDE_BLOCK, wideEnd);
    this.wideBlock = addon.utf16(memory.bytes, start, end) as string;
    this.wideStart = low;
    this.wideEnd = low + ((end - start) >> 1);
    return this.wideBlock.slice(0, length);
  }

  /** The bytes of a text cell, in a part that begins at `base` and has characters of `width` bytes. */
  private extent(base: number, width: number, low: number, aux: number): [start: number, end: number] {
    const at = base + width * (low >>> 0);
    return aux === Limit.Aux ? [at - width * this.tape.memory.bytes.readUInt32LE(at), at] : [at, at + width * aux];
  }

  private raw(low: number, aux: number): Buffer {
    const [start, end] = this.extent(this.tape.narrow, 1, low, aux);
    return toUtf8Json(copyOf(this.tape.memory.bytes.subarray(start, end)));
  }
}

/** Reads a value from a tape that may lie in `space`, and keeps a `numbers` function from overwriting it. */
export function readHolding(space: Reused, reader: Reader, cell: number): unknown {
  checkHeap(reader.tape, cell);
  space.readers++;
  try {
    return reader.at(cell);
  } finally {
    space.readers--;
  }
}
