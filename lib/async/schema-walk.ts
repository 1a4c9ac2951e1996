// Applies a schema that the core has declined, in steps. It takes large containers apart, and leaves each small value
// to `walkSchema`. Like that, it ends in the error with its place, or in the value if the cause was a repeated key.
import { compile } from '../schema/compile.js';
import { columnKind, fitsInt64, type Kind, SchemaNode } from '../schema/schema.js';
import { emptyColumns, fillRow, tooLargeForColumn, walkSchema } from '../schema/walk.js';
import { ABSENT, type JsonType } from '../values/document.js';
import { checkArrayLength, KeyCount } from '../values/engine-limits.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import { buildValues } from './builder.js';
import type { Work } from './drive.js';
import type { PacedDocument } from './paced-document.js';
import { attempt } from './places.js';
import type { Scanner } from './scanner.js';

/** The type of a large value that each kind can read. Numbers and booleans are always read at once. */
const TYPES: Partial<Record<Kind, JsonType>> = {
  string: 'string',
  object: 'object',
  record: 'object',
  array: 'array',
  tuple: 'array',
  columns: 'array',
  float64Array: 'array',
  float32Array: 'array',
};

const NUMBER = new SchemaNode('number');

export class SchemaWalk {
  private readonly scanner: Scanner;
  private readonly document: PacedDocument;

  constructor(scanner: Scanner, document: PacedDocument) {
    this.scanner = scanner;
    this.document = document;
  }

  *value(node: number, schema: SchemaNode): Work<unknown> {
    const { document } = this;
    const { kind } = schema;
    yield;
    const fits = kind === 'unknown' || kind === 'raw' || TYPES[kind] === document.type(node);
    if (!fits || document.isSmall(node)) return yield* attempt(() => walkSchema(document, node, schema));
    if (kind === 'object') return yield* this.object(node, schema);
    if (kind === 'record') return yield* this.record(node, schema.children[0]);
    return yield* TYPES[kind] === 'array' ? this.array(node, schema) : this.leaf(node, schema);
  }

  /** The core declines a string, a raw or an unknown value only for a bigint that is too long. */
  private *leaf(node: number, schema: SchemaNode): Work<unknown> {
    const { scanner } = this;
    const compiled = compile(schema);
    const range = this.document.range(node);
    const reader = yield* scanner.project(compiled, ...range);
    if (reader === undefined) throw yield* scanner.syntaxError(scanner.source.flags, ...range);
    return yield* buildValues(reader, scanner.settings, compiled);
  }

  /** The last value of each key that the schema names. */
  private *members(object: number, { keys }: SchemaNode): Work<Map<string, number>> {
    const { document } = this;
    const members = new Map(keys.map((key) => [key, ABSENT]));
    yield* document.count(object, (child) => {
      const key = document.keyOf(object, child);
      if (members.has(key)) members.set(key, child);
    });
    return members;
  }

  private *field(object: number, key: string, child: number, schema: SchemaNode): Work<unknown> {
    if (child !== ABSENT) return yield* this.value(child, schema);
    if (schema.optional) return schema.fallback;
    throw yield* attempt(() => this.document.noSuchField(object, key));
  }

  private *object(node: number, schema: SchemaNode): Work<PlainObject> {
    const result: PlainObject = {};
    for (const [place, [key, child]] of [...(yield* this.members(node, schema))].entries()) {
      const value = yield* this.field(node, key, child, schema.children[place]);
      if (child !== ABSENT || value !== undefined) setOwn(result, key, value);
    }
    return result;
  }

  /** Each key first holds its last node, and then that node's value. */
  private *record(node: number, schema: SchemaNode): Work<PlainObject> {
    const { document } = this;
    const result: PlainObject = {};
    const keyCount = new KeyCount();
    yield* document.count(node, (child) => {
      const key = document.keyOf(node, child);
      keyCount.add(result, key);
      setOwn(result, key, child);
    });
    for (const key of Object.keys(result)) setOwn(result, key, yield* this.value(result[key] as number, schema));
    return result;
  }

  private *array(node: number, schema: SchemaNode): Work<unknown> {
    const { document } = this;
    const { kind, children } = schema;
    const items = yield* attempt(() => document.children(node));
    const { length } = items;
    checkArrayLength(length);
    if (kind === 'tuple' && length !== children.length) return yield* attempt(() => walkSchema(document, node, schema));
    if (kind === 'columns') {
      const columns = emptyColumns(schema, length);
      for (let row = 0; row < length; row++) yield* this.row(items[row], schema, columns, row);
      return columns;
    }
    const Floats = kind === 'float32Array' ? Float32Array : Float64Array;
    const result: Record<number, unknown> = kind === 'array' || kind === 'tuple' ? [] : new Floats(length);
    for (let index = 0; index < length; index++) {
      result[index] = yield* this.value(items[index], children[index] ?? children[0] ?? NUMBER);
    }
    return result;
  }

  private *row(node: number, schema: SchemaNode, columns: PlainObject, row: number): Work<void> {
    const { document } = this;
    yield;
    if (document.isSmall(node) || document.type(node) !== 'object') {
      return yield* attempt(() => fillRow(document, node, schema, columns, row));
    }
    for (const [place, [key, child]] of [...(yield* this.members(node, schema))].entries()) {
      const field = schema.children[place];
      const kind = columnKind(field);
      if (kind === 'nested' && child !== ABSENT) {
        yield* this.row(child, field, columns[key] as PlainObject, row);
        continue;
      }
      const value = yield* this.field(node, key, child, field);
      if (kind === 'bigint' && !fitsInt64(value as bigint)) {
        throw yield* attempt(() => tooLargeForColumn(document, child));
      }
      (columns[key] as unknown[])[row] = value;
    }
  }
}
