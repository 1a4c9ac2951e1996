// What `util.inspect` and `assert` get to see of a `JsonValue`.
import { hashOf } from '../engine/bytes.js';
import { finish } from '../engine/steps.js';
import { encodeText } from '../input/read.js';
import { VALUE_BYTES } from '../limits/allowance.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { KeyCount } from '../values/key-count.js';
import { type PlainObject, setOwn } from '../values/properties.js';

/** The key of the method by which an object tells `util.inspect` what to show. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** The options of `util.inspect` that limit what it shows. `null` stands for no limit. */
export interface InspectOptions {
  readonly depth?: number | null;
  readonly maxArrayLength?: number | null;
  readonly maxStringLength?: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

/** `util.inspect` has no limit for members, so all objects together show this many for each element that an array may. */
const MEMBERS_PER_ELEMENT = 500;

const shownAs = (text: () => string): object => ({ [INSPECT]: text });
const more = (count: number, noun: string): string => `${count} more ${noun}${count > 1 ? 's' : ''}`;

/** Makes plain values that `util.inspect` shows as it would the whole value. Nothing else is decoded. */
export function previewOf(document: Document, root: number, options: InspectOptions, inspect: Inspect): unknown {
  const { allowance } = document;
  const [depth, elements, characters] = [options.depth, options.maxArrayLength, options.maxStringLength].map(
    (limit) => limit ?? Number.POSITIVE_INFINITY,
  );
  let membersLeft = MEMBERS_PER_ELEMENT * Math.max(elements, 100);
  const pending: { node: number; level: number; container: PlainObject | unknown[] }[] = [];

  function begin(node: number, level: number): unknown {
    allowance.count(VALUE_BYTES);
    const type = document.type(node);
    if (type === 'string') {
      const [start, length] = document.stringStart(node, Math.max(0, characters));
      if (start.length === length) return start;
      return shownAs(
        () => `${inspect(start.slice(0, characters), options)}... ${more(length - characters, 'character')}`,
      );
    }
    if (type !== 'object' && type !== 'array') return document.value(node);
    // Too deep a container is shown only as empty or not.
    if (level > depth && document.firstChild(node) !== ABSENT) return type === 'array' ? [null] : { member: null };
    const container = type === 'array' ? [] : {};
    pending.push({ node, level, container });
    return container;
  }

  function fillArray(node: number, level: number, array: unknown[]): void {
    // The element after the last that is shown has a part in how they are lined up.
    let child = document.firstChild(node);
    for (let place = 0; child !== ABSENT && place <= elements; child = document.nextChild(node, child, place++)) {
      const value = begin(child, place === elements ? Number.POSITIVE_INFINITY : level + 1);
      allowance.store(array, place, value);
      array[place] = value;
    }
    const length = child === ABSENT ? array.length : finish(document.countChildren(node));
    // Without an element at its far end, the engine would make room for all.
    if (length > array.length) array[length - 1] = null;
  }

  function fillObject(node: number, level: number, object: PlainObject): void {
    const keyCount = KeyCount.of(object, Math.min(document.span(node), membersLeft), allowance);
    let place = 0;
    let hidden = 0;
    for (let child = document.firstChild(node); child !== ABSENT; child = document.nextChild(node, child, place++)) {
      if (membersLeft-- <= 0) {
        hidden++;
        continue;
      }
      const key = document.keyOf(node, child, place);
      allowance.count(2 * key.length);
      keyCount?.add(key);
      setOwn(object, key, begin(child, level + 1));
    }
    if (hidden > 0)
      setOwn(
        object,
        '...',
        shownAs(() => more(hidden, 'member')),
      );
  }

  const preview = begin(root, 0);
  for (const { node, level, container } of pending) {
    if (Array.isArray(container)) fillArray(node, level, container);
    else fillObject(node, level, container);
  }
  return preview;
}

const fingerprints = new WeakMap<object, string>();
let unreadable = 0;

/**
 * A hash of a value's text. Checks of an object's type ask for it too, so it is made only once, shows nothing of the
 * text and never throws. A value that cannot be read is like no other.
 */
export function fingerprintOf(value: { toString(): string }): string {
  let fingerprint = fingerprints.get(value);
  if (fingerprint !== undefined) return fingerprint;
  try {
    const hash = hashOf(encodeText(value.toString()));
    fingerprint = hash.map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  } catch {
    fingerprint = `unreadable ${++unreadable}`;
  }
  fingerprints.set(value, fingerprint);
  return fingerprint;
}
