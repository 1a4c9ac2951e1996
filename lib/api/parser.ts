import { indexSource } from '../document/index-document.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { openInput } from '../document/key-options.js';
import { buildDomTape, TapeDocument } from '../document/tape-document.js';
import { Limit, ShapeList } from '../engine/layout.js';
import { Reused } from '../engine/memory.js';
import {
  checkInteger,
  DEFAULTS,
  type Input,
  type Options,
  type Parsed,
  type Reviver,
  readOptions,
  readOptionsWithoutSchema,
  type Settings,
} from '../input/options.js';
import type { Infer, Schema } from '../schema/schema.js';
import { checkAnySchema, type Output, type StandardSchema } from '../schema/standard.js';
import type { Owner } from '../values/abstract-document.js';
import { TapeSpace } from '../values/tape.js';
import { parseWith, type SchemaOptions, withReviver } from './parse.js';

/** The options of a `Parser`. They are the defaults of its calls. */
export interface ParserOptions<T = Parsed> extends Options {
  /** The schema for `parse`. */
  schema?: Schema<T> | StandardSchema<T> | undefined;
  /** Allocates at once for any document of this many bytes. If it equals `maxBytes`, the buffers never change. */
  capacity?: number | undefined;
}

/** The largest buffer that every supported version of Node can view as bytes. */
const LARGEST_BUFFER = 2 ** 32;
/** Enough for the header of a tape, the least rooms of its parts, and what kernels write past the end. */
const SPARE_BYTES = Limit.CellSlack + (16 << 10);

/** The most that the list of shapes adds to the narrow text of a document of this size. */
function shapeListBytes(size: number): number {
  return Math.min(3 * size, Limit.ShapeBytes + 4 * ShapeList.RowWords * Limit.Shapes);
}

/**
 * A parser for hot loops, which reuses its buffers. A document from it is valid until its next call. `Value` is what
 * its schema gives.
 */
export class Parser<Value = Parsed> {
  readonly #settings: Settings;
  readonly #capacity: number;
  readonly #owner: Owner = { turn: 0 };
  readonly #text: Reused;
  /** Holds an index or a tape. */
  readonly #output: TapeSpace;

  /** The options are the defaults of every call. Without `capacity`, buffers grow as they are needed. */
  constructor(options?: ParserOptions<Value>) {
    this.#settings = readOptions(options, DEFAULTS, ['capacity']);
    const { maxBytes, schema } = this.#settings;
    if (schema !== undefined) checkAnySchema(schema);
    this.#capacity = options?.capacity === undefined ? 0 : checkInteger('capacity', options.capacity, 0, maxBytes);
    this.#text = new Reused(maxBytes + Limit.Slack);
    this.#output = new TapeSpace(Math.min(8 * maxBytes + shapeListBytes(maxBytes) + SPARE_BYTES, LARGEST_BUFFER));
    this.#allocate();
  }

  /** Like `parse` with a schema. */
  parse<S extends Schema>(input: Input, options: SchemaOptions<S>): Infer<S>;
  /** Like `parse` with a Standard Schema. */
  parse<S extends Schema | StandardSchema>(input: Input, options: SchemaOptions<S>): Output<S>;
  /** Like `parse`, with this parser's schema if it has one. A type argument is not checked. */
  parse<T = Value>(input: Input, options?: Options | Reviver | number | null): NoInfer<T>;
  /** Like `parse`, with this parser's schema if it has one. The values are the caller's to keep. */
  parse(input: Input, options?: Options | Reviver | number | null): Value;
  parse(input: Input, options?: unknown): unknown {
    return parseWith(input, this.#begin(readOptions(withReviver(options), this.#settings)), this.#text, this.#output);
  }

  /** Like `ondemand.parse`. After this parser's next call, the document throws `STALE_DOCUMENT`. */
  ondemand<T = unknown>(input: Input, options?: Options): JsonValue<T> {
    const settings = this.#begin(readOptionsWithoutSchema(options, this.#settings));
    return rootValue(indexSource(openInput(input, settings, this.#text), settings, this.#output, this.#owner));
  }

  /** Like `dom.parse`. After this parser's next call, the document throws `STALE_DOCUMENT`. */
  dom<T = unknown>(input: Input, options?: Options): JsonValue<T> {
    const settings = this.#begin(readOptionsWithoutSchema(options, this.#settings));
    const tape = buildDomTape(openInput(input, settings, this.#text), settings, this.#output);
    return rootValue(new TapeDocument(tape, settings, this.#owner, this.#output));
  }

  /** Gives back the memory beyond `capacity`. Like any other call, it ends the last document. */
  shrink(): void {
    this.#owner.turn++;
    if (this.#capacity === this.#settings.maxBytes) return;
    this.#text.release();
    this.#output.release();
    this.#allocate();
  }

  #begin(settings: Settings): Settings {
    this.#owner.turn++;
    return settings;
  }

  /** At worst an index takes 8 bytes for a byte of input. Cells take 4, narrow text 1 and wide text 2. */
  #allocate(): void {
    const capacity = this.#capacity;
    if (capacity === 0) return;
    this.#text.offer(capacity + Limit.Slack);
    this.#output.offer(Math.min(8 * capacity + shapeListBytes(capacity) + SPARE_BYTES, LARGEST_BUFFER));
    this.#output.reserve(4 * capacity, capacity + shapeListBytes(capacity), 2 * capacity);
  }
}
