import { inputSubject, readValues } from '../document/plain-values.js'; // Loads at first use.
import type { Reused } from '../engine/memory.js';
import { DEFAULTS, type Input, type Options, type Parsed, type Reviver, type Settings } from '../input/options.js';
import { readRepeatedOptions } from '../input/repeated-options.js';
import { validatorOf } from '../schema/any-schema.js'; // Loads at first use.
import type { Infer, Schema } from '../schema/schema.js';
import type { Output, StandardSchema } from '../schema/standard.js';
import { handOver } from '../values/handover.js';
import type { TapeSpace } from '../values/tape.js';

/** The options of `parse` with a schema. */
export interface SchemaOptions<S extends Schema | StandardSchema = Schema> extends Options {
  /** Reads only these fields, checks their types, and gives the result its type. */
  schema: S;
}

/** Reads only what the schema names, and checks its types. */
export function parse<S extends Schema>(input: Input, options: SchemaOptions<S>): Infer<S>;
/** Gives what a Standard Schema, such as one of zod's, makes of the values. */
export function parse<S extends Schema | StandardSchema>(input: Input, options: SchemaOptions<S>): Output<S>;
/** Gives the values that `JSON.parse` gives, from a string or from bytes. A type argument is not checked. */
export function parse<T = Parsed>(input: Input, options?: Options | Reviver | number | null): NoInfer<T>;
/** Gives the values that `JSON.parse` gives, from a string or from bytes. */
export function parse(input: Input, options?: Options | Reviver | number | null): Parsed;
export function parse(input: Input, options?: unknown): unknown {
  return parseWith(input, options === undefined ? DEFAULTS : readRepeatedOptions(withReviver(options)));
}

/** As in `JSON.parse`, the second argument may be a reviver, and `null` or the index that `map` passes is ignored. */
export function withReviver(options: unknown): unknown {
  if (options === null || typeof options === 'number') return undefined;
  return typeof options === 'function' ? { reviver: options } : options;
}

/** `text` and `tapes` are the buffers of a `Parser`. */
export function parseWith(input: unknown, settings: Settings, text?: Reused, tapes?: TapeSpace): unknown {
  const validator = settings.schema === undefined ? undefined : validatorOf(settings.schema);
  if (validator !== undefined) {
    const subject = inputSubject(input, settings);
    const reading = validator.settingsFor(settings, subject);
    return validator.now(parseWith(input, reading, text, tapes), reading, subject);
  }
  const value = handOver(input, settings);
  return value === undefined ? readValues(input, settings, text, tapes) : value;
}
