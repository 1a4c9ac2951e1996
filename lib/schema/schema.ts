import { Op, type Types } from '../engine/layout.js';
import { argumentError, isJsonError, type JsonError } from '../errors/classes.js';
import type { Settings } from '../input/options.js';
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

/** What stands for a field that the input lacks. With neither a value nor a function, the key is left out. */
export interface Missing {
  readonly value?: unknown;
  readonly make?: () => unknown;
}

export type Constant = string | number | boolean | null;

export interface Traits {
  readonly nullable: boolean;
  /** What a nullable schema gives for `null`. */
  readonly replacement: unknown;
  /** Set by `t.optional` and `t.withDefault`. Read it through `missingOf`. */
  readonly missing: Missing | undefined;
  readonly unknownKeys: 'skip' | 'error' | 'keep';
  /** Whether a value of another JSON type is taken whole. Only the outlines of other libraries' schemas have this. */
  readonly orAny: boolean;
  /** For a literal or an enum. */
  readonly constants: readonly Constant[];
  /**
   * For a transform, its function, which gets the settings of the call with a value from the input. For a lazy schema,
   * one that gives its target.
   */
  readonly call: (value?: unknown, settings?: Settings) => unknown;
}

const NO_TRAITS: Traits = {
  nullable: false,
  replacement: null,
  missing: undefined,
  unknownKeys: 'skip',
  orAny: false,
  constants: [],
  call: (value) => value,
};

export interface TypedArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): ArrayBufferView;
  new (length: number): Record<number, unknown>;
}

/** Makes one value of a walk. It yields another to get its value, a promise to wait for it, and undefined to pause. */
export type Visit<T = unknown> = Generator<Visit | Promise<unknown> | undefined, T, unknown>;

/** What a kind of schema needs of the walk that it takes part in. */
export interface Walk {
  readonly document: Document;
  /** Whether the walk only wants to know if the value fits. No function of the user's may then be called. */
  readonly isTrial: boolean;
  /** After `now` has given `LATER`: yield this to get the value. */
  readonly later: Visit;
  /** Whether it is time to yield. */
  isDue(): boolean;
  /** The value of a node if it can be had in one go, or else `LATER`. */
  now(node: number, schema: SchemaNode): unknown;
  /** Makes a visit `later`, and gives `LATER`. */
  postpone(visit: Visit): typeof LATER;
  /** Tries a schema on a node, unless the answer is known already. */
  fits(node: number, schema: SchemaNode): Visit<boolean>;
  /** Reads a node with the first of these schemas that fits it, or gives `LATER` if none does. */
  first(node: number, options: readonly SchemaNode[]): Visit;
  /** Gives a function that finds the members of an object with these keys. */
  fields(object: number, keys: readonly string[]): Visit<(key: string) => number>;
  /** Whether the walk is in steps and the node has too much in it for one. */
  isLarge(node: number): boolean;
}

export const LATER: unique symbol = Symbol('later');

/** A field of a program's node. `Op` says what each kind makes of the words. */
export interface FieldWords {
  readonly node?: number;
  readonly key?: string | undefined;
  readonly isOptional?: boolean;
  /** A set of `Types`: those that an option of a union takes, or that of a constant. */
  readonly types?: number;
  /** For a constant of an `Op.Choice`. */
  readonly answer?: number;
  /** A constant that is a number or a boolean, or the default of a typed column. */
  readonly value?: ArrayLike<number>;
}

/** What a kind of schema needs of the compiler. */
export interface Emitter {
  /** Adds the nodes of a schema, and returns the number of the first. */
  value(schema: SchemaNode): number;
  /** Adds a node with the traits of `schema`, and returns its number. `fields` adds its children. */
  node(op: Op, schema: SchemaNode | undefined, fields: () => readonly FieldWords[]): number;
  /** Adds a node that reads as `target` does, which is compiled only once. */
  jump(schema: SchemaNode, target: SchemaNode): void;
  columns(schema: SchemaNode): void;
  /** Says how to read the `Custom` cells of a node. */
  setReader(node: number, reader: CustomReader): void;
  /** The number of a reader that gives this value. */
  constant(value: unknown): number;
}

/** Everything that TypeScript knows about one kind of schema. kinds.ts and alternatives.ts have them all. */
export interface Kind {
  /** The instruction that reads it in the core. */
  readonly op: Op;
  /** The JSON type that it accepts, if there is only one. */
  readonly type?: JsonType;
  /** Otherwise the types that it accepts, unless those are all, or those of its `parts`. */
  readonly types?: (schema: SchemaNode) => Types;
  /** For a kind that leaves its value to one of some other schemas: those. */
  readonly parts?: (schema: SchemaNode) => readonly SchemaNode[];
  /** For messages: what it accepts, where its type does not say enough. */
  readonly describe?: (schema: SchemaNode) => readonly string[];
  /** For a kind with no parts: its value in a document. */
  readonly read?: (document: Document, node: number, schema: SchemaNode) => unknown;
  /** Whether `read` accepts every value of its type, however long. */
  readonly isText?: boolean;
  /** The same as `read` for a kind with parts. */
  readonly walk?: (walk: Walk, node: number, schema: SchemaNode) => Visit;
  /** Does at once what `walk` does, as far as it can, since a generator costs as much as several values. It answers as `now` does. */
  readonly begin?: (walk: Walk, node: number, schema: SchemaNode) => unknown;
  /** For a kind that `t.columns` keeps in a typed array: its instruction there, the array, and the `typeof` of an item. */
  readonly column?: { readonly op: Op; readonly Typed: TypedArrayClass; readonly item: string };
  /** For a kind that the core writes as a `Tag.Custom` cell: how to read that. `column` is the number of its column. */
  readonly reader?: (schema: SchemaNode, column: number) => CustomReader;
  /** For a kind whose program is not just one node with its children for fields. */
  readonly emit?: (emitter: Emitter, schema: SchemaNode) => void;
  readonly isQuoted?: boolean;
}

/** What a `Schema` is inside the library. */
export class SchemaNode implements Traits {
  readonly kind: Kind;
  readonly children: readonly SchemaNode[];
  /** For objects and columns: the key of each child. For a discriminated union: the key of the tag. */
  readonly keys: readonly string[];
  readonly nullable: boolean;
  readonly replacement: unknown;
  readonly missing: Missing | undefined;
  readonly unknownKeys: Traits['unknownKeys'];
  readonly orAny: boolean;
  readonly constants: readonly Constant[];
  readonly call: Traits['call'];

  constructor(
    kind: Kind,
    children: readonly SchemaNode[] = [],
    keys: readonly string[] = [],
    given: Partial<Traits> = NO_TRAITS,
  ) {
    const traits = { ...NO_TRAITS, ...given };
    this.kind = kind;
    this.children = children;
    this.keys = keys;
    this.nullable = traits.nullable;
    this.replacement = traits.replacement;
    this.missing = traits.missing;
    this.unknownKeys = traits.unknownKeys;
    this.orAny = traits.orAny;
    this.constants = traits.constants;
    this.call = traits.call;
    Object.freeze(this);
  }

  /** The public `fields` of an object schema. */
  get fields(): Readonly<Record<string, SchemaNode>> | undefined {
    if (this.kind.op !== Op.Object) return undefined;
    return Object.freeze(Object.fromEntries(this.keys.map((key, place) => [key, this.children[place]])));
  }

  with(traits: Partial<Traits>): SchemaNode {
    return new SchemaNode(this.kind, this.children, this.keys, { ...this, ...traits });
  }
}

export function checkSchema(schema: unknown, name = 'the schema'): SchemaNode {
  if (schema instanceof SchemaNode) return schema;
  throw argumentError(name, 'a schema made with t, such as t.string()', schema);
}

/** Gives a function that works its result out once for each schema. */
export function oncePerSchema<T>(make: (schema: SchemaNode) => T): (schema: SchemaNode) => T {
  const made = new WeakMap<SchemaNode, T>();
  return (schema) => {
    if (!made.has(schema)) made.set(schema, make(schema));
    return made.get(schema) as T;
  };
}

export function fallbackOf({ value, make }: Missing): unknown {
  return make === undefined ? value : make();
}

export function isLeftOut({ value, make }: Missing): boolean {
  return value === undefined && make === undefined;
}

/** Undefined for a field that is required. A union, a transform or a lazy schema is optional if one of its parts is. */
export function missingOf(schema: SchemaNode): Missing | undefined {
  return schema.missing ?? (schema.kind.parts && missingOfParts(schema));
}

const missingOfParts = oncePerSchema((schema): Missing | undefined => {
  const { kind, call } = schema;
  const inner = kind.parts?.(schema).map(missingOf).find(Boolean);
  return inner !== undefined && kind.op === Op.Wrap ? { make: () => call(fallbackOf(inner)) } : inner;
});

/** How `t.columns` stores a field: in a typed array, as nested columns, or in a plain array. */
export function storageOf(field: SchemaNode): Kind['column'] | 'nested' {
  const { kind, nullable, replacement, missing } = field;
  if (kind.op === Op.Object) return nullable || missing || field.unknownKeys === 'keep' ? undefined : 'nested';
  const item = kind.column?.item;
  return (!nullable || typeof replacement === item) && (!missing || typeof missing.value === item)
    ? kind.column
    : undefined;
}

/** Sets a field that the input lacks, unless its key is to be left out. */
export function setMissing(object: PlainObject, key: string, field: SchemaNode): void {
  const missing = missingOf(field) as Missing;
  if (!isLeftOut(missing)) setOwn(object, key, fallbackOf(missing));
}

export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

const passing = new WeakSet<object>();

/** Wraps a function of the user's. What it throws is no fault of a record, even if it comes from this library. */
export function passingThrough(call: (...values: unknown[]) => unknown): (...values: unknown[]) => unknown {
  return (...values) => {
    try {
      return call(...values);
    } catch (error) {
      if (isJsonError(error)) passing.add(error);
      throw error;
    }
  };
}

export function isPassingThrough(error: JsonError): boolean {
  return passing.has(error);
}
