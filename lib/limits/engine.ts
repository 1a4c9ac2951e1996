// The largest containers that V8 can hold, and how it enlarges them. It ends or stalls the process past these sizes.
import { tooLargeForEngine } from '../errors/classes.js';

/** An array that is given a greater length at once becomes a slow dictionary, so a longer one has to grow. */
export const LONGEST_PREALLOCATED = 2 ** 25;

/** The most entries of a `Map`, and about the most of an object's sparse indexes. */
const MAX_KEYS = 2 ** 24;
/** From 2^23 keys that are not indexes, V8 sorts them all again for each one that is added. */
export const MAX_NAMED_KEYS = 8_000_000;

/** A kind of storage that gets its entries one at a time, and moves to a larger block whenever it is full. */
export interface Storage {
  /** Names the container in a message. */
  readonly what: string;
  /** The most entries that it may have. */
  readonly most: number;
  /** The size of the block that holds this many entries. */
  bytesFor(count: number): number;
}

const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/** The elements of an array that began empty. */
export const ELEMENTS: Storage = {
  what: 'an array',
  most: 100_000_000,
  bytesFor(count) {
    let capacity = 0;
    while (capacity < count) capacity += 17 + ((capacity + 1) >> 1);
    return 8 * capacity;
  },
};

/** The entries of a `Map` or a `Set`, each of which stands for a member of an object. */
export const ENTRIES: Storage = { what: 'an object', most: MAX_KEYS, bytesFor: (count) => 28 * powerOfTwo(count) };

/** The array indexes of an object that has gaps between them. They are in a hash table that is at most two thirds full. */
export const SPARSE_INDEXES: Storage = { ...ENTRIES, bytesFor: (count) => 24 * powerOfTwo(1.5 * count) };

/** The other keys of an object, which are in a table of the same kind. */
export const NAMED_KEYS: Storage = { ...SPARSE_INDEXES, most: MAX_NAMED_KEYS };

export function checkCount({ what, most }: Storage, count: number): void {
  if (count > most) throw tooLargeForEngine(what);
}

/** Joins two strings, or throws if the result is too long. `more` is null if it was too long itself. */
export function joinText(text: string, more: string | null): string {
  try {
    if (more !== null) return text + more;
  } catch {
    // The engine's own error says less.
  }
  throw tooLargeForEngine('a string');
}
