// Turns a schema into a program for the core, and the readers of what that program writes.
import { concat, hashOf } from '../engine/bytes.js';
import { Limit, Op, Output, Trait } from '../engine/layout.js';
import { argumentError } from '../errors/classes.js';
import { encodeText } from '../input/read.js';
import type { CustomReader } from '../values/builder.js';
import { callsBack, tooLarge } from './analysis.js';
import { type Emitter, type FieldWords, fitsInt64, missingOf, SchemaNode, storageOf } from './schema.js';
import {
  type ColumnBuilder,
  constantReader,
  nestedColumns,
  plainColumn,
  rangeReader,
  typedColumn,
} from './tape-readers.js';

export interface Compiled {
  readonly schema: SchemaNode;
  readonly program: Uint8Array;
  /** By the `aux` of their cells. Those of nodes come first, and those of constants after them. */
  readonly readers: readonly CustomReader[];
  /** The schema of each node that has one, by the same numbers. */
  readonly schemas: readonly SchemaNode[];
  /** The outputs of the core that hold its columns. */
  readonly columns: readonly number[];
  /** Whether it has functions of the user's. */
  readonly callsBack: boolean;
}

/** A lone surrogate stays as it is, because that is how a string input would have it. */
function keyBytes(key: string): Uint8Array {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the ones that JSON must escape
  return encodeText(`${key.replace(/["\\\0-\x1f]/g, (character) => JSON.stringify(character).slice(1, -1))}"`);
}

/** The bytes that stand for a missing field or a `null` in a typed column. */
function itemWords(item: unknown): Uint32Array {
  if (typeof item === 'number') return new Uint32Array(Float64Array.of(item).buffer);
  if (typeof item !== 'bigint') return Uint32Array.of(item === true ? 1 : 0, 0);
  if (!fitsInt64(item)) throw argumentError('the default of a bigint column', 'within 64 bits', item);
  return new Uint32Array(BigInt64Array.of(item).buffer);
}

const OTHER_KEYS = { skip: 0, error: Trait.RefusesOthers, keep: Trait.KeepsOthers };

function traitsOf({ kind, nullable, replacement, unknownKeys, orAny }: SchemaNode): number {
  const ofNull = nullable ? Trait.Nullable | (replacement === null ? 0 : Trait.ReplacesNull) : 0;
  return ofNull | (kind.isQuoted ? Trait.Quoted : 0) | OTHER_KEYS[unknownKeys] | (orAny ? Trait.OrAny : 0);
}

/** What a node refers to, apart from its fields: its column, or the node that it jumps to. */
interface Operands {
  readonly column?: number;
  readonly target?: number;
}

interface NodeWords extends Operands {
  readonly op: Op;
  readonly traits: number;
  readonly forNull: ArrayLike<number>;
  fields: readonly FieldWords[];
}

const NO_WORDS = [0, 0];
const TYPED_COLUMNS = [Op.NumberColumn, Op.IntegerColumn, Op.BigIntColumn, Op.BooleanColumn];

/** Numbers the nodes in preorder, as the core requires. */
class Compiler implements Emitter {
  private readonly nodes: NodeWords[] = [];
  private readonly readers: CustomReader[] = [];
  private readonly constants: CustomReader[] = [];
  private readonly schemas: SchemaNode[] = [];
  /** The node of each schema so far, for a lazy one to jump to. */
  private readonly numbers = new Map<SchemaNode, number>();
  private columnCount = 0;
  private depth = 0;
  /** The readers of constants are numbered from here. */
  private readonly firstConstant: number;

  constructor(firstConstant: number) {
    this.firstConstant = firstConstant;
  }

  static compile(schema: SchemaNode): Compiled {
    let compiler = new Compiler(0);
    compiler.value(schema);
    if (compiler.constants.length !== 0) {
      // Constants are numbered after the nodes, whose count is known only now.
      compiler = new Compiler(compiler.nodes.length);
      compiler.value(schema);
    }
    const { readers, schemas, constants, nodes, columnCount } = compiler;
    for (const [place, reader] of constants.entries()) readers[nodes.length + place] = reader;
    const columns = Array.from({ length: columnCount }, (_, column) => Output.Columns + column);
    return { schema, program: compiler.program(), readers, schemas, columns, callsBack: callsBack(schema) };
  }

  value(schema: SchemaNode): number {
    const { kind } = schema;
    const id = this.nodes.length;
    this.numbers.set(schema, id);
    this.schemas[id] = schema;
    if (kind.emit !== undefined) {
      kind.emit(this, schema);
      return id;
    }
    const column = kind.op === Op.Float64Array || kind.op === Op.Float32Array ? this.columnCount++ : 0;
    const field = (child: SchemaNode, place: number): FieldWords => ({
      node: this.value(child),
      key: schema.keys[place],
      isOptional: missingOf(child) !== undefined,
    });
    this.node(kind.op, schema, () => schema.children.map(field), { column });
    if (kind.reader !== undefined) this.setReader(id, kind.reader(schema, column));
    return id;
  }

  node(op: Op, schema: SchemaNode | undefined, fields: () => readonly FieldWords[], operands?: Operands): number {
    const traits = schema === undefined ? 0 : traitsOf(schema);
    let forNull: ArrayLike<number> = NO_WORDS;
    if (traits & Trait.ReplacesNull) {
      forNull = TYPED_COLUMNS.includes(op) ? itemWords(schema?.replacement) : [this.constant(schema?.replacement), 0];
    }
    this.checkRoom();
    if (++this.depth > Limit.SchemaDepth) throw tooLarge();
    const node: NodeWords = { op, traits, forNull, fields: [], ...operands };
    const id = this.nodes.push(node) - 1;
    node.fields = fields();
    this.depth--;
    return id;
  }

  jump(schema: SchemaNode, target: SchemaNode): void {
    const known = this.numbers.get(target);
    const fields = (): FieldWords[] => (known === undefined ? [{ node: this.value(target) }] : []);
    this.node(Op.Jump, schema, fields, { target: known ?? this.nodes.length + 1 });
  }

  columns(schema: SchemaNode): void {
    const id = this.nodes.length;
    const row = (): FieldWords[] => {
      this.setReader(id, rangeReader(this.row(schema, undefined)));
      return [{ node: id + 1 }];
    };
    this.node(Op.Columns, schema, row, { column: this.columnCount++ });
  }

  setReader(node: number, reader: CustomReader): void {
    this.readers[node] = reader;
  }

  constant(value: unknown): number {
    this.checkRoom();
    return this.firstConstant + this.constants.push(constantReader(value)) - 1;
  }

  private checkRoom(): void {
    if (this.nodes.length + this.constants.length === Limit.Aux) throw tooLarge();
  }

  private row({ keys, children }: SchemaNode, traits: SchemaNode | undefined): ColumnBuilder {
    const columns: ColumnBuilder[] = [];
    const field = (child: SchemaNode, place: number): FieldWords => {
      const node = this.nodes.length;
      columns.push(this.column(child));
      const missing = missingOf(child);
      const value = storageOf(child) === undefined ? NO_WORDS : itemWords(missing?.value);
      return { node, key: keys[place], isOptional: missing !== undefined, value };
    };
    this.node(Op.Row, traits, () => children.map(field));
    return nestedColumns(keys, columns);
  }

  private column(schema: SchemaNode): ColumnBuilder {
    const storage = storageOf(schema);
    if (storage === 'nested') return this.row(schema, schema);
    const column = this.columnCount++;
    if (storage === undefined) {
      this.node(Op.CellColumn, undefined, () => [{ node: this.value(schema) }], { column });
      return plainColumn(column, schema);
    }
    this.node(storage.op, schema, () => [], { column });
    return typedColumn(storage.Typed, column);
  }

  private program(): Uint8Array {
    const nodeWords: number[] = [];
    const fieldWords: number[] = [];
    const keys: Uint8Array[] = [];
    let keysSize = 0;
    for (const { op, traits, column = 0, target = 0, forNull, fields } of this.nodes) {
      nodeWords.push(op, traits, keys.length, fields.length, column, target, forNull[0], forNull[1]);
      for (const { node = 0, key = '', isOptional, types = 0, answer = 0, value = NO_WORDS } of fields) {
        const bytes = keyBytes(key);
        fieldWords.push(node, keysSize, bytes.length, isOptional ? 1 : 0, types, answer, value[0], value[1]);
        keys.push(bytes);
        keysSize += bytes.length;
      }
    }
    const words = Uint32Array.from(nodeWords.concat(fieldWords));
    const rest = concat([new Uint8Array(words.buffer), ...keys]);
    const header = Uint32Array.of(this.nodes.length, keys.length, this.columnCount, ...hashOf(rest));
    return new Uint8Array(concat([new Uint8Array(header.buffer), rest]));
  }
}

const cache = new WeakMap<object, Compiled>();

/** Throws a TypeError for what is not a schema made with `t`. Callers have dealt with Standard Schemas before. */
export function compile(schema: unknown): Compiled {
  let compiled = cache.get(schema as object);
  if (compiled !== undefined) return compiled;
  if (!(schema instanceof SchemaNode)) {
    throw argumentError('the schema', 'a schema made with t, such as t.string(), or a Standard Schema', schema);
  }
  compiled = Compiler.compile(schema);
  cache.set(schema, compiled);
  return compiled;
}
