// One definition for each kind of schema; those that choose among other schemas are in alternatives.ts. A new kind
// needs an entry, a maker in t.ts, and an `Op` in native/core/layout/program.h that native/generic/schema.h runs.
import { copyOf } from '../engine/bytes.js';
import { Op, Types } from '../engine/layout.js';
import { quote } from '../errors/classes.js';
import { VALUE_BYTES } from '../limits/allowance.js';
import { checkCount, ELEMENTS } from '../limits/engine.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { KeyCount } from '../values/key-count.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import { expectType, noSuchElement, noSuchField, outOfRange, typeError, wrongType } from '../values/type-errors.js';
import { bigintAt, integerAt } from '../values/whole-numbers.js';
import { callsBack, describeConstant, listOf } from './analysis.js';
import { dateIn, quotedBigInt, quotedInteger, quotedNumber } from './quoted.js';
import {
  fallbackOf,
  fitsInt64,
  type Kind,
  LATER,
  type Missing,
  missingOf,
  oncePerSchema,
  SchemaNode,
  setMissing,
  storageOf,
  type TypedArrayClass,
  type Visit,
  type Walk,
} from './schema.js';
import { DATE_READER, floatsReader, lastValuesReader, objectReader } from './tape-readers.js';

/** The node of a field. It is `ABSENT` only for an optional one. */
function fieldOf(walk: Walk, object: number, find: Finder, { keys, children }: SchemaNode, place: number): number {
  walk.document.check();
  const child = find === undefined ? walk.document.member(object, keys[place]) : find(keys[place]);
  if (child === ABSENT && !missingOf(children[place])) throw noSuchField(walk.document, object, keys[place]);
  return child;
}

/** Undefined for an object that is small enough to be searched for each key. */
type Finder = ((key: string) => number) | undefined;

const keySetOf = oncePerSchema(({ keys }) => new Set(keys));

/** Sets the fields from a place on. Returns that of the first one whose value is `walk.later`, or else their number. */
function fillFields(
  walk: Walk,
  node: number,
  schema: SchemaNode,
  result: PlainObject,
  from: number,
  find: Finder,
): number {
  const { keys, children } = schema;
  for (let place = from; place < keys.length; place++) {
    const child = fieldOf(walk, node, find, schema, place);
    if (child !== ABSENT) {
      const value = walk.now(child, children[place]);
      if (value === LATER) return place;
      setOwn(result, keys[place], value);
    } else if (!walk.isTrial) {
      setMissing(result, keys[place], children[place]);
    }
  }
  return keys.length;
}

function beginObject(walk: Walk, node: number, schema: SchemaNode, find?: Finder): unknown {
  const result: PlainObject = {};
  // Fields that the input lacks may get defaults.
  walk.document.allowance.count(schema.keys.length * VALUE_BYTES);
  const place = fillFields(walk, node, schema, result, 0, find);
  if (place === schema.keys.length && schema.unknownKeys === 'skip') return result;
  return walk.postpone(finishObject(walk, node, schema, result, { place, later: walk.later }, find));
}

function* walkObject(walk: Walk, node: number, schema: SchemaNode): Visit {
  const value = beginObject(walk, node, schema, walk.isLarge(node) ? yield* walk.fields(node, schema.keys) : undefined);
  return value === LATER ? yield walk.later : value;
}

/** Where the filling of a container has stopped, and what gives the value there. */
interface Stop {
  readonly place: number;
  readonly later: Visit;
}

function* finishObject(
  walk: Walk,
  node: number,
  schema: SchemaNode,
  result: PlainObject,
  stop: Stop,
  find: Finder,
): Visit {
  for (let { place, later } = stop; place < schema.keys.length; later = walk.later) {
    setOwn(result, schema.keys[place], yield later);
    place = fillFields(walk, node, schema, result, place + 1, find);
  }
  if (schema.unknownKeys === 'error') yield* refuseOthers(walk, node, schema);
  if (schema.unknownKeys === 'keep' && !walk.isTrial) yield* walkMembers(walk, node, UNKNOWN, result, keySetOf(schema));
  return result;
}

function* refuseOthers(walk: Walk, node: number, schema: SchemaNode): Visit<void> {
  const { document } = walk;
  const named = keySetOf(schema);
  document.check();
  const members = yield* document.childrenInSteps(node);
  for (let place = 0; place < members.length; place++) {
    if (walk.isDue()) yield;
    const key = document.keyOf(node, members[place], place);
    if (named.has(key)) continue;
    const expected = named.size === 0 ? 'no fields' : `only ${listOf(schema.keys.map(quote), 'and')}`;
    throw typeError(
      document,
      'UNKNOWN_FIELD',
      `Expected ${expected} but found the field ${quote(key)}`,
      members[place],
    );
  }
}

/** Adds the members that are not `named` to `result`. Each key first holds its last node, and then that node's value. */
function* walkMembers(
  walk: Walk,
  node: number,
  schema: SchemaNode,
  result: PlainObject,
  named?: ReadonlySet<string>,
): Visit<PlainObject> {
  const { document } = walk;
  document.check();
  const members = yield* document.childrenInSteps(node);
  const keyCount = KeyCount.of(result, members.length, document.allowance);
  for (let place = 0; place < members.length; place++) {
    if (walk.isDue()) yield;
    const key = document.keyOf(node, members[place], place);
    if (named?.has(key)) continue;
    document.allowance.count(VALUE_BYTES + 2 * key.length);
    keyCount?.add(key);
    setOwn(result, key, members[place]);
  }
  for (const key of KeyCount.keysOf(result, document.allowance)) {
    if (named?.has(key)) continue;
    const value = walk.now(result[key] as number, schema);
    setOwn(result, key, value === LATER ? yield walk.later : value);
  }
  return result;
}

type Elements = Record<number, unknown>;

/** Sets the next element of a plain or a typed array. */
function append({ document }: Walk, result: Elements, place: number, value: unknown): void {
  if (Array.isArray(result)) document.allowance.store(result, place, value);
  result[place] = value;
}

/** Like `fillFields`, for the elements at these nodes. */
function fillElements(
  walk: Walk,
  items: ArrayLike<number>,
  schema: SchemaNode,
  result: Elements,
  from: number,
): number {
  const { kind, children } = schema;
  for (let place = from; place < items.length; place++) {
    const value = walk.now(items[place], kind.op === Op.Tuple ? children[place] : (children[0] ?? NUMBER));
    if (value === LATER) return place;
    append(walk, result, place, value);
  }
  return items.length;
}

function* finishElements(
  walk: Walk,
  items: ArrayLike<number>,
  schema: SchemaNode,
  result: Elements,
  stop: Stop,
): Visit {
  for (let { place, later } = stop; place < items.length; later = walk.later) {
    append(walk, result, place, yield later);
    place = fillElements(walk, items, schema, result, place + 1);
  }
  return result;
}

/** For every kind that reads an array. `make` gives the result for its length, and may refuse that. */
function elementsInto(
  make: (length: number, ...rest: [Document, number, SchemaNode]) => Elements,
): Pick<Kind, 'begin' | 'walk'> {
  function begin(walk: Walk, node: number, schema: SchemaNode, items = walk.document.children(node)): unknown {
    checkCount(ELEMENTS, items.length);
    const result = make(items.length, walk.document, node, schema);
    const place = fillElements(walk, items, schema, result, 0);
    if (place === items.length) return result;
    return walk.postpone(finishElements(walk, items, schema, result, { place, later: walk.later }));
  }
  return {
    begin,
    *walk(walk, node, schema) {
      const value = begin(walk, node, schema, yield* walk.document.childrenInSteps(node));
      return value === LATER ? yield walk.later : value;
    },
  };
}

function emptyTuple(length: number, document: Document, node: number, { children }: SchemaNode): unknown[] {
  if (length < children.length) throw noSuchElement(document, node, length);
  if (length === children.length) return [];
  throw typeError(document, 'WRONG_TYPE', `Expected an array of length ${children.length} but found ${length}`, node);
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

function* fillRow(walk: Walk, node: number, schema: SchemaNode, columns: PlainObject, row: number): Visit<void> {
  const { document } = walk;
  document.check();
  expectType(document, node, 'object');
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
    if (child === ABSENT && walk.isTrial) continue;
    document.allowance.count(VALUE_BYTES);
    let value = child === ABSENT ? fallbackOf(missingOf(field) as Missing) : walk.now(child, field);
    if (value === LATER) value = yield walk.later;
    if (storage?.op === Op.BigIntColumn && !fitsInt64(value as bigint)) {
      const advice = 'To read any integer, use t.nullable(t.bigint()), whose column is a plain array';
      throw outOfRange(document, child, 'a signed 64-bit integer', advice, String(value));
    }
    append(walk, column, row, value);
  }
  if (schema.unknownKeys === 'error') yield* refuseOthers(walk, node, schema);
}

/** The columns of the rows at these nodes. */
export function* walkRows(walk: Walk, rows: ArrayLike<number>, schema: SchemaNode): Visit<PlainObject> {
  checkCount(ELEMENTS, rows.length);
  walk.document.allowance.count(schema.keys.length * VALUE_BYTES);
  const columns = emptyColumns(schema, rows.length);
  for (let row = 0; row < rows.length; row++) yield* fillRow(walk, rows[row], schema, columns, row);
  return columns;
}

function floats(op: Op, Typed: TypedArrayClass): Kind {
  const elements = elementsInto((length) => new Typed(length));
  return { op, type: 'array', ...elements, reader: (_, column) => floatsReader(Typed, column) };
}

function describeObject({ keys, children }: SchemaNode): string[] {
  const required = keys.flatMap((key, place) => {
    const { constants } = children[place];
    if (missingOf(children[place])) return [];
    return constants.length === 1 ? `${quote(key)}: ${describeConstant(constants[0])}` : quote(key);
  });
  return [required.length === 0 ? 'an object' : `an object with {${listOf(required)}}`];
}

function countedString(document: Document, node: number): string {
  const text = document.string(node);
  document.allowance.count(2 * text.length);
  return text;
}

export const KINDS = {
  string: { op: Op.String, type: 'string', isText: true, read: countedString },
  number: {
    op: Op.Number,
    type: 'number',
    read: (document, node) => document.number(node),
    column: { op: Op.NumberColumn, Typed: Float64Array, item: 'number' },
  },
  integer: {
    op: Op.Integer,
    type: 'number',
    describe: () => ['a safe integer'],
    read: integerAt,
    column: { op: Op.IntegerColumn, Typed: Float64Array, item: 'number' },
  },
  bigint: {
    op: Op.BigInt,
    type: 'number',
    describe: () => ['an integer'],
    read: bigintAt,
    column: { op: Op.BigIntColumn, Typed: BigInt64Array, item: 'bigint' },
  },
  boolean: {
    op: Op.Boolean,
    type: 'boolean',
    read: (document, node) => document.literal(node),
    column: { op: Op.BooleanColumn, Typed: Uint8Array, item: 'boolean' },
  },
  unknown: { op: Op.Unknown, isText: true, read: (document, node) => document.value(node) },
  raw: { op: Op.Raw, isText: true, read: (document, node) => copyOf(document.raw(node)) },
  date: { op: Op.Date, type: 'string', describe: () => ['a date'], read: dateIn, reader: () => DATE_READER },
  object: {
    op: Op.Object,
    type: 'object',
    describe: describeObject,
    begin: beginObject,
    walk: walkObject,
    reader: objectReader,
  },
  array: { op: Op.Array, type: 'array', ...elementsInto(() => []) },
  tuple: { op: Op.Tuple, type: 'array', ...elementsInto(emptyTuple) },
  record: {
    op: Op.Record,
    type: 'object',
    walk: (walk, node, { children: [schema] }) => walkMembers(walk, node, schema, {}),
    emit(emitter, schema) {
      const [value] = schema.children;
      const record = (traits?: SchemaNode): number =>
        emitter.node(Op.Record, traits, () => [{ node: emitter.value(value) }]);
      if (!callsBack(value)) return void record(schema);
      // The core writes every member, and users' functions must not see one that a repeated key replaces.
      emitter.setReader(
        emitter.node(Op.Wrap, schema, () => [{ node: record() }]),
        lastValuesReader(),
      );
    },
  },
  float64Array: floats(Op.Float64Array, Float64Array),
  float32Array: floats(Op.Float32Array, Float32Array),
  columns: {
    op: Op.Columns,
    type: 'array',
    emit: (emitter, schema) => emitter.columns(schema),
    *walk(walk, node, schema) {
      return yield* walkRows(walk, yield* walk.document.childrenInSteps(node), schema);
    },
  },
} satisfies Record<string, Kind>;

/** The twin of a kind of number that also takes one inside a string. */
function quoted(kind: Kind, description: string, read: (document: Document, node: number) => unknown): Kind {
  return {
    ...kind,
    type: undefined,
    isQuoted: true,
    types: () => Types.Number | Types.String,
    describe: () => [description],
    read(document, node, schema) {
      const type = document.type(node);
      if (type !== 'string' && type !== 'number') throw wrongType(document, node, description);
      return type === 'string' ? read(document, node) : kind.read?.(document, node, schema);
    },
  };
}

export const QUOTED_KINDS = {
  number: quoted(KINDS.number, 'a number (bare or quoted)', quotedNumber),
  integer: quoted(KINDS.integer, 'a safe integer (bare or quoted)', quotedInteger),
  bigint: quoted(KINDS.bigint, 'an integer (bare or quoted)', quotedBigInt),
};

const NUMBER = new SchemaNode(KINDS.number);
export const UNKNOWN = new SchemaNode(KINDS.unknown);
