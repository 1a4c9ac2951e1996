// The values of filters, and how they compare: RFC 9535, sections 2.3.5.2.2 and 2.4.4.

import { Flag } from '../engine/layout.js';
import { ELEMENTS } from '../limits/engine.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { bigintAt } from '../values/whole-numbers.js';
import type { Operator } from './syntax.js';

/** An array or an object stays in the document. */
interface Container {
  readonly node: number;
}

/** `undefined` is what the RFC calls Nothing. */
export type Comparable = string | number | bigint | boolean | null | undefined | Container;

export function hasBigInts(document: Document): boolean {
  return (document.settings.flags & Flag.BigInts) !== 0;
}

export function comparableAt(document: Document, node: number): Comparable {
  if (node === ABSENT) return undefined;
  switch (document.type(node)) {
    case 'string':
      return document.string(node);
    case 'number':
      return hasBigInts(document) && document.numberType(node) === 'bigint'
        ? bigintAt(document, node)
        : document.number(node);
    case 'boolean':
    case 'null':
      return document.literal(node);
    default:
      return { node };
  }
}

function isContainer(value: Comparable): value is Container {
  return typeof value === 'object' && value !== null;
}

function isNumeric(value: Comparable): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function lengthOf(document: Document, value: Comparable): number | undefined {
  if (isContainer(value)) {
    return document.type(value.node) === 'array' ? document.length(value.node) : document.members(value.node).size;
  }
  if (typeof value !== 'string') return undefined;
  let length = 0;
  for (let at = 0; at < value.length; length++) at += (value.codePointAt(at) as number) > 0xffff ? 2 : 1;
  return length;
}

/** Returns the children of two containers side by side, or undefined if their types, sizes or keys differ. */
function pairChildren(document: Document, left: number, right: number): ArrayLike<number>[] | undefined {
  const type = document.type(left);
  if (type !== document.type(right)) return undefined;
  if (type === 'array') {
    const pair = [document.children(left), document.children(right)];
    return pair[0].length === pair[1].length ? pair : undefined;
  }
  const members = document.members(left);
  const others = document.members(right);
  if (members.size !== others.size) return undefined;
  document.allowance.reserve(32 * members.size);
  const partners = Array.from(members.keys(), (key) => others.get(key) ?? ABSENT);
  return partners.includes(ABSENT) ? undefined : [[...members.values()], partners];
}

function areEqualScalars(left: Comparable, right: Comparable): boolean {
  return left === right || (isNumeric(left) && isNumeric(right) && left <= right && left >= right);
}

function areEqual(document: Document, left: Comparable, right: Comparable): boolean {
  if (!isContainer(left) || !isContainer(right)) return areEqualScalars(left, right);
  const pending: number[] = [];
  pending.push(left.node, right.node);
  while (pending.length > 0) {
    const pair = pairChildren(document, pending.pop() as number, pending.pop() as number);
    if (pair === undefined) return false;
    for (let i = 0; i < pair[0].length; i++) {
      const one = comparableAt(document, pair[0][i]);
      const other = comparableAt(document, pair[1][i]);
      if (isContainer(one) && isContainer(other)) {
        for (const { node } of [one, other]) {
          document.allowance.grow(ELEMENTS, pending.length);
          pending.push(node);
        }
      } else if (!areEqualScalars(one, other)) {
        return false;
      }
    }
  }
  return true;
}

/** Strings are ordered by code point, where `<` would go by UTF-16 unit. */
function isLess(left: Comparable, right: Comparable): boolean {
  if (typeof left !== 'string' || typeof right !== 'string') return isNumeric(left) && isNumeric(right) && left < right;
  let at = 0;
  while (at < left.length && left.codePointAt(at) === right.codePointAt(at)) at++;
  return (left.codePointAt(at) ?? -1) < (right.codePointAt(at) ?? -1);
}

export function compare(document: Document, left: Comparable, operator: Operator, right: Comparable): boolean {
  switch (operator) {
    case '==':
      return areEqual(document, left, right);
    case '!=':
      return !areEqual(document, left, right);
    case '<':
      return isLess(left, right);
    case '>':
      return isLess(right, left);
    case '<=':
      return isLess(left, right) || areEqual(document, left, right);
    default:
      return isLess(right, left) || areEqual(document, left, right);
  }
}
