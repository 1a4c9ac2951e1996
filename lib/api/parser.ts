import type { JsonValue } from '../document/json-value.js';
import { newBuffers, type ParserBuffers } from '../document/parser-buffers.js'; // Loads at first use.
import {
  checkInteger,
  DEFAULTS,
  type Input,
  type Options,
  type Parsed,
  type Reviver,
  readOptions,
  type Settings,
} from '../input/options.js';
import { checkAnySchema } from '../schema/any-schema.js'; // Loads at first use.
import type { Infer, Schema } from '../schema/schema.js';
import type { Output, StandardSchema } from '../schema/standard.js';
import { parseWith, type SchemaOptions, withReviver } from './parse.js';

/** The options of a `Parser`. They are the defaults of its calls. */
export interface ParserOptions<T = Parsed> extends Options {
  /** The schema for `parse`. */
  schema?: Schema<T> | StandardSchema<T> | undefined;
  /** Allocates at once for any document of this many bytes. If it equals `maxBytes`, the buffers never change. */
  capacity?: number | undefined;
}

/**
 * A parser for hot loops, which reuses its buffers. A document from it is valid until its next call. `Value` is what
 * its schema gives.
 */
export class Parser<Value = Parsed> {
  readonly #settings: Settings;
  readonly #buffers: ParserBuffers;

  /** The options are the defaults of every call. Without `capacity`, buffers grow as they are needed. */
  constructor(options?: ParserOptions<Value>) {
    this.#settings = readOptions(options, DEFAULTS, ['capacity']);
    const { maxBytes, schema } = this.#settings;
    if (schema !== undefined) checkAnySchema(schema);
    const capacity = options?.capacity === undefined ? 0 : checkInteger('capacity', options.capacity, 0, maxBytes);
    this.#buffers = newBuffers(capacity, maxBytes);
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
    const settings = readOptions(withReviver(options), this.#settings);
    const buffers = this.#buffers;
    buffers.endDocument();
    return parseWith(input, settings, buffers.text, buffers.output);
  }

  /** Like `ondemand.parse`. After this parser's next call, the document throws `STALE_DOCUMENT`. */
  ondemand<T = unknown>(input: Input, options?: Options): JsonValue<T> {
    return this.#buffers.ondemand(input, options, this.#settings);
  }

  /** Like `dom.parse`. After this parser's next call, the document throws `STALE_DOCUMENT`. */
  dom<T = unknown>(input: Input, options?: Options): JsonValue<T> {
    return this.#buffers.dom(input, options, this.#settings);
  }

  /** Gives back the memory beyond `capacity`. Like any other call, it ends the last document. */
  shrink(): void {
    this.#buffers.shrink();
  }
}
