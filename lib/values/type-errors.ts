// The errors for a node that is not what a read or a schema expected. They are `unknown` because they may be `Unplaced`.
import { finish } from '../engine/steps.js';
import {
  describePlace,
  type ErrorMaker,
  type JsonError,
  JsonTypeError,
  quote,
  type TypeCode,
} from '../errors/classes.js';
import { describeMissingElement, describeMissingField } from '../errors/messages.js';
import type { Document, JsonType } from './abstract-document.js';
import { escapePointerToken, locate } from './pointers.js';

/** An error about a node whose place is still to be found, which may take a pass over the whole input. */
export class Unplaced {
  readonly node: number;
  readonly make: ErrorMaker;

  constructor(node: number, make: ErrorMaker) {
    this.node = node;
    this.make = make;
  }
}

export function withArticle(type: JsonType): string {
  return type === 'null' ? type : type === 'object' || type === 'array' ? `an ${type}` : `a ${type}`;
}

function shortened(numberText: string): string {
  return numberText.length > 40 ? `${numberText.slice(0, 40)}...` : numberText;
}

export function errorAt(document: Document, node: number, make: ErrorMaker): JsonError | Unplaced {
  return document.defersErrors ? new Unplaced(node, make) : make(finish(locate(document, node)));
}

/**
 * Makes a `JsonTypeError` at a node. `step` is the key or index under the node that the error is about, and `advice`
 * says what to do about it.
 */
export function typeError(
  document: Document,
  code: TypeCode,
  message: string,
  node: number,
  more?: { step?: string | number; advice?: string },
): unknown {
  return errorAt(document, node, (place) => {
    const pointer = more?.step === undefined ? place.pointer : `${place.pointer}/${escapePointerToken(more.step)}`;
    const advice = more?.advice ? `. ${more.advice}` : '';
    return new JsonTypeError(code, message + describePlace(place) + advice, { ...place, pointer });
  });
}

export function wrongType(document: Document, node: number, expected: string): unknown {
  const type = document.type(node);
  // A value that is not JSON at all is a syntax error first.
  if (type === 'number') document.number(node);
  if (type === 'boolean' || type === 'null') document.literal(node);
  return typeError(document, 'WRONG_TYPE', `Expected ${expected} but found ${withArticle(type)}`, node);
}

/** Throws `WRONG_TYPE` unless the node has this type. */
export function expectType(document: Document, node: number, type: JsonType): void {
  if (document.type(node) !== type) throw wrongType(document, node, withArticle(type));
}

export function outOfRange(document: Document, node: number, expected: string, advice: string, text: string): unknown {
  return typeError(document, 'NUMBER_OUT_OF_RANGE', `Expected ${expected} but found ${shortened(text)}`, node, {
    advice,
  });
}

/** Makes the error for a value that has the right type, and still is not what was expected. */
export function invalidValue(document: Document, node: number, expected: string): unknown {
  const type = document.type(node);
  let found = withArticle(type);
  if (type === 'string') found = quote(document.string(node));
  else if (type === 'number') found = shortened(document.numberText(node));
  else if (type === 'boolean') found = String(document.literal(node));
  else if (type !== 'null') found = `another ${type}`;
  return typeError(document, 'INVALID_VALUE', `Expected ${expected} but found ${found}`, node);
}

export function noSuchField(document: Document, object: number, key: string): unknown {
  return typeError(document, 'NO_SUCH_FIELD', describeMissingField(key), object, { step: key });
}

export function noSuchElement(document: Document, array: number, index: string | number): unknown {
  const message = describeMissingElement(index, document.length(array));
  return typeError(document, 'INDEX_OUT_OF_BOUNDS', message, array, { step: index });
}
