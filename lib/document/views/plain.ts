// Copies a value that is a view, or has views in it, into ordinary objects and arrays.
import { Allowance, VALUE_BYTES } from '../../limits/allowance.js';
import { ENTRIES } from '../../limits/engine.js';
import { KeyCount } from '../../values/key-count.js';
import { type Container, defineOwn, type PlainObject, setOwn } from '../../values/properties.js';
import { type Adopt, type ContainerView, viewBehind } from './container.js';

/** The most heap that an element takes in the list that `Object.values` gives, and that its key takes in a list. */
const LISTED_BYTES = 24;
const INDEX_BYTES = 48;

function isOrdinary(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === (Array.isArray(value) ? Array.prototype : Object.prototype);
}

/** Copies an array that has an element at each index and no other key, and says whether it was one. */
function copyIfDense(array: unknown[], copy: unknown[], adopt: Adopt, allowance: Allowance): boolean {
  const { length } = array;
  allowance.reserveArray(length, LISTED_BYTES);
  const values = Object.values(array);
  if (values.length !== length || values.some((value, index) => !Object.is(value, array[index]) || !(index in array))) {
    return false;
  }
  for (let index = 0; index < length; index++) {
    const value = adopt(values[index]);
    allowance.store(copy, index, value);
    copy[index] = value;
  }
  return true;
}

/** Copies the enumerable properties, as spreading does. */
function copyProperties(original: Container, copy: Container, adopt: Adopt, allowance: Allowance): void {
  const isArray = Array.isArray(original);
  if (!isArray || !copyIfDense(original, copy as unknown[], adopt, allowance)) {
    if (isArray) allowance.reserveArray(original.length, INDEX_BYTES);
    const keys = Object.keys(original);
    const keyCount = KeyCount.of(copy, keys.length, allowance);
    for (const key of keys) {
      keyCount?.add(key);
      setOwn(copy as PlainObject, key, adopt((original as PlainObject)[key]));
    }
    if (isArray) copy.length = original.length;
  }
  for (const key of Object.getOwnPropertySymbols(original)) {
    if (Object.prototype.propertyIsEnumerable.call(original, key))
      defineOwn(copy, key, adopt(Reflect.get(original, key)));
  }
}

/** A value that is reached twice is copied once. Containers wait in a list, so that depth costs no stack. */
export function withoutViews(root: unknown): unknown {
  const allowance = new Allowance();
  const copies = new Map<object, Container>();
  const waiting: [original: Container, view: ContainerView | undefined, copy: Container][] = [];

  function adopt(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    let copy = copies.get(value);
    if (copy !== undefined) return copy;
    const view = viewBehind(value);
    if (view === undefined && !isOrdinary(value)) return value;
    allowance.count(VALUE_BYTES);
    allowance.grow(ENTRIES, copies.size);
    copy = view?.copyIfUntouched();
    if (copy === undefined) {
      copy = Array.isArray(value) ? [] : {};
      waiting.push([value as Container, view, copy]);
    }
    copies.set(value, copy);
    return copy;
  }

  const result = adopt(root);
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    const [original, view, copy] = next;
    if (view?.copyChildren(copy, adopt)) continue;
    copyProperties(view?.filled() ?? original, copy, adopt, allowance);
    Object.setPrototypeOf(copy, Object.getPrototypeOf(original));
  }
  return result;
}
