// The one file that knows how a cell of a tape is laid out. `Tag` in native/core/layout/tape.h explains the fields.
//
//    63        48 47        32 31                    0
//   |    tag     |    aux     |          low          |      or else a double
//
// `words` is the tape's memory as 32-bit words, and `cell` counts cells from the start of that.
import { Constant, Header, Limit, ShapeList, Tag } from '../engine/layout.js';
import type { Memory } from '../engine/memory.js';
import { knownShapesOf, noShapesYet, type Shape } from './shapes.js';

/** Returns the tag of a cell. For a double the result is below `Tag.Int`. */
export const tagOf = (words: Int32Array, cell: number): Tag => words[2 * cell + 1] >> 16;
export const auxOf = (words: Int32Array, cell: number): number => words[2 * cell + 1] & Limit.Aux;
export const lowOf = (words: Int32Array, cell: number): number => words[2 * cell];

export const isObjectTag = (tag: Tag): boolean => tag === Tag.Shaped || tag === Tag.Map;
export const isArrayTag = (tag: Tag): boolean => tag === Tag.Array || tag === Tag.Numbers;

/** Whether a schema has written the cell for a field that the input lacks. */
export const isAbsent = (words: Int32Array, cell: number): boolean =>
  tagOf(words, cell) === Tag.Constant && lowOf(words, cell) === Constant.Absent;

export function isAnyAbsent(words: Int32Array, first: number, end: number): boolean {
  for (let cell = first; cell < end; cell++) if (isAbsent(words, cell)) return true;
  return false;
}

/** The `Tag.Custom` cell to which a cell refers, or else 0. */
export function referredCustom(words: Int32Array, cell: number): number {
  const target = cell + lowOf(words, cell);
  return tagOf(words, cell) === Tag.Ref && tagOf(words, target) === Tag.Custom ? target : 0;
}

/** The value of a `Tag.Int` cell or a double. */
export function numberOf(words: Int32Array, doubles: Float64Array, cell: number): number {
  return tagOf(words, cell) === Tag.Int ? words[2 * cell] : doubles[cell];
}

/** The cell after the value at `cell`. */
export function skipValue(words: Int32Array, cell: number): number {
  const tag = tagOf(words, cell);
  const spans = (tag >= Tag.Array && tag <= Tag.Map) || tag === Tag.Custom || tag === Tag.Int64;
  return cell + (spans ? lowOf(words, cell) : 1);
}

/** In a `Tag.Map`, the cell of the first key that is listed after the values. */
export function firstListedKey(words: Int32Array, map: number): number {
  let cell = map + 1;
  for (let left = auxOf(words, map); left > 0; left--) cell = skipValue(words, cell);
  return cell;
}

/** The offset and the length of the text of a `Tag.Shared` cell with this `low`. */
export const sharedOffset = (low: number): number => low >>> Limit.SharedLengthBits;
export const sharedLength = (low: number): number => low & ((1 << Limit.SharedLengthBits) - 1);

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
  /** The thread that built it: the number of a lane, or 0. */
  readonly thread: number;
  /** The tape's shapes, indexed by their numbers. `shape` adds each when it is first needed. */
  private shapes: (Shape | undefined)[] | undefined;

  /** `sizes` are the words of a header. The three parts begin at the given offsets. */
  constructor(memory: Memory, cells: number, narrow: number, wide: number, sizes: Uint32Array, thread: number) {
    this.memory = memory;
    this.root = cells / 8;
    this.cellsEnd = cells + 8 * sizes[Header.CellSize];
    this.narrow = narrow;
    this.narrowEnd = narrow + 8 * sizes[Header.NarrowSize];
    this.wide = wide;
    this.wideEnd = wide + 8 * sizes[Header.WideSize];
    this.depth = sizes[Header.Depth];
    this.thread = thread;
    this.shapes = undefined;
  }

  /** Where the strings end in the narrow text. The list of shapes follows. */
  get stringsEnd(): number {
    return this.narrow + this.memory.unsigned[this.row(0) + ShapeList.TextSize];
  }

  /** The shape that the cells call by this number. */
  shape(number: number): Shape {
    return this.shapes?.[number] ?? this.findShape(number);
  }

  private findShape(number: number): Shape {
    const { memory } = this;
    const head = this.row(0);
    this.shapes ??= noShapesYet(memory.unsigned[head + ShapeList.Rows], this.cellsEnd / 8 - this.root);
    const generation = memory.unsigned[head + ShapeList.Generation];
    const shape =
      this.shapes[number] ?? knownShapesOf(this.thread).get(memory, this.narrow, this.row(number), generation);
    shape.countTape();
    this.shapes[number] = shape;
    return shape;
  }

  /** The first word of a row of the list of shapes. */
  private row(number: number): number {
    return this.narrowEnd / 4 - (number + 1) * ShapeList.RowWords;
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
