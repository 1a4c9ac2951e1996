// Readers of the cells and columns that a schema program writes.
import { generate, HOT_USES, keyLiteral, stringLiteral } from '../values/codegen.js';
import { checkArrayLength } from '../values/engine-limits.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import type { CustomReader, Reader } from '../values/reader.js';
import type { SchemaNode } from './schema.js';

/** Makes the column of a range of rows. */
export type ColumnReader = (reader: Reader, first: number, end: number) => unknown;

export interface TypedArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): ArrayBufferView;
}

/** Code that makes `v` an own property of `o`. `Object.prototype` may gain the key at any time. */
function assignOwn(key: string): string {
  const text = stringLiteral(key);
  return `${text} in Object.prototype?data.setOwn(o,${text},v):o[${text}]=v;`;
}

/** Fields go into the literal up to the first whose key may be left out. The rest are assigned, to keep their order. */
function generateObjectReader({ keys, children }: SchemaNode): CustomReader | undefined {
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
  return generate<CustomReader>(`function(r,c){let v;const o={${literal.join()}};${assignments}return o}`, {
    children,
    setOwn,
  });
}

export function objectReader(schema: SchemaNode): CustomReader {
  const { keys, children } = schema;
  let uses = 0;
  const generic: CustomReader = (reader, cell) => {
    if (++uses === HOT_USES) {
      const readers = reader.custom as CustomReader[];
      readers[readers.indexOf(generic)] = generateObjectReader(schema) ?? generic;
    }
    const object: PlainObject = {};
    for (let place = 0; place < keys.length; place++) {
      const found = reader.at(cell + 1 + place);
      const value = found === undefined ? children[place].fallback : found;
      if (value !== undefined || !children[place].optional) setOwn(object, keys[place], value);
    }
    return object;
  };
  return generic;
}

export function rangeReader(column: ColumnReader): CustomReader {
  return (reader, cell) => column(reader, reader.doubles[cell + 1], reader.doubles[cell + 2]);
}

/** Each result has an `ArrayBuffer` to itself, so that it can be transferred. */
export function typedColumn(Typed: TypedArrayClass, column: number): ColumnReader {
  return (reader, first, end) => {
    const { buffer, byteOffset } = reader.columns[column] as Buffer<ArrayBuffer>;
    const size = (end - first) * Typed.BYTES_PER_ELEMENT;
    const start = byteOffset + first * Typed.BYTES_PER_ELEMENT;
    return new Typed(size === buffer.byteLength && size !== 0 ? buffer : buffer.slice(start, start + size));
  };
}

export function plainColumn(column: number, fallback: unknown): ColumnReader {
  return (reader, first, end) => {
    checkArrayLength(end - first);
    const { buffer, byteOffset } = reader.columns[column];
    const cells = new Uint32Array(buffer, byteOffset, end);
    const { root } = reader.tape;
    const values: unknown[] = [];
    for (let row = first; row < end; row++) {
      const value = reader.at(root + cells[row]);
      values.push(value === undefined ? fallback : value);
    }
    return values;
  };
}

export function nestedColumns(keys: readonly string[], columns: readonly ColumnReader[]): ColumnReader {
  return (reader, first, end) => {
    const object: PlainObject = {};
    for (const [place, key] of keys.entries()) setOwn(object, key, columns[place](reader, first, end));
    return object;
  };
}
