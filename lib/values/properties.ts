// Gives objects their own properties as `JSON.parse` does, whatever `Object.prototype` has and whatever the keys are.

import { reserve } from '../limits/allowance.js';
import { LOOK_BYTES } from '../limits/room.js';

export type PlainObject = Record<string, unknown>;
export type Container = PlainObject | unknown[];

const INHERITED = Object.prototype;

/** The array index that a key stands for, or -1. */
export function indexOfKey(key: string): number {
  const { length } = key;
  let index = length === 0 || length > 10 || (length > 1 && key.charCodeAt(0) === 0x30) ? -1 : 0;
  for (let at = 0; at < length && index >= 0; at++) {
    const digit = key.charCodeAt(at) - 0x30;
    index = digit >= 0 && digit <= 9 ? 10 * index + digit : -1;
  }
  return index < 2 ** 32 - 1 ? index : -1;
}

export function isArrayIndex(key: string): boolean {
  return indexOfKey(key) >= 0;
}

/** Once an object has had this index, V8 keeps its indexes in a dictionary for good. */
const FAR_INDEX = 2 ** 30 - 1;

/** V8 fills short gaps with empty slots, so that assigning to the index 1000 alone would take kilobytes. */
function setIndex(object: PlainObject, index: number, value: unknown): void {
  if (index >= 10 && index < 10_000 && !(index - 1 in object || FAR_INDEX in object)) {
    object[FAR_INDEX] = 0;
    delete object[FAR_INDEX];
  }
  if (index in INHERITED) defineOwn(object, index, value);
  else object[index] = value;
}

/** Call it before a string is first used as a key, since the engine then copies it. */
export function reserveKey(key: string): void {
  if (key.length > LOOK_BYTES / 2) reserve(2 * key.length);
}

/** An assignment could call an inherited setter or meet a frozen property. `mayInherit` is false if that is ruled out. */
export function setOwn(object: PlainObject, key: string, value: unknown, mayInherit = true): void {
  reserveKey(key);
  const index = key.charCodeAt(0) > 0x39 ? -1 : indexOfKey(key);
  if (index >= 0) setIndex(object, index, value);
  else if (mayInherit && key in INHERITED) defineOwn(object, key, value);
  else object[key] = value;
}

export function defineOwn(object: object, key: PropertyKey, value: unknown): void {
  Reflect.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

/** With more keys than this, an object that gets them one by one ends up as a dictionary anyway. */
export const MANY_KEYS = 20;

/**
 * An object for many keys. Without a prototype it is a dictionary from the start, and it inherits no setter. So a key is
 * hashed only once. `finishDictionary` gives it its prototype.
 */
export function beginDictionary(): PlainObject {
  return Object.create(null);
}

export function finishDictionary(object: PlainObject): PlainObject {
  return Object.setPrototypeOf(object, INHERITED);
}
