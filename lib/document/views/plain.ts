// Copies a value that is a view, or has views in it, into ordinary objects and arrays.
import { Allowance, VALUE_BYTES } from '../../limits/allowance.js';
import { ENTRIES } from '../../limits/engine.js';
import { KeyCount } from '../../values/key-count.js';
import { type Container, type PlainObject, setOwn } from '../../values/properties.js';
import { type Adopt, type ContainerView, viewBehind } from './container.js';

/** The heap that the key of an element takes in a list of keys. */
const INDEX_BYTES = 48;

function isOrdinary(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === (Array.isArray(value) ? Array.prototype : Object.prototype);
}

/** Gives `copy` the properties, the prototype and the extensibility of `original`. */
function copyProperties(original: object, copy: Container, adopt: Adopt, allowance: Allowance): void {
  const isArray = Array.isArray(original);
  if (isArray) allowance.reserveArray(original.length, INDEX_BYTES);
  const keys = Reflect.ownKeys(original);
  const keyCount = isArray ? undefined : KeyCount.of(copy, keys.length, allowance);
  for (const key of keys) {
    const property = Reflect.getOwnPropertyDescriptor(original, key) as PropertyDescriptor;
    if ('value' in property) property.value = adopt(property.value);
    if (typeof key === 'string' && property.writable && property.enumerable && property.configurable) {
      keyCount?.add(key);
      setOwn(copy as PlainObject, key, property.value);
    } else {
      Object.defineProperty(copy, key, property);
    }
  }
  Object.setPrototypeOf(copy, Object.getPrototypeOf(original));
  if (!Object.isExtensible(original)) Object.preventExtensions(copy);
}

/** A value that is reached twice is copied once. Containers wait in a list, so that depth costs no stack. */
export function plainCopy(root: unknown): unknown {
  const allowance = new Allowance();
  const copies = new Map<object, Container>();
  const waiting: [original: object, view: ContainerView | undefined, copy: Container][] = [];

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
      waiting.push([value, view, copy]);
    }
    copies.set(value, copy);
    return copy;
  }

  const result = adopt(root);
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    const [original, view, copy] = next;
    if (view?.copyChildren(copy, adopt) !== true) copyProperties(original, copy, adopt, allowance);
  }
  return result;
}
