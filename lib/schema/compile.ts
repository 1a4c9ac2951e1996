// Turns a schema into a program for the core, and the readers of what that program writes.
import { concat } from '../engine/bytes.js';
import { Limit, Op, ProgramWords } from '../engine/layout.js';
import { argumentError } from '../errors/classes.js';
import { encodeText } from '../input/read.js';
import type { CustomReader } from '../values/builder.js';
import { checkSchema, fitsInt64, type SchemaNode, storageOf } from './schema.js';
import { type ColumnBuilder, nestedColumns, plainColumn, rangeReader, typedColumn } from './tape-readers.js';

export interface Compiled {
  readonly schema: SchemaNode;
  readonly program: Uint8Array;
  /** By node. */
  readonly readers: readonly CustomReader[];
  readonly columnCount: number;
}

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
    const { op } = kind;
    const id = this.nodeCount();
    const column = op >= Op.Float64Array ? this.columnCount++ : 0;
    if (op === Op.Columns) {
      this.node(op, nullable, column, [schema], [], () => {
        this.readers[id] = rangeReader(this.row(schema));
      });
      return;
    }
    this.node(op, nullable, column, schema.children, schema.keys, (child) => this.value(child));
    if (kind.reader !== undefined) this.readers[id] = kind.reader(schema, column);
  }

  program(): Uint8Array {
    const words = Uint32Array.from(
      [this.nodeCount(), this.fields.length, this.columnCount].concat(this.nodes, this.fields.flat()),
    );
    return new Uint8Array(concat([new Uint8Array(words.buffer), ...this.keys]));
  }

  private row(schema: SchemaNode): ColumnBuilder {
    const columns: ColumnBuilder[] = [];
    this.node(Op.Row, false, 0, schema.children, schema.keys, (child) => columns.push(this.column(child)));
    return nestedColumns(schema.keys, columns);
  }

  private column(schema: SchemaNode): ColumnBuilder {
    const storage = storageOf(schema);
    if (storage === 'nested') return this.row(schema);
    const column = this.columnCount++;
    if (storage === undefined) {
      this.node(Op.CellColumn, false, column, [schema], [], (child) => this.value(child));
      return plainColumn(column, schema.fallback);
    }
    this.node(storage.op, false, column, [], [], () => {});
    return typedColumn(storage.Typed, column);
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
  ): void {
    if (this.nodeCount() === Limit.Aux || ++this.depth > Limit.SchemaDepth) {
      throw new TypeError(`Expected a schema of at most ${Limit.Aux} parts and ${Limit.SchemaDepth} levels`);
    }
    const first = this.fields.length;
    this.nodes.push(op, Number(nullable), first, children.length, column);
    this.fields.length += children.length;
    children.forEach((child, place) => {
      const key = keyBytes(keys[place] ?? '');
      const fallback = op === Op.Row && storageOf(child) !== undefined ? defaultWords(child) : [0, 0];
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
