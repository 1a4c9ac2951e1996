// Tells at a glance that most projected values fail a filter, so that the evaluator sees only the others. It knows the
// comparisons of a field with a literal, and whether a field exists. Any other part of the filter, and any cell that it
// cannot judge, it takes to come out in the value's favour. It makes filters on the log of the benchmark `ndjson-where`
// 1.2 to 1.5 times as fast.
import { Constant, Tag } from '../../engine/layout.js';
import type { Memory } from '../../engine/memory.js';
import type { Literal, Operator, Query, Test } from '../../query/syntax.js';
import type { SchemaNode } from '../../schema/schema.js';
import { ABSENT } from '../../values/abstract-document.js';
import { auxOf, isLong, lowOf, skipValue, tagOf } from '../../values/cell.js';
import { fieldOf, leadingNames } from './projection.js';

/** How a field stands to a literal. A value that is neither equal to it nor ordered with it is `Unlike`. */
const enum Finding {
  Less,
  Equal,
  More,
  Unlike,
  Absent,
  Unsure,
}

/** The findings with which a comparison holds, and with which a field exists. */
const HOLDS_WITH: Record<Operator | 'exists', readonly Finding[]> = {
  '==': [Finding.Equal],
  '!=': [Finding.Less, Finding.More, Finding.Unlike, Finding.Absent],
  '<': [Finding.Less],
  '<=': [Finding.Less, Finding.Equal],
  '>': [Finding.More],
  '>=': [Finding.More, Finding.Equal],
  exists: [Finding.Less, Finding.Equal, Finding.More, Finding.Unlike],
};

/** One look at a value. */
interface Gate {
  /** The way to the field, as its place in each object. */
  readonly places: readonly number[];
  readonly literal: Literal['value'];
  /** What follows each finding. */
  readonly next: readonly Sieve[];
}

/** Its first gate. Null fails every value, and undefined leaves every value to the evaluator. */
export type Sieve = Gate | null | undefined;

const MIRRORED: Partial<Record<Operator, Operator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** Undefined unless the query has only names, each of which is a field of the projection. */
function placesOf(query: Query, root: SchemaNode): number[] | undefined {
  const places: number[] = [];
  let schema = root;
  for (const name of leadingNames(query)) {
    const place = schema.keys.indexOf(name);
    if (place < 0) return undefined;
    places.push(place);
    schema = schema.children[place];
  }
  return places.length === query.segments.length ? places : undefined;
}

function questionOf(test: Test): [Query, Operator | 'exists', Literal['value']] | undefined {
  if (test.kind === 'query') return [test, 'exists', null];
  if (test.kind !== 'comparison') return undefined;
  const { left, operator, right } = test;
  if (left.kind === 'query' && right.kind === 'literal') return [left, operator, right.value];
  return left.kind === 'literal' && right.kind === 'query'
    ? [right, MIRRORED[operator] ?? operator, left.value]
    : undefined;
}

/** `root` is the schema of the projection. */
export function sieveFor(filter: Test, root: SchemaNode): Sieve {
  /** `isWanted` is the outcome of the part that is in the value's favour. */
  const link = (test: Test, ifTrue: Sieve, ifFalse: Sieve, isWanted: boolean): Sieve => {
    if (test.kind === '!') return link(test.test, ifFalse, ifTrue, !isWanted);
    if (test.kind === '&&') return test.tests.reduceRight((next, part) => link(part, next, ifFalse, isWanted), ifTrue);
    if (test.kind === '||') return test.tests.reduceRight((next, part) => link(part, ifTrue, next, isWanted), ifFalse);
    const ifUnsure = isWanted ? ifTrue : ifFalse;
    const question = questionOf(test);
    const places = question && placesOf(question[0], root);
    if (question === undefined || places === undefined) return ifUnsure;
    const next = new Array<Sieve>(Finding.Unsure + 1).fill(ifFalse).fill(ifUnsure, Finding.Unsure);
    for (const finding of HOLDS_WITH[question[1]]) next[finding] = ifTrue;
    return { places, literal: question[2], next };
  };
  return link(filter, undefined, null, true);
}

const orderOf = (value: number, literal: number): Finding =>
  value < literal ? Finding.Less : value > literal ? Finding.More : Finding.Equal;

/**
 * A place on a tape of projected values. It is no instance of a class, because the engine drops the code for a class
 * whenever none is alive, as between two streams.
 */
export interface Rows {
  readonly memory: Memory;
  readonly narrow: number;
  cell: number;
}

/** Each byte of narrow text is a code point, so the first that differs gives the order. */
function orderOfText({ memory: { bytes, words }, narrow }: Rows, cell: number, literal: string): Finding {
  const start = narrow + (lowOf(words, cell) >>> 0);
  const length = auxOf(words, cell);
  for (let at = 0; at < length && at < literal.length; at++) {
    if (bytes[start + at] !== literal.charCodeAt(at)) return orderOf(bytes[start + at], literal.charCodeAt(at));
  }
  return orderOf(length, literal.length);
}

function findingOf({ places, literal }: Gate, rows: Rows): Finding {
  const { words, doubles } = rows.memory;
  let { cell } = rows;
  for (let step = 0; step < places.length; step++) {
    if (tagOf(words, cell) !== Tag.Custom) return Finding.Unsure;
    cell = fieldOf(words, cell, places[step]);
    if (cell === ABSENT) return Finding.Absent;
  }
  const tag = tagOf(words, cell);
  const low = lowOf(words, cell);
  if (tag <= Tag.Int) {
    return typeof literal === 'number' ? orderOf(tag === Tag.Int ? low : doubles[cell], literal) : Finding.Unlike;
  }
  if (tag === Tag.Constant) {
    return literal === (low === Constant.Null ? null : low === Constant.True) ? Finding.Equal : Finding.Unlike;
  }
  if (tag !== Tag.Narrow || isLong(words, cell)) return Finding.Unsure;
  return typeof literal === 'string' ? orderOfText(rows, cell, literal) : Finding.Unlike;
}

/** Whether the value at the place is sure to fail the filter. */
export function isSiftedOut(sieve: Sieve, rows: Rows): boolean {
  let gate = sieve;
  while (gate !== null && gate !== undefined) gate = gate.next[findingOf(gate, rows)];
  return gate === null;
}

/** Moves past at most so many values that are sure to fail, and returns their number. */
export function passSiftedOut(sieve: Sieve, rows: Rows, most: number): number {
  let count = 0;
  for (; count < most && isSiftedOut(sieve, rows); count++) rows.cell = skipValue(rows.memory.words, rows.cell);
  return count;
}
