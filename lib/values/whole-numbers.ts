// Reads a number of a document as a safe integer or a bigint. It is an error if that would round it.
import type { Document } from './abstract-document.js';
import { readWhole, toBigInt } from './numbers.js';
import { errorAt, outOfRange } from './type-errors.js';

/** The heap that the longest bigint takes. Its text may be as short as `1e9999`. */
const BIGINT_BYTES = 4200;

export function integerAt(document: Document, node: number): number {
  return document.plainInteger(node) ?? integerOf(document, node, document.numberText(node));
}

/** Reads `text` as a safe integer. The text comes from `node`, where the error is placed if it is none. */
export function integerOf(document: Document, node: number, text: string): number {
  if (Number.isSafeInteger(Number(text)) && readWhole(text) !== undefined) return Number(text);
  throw outOfRange(document, node, 'a safe integer', '', text);
}

export function bigintAt(document: Document, node: number): bigint {
  return document.plainBigInt(node) ?? bigintOf(document, node, document.numberText(node));
}

export function bigintOf(document: Document, node: number, text: string): bigint {
  const whole = toBigInt(text, (make) => errorAt(document, node, make));
  if (whole === undefined) throw outOfRange(document, node, 'an integer', '', text);
  document.allowance.count(BIGINT_BYTES);
  return whole;
}
