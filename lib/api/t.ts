import type { JsonValue } from '../document/json-value.js';
import { makeSchema } from '../document/schema-makers.js'; // Loads at first use.
import type { PlainMakers, PlainSchema } from '../schema/makers.js';

/** The makers of schemas. */
export interface SchemaMakers extends PlainMakers {
  /** Any value, as an on-demand document that has its own copy of the bytes. A type argument is not checked. */
  ondemand<T = unknown>(): PlainSchema<JsonValue<T>>;
}

const NAMES = [
  ...['string', 'number', 'integer', 'bigint', 'boolean', 'date', 'literal', 'enum', 'unknown', 'raw'],
  ...['object', 'array', 'tuple', 'record', 'union', 'discriminatedUnion', 'lazy', 'transform'],
  ...['nullable', 'optional', 'withDefault', 'float64Array', 'float32Array', 'columns', 'ondemand'],
] as (keyof SchemaMakers)[];

/** Makes schemas: the fields to read, and their types. */
export const t = Object.freeze(
  Object.fromEntries(NAMES.map((name) => [name, (...given: unknown[]) => makeSchema(name, ...given)])),
) as unknown as Readonly<SchemaMakers>;
