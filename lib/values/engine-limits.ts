// V8 ends or stalls the process when a value outgrows it, and nothing can catch that. These checks throw first.
import { Limit, Tag } from '../bridge/layout.js';
import { JsonLimitError, tooLargeForEngine } from '../errors.js';
import { isArrayIndex } from './properties.js';
import { skipValue, type Tape } from './tape.js';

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

  /** Call it before the key is set. */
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

let heap: { readonly limit: number; readonly wordBytes: number } | undefined;

function describeHeap(): NonNullable<typeof heap> {
  const { getHeapStatistics }: typeof import('node:v8') = require('node:v8');
  const variables: Record<string, unknown> | undefined = process.config?.variables;
  return {
    // Bun has no such limit, and reports a guess.
    limit: process.versions.bun === undefined ? getHeapStatistics().heap_size_limit : Number.POSITIVE_INFINITY,
    wordBytes: variables?.v8_enable_pointer_compression || process.versions.electron ? 4 : 8,
  };
}

/** A slot for each value, the headers of containers and strings, and the characters. */
function leastHeapBytes(tape: Tape, first: number, end: number, wordBytes: number): number {
  const { words, bytes } = tape.memory;
  let slots = end - first;
  let characters = 0;
  for (let cell = first; cell < end; cell++) {
    const tag = words[2 * cell + 1] >> 16;
    const aux = words[2 * cell + 1] & Limit.Aux;
    if (tag === Tag.Int64) {
      cell++;
    } else if (tag === Tag.Narrow || tag === Tag.Wide) {
      const [base, width] = tag === Tag.Wide ? [tape.wide, 2] : [tape.narrow, 1];
      if (aux > 1) slots += 2;
      characters += width * (aux === Limit.Aux ? bytes.readUInt32LE(base + width * (words[2 * cell] >>> 0)) : aux);
    } else if (tag === Tag.Array || tag === Tag.Numbers) {
      slots += aux === 0 ? 4 : 6;
    } else if (tag === Tag.Shaped || tag === Tag.Map || tag === Tag.Custom) {
      slots += words[2 * cell] === 1 ? 7 : 3;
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

/** Throws if the plain values of a cell would not fit even in an empty heap. */
export function checkHeap(tape: Tape, cell: number): void {
  if (!isLarge(tape)) return;
  heap ??= describeHeap();
  const { limit, wordBytes } = heap;
  const end = skipValue(tape.memory.words, cell);
  if ((end - cell) * MOST_WORDS * wordBytes + textBytesOf(tape) <= limit) return;
  if (leastHeapBytes(tape, cell, end, wordBytes) <= limit) return;
  throw new JsonLimitError(
    'OUT_OF_MEMORY',
    `The values of this document do not fit in the JavaScript heap of ${Math.round(limit / 2 ** 20)} MiB. Read it on demand, with a schema or as a stream`,
  );
}
