import type { Bytes } from '../engine/host.js';
import { argumentError, quote } from '../errors/classes.js';
import { KINDS } from './kinds.js';
import { type ColumnOf, checkSchema, type Infer, type Kind, type Schema, SchemaNode } from './schema.js';

export type Fields = Readonly<Record<string, Schema>>;

type Flat<T> = { [K in keyof T]: T[K] } & {};
type OmittableKeys<F extends Fields> = {
  [K in keyof F]: F[K] extends Schema<unknown, unknown, true> ? K : never;
}[keyof F];

export type ObjectOf<F extends Fields> = Flat<
  { -readonly [K in Exclude<keyof F, OmittableKeys<F>>]: Infer<F[K]> } & {
    -readonly [K in OmittableKeys<F>]?: Infer<F[K]>;
  }
>;
export type ColumnsOf<F extends Fields> = { -readonly [K in keyof F]: ColumnOf<F[K]> } & {};

/** A schema whose column is a plain array. */
export type Plain<T> = Schema<T, T[], false>;

/** The makers of schemas. */
export interface SchemaMakers {
  /** A string. */
  string(): Plain<string>;
  /** Any number, as the nearest double. */
  number(): Schema<number, Float64Array, false>;
  /** A whole number in the safe range. Any other number is an error, never rounded. */
  integer(): Schema<number, Float64Array, false>;
  /** A whole number of any size, exactly. In a column it must fit 64 bits. */
  bigint(): Schema<bigint, BigInt64Array, false>;
  /** `true` or `false`. */
  boolean(): Schema<boolean, Uint8Array, false>;
  /** Any value, as `parse` gives it. */
  unknown(): Plain<unknown>;
  /** Any value, as a copy of its JSON bytes. */
  raw(): Plain<Bytes>;
  /** An object with these fields, in any order. Other fields are skipped. */
  object<F extends Fields>(fields: F): Schema<ObjectOf<F>, ColumnsOf<F>, false>;
  /** An array of any length. */
  array<S extends Schema>(item: S): Plain<Infer<S>[]>;
  /** An array of exactly these items. */
  tuple<const S extends readonly Schema[]>(items: S): Plain<{ -readonly [K in keyof S]: Infer<S[K]> }>;
  /** An object with any keys. */
  record<S extends Schema>(value: S): Plain<Record<string, Infer<S>>>;
  /** The value, or `null`. */
  nullable<T, Omittable extends boolean>(
    inner: Schema<T, unknown, Omittable>,
  ): Schema<T | null, (T | null)[], Omittable>;
  /** A field that may be missing. Its key is then left out. */
  optional<T>(inner: Schema<T>): Schema<T | undefined, (T | undefined)[], true>;
  /** A field that may be missing, and then has the default. The default is not copied. */
  optional<T, Column>(
    inner: Schema<T, Column>,
    fallback: NoInfer<Exclude<T, undefined>>,
  ): Schema<Exclude<T, undefined>, Column extends ArrayBufferView ? Column : Exclude<T, undefined>[], false>;
  /** The same with a default of another type. */
  optional<T, const D>(inner: Schema<T>, fallback: D): Plain<Exclude<T, undefined> | D>;
  /** An array of numbers, as a `Float64Array`. */
  float64Array(): Plain<Float64Array>;
  /** An array of numbers, as a `Float32Array`. Each is rounded as by `Math.fround`. */
  float32Array(): Plain<Float32Array>;
  /** An array of objects, as one array for each field: typed arrays for numbers, bigints and booleans. */
  columns<F extends Fields>(fields: F): Plain<ColumnsOf<F>>;
}

function leaf(kind: Kind): () => SchemaNode {
  const node = new SchemaNode(kind);
  return () => node;
}

function withFields(kind: Kind, fields: unknown): SchemaNode {
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields) || fields instanceof SchemaNode) {
    throw argumentError('the fields', 'an object of schemas', fields);
  }
  const entries = Object.entries(fields);
  const children = entries.map(([key, field]) => checkSchema(field, `the field ${quote(key)}`));
  return new SchemaNode(
    kind,
    children,
    entries.map(([key]) => key),
  );
}

const makers: Record<keyof SchemaMakers, (first: unknown, second: unknown) => SchemaNode> = {
  string: leaf(KINDS.string),
  number: leaf(KINDS.number),
  integer: leaf(KINDS.integer),
  bigint: leaf(KINDS.bigint),
  boolean: leaf(KINDS.boolean),
  unknown: leaf(KINDS.unknown),
  raw: leaf(KINDS.raw),
  object: (fields) => withFields(KINDS.object, fields),
  array: (item) => new SchemaNode(KINDS.array, [checkSchema(item, 'the item')]),
  tuple(items) {
    if (!Array.isArray(items)) throw argumentError('the items', 'an array of schemas', items);
    return new SchemaNode(
      KINDS.tuple,
      Array.from(items, (item, place) => checkSchema(item, `item ${place}`)),
    );
  },
  record: (value) => new SchemaNode(KINDS.record, [checkSchema(value, 'the value')]),
  nullable: (inner) => checkSchema(inner).with({ nullable: true }),
  optional: (inner, fallback) => checkSchema(inner).with({ optional: true, fallback }),
  float64Array: leaf(KINDS.float64Array),
  float32Array: leaf(KINDS.float32Array),
  columns: (fields) => withFields(KINDS.columns, fields),
};

/** Makes schemas: the fields to read, and their types. */
export const t = Object.freeze(makers) as unknown as Readonly<SchemaMakers>;
