// Makes JavaScript values from a tape, by recursion. A container that is too deep or too large for that goes to the
// builder, which comes back here for the values inside it.
import { copyOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Constant, Flag, Limit, Tag } from '../engine/layout.js';
import type { Reused } from '../engine/memory.js';
import { finish } from '../engine/steps.js';
import type { Settings } from '../input/options.js';
import { joinText, toUtf8Json } from '../input/wtf8.js';
import { Builder, type CellReader, type CustomReader, countElements, SHALLOW_CELLS, WIDE_CELLS } from './builder.js';
import { auxOf, lowOf, numberOf, skipValue, type Tape, tagOf } from './cell.js';
import { checkHeap, LONGEST_PREALLOCATED } from './engine-limits.js';
import { isIntegerText, toBigInt } from './numbers.js';
import { type PlainObject, setOwn } from './properties.js';
import type { ObjectMaker, Shapes } from './shapes.js';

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

export class Reader implements CellReader {
  /** The next cell to read. */
  cell: number;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly shapes: Shapes;
  readonly tape: Tape;
  /** For a schema: how to read each of its nodes, and its columns. */
  custom: readonly CustomReader[];
  columns: readonly Bytes[];
  private readonly makers: readonly ObjectMaker[];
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
    const { words } = this;
    const tag = tagOf(words, cell);
    const low = lowOf(words, cell);
    const aux = auxOf(words, cell);
    switch (tag) {
      case Tag.Int:
        return low;
      case Tag.Narrow:
        return this.narrowText(cell, low, aux);
      case Tag.Wide:
        return this.wideText(cell, low, aux);
      case Tag.Constant:
        return low === Constant.Null ? null : low === Constant.False ? false : CONSTANTS[low as Constant];
      case Tag.Array:
        if (aux === 0) return [];
        return low > this.maxSpan ? this.build(cell) : this.array(cell, aux);
      case Tag.Numbers:
        return low > LONGEST_PREALLOCATED ? this.build(cell) : this.numbers(cell + 1, low - 1);
      case Tag.Shaped:
        return low > this.maxSpan ? this.build(cell) : this.makers[aux](this, aux);
      case Tag.Map:
        return low > this.maxSpan || low > WIDE_CELLS ? this.build(cell) : this.map(aux, cell + low);
      default:
        return tag < Tag.Int ? this.doubles[cell] : this.special(cell, tag, low, aux);
    }
  }

  /** The text of a `Tag.NumberText` cell. */
  numberText(cell: number): string {
    return this.narrowText(cell, lowOf(this.words, cell), auxOf(this.words, cell));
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
      case Tag.Ref:
        return this.at(cell + low);
      case Tag.Int64:
        return this.tape.memory.bigints[this.cell++];
      case Tag.BigText:
        return BigInt(this.numberText(cell));
      case Tag.WholeFloat:
        return low;
      case Tag.Raw:
        return toUtf8Json(copyOf(this.tape.memory.bytes.subarray(...this.tape.textRange(cell))));
      default:
        return this.convert(this.numberText(cell));
    }
  }

  /** The value of a number that has been kept as text. */
  convert(text: string): unknown {
    const { convertNumber, flags } = this.settings;
    if (convertNumber !== undefined) return convertNumber(text);
    return (flags & Flag.BigInts) !== 0 && isIntegerText(text) ? toBigInt(text, (make) => make({})) : Number(text);
  }

  private array(cell: number, aux: number): unknown[] {
    const length = aux === Limit.Aux ? finish(countElements(this.words, cell)) : aux;
    const array = length <= SHORT_ARRAY ? ANY_VALUES[length].slice() : new Array(length);
    for (let i = 0; i < length; i++) array[i] = this.value();
    return array;
  }

  /** Integers and doubles are put in arrays at different places, because the engine remembers each place's kind. */
  private numbers(first: number, length: number): number[] {
    const { words } = this;
    const end = first + length;
    this.cell = end;
    let cell = first;
    while (cell < end && tagOf(words, cell) === Tag.Int) cell++;
    if (cell === end) {
      const integers = length <= SHORT_ARRAY ? INTEGERS[length].slice() : new Array<number>(length);
      for (let i = 0; i < length; i++) integers[i] = lowOf(words, first + i);
      return integers;
    }
    const doubles = length <= SHORT_ARRAY ? DOUBLES[length].slice() : new Array<number>(length);
    for (let i = 0; i < length; i++) doubles[i] = numberOf(words, this.doubles, first + i);
    return doubles;
  }

  private map(shape: number, end: number): PlainObject {
    const object: PlainObject = {};
    if (shape !== 0) for (const key of this.shapes.get(shape).keys) setOwn(object, key, this.value());
    while (this.cell < end) setOwn(object, this.value() as string, this.value());
    return object;
  }

  private narrowText(cell: number, start: number, length: number): string {
    const end = start + length;
    if (end > this.narrowEnd || start < this.narrowStart || length > LONGEST_SLICE)
      return this.newNarrow(cell, start, length);
    return this.narrowBlock.slice(start - this.narrowStart, end - this.narrowStart);
  }

  private wideText(cell: number, start: number, length: number): string {
    const end = start + length;
    if (end > this.wideEnd || start < this.wideStart || length > LONGEST_SLICE)
      return this.newWide(cell, start, length);
    return this.wideBlock.slice(start - this.wideStart, end - this.wideStart);
  }

  private newNarrow(cell: number, low: number, length: number): string {
    const { memory, narrow, narrowEnd } = this.tape;
    if (length > LONGEST_SLICE || low < 0) return joinText('', core.latin1(memory.bytes, ...this.tape.textRange(cell)));
    const start = narrow + low;
    const end = Math.min(start + BLOCK_BYTES, narrowEnd);
    this.narrowBlock = core.latin1(memory.bytes, start, end) as string;
    this.narrowStart = low;
    this.narrowEnd = low + end - start;
    return this.narrowBlock.slice(0, length);
  }

  private newWide(cell: number, low: number, length: number): string {
    const { memory, wide, wideEnd } = this.tape;
    if (length > LONGEST_SLICE || low < 0) return joinText('', core.utf16(memory.bytes, ...this.tape.textRange(cell)));
    const start = wide + 2 * low;
    const end = Math.min(start + 2 * WIDE_BLOCK, wideEnd);
    this.wideBlock = core.utf16(memory.bytes, start, end) as string;
    this.wideStart = low;
    this.wideEnd = low + ((end - start) >> 1);
    return this.wideBlock.slice(0, length);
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
