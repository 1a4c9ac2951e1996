// The types of `t`.
import type { Bytes } from '../engine/host.js';
import type { ColumnOf, Infer, Schema } from './schema.js';

/** The fields of an object, by their keys. */
export type Fields = Readonly<Record<string, Schema>>;

/** A schema of which `t.columns` makes a plain array. */
export interface PlainSchema<T, Omittable extends boolean = false> extends Schema<T, T[], Omittable> {}

/** What `t.object` makes. */
export interface ObjectSchema<F extends Fields> extends Schema<ObjectOf<F>, ColumnsOf<F>, false> {
  /** The schemas of its fields, to be spread into those of another object. */
  readonly fields: F;
}

/** What `t.object` makes with `unknownKeys: 'keep'`. */
export interface OpenObjectSchema<F extends Fields> extends PlainSchema<ObjectOf<F> & { [key: string]: unknown }> {
  /** The schemas of its fields, to be spread into those of another object. */
  readonly fields: F;
}

type Flat<T> = { [K in keyof T]: T[K] } & {};
type OmittableKeys<F extends Fields> = {
  [K in keyof F]: F[K] extends Schema<unknown, unknown, true> ? K : never;
}[keyof F];

type ObjectOf<F extends Fields> = Flat<
  { -readonly [K in Exclude<keyof F, OmittableKeys<F>>]: Infer<F[K]> } & {
    -readonly [K in OmittableKeys<F>]?: Infer<F[K]>;
  }
>;
type ColumnsOf<F extends Fields> = { -readonly [K in keyof F]: ColumnOf<F[K]> } & {};

/** A typed column stays one if what may stand for a value is of the type of its items. */
type Keeping<T, Column, Omittable extends boolean = false> = Column extends ArrayBufferView
  ? Schema<T, Column, Omittable>
  : PlainSchema<T, Omittable>;

type AnyOmittable<S extends Schema> = [Extract<S, Schema<unknown, unknown, true>>] extends [never] ? false : true;

type NumberOptions = {
  /** Also accepts the number inside a string, such as `"42"`. */
  quoted?: boolean | undefined;
};

/** The makers of schemas whose results hold no document. */
export interface PlainMakers {
  /** A string. */
  string(): PlainSchema<string>;
  /** Any number, as the nearest double. */
  number(options?: NumberOptions): Schema<number, Float64Array, false>;
  /** A whole number in the safe range. Any other number is an error, never rounded. */
  integer(options?: NumberOptions): Schema<number, Float64Array, false>;
  /** A whole number of any size, exactly. In a column it must fit 64 bits. */
  bigint(options?: NumberOptions): Schema<bigint, BigInt64Array, false>;
  /** `true` or `false`. */
  boolean(): Schema<boolean, Uint8Array, false>;
  /** An RFC 3339 date, or date and time with an offset, as a `Date`. */
  date(): PlainSchema<Date>;
  /** Exactly this value. */
  literal<const V extends string | number | boolean | null>(value: V): PlainSchema<V>;
  /** One of these strings. */
  enum<const V extends string>(values: readonly V[]): PlainSchema<V>;
  /** Any value, as `parse` gives it. */
  unknown(): PlainSchema<unknown>;
  /** Any value, as a copy of its JSON bytes. */
  raw(): PlainSchema<Bytes>;
  /** An object with these fields, in any order. Other fields are skipped, or with `'error'` refused. */
  object<F extends Fields>(fields: F, options: { unknownKeys?: 'skip' | 'error' | undefined }): ObjectSchema<F>;
  /** An object with these fields. With `'keep'`, other fields are as `parse` gives them. */
  object<F extends Fields>(
    fields: F,
    options: { unknownKeys?: 'skip' | 'error' | 'keep' | undefined },
  ): OpenObjectSchema<F>;
  /** An object with these fields, in any order. Other fields are skipped. */
  object<F extends Fields>(fields: F): ObjectSchema<F>;
  /** An array of any length. */
  array<S extends Schema>(item: S): PlainSchema<Infer<S>[]>;
  /** An array of exactly these items. */
  tuple<const S extends readonly Schema[]>(items: S): PlainSchema<{ -readonly [K in keyof S]: Infer<S[K]> }>;
  /** An object with any keys. */
  record<S extends Schema>(value: S): PlainSchema<Record<string, Infer<S>>>;
  /** What the first option that fits accepts. */
  union<S extends readonly Schema[]>(options: S): PlainSchema<Infer<S[number]>, AnyOmittable<S[number]>>;
  /** The one of these objects whose literal or enum at `key` matches. */
  discriminatedUnion<S extends readonly Schema[]>(key: string, objects: S): PlainSchema<Infer<S[number]>>;
  /** The schema that the function gives when it is first needed, so that a schema can contain itself. */
  lazy<T, Omittable extends boolean>(get: () => Schema<T, unknown, Omittable>): PlainSchema<T, Omittable>;
  /** What the function makes of the value. It is called once for each value in the result. */
  transform<T, R>(inner: Schema<T>, convert: (value: T) => R): PlainSchema<R>;
  /** The value, or the replacement in place of `null`. The replacement is not copied. */
  nullable<T, Column, Omittable extends boolean>(
    inner: Schema<T, Column, Omittable>,
    replacement: NoInfer<Exclude<T, null>>,
  ): Keeping<T, Column, Omittable>;
  /** The same with a replacement of another type. */
  nullable<T, Omittable extends boolean, const R>(
    inner: Schema<T, unknown, Omittable>,
    replacement: R,
  ): PlainSchema<T | R, Omittable>;
  /** The value, or `null`. */
  nullable<T, Omittable extends boolean>(inner: Schema<T, unknown, Omittable>): PlainSchema<T | null, Omittable>;
  /** A field that may be missing. Its key is then left out. */
  optional<T>(inner: Schema<T>): PlainSchema<T | undefined, true>;
  /** A field that may be missing, and then has the default. The default is not copied; see `withDefault`. */
  optional<T, Column>(
    inner: Schema<T, Column>,
    fallback: NoInfer<Exclude<T, undefined>>,
  ): Keeping<Exclude<T, undefined>, Column>;
  /** The same with a default of another type. */
  optional<T, const D>(inner: Schema<T>, fallback: D): PlainSchema<Exclude<T, undefined> | D>;
  /** A field that may be missing, and then has a new default from the function. */
  withDefault<T>(inner: Schema<T>, make: () => NoInfer<Exclude<T, undefined>>): PlainSchema<Exclude<T, undefined>>;
  /** The same with a default of another type. */
  withDefault<T, D>(inner: Schema<T>, make: () => D): PlainSchema<Exclude<T, undefined> | D>;
  /** An array of numbers, as a `Float64Array`. */
  float64Array(): PlainSchema<Float64Array>;
  /** An array of numbers, as a `Float32Array`. Each is rounded as by `Math.fround`. */
  float32Array(): PlainSchema<Float32Array>;
  /** An array of objects, as one array for each field: typed arrays for numbers, bigints and booleans. */
  columns<F extends Fields>(fields: F): PlainSchema<ColumnsOf<F>>;
}
