// V8 ends or stalls the process when a value outgrows it, and nothing can catch that. These checks throw first.
import { host } from '../engine/host.js';
import { Tag } from '../engine/layout.js';
import { JsonLimitError, tooLargeForEngine } from '../errors/classes.js';
import { auxOf, isArrayTag, isObjectTag, lowOf, skipValue, type Tape, tagOf } from './cell.js';
import { isArrayIndex } from './properties.js';

/** An array that is pushed to cannot grow much beyond this. */
const MAX_ARRAY_LENGTH = 100_000_000;
/** An array that is given a greater length at once becomes a slow dictionary. */
export const LONGEST_PREALLOCATED = 2 ** 25;
/** The most entries of a `Map`, and about the most of an object's sparse indexes. */
export const MAX_KEYS = 2 ** 24;
/** From 2^23 keys that are not indexes, V8 sorts them all again for each one that is added. */
export const MAX_NAMED_KEYS = 8_000_000;

export function checkArrayLength(length: number): void {
  if (length > MAX_ARRAY_LENGTH) throw tooLargeForEngine('an array');
}

/** Counts the distinct keys of an object that may get too many. */
export class KeyCount {
  private all = 0;
  private named = 0;

  /** Counts a key, and throws if the object would have too many. Call it before the key is set. */
  add(object: object, key: string): void {
    if (Object.hasOwn(object, key)) return;
    if (++this.all > MAX_KEYS || (!isArrayIndex(key) && ++this.named > MAX_NAMED_KEYS)) {
      throw tooLargeForEngine('an object');
    }
  }
}

/** Smaller tapes are read without a look at the heap. */
const SMALL_TAPE_BYTES = 1 << 20;
/** The most words that `leastHeapBytes` counts for one cell. */
const MOST_WORDS = 8;

/**
 * Returns the least heap that some cells need as values: a slot for each value, the headers of containers and strings,
 * and the characters.
 */
function leastHeapBytes(tape: Tape, first: number, end: number, wordBytes: number): number {
  const { words } = tape.memory;
  let slots = end - first;
  let characters = 0;
  for (let cell = first; cell < end; cell++) {
    const tag = tagOf(words, cell);
    if (tag === Tag.Int64) {
      cell++;
    } else if (tag === Tag.Narrow || tag === Tag.Wide) {
      const [start, textEnd] = tape.textRange(cell);
      if (auxOf(words, cell) > 1) slots += 2;
      characters += textEnd - start;
    } else if (isArrayTag(tag)) {
      slots += auxOf(words, cell) === 0 ? 4 : 6;
    } else if (isObjectTag(tag) || tag === Tag.Custom) {
      slots += lowOf(words, cell) === 1 ? 7 : 3;
    }
  }
  return slots * wordBytes + characters;
}

function textBytesOf(tape: Tape): number {
  return tape.narrowEnd - tape.narrow + tape.wideEnd - tape.wide;
}

/** Whether `checkHeap` has anything to check. */
export function isLarge(tape: Tape): boolean {
  return tape.cellsEnd - 8 * tape.root + textBytesOf(tape) >= SMALL_TAPE_BYTES;
}

/** Nested arrays take the most heap for each byte of their text. */
const MOST_GROWTH = 32;

/** Whether no document of this many bytes could fail `checkHeap`. */
export function surelyFits(size: number): boolean {
  return size * MOST_GROWTH <= host.heap(size * MOST_GROWTH).limit;
}

/** Throws if the plain values of a cell would not fit even in an empty heap. */
export function checkHeap(tape: Tape, cell: number): void {
  if (!isLarge(tape)) return;
  const end = skipValue(tape.memory.words, cell);
  const most = (end - cell) * MOST_WORDS * 8 + textBytesOf(tape);
  const { limit, wordBytes } = host.heap(most);
  if (most <= limit || leastHeapBytes(tape, cell, end, wordBytes) <= limit) return;
  throw new JsonLimitError(
    'OUT_OF_MEMORY',
    `The values of this document do not fit in the JavaScript heap of ${Math.round(limit / 2 ** 20)} MiB. Read it on demand, with a schema or as a stream`,
  );
}
