// The shapes of objects: sequences of keys, each with a function that makes such objects. A tape lists the keys of its own
// shapes, and a cache saves decoding them again and keeps their generated code.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Limit, ShapeRow } from '../engine/layout.js';
import type { Memory } from '../engine/memory.js';
import { generateMaker, makeByLoop, type ObjectMaker, type ValueReader } from './makers.js';
import type { PlainObject } from './properties.js';

/**
 * Whether a shape has proved common enough for code. Code has a fixed cost and saves time for each key, and a shape that
 * has come in several documents is likely to keep coming. Set by the real files and the server's mix of the benchmark.
 */
const isCommon = (keys: number, uses: number, tapes: number): boolean => uses * tapes >= 4 + 128 / keys;
const MOST_TAPES = 4;

/**
 * Generating code takes as long as reading thousands of cells, so it is paid for with credit that each tape's cells earn.
 * So input with thousands of shapes, each used only a little, cannot spend most of its time on code.
 */
const MOST_CREDIT = 1 << 20;
const account = { credit: MOST_CREDIT };
const costOfCode = (keys: number): number => 1000 + 20 * keys;

export class Shape {
  readonly keys: readonly string[];
  make: ObjectMaker;
  private places: Map<string, number> | undefined = undefined;
  private uses = 0;
  private tapes = 0;

  constructor(keys: readonly string[]) {
    this.keys = keys;
    this.make = this.makeAndCount;
  }

  countTape(): void {
    if (this.tapes < MOST_TAPES) this.tapes++;
  }

  /** The place of the last value with this key. */
  placeOf(key: string): number | undefined {
    this.places ??= new Map(this.keys.map((name, place) => [name, place]));
    return this.places.get(key);
  }

  private makeAndCount(reader: ValueReader): PlainObject {
    const { keys } = this;
    if (isCommon(keys.length, ++this.uses, this.tapes) && account.credit >= costOfCode(keys.length)) {
      account.credit -= costOfCode(keys.length);
      this.make = generateMaker(keys) ?? this.makeWithoutCode;
    }
    return makeByLoop(keys, reader);
  }

  private makeWithoutCode(reader: ValueReader): PlainObject {
    return makeByLoop(this.keys, reader);
  }
}

const NO_KEYS = new Shape([]);
NO_KEYS.make = () => ({});

/** What a shape counts as beyond the bytes of its keys, so that there are no more here than in a table of the core. */
const SHAPE_WEIGHT = Limit.ShapeBytes / Limit.Shapes;
const MOST_WEIGHT = 2 * Limit.ShapeBytes;

/**
 * Shapes by the text of their keys. When the recent ones have reached a bound they become the old ones, and those that
 * were old are forgotten. An old one that is used becomes recent again.
 */
class ShapeCache {
  private recent = new Map<string, Shape>();
  private old = new Map<string, Shape>();
  private weight = 0;

  /**
   * Returns the shape whose keys are the entries in a range of bytes. `KeyEntry` in native/core/shapes.h describes
   * them.
   */
  get(bytes: Uint8Array, start: number, end: number): Shape {
    const text = core.latin1(bytes, start, end) as string;
    let shape = this.recent.get(text);
    if (shape !== undefined) return shape;
    shape = this.old.get(text) ?? new Shape(decodeKeys(text, bytes, start));
    if (this.weight > MOST_WEIGHT) {
      this.old = this.recent;
      this.recent = new Map();
      this.weight = 0;
    }
    this.weight += text.length + SHAPE_WEIGHT;
    this.recent.set(text, shape);
    return shape;
  }
}

/** Decodes the keys of a shape. `text` is the entries as Latin-1, which begin at `start` of `bytes`. */
function decodeKeys(text: string, bytes: Uint8Array, start: number): string[] {
  const keys: string[] = [];
  for (let at = 0; at < text.length; ) {
    const first = at + 3;
    const last = first + text.charCodeAt(at);
    let isPlain = true;
    for (at = first; at < last; at++) isPlain &&= bytes[start + at] < 0x80 && bytes[start + at] !== Byte.Backslash;
    // The byte before the text stands in for its opening quote.
    keys.push(isPlain ? text.slice(first, last) : (core.string(bytes, start + first - 1, start + last + 1) as string));
    at++;
  }
  return keys;
}

const cache = new ShapeCache();

/** The shapes of one thread's table by their places there, which saves a look in the cache for each tape. */
export class KnownShapes {
  private generation = 0;
  private shapes: (Shape | undefined)[] = [];

  /**
   * Returns the shape that a tape lists in the row at the word `row`. `narrow` is where the tape's narrow text begins.
   */
  get({ bytes, unsigned }: Memory, narrow: number, row: number, generation: number): Shape {
    if (generation > this.generation) {
      this.shapes = [];
      this.generation = generation;
    }
    // A document may be read long after the table has been emptied.
    const place = generation === this.generation ? unsigned[row + ShapeRow.Place] : 0;
    const known = place < this.shapes.length ? this.shapes[place] : undefined;
    if (known !== undefined) return known;
    const start = narrow + unsigned[row + ShapeRow.Offset];
    const shape = cache.get(bytes, start, start + unsigned[row + ShapeRow.Size]);
    while (this.shapes.length < place) this.shapes.push(undefined);
    if (place !== 0) this.shapes[place] = shape;
    return shape;
  }
}

const threads: KnownShapes[] = [];

/** Returns the known shapes of a thread. `thread` is the number of a lane, or 0 for this thread. */
export function knownShapesOf(thread: number): KnownShapes {
  threads[thread] ??= new KnownShapes();
  return threads[thread];
}

/**
 * Makes the table for the shapes of a tape with this many rows in its list, and credits the tape's cells toward
 * generated code. The shapes are looked up when they are first needed.
 */
export function noShapesYet(rows: number, cells: number): (Shape | undefined)[] {
  account.credit = Math.min(account.credit + cells, MOST_CREDIT);
  const shapes = new Array<Shape | undefined>(rows);
  shapes[0] = NO_KEYS;
  return shapes;
}
