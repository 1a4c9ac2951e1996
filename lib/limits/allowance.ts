// The one set of limits for all that is built from input. V8 ends the process when its heap is full, and nothing can
// catch that. So each builder tells an allowance what it makes, and the allowance throws while there is still room.
import { host, MOST_KEPT } from '../engine/host.js';
import { JsonLimitError } from '../errors/classes.js';
import { checkCount, ELEMENTS, joinText, LONGEST_PREALLOCATED, type Storage } from './engine.js';
import { LOOK_BYTES, shareOf } from './room.js';

const MOST_BETWEEN_LOOKS = 64 << 20;

/** The most that one value takes, apart from its text. The largest is an object whose one key is an index, such as "31". */
export const VALUE_BYTES = 352;

/** Garbage is collected when this share is in use. It is above `MOST_KEPT`, so that work gets done between two collections. */
const FULL = 0.85;
/** While a container moves to a larger block, both are alive for a moment, and they may fill the heap up to this. */
const BRIM = 0.95;

/** The storage of a container with fewer entries than this is too small to matter. */
export const MANY_ENTRIES = 4096;

export function heapIsFull(limit: number): JsonLimitError {
  const size = Math.round(limit / 2 ** 20);
  const message = `The values of this document do not fit in the JavaScript heap of ${size} MiB. Read less of it at once: on demand, with a schema or as a stream`;
  const error = new JsonLimitError('OUT_OF_MEMORY', message);
  // Until its stack has been read, an error keeps the builders in that stack alive, with all that they have made.
  void error.stack;
  // The engine keeps the text of the last match of a regular expression, which may be a builder's, until the next match.
  /^/.test('');
  return error;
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

/** Whether a call has been refused, and what it had built may still fill the heap. */
let hasLitter = false;

/**
 * How much the program holds, if a collection has shown that to be more than `MOST_KEPT`, and otherwise 0. It outlasts
 * the call that found it, or each later call would have the garbage collected to find the same.
 */
let crowding = 0;

/** Watches the heap for one call, or for one document. It costs a subtraction until much has been made. */
export class Allowance {
  private untilLook = LOOK_BYTES;
  /** From the first look on: the most that is taken by the next look, and the least that the heap has been seen to hold. */
  private seen: { taken: number; least: number } | undefined = undefined;

  constructor() {
    if (!hasLitter) return;
    // A collection that V8 began before the refusal takes all that for alive, and may end the process before a look.
    hasLitter = false;
    host.heap.collect();
  }

  /** Counts values that take at most this much, in small pieces. A bound that is far too high only brings a look forward. */
  count(bytes: number): void {
    if (bytes <= this.untilLook) this.untilLook -= bytes;
    else this.look(bytes, 0, 0);
  }

  /** Throws unless there is room for something of about this size, which is made in one go and replaces `freed` bytes. */
  reserve(bytes: number, freed = 0): void {
    if (bytes <= this.untilLook) this.untilLook -= bytes;
    else this.look(bytes, bytes, freed);
  }

  /** Call it before an array of a known length is made. `itemBytes` is what each element takes beside its slot. */
  reserveArray(length: number, itemBytes = 0): void {
    checkCount(ELEMENTS, length);
    // While an array grows, the last block and the one before it are both alive.
    const slots = length > LONGEST_PREALLOCATED ? 1.7 * ELEMENTS.bytesFor(length) : 8 * length;
    this.reserve(Math.ceil(slots) + length * itemBytes, Math.ceil(slots) - 8 * length);
  }

  /** Call it before a container with `count` entries gets one more. */
  grow(storage: Storage, count: number): void {
    if (count < MANY_ENTRIES) return;
    checkCount(storage, count + 1);
    if (count % MANY_ENTRIES !== 0) return;
    // The margin is for a block that is replaced a few entries early.
    const soon = storage.bytesFor(count + MANY_ENTRIES + 8);
    const now = storage.bytesFor(count);
    if (soon > now) this.reserve(soon, now);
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
    // The engine has many kinds of string, and it is slow to find the length of one that may be of any, such as `text`.
    const { length } = joined;
    const added = (more as string).length;
    if (length >> 20 !== (length - added) >> 20) this.reserve(width * length);
    else this.count(64 + width * added);
    return joined;
  }

  /** In a small heap, a whole step past the mark at which garbage is collected could be too late. `room` is left before it. */
  private lookBefore(room: number): void {
    if (room >= 0 && room < LOOK_BYTES) this.untilLook = Math.max(room, LOOK_BYTES / 4) | 0;
  }

  private look(taken: number, needed: number, freed: number): void {
    const { heap } = host;
    this.seen ??= { taken: LOOK_BYTES, least: Number.POSITIVE_INFINITY };
    const { seen } = this;
    seen.taken += taken + LOOK_BYTES - this.untilLook;
    this.untilLook = LOOK_BYTES;
    if (heap.surelyHolds(seen.taken)) return;
    const { used, limit } = heap.measure();
    seen.least = Math.min(seen.least, used);
    const mostKept = shareOf(limit, MOST_KEPT);
    crowding = used > mostKept ? Math.min(crowding, used) : 0;
    this.untilLook = Math.max(LOOK_BYTES, Math.min((mostKept - used - needed) / 8, MOST_BETWEEN_LOOKS)) | 0;
    this.lookBefore(shareOf(limit, FULL) - used - needed);
    if (used + needed <= (needed > LOOK_BYTES ? mostKept : shareOf(limit, FULL))) return;
    // A program that has filled its heap itself may go on, until half of the room that it had left has gone too. Only
    // a collection shows that it has, since the heap may be full of what a refused call has left behind.
    const isExcused = (inUse: number): boolean =>
      crowding > 0 && seen.least > mostKept && inUse + needed + LOOK_BYTES <= (crowding + limit) / 2;
    if (isExcused(used)) return;
    const hasCollected = heap.collect();
    // Where garbage cannot be collected on request, all that was there before is taken for garbage.
    const kept = hasCollected ? heap.measure().used : used - seen.least;
    if (hasCollected) {
      this.lookBefore(shareOf(limit, FULL) - kept - needed + freed);
      seen.least = Math.min(seen.least, kept);
      crowding = seen.least > mostKept ? seen.least : 0;
    }
    if (isExcused(kept) || (kept + needed - freed <= mostKept && kept + needed <= shareOf(limit, BRIM))) return;
    this.seen = undefined;
    hasLitter = true;
    throw heapIsFull(limit);
  }
}

/** Like `Allowance.reserve`, for a caller that makes only the one thing. */
export function reserve(bytes: number): void {
  if (bytes > LOOK_BYTES) new Allowance().reserve(bytes);
}
