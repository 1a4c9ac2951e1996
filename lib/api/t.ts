import type { JsonValue } from '../document/json-value.js';
import { makeSchema } from '../document/schema-makers.js'; // Loads at first use.
import type { PlainMakers, PlainSchema } from '../schema/makers.js';

/** The makers of schemas. */
export interface SchemaMakers extends PlainMakers {
  /** Any value, as an on-demand document that has its own copy of the bytes. A type argument is not checked. */
  ondemand<T = unknown>(): PlainSchema<JsonValue<T>>;
}

/** The `length` of each maker. The makers themselves load at the first call of one. */
const PARAMETERS: Record<keyof SchemaMakers, number> = {
  ...{ string: 0, number: 1, integer: 1, bigint: 1, boolean: 0, date: 0, literal: 1, enum: 1, unknown: 0, raw: 0 },
  ...{ object: 1, array: 1, tuple: 1, record: 1, union: 1, discriminatedUnion: 2, lazy: 1, transform: 2 },
  ...{ nullable: 1, optional: 2, withDefault: 2, float64Array: 0, float32Array: 0, columns: 1, ondemand: 0 },
};

function standIn([name, length]: [string, number]): [string, unknown] {
  const make = (...given: unknown[]): unknown => makeSchema(name as keyof SchemaMakers, ...given);
  return [name, Object.defineProperty(make, 'length', { value: length })];
}

/** Makes schemas: the fields to read, and their types. */
export const t = Object.freeze(
  Object.fromEntries(Object.entries(PARAMETERS).map(standIn)),
) as unknown as Readonly<SchemaMakers>;
