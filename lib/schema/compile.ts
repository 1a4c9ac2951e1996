// Turns a schema into a program for the core, and the readers of what that program writes.
import { Limit, Op, ProgramWords } from '../bridge/layout.js';
import { argumentError } from '../errors.js';
import { encodeText } from '../input/read.js';
import type { CustomReader } from '../values/reader.js';
import { type ColumnReader, nestedColumns, objectReader, plainColumn, rangeReader, typedColumn } from './readers.js';
import { COLUMN_ARRAYS, checkSchema, columnKind, fitsInt64, type Kind, type SchemaNode } from './schema.js';

export interface Compiled {
  readonly schema: SchemaNode;
  readonly program: Uint8Array;
  /** By node. */
  readonly readers: readonly CustomReader[];
  readonly columnCount: number;
}

const OPS: Record<Kind, Op> = {
  string: Op.String,
  number: Op.Number,
  integer: Op.Integer,
  bigint: Op.BigInt,
  boolean: Op.Boolean,
  unknown: Op.Unknown,
  raw: Op.Raw,
  object: Op.Object,
  array: Op.Array,
  tuple: Op.Tuple,
  record: Op.Record,
  float64Array: Op.Float64Array,
  float32Array: Op.Float32Array,
  columns: Op.Columns,
};

const COLUMN_OPS = {
  number: Op.NumberColumn,
  integer: Op.IntegerColumn,
  bigint: Op.BigIntColumn,
  boolean: Op.BooleanColumn,
} as const;

/** A lone surrogate stays as it is, because that is how a string input would have it. */
function keyBytes(key: string): Uint8Array {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the ones that JSON must escape
  return encodeText(`${key.replace(/["\\\0-\x1f]/g, (character) => JSON.stringify(character).slice(1, -1))}"`);
}

/** The bytes that stand for a missing field in a typed column. */
function defaultWords(field: SchemaNode): Uint32Array {
  const { fallback } = field;
  if (typeof fallback === 'number') return new Uint32Array(Float64Array.of(fallback).buffer);
  if (typeof fallback !== 'bigint') return Uint32Array.of(fallback === true ? 1 : 0, 0);
  if (!fitsInt64(fallback)) throw argumentError('the default of a bigint column', 'within 64 bits', fallback);
  return new Uint32Array(BigInt64Array.of(fallback).buffer);
}

/** Numbers the nodes in preorder, as the core requires. */
class Compiler {
  readonly readers: CustomReader[] = [];
  columnCount = 0;
  private readonly nodes: number[] = [];
  private readonly fields: number[][] = [];
  private readonly keys: Uint8Array[] = [];
  private keyBytes = 0;
  private depth = 0;

  value(schema: SchemaNode): void {
    const { kind, nullable } = schema;
    const op = OPS[kind];
    const id = this.nodeCount();
    const column = op >= Op.Float64Array ? this.columnCount++ : 0;
    if (kind === 'columns') {
      this.node(op, nullable, column, [schema], [], () => {
        this.readers[id] = rangeReader(this.row(schema));
      });
      return;
    }
    this.node(op, nullable, column, schema.children, schema.keys, (child) => this.value(child));
    if (kind === 'object') this.readers[id] = objectReader(schema);
    if (kind === 'float64Array') this.readers[id] = rangeReader(typedColumn(Float64Array, column));
    if (kind === 'float32Array') this.readers[id] = rangeReader(typedColumn(Float32Array, column));
  }

  program(): Uint8Array {
    const words = Uint32Array.from(
      [this.nodeCount(), this.fields.length, this.columnCount].concat(this.nodes, this.fields.flat()),
    );
    return new Uint8Array(Buffer.concat([new Uint8Array(words.buffer), ...this.keys]));
  }

  private row(schema: SchemaNode): ColumnReader {
    const columns: ColumnReader[] = [];
    this.node(Op.Row, false, 0, schema.children, schema.keys, (child) => columns.push(this.column(child)), true);
    return nestedColumns(schema.keys, columns);
  }

  private column(schema: SchemaNode): ColumnReader {
    const kind = columnKind(schema);
    if (kind === 'nested') return this.row(schema);
    const column = this.columnCount++;
    if (kind === 'plain') {
      this.node(Op.CellColumn, false, column, [schema], [], (child) => this.value(child));
      return plainColumn(column, schema.fallback);
    }
    this.node(COLUMN_OPS[kind], false, column, [], [], () => {});
    return typedColumn(COLUMN_ARRAYS[kind], column);
  }

  private nodeCount(): number {
    return this.nodes.length / ProgramWords.Node;
  }

  /** Adds a node, and calls `add` to add each child's. */
  private node(
    op: Op,
    nullable: boolean,
    column: number,
    children: readonly SchemaNode[],
    keys: readonly string[],
    add: (child: SchemaNode) => unknown,
    inRow = false,
  ): void {
    if (this.nodeCount() === Limit.Aux || ++this.depth > Limit.SchemaDepth) {
      throw new TypeError(`Expected a schema of at most ${Limit.Aux} parts and ${Limit.SchemaDepth} levels`);
    }
    const first = this.fields.length;
    this.nodes.push(op, Number(nullable), first, children.length, column);
    this.fields.length += children.length;
    children.forEach((child, place) => {
      const key = keyBytes(keys[place] ?? '');
      const fallback = inRow && columnKind(child) !== 'plain' ? defaultWords(child) : [0, 0];
      this.fields[first + place] = [this.nodeCount(), this.keyBytes, key.length, Number(child.optional), ...fallback];
      this.keys.push(key);
      this.keyBytes += key.length;
      add(child);
    });
    this.depth--;
  }
}

const cache = new WeakMap<object, Compiled>();

/** Throws a TypeError for what is not a schema. */
export function compile(given: unknown): Compiled {
  const known = cache.get(given as object);
  if (known !== undefined) return known;
  const schema = checkSchema(given);
  const compiler = new Compiler();
  compiler.value(schema);
  const compiled = {
    schema,
    program: compiler.program(),
    readers: compiler.readers,
    columnCount: compiler.columnCount,
  };
  cache.set(schema, compiled);
  return compiled;
}
