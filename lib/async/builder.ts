// Makes the values of a tape in steps. The reader makes each light value whole, and this puts the heavy ones together.
import { addon } from '../bridge/addon.js';
import { Limit, Op, ProgramWords, Tag } from '../bridge/layout.js';
import { tooLargeForEngine } from '../errors.js';
import type { Settings } from '../input/options.js';
import { inParts, join, piecesOf, type Steps } from '../input/steps.js';
import { toUtf8Json } from '../input/wtf8.js';
import type { Compiled } from '../schema/compile.js';
import type { TypedArrayClass } from '../schema/readers.js';
import { COLUMN_ARRAYS, columnKind, type SchemaNode } from '../schema/schema.js';
import { checkArrayLength, checkHeap, KeyCount, LONGEST_PREALLOCATED } from '../values/engine-limits.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import type { Reader } from '../values/reader.js';
import { skipValue } from '../values/tape.js';
import { SHALLOW_CELLS, WIDE_CELLS } from '../values/walker.js';

/** A value weighs one for each cell, and for each of this many characters. A step makes about `STEP_WEIGHT`. */
const CHARACTERS_PER_CELL = 32;
const STEP_WEIGHT = 1024;
const HEAVY = Number.POSITIVE_INFINITY;

/** Makes one value. It yields undefined to pause, and a cell to get the heavy value there. */
type Frame<T = unknown> = Generator<number | undefined, T, unknown>;

/** A node of a schema's program. */
interface Part {
  readonly schema: SchemaNode;
  readonly op: Op;
  readonly column: number;
  readonly children: readonly Part[];
}

/** Pairs each node of the program with its schema. */
function partsOf({ program, schema: root }: Compiled): Part[] {
  const words = new Uint32Array(program.buffer, program.byteOffset, program.length >> 2);
  const fields = ProgramWords.Header + words[0] * ProgramWords.Node;
  const parts: Part[] = [];
  const read = (id: number, schema: SchemaNode): Part => {
    const [op, , first, count, column] = words.subarray(ProgramWords.Header + id * ProgramWords.Node);
    const wraps = op === Op.Columns || op === Op.CellColumn;
    const children = Array.from({ length: count }, (_, place) =>
      read(words[fields + (first + place) * ProgramWords.Field], wraps ? schema : schema.children[place]),
    );
    parts[id] = { schema, op, column, children };
    return parts[id];
  };
  read(0, root);
  return parts;
}

/**
 * The engine makes an array's storage in one go, and again whenever it grows or changes its kind. So it is made once,
 * from a `seed` whose one element has the kind of those to come.
 */
function withLength<T>(seed: T[], length: number): T[] {
  checkArrayLength(length);
  seed.length = length > LONGEST_PREALLOCATED ? 0 : length;
  return seed;
}

class Builder {
  private readonly reader: Reader;
  private readonly words: Int32Array;
  private readonly settings: Settings;
  private readonly parts: readonly Part[];
  /** The weight that has been made since the last pause. */
  private spent = 0;

  constructor(reader: Reader, settings: Settings, parts: readonly Part[]) {
    this.reader = reader;
    this.words = reader.words;
    this.settings = settings;
    this.parts = parts;
  }

  /** Frames wait in a list, so that depth costs no stack. */
  *build(root: number): Steps<unknown> {
    if (this.isLight(root)) return this.reader.at(root);
    type Open = { readonly frame: Frame; readonly outer: Open | undefined };
    let received: unknown;
    for (let top: Open | undefined = { frame: this.heavy(root), outer: undefined }; top !== undefined; ) {
      const step: IteratorResult<number | undefined> = top.frame.next(received);
      received = step.value;
      if (step.done) top = top.outer;
      else if (step.value !== undefined) top = { frame: this.heavy(step.value), outer: top };
      this.spent = 0;
      yield;
    }
    return received;
  }

  private tag(cell: number): Tag {
    return this.words[2 * cell + 1] >> 16;
  }

  private aux(cell: number): number {
    return this.words[2 * cell + 1] & Limit.Aux;
  }

  private low(cell: number): number {
    return this.words[2 * cell];
  }

  /** If so, its weight is counted as spent. */
  private isLight(cell: number): boolean {
    const end = skipValue(this.words, cell);
    if (end - cell > SHALLOW_CELLS || this.tag(cell) === Tag.Ref) return false;
    let weight = end - cell;
    for (let at = cell; at < end; at++) {
      const tag = this.tag(at);
      if (tag <= Tag.Int) continue;
      if (tag === Tag.Int64) at++;
      else weight += this.extraWeight(at, tag);
    }
    if (weight > STEP_WEIGHT) return false;
    this.spent += weight;
    return true;
  }

  private extraWeight(cell: number, tag: Tag): number {
    switch (tag) {
      case Tag.Narrow:
      case Tag.Wide:
      case Tag.Raw:
      case Tag.NumberText:
      case Tag.BigText:
        return this.aux(cell) === Limit.Aux ? HEAVY : (this.aux(cell) / CHARACTERS_PER_CELL) | 0;
      case Tag.Custom: {
        const { doubles } = this.reader;
        // A typed array costs as much to make as many small values.
        return this.parts[this.aux(cell)].op === Op.Object ? 0 : 64 + doubles[cell + 2] - doubles[cell + 1];
      }
      default:
        return 0;
    }
  }

  private heavy(cell: number): Frame {
    switch (this.tag(cell)) {
      case Tag.Array:
        return this.array(cell);
      case Tag.Numbers:
        return this.numbers(cell + 1, this.low(cell) - 1);
      case Tag.Shaped:
      case Tag.Map:
        return this.object(cell);
      case Tag.Ref:
        return this.any(cell + this.low(cell));
      case Tag.Custom:
        return this.custom(cell, this.parts[this.aux(cell)]);
      default:
        return this.text(cell);
    }
  }

  private *any(cell: number): Frame {
    if (this.spent > STEP_WEIGHT) yield;
    return this.isLight(cell) ? this.reader.at(cell) : yield cell;
  }

  private *array(cell: number): Frame {
    const { words } = this;
    const end = cell + this.low(cell);
    let length = this.aux(cell);
    if (length === Limit.Aux) {
      length = 0;
      for (let at = cell + 1; at < end; at = skipValue(words, at)) if (++length % STEP_WEIGHT === 0) yield;
    }
    const array = withLength<unknown>([null], length);
    for (let at = cell + 1, index = 0; at < end; at = skipValue(words, at)) {
      if (this.spent > STEP_WEIGHT) yield;
      array[index++] = this.isLight(at) ? this.reader.at(at) : yield at;
    }
    return array;
  }

  private *numbers(first: number, length: number): Frame {
    const numbers = withLength([0.5], length);
    for (let from = 0; from < length; from += STEP_WEIGHT) {
      this.fillNumbers(numbers, first, from, Math.min(from + STEP_WEIGHT, length));
      yield;
    }
    return numbers;
  }

  private fillNumbers(numbers: number[], first: number, from: number, to: number): void {
    const { doubles } = this.reader;
    for (let i = from; i < to; i++)
      numbers[i] = this.tag(first + i) === Tag.Int ? this.low(first + i) : doubles[first + i];
  }

  private *object(cell: number): Frame {
    const object: PlainObject = {};
    const { keys } = this.reader.shapes.get(this.aux(cell));
    const keyCount = this.low(cell) > WIDE_CELLS ? new KeyCount() : undefined;
    for (let at = cell + 1, place = 0; at < cell + this.low(cell); at = skipValue(this.words, at)) {
      const key = place < keys.length ? keys[place++] : ((yield* this.any(at++)) as string);
      keyCount?.add(object, key);
      setOwn(object, key, yield* this.any(at));
    }
    return object;
  }

  /** A long string is a rope, which the engine makes flat when it is first read. */
  private *text(cell: number): Frame {
    const { reader } = this;
    if (this.aux(cell) !== Limit.Aux) return reader.at(cell);
    const { memory, narrow, wide } = reader.tape;
    const tag = this.tag(cell);
    const [base, width, decode] = tag === Tag.Wide ? [wide, 2, addon.utf16] : [narrow, 1, addon.latin1];
    const end = base + width * (this.low(cell) >>> 0);
    const start = end - width * memory.bytes.readUInt32LE(end);
    if (tag === Tag.Raw) return yield* this.raw(memory.bytes.subarray(start, end));
    let text = '';
    yield* inParts(start, end, (from, to) => {
      try {
        text += decode(memory.bytes, from, to);
      } catch {
        throw tooLargeForEngine('a string');
      }
    });
    return tag === Tag.NumberText ? (this.settings.convertNumber ?? Number)(text) : text;
  }

  private *raw(bytes: Buffer): Frame {
    const pieces: Buffer[] = [];
    for (const piece of piecesOf(bytes)) {
      pieces.push(toUtf8Json(piece));
      yield;
    }
    return yield* join(pieces);
  }

  private *custom(cell: number, part: Part): Frame {
    const { op, schema } = part;
    const [first, end] = this.reader.doubles.subarray(cell + 1, cell + 3);
    if (op === Op.Columns) return yield* this.column(part.children[0], first, end);
    if (op !== Op.Object)
      return yield* this.typed(op === Op.Float32Array ? Float32Array : Float64Array, part, first, end);
    const object: PlainObject = {};
    for (const [place, { optional, fallback }] of schema.children.entries()) {
      const found = yield* this.any(cell + 1 + place);
      const value = found === undefined ? fallback : found;
      if (value !== undefined || !optional) setOwn(object, schema.keys[place], value);
    }
    return object;
  }

  private *column(part: Part, first: number, end: number): Frame {
    const { op, schema, children } = part;
    if (op === Op.Row) {
      const columns: PlainObject = {};
      for (const [place, key] of schema.keys.entries())
        setOwn(columns, key, yield* this.column(children[place], first, end));
      return columns;
    }
    const kind = columnKind(schema);
    if (kind !== 'plain' && kind !== 'nested') return yield* this.typed(COLUMN_ARRAYS[kind], part, first, end);
    const { buffer, byteOffset } = this.reader.columns[part.column];
    const cells = new Uint32Array(buffer, byteOffset, end);
    const values = withLength<unknown>([null], end - first);
    for (let row = first; row < end; row++) {
      const value = yield* this.any(this.reader.tape.root + cells[row]);
      values[row - first] = value === undefined ? schema.fallback : value;
    }
    return values;
  }

  private *typed(Typed: TypedArrayClass, { column }: Part, first: number, end: number): Frame {
    const all = this.reader.columns[column];
    const bytes = all.subarray(first * Typed.BYTES_PER_ELEMENT, end * Typed.BYTES_PER_ELEMENT);
    const { buffer } = bytes.length === all.length && all.length !== 0 ? all : yield* join([bytes]);
    return new Typed(buffer as ArrayBuffer);
  }
}

/** The values of a reader's whole tape. `compiled` is the schema that wrote it, if one did. */
export function* buildValues(reader: Reader, settings: Settings, compiled?: Compiled): Steps<unknown> {
  checkHeap(reader.tape, reader.tape.root);
  yield;
  return yield* new Builder(reader, settings, compiled === undefined ? [] : partsOf(compiled)).build(reader.tape.root);
}
