// The one file that knows how a cell of a tape is laid out. `Tag` in native/core/layout.h says what the fields mean.
//
//    63        48 47        32 31                    0
//   |    tag     |    aux     |          low          |      or else a double
//
// `words` is the tape's memory as 32-bit words, and `cell` counts cells from the start of that.
import { Header, Limit, Tag } from '../engine/layout.js';
import type { Memory } from '../engine/memory.js';
import type { Shapes } from './shapes.js';

/** For a double it is below `Tag.Int`. */
export const tagOf = (words: Int32Array, cell: number): Tag => words[2 * cell + 1] >> 16;
export const auxOf = (words: Int32Array, cell: number): number => words[2 * cell + 1] & Limit.Aux;
export const lowOf = (words: Int32Array, cell: number): number => words[2 * cell];

export const isObjectTag = (tag: Tag): boolean => tag === Tag.Shaped || tag === Tag.Map;
export const isArrayTag = (tag: Tag): boolean => tag === Tag.Array || tag === Tag.Numbers;

/** The value of a `Tag.Int` cell or a double. */
export function numberOf(words: Int32Array, doubles: Float64Array, cell: number): number {
  return words[2 * cell + 1] === Tag.Int << 16 ? words[2 * cell] : doubles[cell];
}

/** The cell after the value at `cell`. */
export function skipValue(words: Int32Array, cell: number): number {
  const tag = tagOf(words, cell);
  const spans = (tag >= Tag.Array && tag <= Tag.Map) || tag === Tag.Custom || tag === Tag.Int64;
  return cell + (spans ? lowOf(words, cell) : 1);
}

/** Whether the length of an array or a text is too great for its cell to hold. */
export function isLong(words: Int32Array, cell: number): boolean {
  return auxOf(words, cell) === Limit.Aux;
}

/** Where the parts of a tape lie. Cells are numbered from the start of the memory; the rest are byte offsets. */
export class Tape {
  readonly memory: Memory;
  readonly root: number;
  readonly cellsEnd: number;
  readonly narrow: number;
  readonly narrowEnd: number;
  readonly wide: number;
  readonly wideEnd: number;
  readonly depth: number;
  readonly shapes: Shapes;

  /** `sizes` are the words of a header. The three parts begin at the given offsets. */
  constructor(memory: Memory, cells: number, narrow: number, wide: number, sizes: Uint32Array, shapes: Shapes) {
    this.memory = memory;
    this.root = cells / 8;
    this.cellsEnd = cells + 8 * sizes[Header.CellSize];
    this.narrow = narrow;
    this.narrowEnd = narrow + 8 * sizes[Header.NarrowSize];
    this.wide = wide;
    this.wideEnd = wide + 8 * sizes[Header.WideSize];
    this.depth = sizes[Header.Depth];
    this.shapes = shapes;
  }

  /** Where the characters of a cell with text begin and end in the memory. */
  textRange(cell: number): [start: number, end: number] {
    const { words, bytes } = this.memory;
    const [base, width] = tagOf(words, cell) === Tag.Wide ? [this.wide, 2] : [this.narrow, 1];
    const at = base + width * (lowOf(words, cell) >>> 0);
    if (!isLong(words, cell)) return [at, at + width * auxOf(words, cell)];
    return [at - width * new DataView(bytes.buffer, bytes.byteOffset + at, 4).getUint32(0, true), at];
  }
}
