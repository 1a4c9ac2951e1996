// The one set of limits for all that is built from input. V8 ends the process when its heap is full, and nothing can
// catch that. So each builder tells an allowance what it makes, and the allowance throws while there is still room.
import { host } from '../engine/host.js';
import { JsonLimitError } from '../errors/classes.js';
import { checkCount, ELEMENTS, joinText, LONGEST_PREALLOCATED, type Storage } from './engine.js';

/** This much may be taken without a look at the heap. While the heap has much room, looks are further apart. */
export const LOOK_BYTES = 4 << 20;
const MOST_BETWEEN_LOOKS = 64 << 20;

/** The most that one value takes, apart from its text. The largest is an object whose one key is an index, such as "31". */
export const VALUE_BYTES = 352;

/** When this share of the heap is in use, its garbage is collected to see how much is really left. */
const FULL = 0.9;
/** The most that may be in use after that. V8 gives up after a few collections in a row that leave more. */
const MOST_KEPT = 0.8;

/** The storage of a container with fewer entries than this is too small to matter. */
export const MANY_ENTRIES = 4096;

export function heapIsFull(limit: number): JsonLimitError {
  const size = Math.round(limit / 2 ** 20);
  const message = `The values of this document do not fit in the JavaScript heap of ${size} MiB. Read less of it at once: on demand, with a schema or as a stream`;
  return new JsonLimitError('OUT_OF_MEMORY', message);
}

/** Whether the heap has room for this much even if none of what it holds is garbage. */
export function surelyFits(bytes: number): boolean {
  if (host.heap.surelyHolds(bytes)) return true;
  const { used, limit } = host.heap.measure();
  return used + bytes <= FULL * limit;
}

/** What an array's elements are stored as. One of a later kind makes V8 copy them all. */
const enum ElementKind {
  Integer,
  Double,
  Any,
}

function kindOf(value: unknown): ElementKind {
  if (typeof value !== 'number') return ElementKind.Any;
  return Object.is(value | 0, value) ? ElementKind.Integer : ElementKind.Double;
}

const kindsOfLongArrays = new WeakMap<unknown[], ElementKind>();

/** Watches the heap for one call, or for one document. It costs a subtraction until much has been made. */
export class Allowance {
  private untilLook = LOOK_BYTES;
  /** From the first look on: the most that is taken by the next look, and the least that the heap has been seen to hold. */
  private seen: { taken: number; least: number } | undefined = undefined;

  /** Counts values that take at most this much, in small pieces. A bound that is far too high only brings a look forward. */
  count(bytes: number): void {
    if (bytes <= this.untilLook) this.untilLook -= bytes;
    else this.look(bytes, 0);
  }

  /** Throws unless there is room for something of about this size, which is to be made in one go. */
  reserve(bytes: number): void {
    if (bytes <= this.untilLook) this.untilLook -= bytes;
    else this.look(bytes, bytes);
  }

  /** Call it before an array of a known length is made. `itemBytes` is what each element takes beside its slot. */
  reserveArray(length: number, itemBytes = 0): void {
    checkCount(ELEMENTS, length);
    // While an array grows, the last block and the one before it are both alive.
    const slots = length > LONGEST_PREALLOCATED ? 1.7 * ELEMENTS.bytesFor(length) : 8 * length;
    this.reserve(Math.ceil(slots) + length * itemBytes);
  }

  /** Call it before a container with `count` entries gets one more. */
  grow(storage: Storage, count: number): void {
    if (count < MANY_ENTRIES) return;
    checkCount(storage, count + 1);
    if (count % MANY_ENTRIES !== 0) return;
    // The margin is for a block that is replaced a few entries early.
    const soon = storage.bytesFor(count + MANY_ENTRIES + 8);
    if (soon > storage.bytesFor(count)) this.reserve(soon);
  }

  /** Call it before a value is stored in an array, in place of an element or just after the last. */
  store(array: unknown[], index: number, value: unknown): void {
    const { length } = array;
    if (length < MANY_ENTRIES) return;
    if (index === length) this.grow(ELEMENTS, length);
    const kind = kindOf(value);
    if (kind <= kindOf(array[Math.min(index, length - 1)])) return;
    const had = kindsOfLongArrays.get(array) ?? array.reduce((most: number, item) => Math.max(most, kindOf(item)), 0);
    // The copy may have room for half as many again, and each double in it becomes an object of 16 bytes.
    if (kind > had) this.reserve(length * (had === ElementKind.Double ? 28 : 12));
    kindsOfLongArrays.set(array, Math.max(had, kind));
  }

  /**
   * Joins two strings whose characters take up to `width` bytes. The result is a rope, which the engine copies into one
   * block when it is first read, so there has to be room for that too.
   */
  join(text: string, more: string | null, width: 1 | 2): string {
    const joined = joinText(text, more);
    if (joined.length >> 20 !== text.length >> 20) this.reserve(width * joined.length);
    else this.count(64 + width * (joined.length - text.length));
    return joined;
  }

  private look(taken: number, needed: number): void {
    const { heap } = host;
    this.seen ??= { taken: LOOK_BYTES, least: Number.POSITIVE_INFINITY };
    const { seen } = this;
    seen.taken += taken + LOOK_BYTES - this.untilLook;
    this.untilLook = LOOK_BYTES;
    if (heap.surelyHolds(seen.taken)) return;
    const { used, limit } = heap.measure();
    seen.least = Math.min(seen.least, used);
    this.untilLook = Math.max(LOOK_BYTES, Math.min((FULL * limit - used - needed) / 8, MOST_BETWEEN_LOOKS)) | 0;
    // A heap that the program has nearly filled is left alone, until half of the room that was found has gone too.
    if (used + needed <= Math.max(FULL * limit, (seen.least + limit) / 2)) return;
    // Where garbage cannot be collected on request, all that was there before is taken for garbage.
    const kept = heap.collect() ? heap.measure().used : used - seen.least;
    if (kept <= MOST_KEPT * limit && kept + needed <= FULL * limit) return;
    this.seen = undefined;
    throw heapIsFull(limit);
  }
}

/** Like `Allowance.reserve`, for a caller that makes only the one thing. */
export function reserve(bytes: number): void {
  if (bytes > LOOK_BYTES) new Allowance().reserve(bytes);
}
