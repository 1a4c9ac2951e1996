// Readers of the cells and columns that a schema program writes.
import { Op, Tag } from '../engine/layout.js';
import { finish, join, STEP_BYTES } from '../engine/steps.js';
import { VALUE_BYTES } from '../limits/allowance.js';
import { Builder, type CustomReader, type Frame, WIDE_CELLS } from '../values/builder.js';
import { auxOf, isAbsent, isAnyAbsent, referredCustom, skipValue, tagOf } from '../values/cell.js';
import { allocation, generateFunction, HOT_USES, keyLiteral, stringLiteral } from '../values/codegen.js';
import { KeyCount } from '../values/key-count.js';
import { MOST_LITERAL_KEYS } from '../values/makers.js';
import { type PlainObject, setOwn } from '../values/properties.js';
import {
  fallbackOf,
  isLeftOut,
  type Missing,
  missingOf,
  type SchemaNode,
  setMissing,
  type TypedArrayClass,
} from './schema.js';

/** Makes the column of a range of rows. */
export type ColumnBuilder = (builder: Builder, first: number, end: number) => Frame;

/** Code that makes `v` an own property of `o`. `Object.prototype` may gain the key at any time. */
function assignOwn(key: string): string {
  const text = stringLiteral(key);
  return `${text} in Object.prototype?data.setOwn(o,${text},v):o[${text}]=v;`;
}

type Read = CustomReader['read'];

/**
 * Generates a reader whose literal has the first `literalCount` fields. The rest are assigned, to keep their order.
 * If the input lacks one of those in the literal and it has no default, the object is left to `partial`.
 */
function generateReader({ keys, children }: SchemaNode, literalCount: number, partial?: Read): Read | undefined {
  const missing = children.map(missingOf);
  const lacks = (place: number): string => `data.isAbsent(w,c+${place + 1})`;
  const isOmittable = (place: number): boolean => missing[place] !== undefined && isLeftOut(missing[place]);
  const value = (place: number): string => {
    // A call of its own for each inner object is one that the engine can predict.
    const inner = `(v=data.referredCustom(w,c+${place + 1}))!==0?r.custom[data.auxOf(w,v)].read(r,v):`;
    const read = `${children[place].kind.op === Op.Object ? inner : ''}(r.cell=c+${place + 1},r.next())`;
    if (missing[place] === undefined || isOmittable(place)) return read;
    return `${lacks(place)}?data.fallbackOf(data.missing[${place}]):${read}`;
  };
  const places = [...keys.keys()];
  const inLiteral = places.slice(0, literalCount);
  const gaps = inLiteral.filter(isOmittable);
  const hasGap =
    gaps.length === keys.length ? `data.isAnyAbsent(w,c+1,c+${keys.length + 1})` : gaps.map(lacks).join('||');
  let code = `const w=r.words;let v;${gaps.length === 0 ? '' : `if(${hasGap})return data.partial(r,c);`}`;
  if (literalCount > MOST_LITERAL_KEYS) {
    // So many variables could exhaust the stack in a recursive schema.
    code += `const o={${inLiteral.map((place) => `${keyLiteral(keys[place])}:${value(place)}`)}};`;
  } else {
    code += inLiteral.map((place) => `const v${place}=${value(place)};`).join('');
    code += allocation(inLiteral.map((place) => `${keyLiteral(keys[place])}:v${place}`).join());
  }
  for (const place of places.slice(literalCount)) {
    code += `${isOmittable(place) ? `if(!${lacks(place)})` : ''}{v=${value(place)};${assignOwn(keys[place])}}`;
  }
  return generateFunction('r,c', `${code}return o`, {
    missing,
    partial,
    auxOf,
    isAbsent,
    isAnyAbsent,
    referredCustom,
    fallbackOf,
    setOwn,
  });
}

/** Most objects have all their optional fields, and are made by one literal. The others get a reader of their own. */
function generateObjectReader(schema: SchemaNode): Read | undefined {
  const firstGap = schema.children.map(missingOf).findIndex((missing) => missing !== undefined && isLeftOut(missing));
  if (firstGap < 0) return generateReader(schema, schema.keys.length);
  const partial = generateReader(schema, firstGap);
  return partial && generateReader(schema, schema.keys.length, partial);
}

/** The core writes one cell for each field. */
function fieldsReader(schema: SchemaNode): CustomReader {
  const { keys, children } = schema;
  let uses = 0;
  return {
    read(reader, cell) {
      if (++uses === HOT_USES) this.read = generateObjectReader(schema) ?? this.read;
      const object: PlainObject = {};
      for (let place = 0, slot = cell + 1; place < keys.length; place++, slot++) {
        if (isAbsent(reader.words, slot)) setMissing(object, keys[place], children[place]);
        else setOwn(object, keys[place], reader.at(slot));
      }
      return object;
    },
    *build(builder, cell) {
      const object: PlainObject = {};
      for (let place = 0, slot = cell + 1; place < keys.length; place++, slot++) {
        if (isAbsent(builder.reader.words, slot)) setMissing(object, keys[place], children[place]);
        else setOwn(object, keys[place], yield* builder.any(slot));
      }
      return object;
    },
  };
}

/** A reader that has only its way for heavy values. */
function builtReader(build: CustomReader['build']): CustomReader {
  return {
    build,
    read(reader, cell) {
      const builder = new Builder(reader, 'at once');
      return finish(builder.run(build(builder, cell)));
    },
  };
}

/**
 * The first key from `cell` on. After the cells of an object's fields, the members that it keeps lie among the values
 * that those cells refer to. None of those is a string, since a string fits in its field's cell.
 */
function nextKept(words: Int32Array, cell: number, end: number): number {
  let at = cell;
  while (at < end && tagOf(words, at) !== Tag.Narrow && tagOf(words, at) !== Tag.Wide) at = skipValue(words, at);
  return at;
}

export function objectReader(schema: SchemaNode): CustomReader {
  const fields = fieldsReader(schema);
  if (schema.unknownKeys !== 'keep') return fields;
  const slots = 1 + schema.keys.length;
  const heavy = builtReader(function* (builder, cell) {
    const { words } = builder.reader;
    const object = (yield* fields.build(builder, cell)) as PlainObject;
    const end = skipValue(words, cell);
    const keyCount = builder.countKeys(object, cell);
    for (let at = nextKept(words, cell + slots, end); at < end; at = nextKept(words, skipValue(words, at + 1), end)) {
      const key = (yield* builder.any(at)) as string;
      keyCount?.add(key);
      setOwn(object, key, yield* builder.any(at + 1));
    }
    return object;
  });
  return {
    build: heavy.build,
    read(reader, cell) {
      const { words } = reader;
      const end = skipValue(words, cell);
      if (end - cell > WIDE_CELLS) return heavy.read(reader, cell);
      const object = fields.read(reader, cell) as PlainObject;
      for (let at = nextKept(words, cell + slots, end); at < end; at = nextKept(words, skipValue(words, at + 1), end)) {
        setOwn(object, reader.at(at) as string, reader.at(at + 1));
      }
      return object;
    },
  };
}

/** For a record inside an `Op.Wrap`. Each key first holds its last cell, and then that cell's value. */
export function lastValuesReader(): CustomReader {
  return builtReader(function* (builder, cell) {
    const { words } = builder.reader;
    const object: PlainObject = {};
    const end = skipValue(words, cell);
    const keyCount = builder.countKeys(object, cell);
    for (let at = cell + 2; at < end; at = skipValue(words, at + 1)) {
      const key = (yield* builder.any(at)) as string;
      keyCount?.add(key);
      setOwn(object, key, at + 1);
    }
    for (const key of KeyCount.keysOf(object, builder.allowance))
      setOwn(object, key, yield* builder.any(object[key] as number));
    return object;
  });
}

export function transformReader({ call }: SchemaNode): CustomReader {
  return {
    read: (reader, cell) => call(reader.at(cell + 1), reader.settings),
    *build(builder, cell) {
      return call(yield* builder.any(cell + 1), builder.reader.settings);
    },
  };
}

/** For a cell that is always light. */
function lightReader(read: Read): CustomReader {
  return {
    read,
    *build(builder, cell) {
      yield;
      return read(builder.reader, cell);
    },
  };
}

export const constantReader = (value: unknown): CustomReader => lightReader(() => value);

export const DATE_READER = lightReader(({ doubles }, cell) => new Date(doubles[cell + 1]));

/** The core writes two doubles: where the items begin and end in their column. */
export function rangeReader(column: ColumnBuilder): CustomReader {
  return {
    ...builtReader((builder, cell) =>
      column(builder, builder.reader.doubles[cell + 1], builder.reader.doubles[cell + 2]),
    ),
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
export function plainColumn(column: number, field: SchemaNode): ColumnBuilder {
  return function* (builder, first, end) {
    const { reader } = builder;
    const { buffer, byteOffset } = reader.columns[column];
    const cells = new Uint32Array(buffer, byteOffset, end);
    const values = builder.withLength<unknown>([null], end - first);
    for (let row = first; row < end; row++) {
      if (builder.isDue) yield;
      const cell = reader.tape.root + cells[row];
      const value = builder.isLight(cell) ? reader.at(cell) : yield cell;
      values[row - first] =
        value === undefined && isAbsent(reader.words, cell) ? fallbackOf(missingOf(field) as Missing) : value;
    }
    return values;
  };
}

export function nestedColumns(keys: readonly string[], columns: readonly ColumnBuilder[]): ColumnBuilder {
  return function* (builder, first, end) {
    const object: PlainObject = {};
    builder.allowance.count(keys.length * VALUE_BYTES);
    for (const [place, key] of keys.entries()) setOwn(object, key, yield* columns[place](builder, first, end));
    return object;
  };
}
