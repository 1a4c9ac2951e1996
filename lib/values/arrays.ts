// Allocates the arrays of a result. V8 watches each array literal and each `new Array`, and after one large result it
// would make all of that place's arrays in the old generation, which made canada.json three times slower. So short
// arrays, of which there can be many, are made in ways that it does not watch.
import { Tag } from '../engine/layout.js';
import { lowOf, numberOf, tagOf } from './cell.js';
import { SPARE_OBJECTS, SPARE_PERIOD } from './codegen.js';

const SHORT_ARRAY = 16;

/** Arrays to copy, by their lengths. */
const blanks = <T>(item: T): T[][] =>
  Array.from({ length: SHORT_ARRAY + 1 }, (_, length) => Array.from({ length }, () => item));
const ANY_VALUES = blanks<unknown>(null);
const INTEGERS = blanks(0);
const DOUBLES = blanks(0.5);

export function listOf<T>(...items: T[]): T[] {
  return items;
}

/** An array whose elements are all still to be set. */
export function blankArray(length: number): unknown[] {
  return length <= SHORT_ARRAY ? ANY_VALUES[length].slice() : new Array(length);
}

const spares = { integers: SPARE_OBJECTS, doubles: SPARE_OBJECTS };

/** Only a literal makes a pair without a call. `SPARE_OBJECTS` explains the loop. */
function integerPair(first: number, second: number): number[] {
  let pair: number[];
  do pair = [first, second];
  while (spares.integers > 0 && --spares.integers % SPARE_PERIOD === 0);
  return pair;
}

function doublePair(first: number, second: number): number[] {
  let pair: number[];
  do pair = [first, second];
  while (spares.doubles > 0 && --spares.doubles % SPARE_PERIOD === 0);
  return pair;
}

/** Integers and doubles are put in arrays at different places, because the engine remembers each place's kind. */
export function makeNumbers(words: Int32Array, doubles: Float64Array, first: number, length: number): number[] {
  const end = first + length;
  let cell = first;
  while (cell < end && tagOf(words, cell) === Tag.Int) cell++;
  if (cell === end) {
    if (length === 2) return integerPair(lowOf(words, first), lowOf(words, first + 1));
    const integers = length <= SHORT_ARRAY ? INTEGERS[length].slice() : new Array<number>(length);
    for (let i = 0; i < length; i++) integers[i] = lowOf(words, first + i);
    return integers;
  }
  if (length === 2) return doublePair(numberOf(words, doubles, first), numberOf(words, doubles, first + 1));
  const numbers = length <= SHORT_ARRAY ? DOUBLES[length].slice() : new Array<number>(length);
  for (let i = 0; i < length; i++) numbers[i] = numberOf(words, doubles, first + i);
  return numbers;
}
