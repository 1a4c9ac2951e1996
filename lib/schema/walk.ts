// Applies a schema to a document. It serves DOM documents, and whatever the core has declined to project:
// there it gives the error with its place, or the value if the cause was a repeated key.
import { ABSENT, type Document } from '../values/document.js';
import { checkArrayLength, KeyCount, MAX_NAMED_KEYS } from '../values/engine-limits.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import { COLUMN_ARRAYS, columnKind, fitsInt64, type SchemaNode } from './schema.js';

function elements(document: Document, node: number): ArrayLike<number> {
  document.expect(node, 'array');
  const children = document.children(node);
  checkArrayLength(children.length);
  return children;
}

function number(document: Document, node: number): number {
  document.expect(node, 'number');
  return document.number(node);
}

function field(document: Document, object: number, key: string, schema: SchemaNode): number {
  document.check();
  const child = document.member(object, key);
  if (child === ABSENT && !schema.optional) throw document.noSuchField(object, key);
  return child;
}

function object(document: Document, node: number, { keys, children }: SchemaNode): PlainObject {
  document.expect(node, 'object');
  const result: PlainObject = {};
  for (const [place, key] of keys.entries()) {
    const schema = children[place];
    const child = field(document, node, key, schema);
    if (child !== ABSENT) setOwn(result, key, walkSchema(document, child, schema));
    else if (schema.fallback !== undefined) setOwn(result, key, schema.fallback);
  }
  return result;
}

function tuple(document: Document, node: number, { children }: SchemaNode): unknown[] {
  const items = elements(document, node);
  if (items.length < children.length) throw document.noSuchElement(node, items.length);
  if (items.length > children.length) {
    throw document.error(
      'WRONG_TYPE',
      `Expected an array of length ${children.length} but found ${items.length}`,
      node,
    );
  }
  return children.map((schema, place) => walkSchema(document, items[place], schema));
}

function record(document: Document, node: number, schema: SchemaNode): PlainObject {
  document.expect(node, 'object');
  const result: PlainObject = {};
  const members = document.members(node);
  const keyCount = members.size > MAX_NAMED_KEYS ? new KeyCount() : undefined;
  for (const [key, child] of members) {
    keyCount?.add(result, key);
    setOwn(result, key, walkSchema(document, child, schema));
  }
  return result;
}

export function tooLargeForColumn(document: Document, node: number): Error {
  const advice = 'To read any integer, use t.nullable(t.bigint()), whose column is a plain array';
  return document.outOfRange(node, 'a signed 64-bit integer', advice);
}

/** Columns with room for `length` rows. */
export function emptyColumns({ keys, children }: SchemaNode, length: number): PlainObject {
  const columns: PlainObject = {};
  for (const [place, key] of keys.entries()) {
    const kind = columnKind(children[place]);
    const make = (): unknown => (kind === 'nested' ? emptyColumns(children[place], length) : []);
    setOwn(columns, key, kind === 'nested' || kind === 'plain' ? make() : new COLUMN_ARRAYS[kind](length));
  }
  return columns;
}

export function fillRow(
  document: Document,
  node: number,
  { keys, children }: SchemaNode,
  columns: PlainObject,
  row: number,
): void {
  document.check();
  document.expect(node, 'object');
  for (const [place, key] of keys.entries()) {
    const schema = children[place];
    const kind = columnKind(schema);
    const child = field(document, node, key, schema);
    if (kind === 'nested') {
      fillRow(document, child, schema, columns[key] as PlainObject, row);
      continue;
    }
    const value = child === ABSENT ? schema.fallback : walkSchema(document, child, schema);
    if (kind === 'bigint' && !fitsInt64(value as bigint)) throw tooLargeForColumn(document, child);
    (columns[key] as unknown[])[row] = value;
  }
}

function columns(document: Document, node: number, schema: SchemaNode): PlainObject {
  const rows = elements(document, node);
  const result = emptyColumns(schema, rows.length);
  for (let row = 0; row < rows.length; row++) fillRow(document, rows[row], schema, result, row);
  return result;
}

export function walkSchema(document: Document, node: number, schema: SchemaNode): unknown {
  // A `numbers` function may have used the document's parser.
  document.check();
  if (schema.nullable && document.type(node) === 'null') return document.literal(node);
  switch (schema.kind) {
    case 'string':
      document.expect(node, 'string');
      return document.string(node);
    case 'number':
      return number(document, node);
    case 'integer':
    case 'bigint':
      document.expect(node, 'number');
      return document[schema.kind](node);
    case 'boolean':
      document.expect(node, 'boolean');
      return document.literal(node);
    case 'unknown':
      return document.value(node);
    case 'raw':
      return Buffer.from(document.raw(node));
    case 'object':
      return object(document, node, schema);
    case 'array':
      return Array.from(elements(document, node), (item) => walkSchema(document, item, schema.children[0]));
    case 'tuple':
      return tuple(document, node, schema);
    case 'record':
      return record(document, node, schema.children[0]);
    case 'float64Array':
      return Float64Array.from(elements(document, node), (item) => number(document, item));
    case 'float32Array':
      return Float32Array.from(elements(document, node), (item) => number(document, item));
    case 'columns':
      return columns(document, node, schema);
  }
}
