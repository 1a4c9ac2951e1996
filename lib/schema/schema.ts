import { argumentError } from '../errors.js';

export type Kind =
  | 'string'
  | 'number'
  | 'integer'
  | 'bigint'
  | 'boolean'
  | 'unknown'
  | 'raw'
  | 'object'
  | 'array'
  | 'tuple'
  | 'record'
  | 'float64Array'
  | 'float32Array'
  | 'columns';

declare const types: unique symbol;

/**
 * Describes a value to read. Make one with `t`, and keep it: it is compiled once.
 * `T` is the type of the value, `Column` what `t.columns` makes of it, and `Omittable` whether its key may be missing.
 */
export interface Schema<T = unknown, Column = unknown, Omittable extends boolean = boolean> {
  readonly [types]: { readonly value: T; readonly column: Column; readonly omittable: Omittable };
}

/** The type of what a schema reads. */
export type Infer<S extends Schema> = S[typeof types]['value'];

export type ColumnOf<S extends Schema> = S[typeof types]['column'];

export interface Traits {
  readonly nullable: boolean;
  readonly optional: boolean;
  /** The value of an optional field that is missing. Undefined means that the key is left out. */
  readonly fallback: unknown;
}

const REQUIRED: Traits = { nullable: false, optional: false, fallback: undefined };

/** What a `Schema` is inside the library. */
export class SchemaNode implements Traits {
  readonly kind: Kind;
  readonly children: readonly SchemaNode[];
  /** For objects and columns: the key of each child. */
  readonly keys: readonly string[];
  readonly nullable: boolean;
  readonly optional: boolean;
  readonly fallback: unknown;

  constructor(kind: Kind, children: readonly SchemaNode[] = [], keys: readonly string[] = [], traits = REQUIRED) {
    this.kind = kind;
    this.children = children;
    this.keys = keys;
    this.nullable = traits.nullable;
    this.optional = traits.optional;
    this.fallback = traits.fallback;
    Object.freeze(this);
  }

  with(traits: Partial<Traits>): SchemaNode {
    return new SchemaNode(this.kind, this.children, this.keys, { ...this, ...traits });
  }
}

export function checkSchema(schema: unknown, name = 'the schema'): SchemaNode {
  if (schema instanceof SchemaNode) return schema;
  throw argumentError(name, 'a schema made with t, such as t.string()', schema);
}

export type ColumnKind = 'number' | 'integer' | 'bigint' | 'boolean' | 'nested' | 'plain';

/** How `t.columns` stores a field. */
export function columnKind({ kind, nullable, optional, fallback }: SchemaNode): ColumnKind {
  if (nullable) return 'plain';
  if (kind === 'object') return optional ? 'plain' : 'nested';
  if (kind !== 'number' && kind !== 'integer' && kind !== 'bigint' && kind !== 'boolean') return 'plain';
  return !optional || typeof fallback === (kind === 'integer' ? 'number' : kind) ? kind : 'plain';
}

export const COLUMN_ARRAYS = {
  number: Float64Array,
  integer: Float64Array,
  bigint: BigInt64Array,
  boolean: Uint8Array,
} as const;

export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}
