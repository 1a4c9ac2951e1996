// The mirror of the core's table of shapes (native/core/shapes.h).
import { NO_BYTES } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Extra } from '../engine/layout.js';
import type { TaskOutputs } from '../engine/task-outputs.js';
import { generate, HOT_USES, keyLiteral } from './codegen.js';
import { type PlainObject, setOwn } from './properties.js';

/** What a maker needs of a reader. */
export interface ValueReader {
  readonly shapes: Shapes;
  value(): unknown;
}

/** Reads one value for each key of the shape. */
export type ObjectMaker = (reader: ValueReader, shape: number) => PlainObject;

export class Shape {
  readonly keys: readonly string[];
  uses = 0;
  private places: Map<string, number> | undefined = undefined;

  constructor(keys: readonly string[]) {
    this.keys = keys;
  }

  /** The place of the last value with this key. */
  placeOf(key: string): number | undefined {
    this.places ??= new Map(this.keys.map((name, place) => [name, place]));
    return this.places.get(key);
  }
}

/** How every shape begins. One that turns out to be common gets a function that returns an object literal. */
const makeGenerically: ObjectMaker = (reader, id) => {
  const { shapes } = reader;
  const shape = shapes.get(id);
  const { keys } = shape;
  if (++shape.uses === HOT_USES) {
    const fields = keys.map((key) => `${keyLiteral(key)}:r.value()`);
    shapes.makers[id] = generate<ObjectMaker>(`function(r){return{${fields.join()}}}`) ?? makeGenerically;
  }
  const object: PlainObject = {};
  for (let i = 0; i < keys.length; i++) setOwn(object, keys[i], reader.value());
  return object;
};

/** One generation of a table. The core bounds its size, and starts another when it is full. */
export class Shapes {
  readonly generation: number;
  readonly makers: ObjectMaker[] = [() => ({})];
  /** Bytes of the log that are mirrored. */
  size = 0;
  private log = NO_BYTES;
  /** Where each shape is in the log. */
  private readonly entries: number[] = [0];
  private readonly lastKeys: (string | undefined)[] = [undefined];
  private readonly decoded: (Shape | undefined)[] = [new Shape([])];

  constructor(generation: number) {
    this.generation = generation;
  }

  /** Mirrors the log of a thread up to `size`. */
  extend(size: number, outputs: TaskOutputs): void {
    if (size > this.log.length) {
      const larger = new Uint8Array(Math.max(2 * size, 4096));
      larger.set(this.log);
      this.log = larger;
    }
    outputs.copy(Extra.ShapeLog, this.size, this.log, this.size, size - this.size);
    // The stack may run out in any call, so each entry is added whole, after the last call that it needs.
    while (this.size < size) {
      const end = this.keyEnd(this.size);
      const id = this.entries.length;
      this.entries[id] = this.size;
      this.makers[id] = makeGenerically;
      this.lastKeys[id] = this.decoded[id] = undefined;
      this.size = end;
    }
  }

  get(id: number): Shape {
    return this.decoded[id] ?? this.decode(id);
  }

  private half(at: number): number {
    return this.log[at] | (this.log[at + 1] << 8);
  }

  private keyEnd(entry: number): number {
    return entry + 4 + this.half(entry + 2);
  }

  private decode(id: number): Shape {
    const keys: string[] = [];
    for (let at = id; at !== 0; at = this.half(this.entries[at])) {
      const entry = this.entries[at];
      // The byte before the key stands in for its opening quote.
      this.lastKeys[at] ??= core.string(this.log, entry + 3, this.keyEnd(entry)) as string;
      keys.push(this.lastKeys[at] as string);
    }
    const shape = new Shape(keys.reverse());
    this.decoded[id] = shape;
    return shape;
  }
}

const mirrors = new WeakMap<TaskOutputs, Shapes>();

/** The mirror of a thread's table, brought up to the state that a tape has seen. */
export function shapesOf(outputs: TaskOutputs, generation: number, size: number): Shapes {
  let shapes = mirrors.get(outputs);
  if (shapes?.generation !== generation) {
    shapes = new Shapes(generation);
    mirrors.set(outputs, shapes);
  }
  if (size !== shapes.size) shapes.extend(size, outputs);
  return shapes;
}
