// Tells at a glance that most projected values fail a filter, so that the evaluator sees only the others. It knows the
// comparisons of a field with a literal, and whether a field exists. Any other part of the filter, and any cell that it
// cannot judge, it takes to come out in the value's favour. It makes the benchmark `ndjson-where` 1.4 times as fast.
import { Limit, Tag } from '../../engine/layout.js';
import { compare } from '../../query/compare.js';
import type { Literal, Operator, Query, Test } from '../../query/syntax.js';
import { ABSENT } from '../../values/abstract-document.js';
import { auxOf, lowOf, tagOf } from '../../values/cell.js';
import type { SchemaNode } from '../../schema/schema.js';
import { leadingNames, type Projection } from './projection.js';

/** One question about a value, and what to ask after each answer. Null ends the questions: the value has failed. */
interface Gate {
  /** The way to the field, as its place in each object. */
  readonly places: readonly number[];
  /** Without an operator, the question is whether the field exists. */
  readonly operator: Operator | undefined;
  readonly literal: Literal['value'];
  readonly ifTrue: Sieve;
  readonly ifFalse: Sieve;
  readonly ifUnsure: Sieve;
}

/** Its first question. Null fails every value, and undefined leaves every value to the evaluator. */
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

function questionOf(test: Test): [Query, Operator | undefined, Literal['value']] | undefined {
  if (test.kind === 'query') return [test, undefined, null];
  if (test.kind !== 'comparison') return undefined;
  const { left, operator, right } = test;
  if (left.kind === 'query' && right.kind === 'literal') return [left, operator, right.value];
  return left.kind === 'literal' && right.kind === 'query' ? [right, MIRRORED[operator] ?? operator, left.value] : undefined;
}

/** `root` is the schema of the projection. */
export function sieveFor(filter: Test, root: SchemaNode): Sieve {
  /** `isWanted` is the outcome of the part that is in the value's favour. */
  const link = (test: Test, ifTrue: Sieve, ifFalse: Sieve, isWanted: boolean): Sieve => {
    if (test.kind === '!') return link(test.test, ifFalse, ifTrue, !isWanted);
    if (test.kind === '&&') return test.tests.reduceRight((next, part) => link(part, next, ifFalse, isWanted), ifTrue);
    if (test.kind === '||') return test.tests.reduceRight((next, part) => link(part, ifTrue, next, isWanted), ifFalse);
    const [query, operator, literal = null] = questionOf(test) ?? [];
    const places = query && placesOf(query, root);
    const ifUnsure = isWanted ? ifTrue : ifFalse;
    return places === undefined ? ifUnsure : { places, operator, literal, ifTrue, ifFalse, ifUnsure };
  };
  return link(filter, undefined, null, true);
}

function answerOf({ places, operator, literal }: Gate, projection: Projection, root: number): boolean | undefined {
  const { words, tape } = projection;
  let cell = root;
  for (let step = 0; step < places.length && cell !== ABSENT; step++) {
    if (tagOf(words, cell) !== Tag.Custom) return undefined;
    cell = projection.field(cell, places[step]);
  }
  if (operator === undefined) return cell !== ABSENT;
  if (cell === ABSENT) return operator === '!=';
  const tag = tagOf(words, cell);
  if (tag <= Tag.Int) return compare(projection, projection.number(cell), operator, literal);
  if (tag === Tag.Constant) return compare(projection, projection.literal(cell), operator, literal);
  const isEquality = operator === '==' || operator === '!=';
  if (tag !== Tag.Narrow || !isEquality || typeof literal !== 'string' || literal.length >= Limit.Aux) return undefined;
  const { bytes } = tape.memory;
  const start = tape.narrow + (lowOf(words, cell) >>> 0);
  let isEqual = auxOf(words, cell) === literal.length;
  for (let at = 0; isEqual && at < literal.length; at++) isEqual = bytes[start + at] === literal.charCodeAt(at);
  return isEqual === (operator === '==');
}

/** Whether the value at a cell is sure to fail the filter. */
export function isSiftedOut(sieve: Sieve, projection: Projection, cell: number): boolean {
  let gate = sieve;
  while (gate !== null && gate !== undefined) {
    const answer = answerOf(gate, projection, cell);
    gate = answer === undefined ? gate.ifUnsure : answer ? gate.ifTrue : gate.ifFalse;
  }
  return gate === null;
}
