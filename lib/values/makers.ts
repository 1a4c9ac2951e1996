// Makes the objects of one shape: by a loop at first, and by generated code once the shape has proved common.
import { allocation, generateFunction, keyLiteral, stringLiteral } from './codegen.js';
import { beginDictionary, finishDictionary, indexOfKey, MANY_KEYS, type PlainObject, setOwn } from './properties.js';

/** What a maker needs of a reader. */
export interface ValueReader {
  /** Reads the next value of the tape. */
  next(): unknown;
  /** Reads this many values into an array that the result will not keep. */
  list(length: number): unknown[];
}

/** Reads one value for each key of a shape. */
export type ObjectMaker = (reader: ValueReader) => PlainObject;

/** Generated code calls this, because until that code is optimised, looking up a method costs as much as the call. */
const nextOf = (reader: ValueReader): unknown => reader.next();

/** With more keys than this, apart from indexes, V8 keeps even a literal as a dictionary, and copies it slowly. */
export const MOST_LITERAL_KEYS = 127;

export function makeByLoop(keys: readonly string[], reader: ValueReader): PlainObject {
  if (keys.length > MANY_KEYS) {
    const dictionary = beginDictionary();
    for (let i = 0; i < keys.length; i++) setOwn(dictionary, keys[i], reader.next(), false);
    return finishDictionary(dictionary);
  }
  const object: PlainObject = {};
  for (let i = 0; i < keys.length; i++) setOwn(object, keys[i], reader.next());
  return object;
}

/** Statements that store the values in `v` under the keys, which `o` has already. A run of indexes is one loop. */
function storesOf(keys: readonly string[], indexes: readonly number[]): string {
  let code = '';
  for (let place = 0, end = 0; place < keys.length; place = end) {
    for (end = place + 1; indexes[place] >= 0 && indexes[end] >= 0; ) end++;
    code +=
      indexes[place] < 0
        ? `o[${stringLiteral(keys[place])}]=v[${place}];`
        : `for(let i=${place};i<${end};i++)o[data.indexes[i]]=v[i];`;
  }
  return code;
}

/** An object with these keys, as the engine lays it out: with no more room for indexes than they need. */
function modelOf(keys: readonly string[]): PlainObject | undefined {
  const text = `{${keys.map((key) => `${stringLiteral(key)}:null`)}}`;
  // Some engines misread a key that has an escape: see misread-keys.ts.
  return text.includes('\\') ? undefined : JSON.parse(text);
}

/**
 * A literal with values for its indexes is built one index at a time, so a blank object is copied whole and then filled.
 * Sparse indexes are left to the loop, since a copy would have their gaps filled.
 */
function generateIndexedMaker(keys: readonly string[], indexes: number[], count: number): ObjectMaker | undefined {
  const model = Math.max(...indexes) < Math.max(32, 12 * count) ? modelOf(keys) : undefined;
  const body = `const v=r.list(${keys.length}),o={...data.model};${storesOf(keys, indexes)}return o`;
  return model && generateFunction('r', body, { indexes, model });
}

/** Returns undefined if code would be no faster than the loop, or cannot be generated. */
export function generateMaker(keys: readonly string[]): ObjectMaker | undefined {
  const { length } = keys;
  const indexes = keys.map(indexOfKey);
  const named = indexes.filter((index) => index < 0).length;
  if (named > MOST_LITERAL_KEYS) return undefined;
  if (named < length) return generateIndexedMaker(keys, indexes, length - named);
  const values = keys.map((_, place) => `v${place}`);
  const body = `${allocation(keys.map((key, place) => `${keyLiteral(key)}:${values[place]}`).join())}return o`;
  if (length <= MANY_KEYS) return generateFunction('r', `const ${values.join('=data(r),')}=data(r);${body}`, nextOf);
  // With a call for each value, the code for many keys would take long to be optimised, and be slow until then.
  const literal = generateFunction<(...values: unknown[]) => PlainObject>(values.join(), body);
  return literal && ((reader) => Reflect.apply(literal, undefined, reader.list(length)));
}
