// Allocates the arrays of a result. V8 watches each array literal and each `new Array`, and after one large result it
// would make all of that place's arrays in the old generation, which made canada.json three times slower. So arrays
// are made in ways that it does not watch.
import { Tag } from '../engine/layout.js';
import { lowOf, numberOf, tagOf } from './cell.js';
import { SPARE_OBJECTS, SPARE_PERIOD } from './codegen.js';

/** Longer arrays are too few for their kind to matter, and too large to copy together. */
const LONGEST_COPIED = 1 << 20;

/**
 * Makes arrays by copying, so that they are packed as those of `JSON.parse` are. `new Array` would mark them as having
 * holes, and code that meets both kinds gets slower.
 */
class Blanks<T> {
  private readonly model: T[];

  /** The model is doubled until it has 1,024 elements. */
  constructor(model: T[]) {
    this.model = model;
    while (this.model.length < 1024) this.model = this.model.concat(this.model);
  }

  of(length: number): T[] {
    return length <= this.model.length ? this.model.slice(0, length) : this.long(length);
  }

  private long(length: number): T[] {
    if (length > LONGEST_COPIED) return new Array(length);
    const { model } = this;
    return model.slice(0, length % model.length).concat(...Array(Math.floor(length / model.length)).fill(model));
  }
}

const ANY_VALUES = new Blanks<unknown>([null]);
const INTEGERS = new Blanks([0]);
const DOUBLES = new Blanks([0.5]);

export function listOf<T>(...items: T[]): T[] {
  return items;
}

/** An array whose elements are all still to be set. */
export function blankArray(length: number): unknown[] {
  return ANY_VALUES.of(length);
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
    const integers = INTEGERS.of(length);
    for (let i = 0; i < length; i++) integers[i] = lowOf(words, first + i);
    return integers;
  }
  if (length === 2) return doublePair(numberOf(words, doubles, first), numberOf(words, doubles, first + 1));
  const numbers = DOUBLES.of(length);
  for (let i = 0; i < length; i++) numbers[i] = numberOf(words, doubles, first + i);
  return numbers;
}
