import { Op } from '../engine/layout.js';
import type { Work } from '../engine/steps.js';
import { argumentError } from '../errors/classes.js';
import type { Document, JsonType } from '../values/abstract-document.js';
import type { CustomReader } from '../values/builder.js';
import { type PlainObject, setOwn } from '../values/properties.js';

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

export interface TypedArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): ArrayBufferView;
  new (length: number): Record<number, unknown>;
}

/** What a kind of schema needs of the walk that it takes part in. */
export interface Walk {
  readonly document: Document;
  /** Whether it is time to yield. */
  isDue(): boolean;
  /** The value of a node if it can be had in one go, or else `LATER`. Then `value` gives it. */
  now(node: number, schema: SchemaNode): unknown;
  value(node: number, schema: SchemaNode): Work<unknown>;
  /** Gives a function that finds the members of an object with these keys. */
  fields(object: number, keys: readonly string[]): Work<(key: string) => number>;
  /** Whether the walk is in steps and the node has too much in it for one. */
  isLarge(node: number): boolean;
}

export const LATER: unique symbol = Symbol('later');

/** Everything that TypeScript knows about one kind of schema. kinds.ts has them all. */
export interface Kind {
  /** The instruction that reads it in the core. */
  readonly op: Op;
  /** The JSON type that it accepts, unless it accepts all. */
  readonly type?: JsonType;
  /** For a kind with no parts: its value in a document. */
  readonly read?: (document: Document, node: number) => unknown;
  /** The same for a kind with parts. */
  readonly walk?: (walk: Walk, node: number, schema: SchemaNode) => Work<unknown>;
  /** For a kind that `t.columns` keeps in a typed array: its instruction there, the array, and the `typeof` of an item. */
  readonly column?: { readonly op: Op; readonly Typed: TypedArrayClass; readonly item: string };
  /** For a kind that the core writes as a `Tag.Custom` cell: how to read that. `column` is the number of its column. */
  readonly reader?: (schema: SchemaNode, column: number) => CustomReader;
}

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

/** How `t.columns` stores a field: in a typed array, as nested columns, or in a plain array. */
export function storageOf({ kind, nullable, optional, fallback }: SchemaNode): Kind['column'] | 'nested' {
  if (nullable) return undefined;
  if (kind.op === Op.Object) return optional ? undefined : 'nested';
  return !optional || typeof fallback === kind.column?.item ? kind.column : undefined;
}

/** Sets a field of an object that a schema makes. `found` is undefined for one that the input lacks. */
export function setField(object: PlainObject, { keys, children }: SchemaNode, place: number, found: unknown): void {
  const value = found === undefined ? children[place].fallback : found;
  if (value !== undefined || !children[place].optional) setOwn(object, keys[place], value);
}

export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}
