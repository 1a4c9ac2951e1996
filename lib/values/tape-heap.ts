// Bounds the heap that the cells of a tape take as values, before any of them is made.
import { host } from '../engine/host.js';
import { Tag } from '../engine/layout.js';
import { heapIsFull, VALUE_BYTES } from '../limits/allowance.js';
import { LOOK_BYTES, surelyFits } from '../limits/room.js';
import { auxOf, isArrayTag, isObjectTag, lowOf, skipValue, type Tape, tagOf } from './cell.js';

/** The values of this many cells may be made without a look at the heap in between. */
export const UNWATCHED_CELLS = Math.floor(LOOK_BYTES / VALUE_BYTES);

/**
 * Returns the least heap that some cells need as values: a slot for each value, the headers of containers and strings,
 * and the characters.
 */
function leastHeapBytes(tape: Tape, first: number, end: number): number {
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
  return slots * host.heap.wordBytes() + characters;
}

export function textBytesOf(tape: Tape): number {
  return tape.narrowEnd - tape.narrow + tape.wideEnd - tape.wide;
}

/** Whether the value at a cell can be made without a look at the heap on the way. */
export function surelyFitsValue(tape: Tape, cell: number): boolean {
  const cells = skipValue(tape.memory.words, cell) - cell;
  return cells <= UNWATCHED_CELLS || surelyFits(cells * VALUE_BYTES + textBytesOf(tape));
}

/**
 * Throws if the value at a cell would not fit even in an empty heap. That saves filling the heap to find out, and is
 * all that can be told where the runtime does not say how full its heap is.
 */
export function checkLeastHeap(tape: Tape, cell: number): void {
  const end = skipValue(tape.memory.words, cell);
  const { limit } = host.heap.measure();
  // No cell counts as more than eight words.
  if (64 * (end - cell) + textBytesOf(tape) > limit && leastHeapBytes(tape, cell, end) > limit) throw heapIsFull(limit);
}
