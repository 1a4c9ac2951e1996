// One definition for each kind of schema. A new kind needs an entry here, a maker in t.ts, and an `Op` that
// native/core/layout.h names and native/generic/schema.h runs.
import { copyOf } from '../engine/bytes.js';
import { Op } from '../engine/layout.js';
import type { Work } from '../engine/steps.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { checkArrayLength, KeyCount, MAX_NAMED_KEYS } from '../values/engine-limits.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import {
  fitsInt64,
  type Kind,
  LATER,
  SchemaNode,
  setField,
  storageOf,
  type TypedArrayClass,
  type Walk,
} from './schema.js';
import { floatsReader, objectReader } from './tape-readers.js';

/** The node of a field. It is `ABSENT` only for an optional one. */
function fieldOf(walk: Walk, object: number, find: Finder, { keys, children }: SchemaNode, place: number): number {
  walk.document.check();
  const child = find === undefined ? walk.document.member(object, keys[place]) : find(keys[place]);
  if (child === ABSENT && !children[place].optional) throw walk.document.noSuchField(object, keys[place]);
  return child;
}

/** Undefined for an object that is small enough to be searched for each key. */
type Finder = ((key: string) => number) | undefined;

function* walkObject(walk: Walk, node: number, schema: SchemaNode): Work<PlainObject> {
  const find = walk.isLarge(node) ? yield* walk.fields(node, schema.keys) : undefined;
  const result: PlainObject = {};
  for (let place = 0; place < schema.keys.length; place++) {
    const child = fieldOf(walk, node, find, schema, place);
    const value = child === ABSENT ? undefined : walk.now(child, schema.children[place]);
    setField(result, schema, place, value === LATER ? yield* walk.value(child, schema.children[place]) : value);
  }
  return result;
}

/** Each key first holds its last node, and then that node's value. */
function* walkRecord(walk: Walk, node: number, { children: [schema] }: SchemaNode): Work<PlainObject> {
  const { document } = walk;
  const result: PlainObject = {};
  const members = yield* document.childrenInSteps(node);
  const keyCount = members.length > MAX_NAMED_KEYS ? new KeyCount() : undefined;
  for (let place = 0; place < members.length; place++) {
    if (walk.isDue()) yield;
    const key = document.keyOf(node, members[place], place);
    keyCount?.add(result, key);
    setOwn(result, key, members[place]);
  }
  for (const key of Object.keys(result)) {
    const value = walk.now(result[key] as number, schema);
    setOwn(result, key, value === LATER ? yield* walk.value(result[key] as number, schema) : value);
  }
  return result;
}

/** For every kind that reads an array. `make` gives the result for its length, and may refuse that. */
function elementsInto(make: (length: number, ...rest: [Document, number, SchemaNode]) => Record<number, unknown>) {
  return function* (walk: Walk, node: number, schema: SchemaNode): Work<unknown> {
    const { document } = walk;
    const items = walk.isLarge(node) ? yield* document.childrenInSteps(node) : document.children(node);
    checkArrayLength(items.length);
    const result = make(items.length, document, node, schema);
    for (let index = 0; index < items.length; index++) {
      const item = schema.children[schema.kind.op === Op.Tuple ? index : 0] ?? NUMBER;
      const value = walk.now(items[index], item);
      result[index] = value === LATER ? yield* walk.value(items[index], item) : value;
    }
    return result;
  };
}

function emptyTuple(length: number, document: Document, node: number, { children }: SchemaNode): unknown[] {
  if (length < children.length) throw document.noSuchElement(node, length);
  if (length === children.length) return [];
  throw document.error('WRONG_TYPE', `Expected an array of length ${children.length} but found ${length}`, node);
}

function emptyColumns({ keys, children }: SchemaNode, length: number): PlainObject {
  const columns: PlainObject = {};
  for (const [place, key] of keys.entries()) {
    const storage = storageOf(children[place]);
    if (storage === 'nested') setOwn(columns, key, emptyColumns(children[place], length));
    else setOwn(columns, key, storage === undefined ? [] : new storage.Typed(length));
  }
  return columns;
}

function* fillRow(walk: Walk, node: number, schema: SchemaNode, columns: PlainObject, row: number): Work<void> {
  const { document } = walk;
  document.check();
  document.expect(node, 'object');
  if (walk.isDue()) yield;
  const find = walk.isLarge(node) ? yield* walk.fields(node, schema.keys) : undefined;
  for (let place = 0; place < schema.keys.length; place++) {
    const field = schema.children[place];
    const storage = storageOf(field);
    const child = fieldOf(walk, node, find, schema, place);
    const column = columns[schema.keys[place]] as PlainObject;
    if (storage === 'nested') {
      yield* fillRow(walk, child, field, column, row);
      continue;
    }
    const value = child === ABSENT ? field.fallback : walk.now(child, field);
    column[row] = value === LATER ? yield* walk.value(child, field) : value;
    if (storage?.op === Op.BigIntColumn && !fitsInt64(value === LATER ? document.bigint(child) : (value as bigint))) {
      const advice = 'To read any integer, use t.nullable(t.bigint()), whose column is a plain array';
      throw document.outOfRange(child, 'a signed 64-bit integer', advice);
    }
  }
}

/** The columns of the rows at these nodes. */
export function* walkRows(walk: Walk, rows: ArrayLike<number>, schema: SchemaNode): Work<PlainObject> {
  checkArrayLength(rows.length);
  const columns = emptyColumns(schema, rows.length);
  for (let row = 0; row < rows.length; row++) yield* fillRow(walk, rows[row], schema, columns, row);
  return columns;
}

function floats(op: Op, Typed: TypedArrayClass): Kind {
  const walk = elementsInto((length) => new Typed(length));
  return { op, type: 'array', walk, reader: (_, column) => floatsReader(Typed, column) };
}

export const KINDS = {
  string: { op: Op.String, type: 'string', read: (document, node) => document.string(node) },
  number: {
    op: Op.Number,
    type: 'number',
    read: (document, node) => document.number(node),
    column: { op: Op.NumberColumn, Typed: Float64Array, item: 'number' },
  },
  integer: {
    op: Op.Integer,
    type: 'number',
    read: (document, node) => document.integer(node),
    column: { op: Op.IntegerColumn, Typed: Float64Array, item: 'number' },
  },
  bigint: {
    op: Op.BigInt,
    type: 'number',
    read: (document, node) => document.bigint(node),
    column: { op: Op.BigIntColumn, Typed: BigInt64Array, item: 'bigint' },
  },
  boolean: {
    op: Op.Boolean,
    type: 'boolean',
    read: (document, node) => document.literal(node),
    column: { op: Op.BooleanColumn, Typed: Uint8Array, item: 'boolean' },
  },
  unknown: { op: Op.Unknown, read: (document, node) => document.value(node) },
  raw: { op: Op.Raw, read: (document, node) => copyOf(document.raw(node)) },
  object: { op: Op.Object, type: 'object', walk: walkObject, reader: objectReader },
  array: { op: Op.Array, type: 'array', walk: elementsInto(() => []) },
  tuple: { op: Op.Tuple, type: 'array', walk: elementsInto(emptyTuple) },
  record: { op: Op.Record, type: 'object', walk: walkRecord },
  float64Array: floats(Op.Float64Array, Float64Array),
  float32Array: floats(Op.Float32Array, Float32Array),
  columns: {
    op: Op.Columns,
    type: 'array',
    *walk(walk, node, schema) {
      return yield* walkRows(walk, yield* walk.document.childrenInSteps(node), schema);
    },
  },
} satisfies Record<string, Kind>;

const NUMBER = new SchemaNode(KINDS.number);
