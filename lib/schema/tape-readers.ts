// Readers of the cells and columns that a schema program writes.
import { finish, join, STEP_BYTES } from '../engine/steps.js';
import { Builder, type CustomReader, type Frame, withLength } from '../values/builder.js';
import { generate, HOT_USES, keyLiteral, stringLiteral } from '../values/codegen.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import { type SchemaNode, setField, type TypedArrayClass } from './schema.js';

/** Makes the column of a range of rows. */
export type ColumnBuilder = (builder: Builder, first: number, end: number) => Frame;

/** Code that makes `v` an own property of `o`. `Object.prototype` may gain the key at any time. */
function assignOwn(key: string): string {
  const text = stringLiteral(key);
  return `${text} in Object.prototype?data.setOwn(o,${text},v):o[${text}]=v;`;
}

/** Fields go into the literal up to the first whose key may be left out. The rest are assigned, to keep their order. */
function generateObjectReader({ keys, children }: SchemaNode): CustomReader['read'] | undefined {
  const literal: string[] = [];
  let assignments = '';
  for (const [place, key] of keys.entries()) {
    const { optional, fallback } = children[place];
    const omittable = optional && fallback === undefined;
    const read = `r.at(c+${place + 1})`;
    const value = fallback === undefined ? read : `(v=${read})===undefined?data.children[${place}].fallback:v`;
    if (assignments === '' && !omittable) literal.push(`${keyLiteral(key)}:${value}`);
    else assignments += `v=${value};${omittable ? 'if(v!==undefined)' : ''}${assignOwn(key)}`;
  }
  return generate(`function(r,c){let v;const o={${literal.join()}};${assignments}return o}`, {
    children,
    setOwn,
  });
}

/** The core writes one cell for each field. */
export function objectReader(schema: SchemaNode): CustomReader {
  const { length } = schema.keys;
  let uses = 0;
  return {
    read(reader, cell) {
      if (++uses === HOT_USES) this.read = generateObjectReader(schema) ?? this.read;
      const object: PlainObject = {};
      for (let place = 0; place < length; place++) setField(object, schema, place, reader.at(cell + 1 + place));
      return object;
    },
    *build(builder, cell) {
      const object: PlainObject = {};
      for (let place = 0; place < length; place++)
        setField(object, schema, place, yield* builder.any(cell + 1 + place));
      return object;
    },
  };
}

/** The core writes two doubles: where the items begin and end in their column. */
export function rangeReader(column: ColumnBuilder): CustomReader {
  return {
    read(reader, cell) {
      const builder = new Builder(reader, 'at once');
      return finish(builder.run(this.build(builder, cell)));
    },
    build: (builder, cell) => column(builder, builder.reader.doubles[cell + 1], builder.reader.doubles[cell + 2]),
    // A typed array costs as much to make as many small values.
    weigh: ({ doubles }, cell) => 64 + doubles[cell + 2] - doubles[cell + 1],
  };
}

export function floatsReader(Typed: TypedArrayClass, column: number): CustomReader {
  return {
    ...rangeReader(typedColumn(Typed, column)),
    read: ({ columns, doubles }, cell) => sliceColumn(Typed, columns[column], doubles[cell + 1], doubles[cell + 2]),
  };
}

/** Each result has an `ArrayBuffer` to itself, so that it can be transferred. */
function sliceColumn(Typed: TypedArrayClass, bytes: Uint8Array, first: number, end: number): ArrayBufferView {
  const buffer = bytes.buffer as ArrayBuffer;
  const size = (end - first) * Typed.BYTES_PER_ELEMENT;
  const start = bytes.byteOffset + first * Typed.BYTES_PER_ELEMENT;
  return new Typed(size === buffer.byteLength && size !== 0 ? buffer : buffer.slice(start, start + size));
}

export function typedColumn(Typed: TypedArrayClass, column: number): ColumnBuilder {
  return function* ({ reader, isPaced }, first, end) {
    const all = reader.columns[column];
    const bytes = all.subarray(first * Typed.BYTES_PER_ELEMENT, end * Typed.BYTES_PER_ELEMENT);
    const isSlow = isPaced && bytes.length > STEP_BYTES && bytes.length < all.length;
    return sliceColumn(Typed, isSlow ? yield* join([bytes]) : bytes, 0, end - first);
  };
}

/** The column holds the number of each value's cell. */
export function plainColumn(column: number, fallback: unknown): ColumnBuilder {
  return function* (builder, first, end) {
    const { reader } = builder;
    const { buffer, byteOffset } = reader.columns[column];
    const cells = new Uint32Array(buffer, byteOffset, end);
    const values = withLength<unknown>([null], end - first);
    for (let row = first; row < end; row++) {
      if (builder.isDue) yield;
      const cell = reader.tape.root + cells[row];
      const value = !builder.isPaced || builder.isLight(cell) ? reader.at(cell) : yield cell;
      values[row - first] = value === undefined ? fallback : value;
    }
    return values;
  };
}

export function nestedColumns(keys: readonly string[], columns: readonly ColumnBuilder[]): ColumnBuilder {
  return function* (builder, first, end) {
    const object: PlainObject = {};
    for (const [place, key] of keys.entries()) setOwn(object, key, yield* columns[place](builder, first, end));
    return object;
  };
}
