// JSON Pointer, RFC 6901.

import { argumentError, JsonSyntaxError, quote } from '../errors/classes.js';
import { TextSink } from '../input/text-sink.js';
import { reserve } from '../limits/allowance.js';
import { LOOK_BYTES } from '../limits/room.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { escapePointerToken } from '../values/pointers.js';
import { indexOfKey } from '../values/properties.js';
import { noSuchElement, noSuchField, wrongType } from '../values/type-errors.js';
import { cacheByText } from './text-cache.js';

/** Counts the steps and the escapes of a pointer. */
function countMarks(pointer: string): number {
  let count = 0;
  for (let at = 0; at < pointer.length; at++) if (pointer[at] === '/' || pointer[at] === '~') count++;
  return count;
}

const parseText = cacheByText(256, (pointer): readonly string[] => {
  const hasEscapes = pointer.includes('~');
  // A pattern takes long to compile, and most pointers need none.
  const offset = pointer !== '' && pointer[0] !== '/' ? 0 : hasEscapes ? pointer.search(/~(?![01])/) : -1;
  if (offset >= 0) {
    const rule = offset === 0 ? "it must be empty or begin with '/'" : "'~' must be followed by 0 or 1";
    throw new JsonSyntaxError('INVALID_PATH', `The JSON Pointer ${quote(pointer)} is not valid: ${rule}`, { offset });
  }
  // The pointers of a JSON Patch are input.
  if (64 * pointer.length > LOOK_BYTES) reserve(2 * pointer.length + 64 * countMarks(pointer));
  const steps = pointer.split('/').slice(1);
  return hasEscapes ? steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~')) : steps;
});

/** The keys and indexes of a pointer, unescaped. */
export function parsePointer(pointer: unknown): readonly string[] {
  if (typeof pointer !== 'string') throw argumentError('the pointer', 'a string', pointer);
  return parseText(pointer);
}

/** The pointer that has these keys and indexes as its steps. */
export function pointerOf(steps: readonly (string | number)[]): string {
  const pointer = new TextSink();
  for (const step of steps) {
    pointer.add('/');
    pointer.add(escapePointerToken(step));
  }
  return pointer.text();
}

/** The array index that a step stands for, if any. */
export function indexOfStep(step: string): number | undefined {
  const index = indexOfKey(step);
  if (index >= 0) return index;
  // No array is this long, but the step is still an index.
  return step.length >= 10 && /^[1-9]\d*$/.test(step) ? Number(step) : undefined;
}

function absence(document: Document, node: number, step: string | number): unknown {
  const type = document.type(node);
  if (type === 'object') return noSuchField(document, node, step as string);
  return type === 'array' ? noSuchElement(document, node, step) : wrongType(document, node, 'an object or an array');
}

/** Follows the steps from a node. Where one leads nowhere, it throws or returns `ABSENT`. */
export function follow(
  document: Document,
  from: number,
  steps: readonly string[],
  ifMissing: 'throw' | 'absent',
): number {
  let node = from;
  for (const step of steps) {
    let child = document.member(node, step);
    if (child === ABSENT) {
      const type = document.type(node);
      const index = type === 'array' ? indexOfStep(step) : undefined;
      if (index !== undefined) child = document.element(node, index);
      if (child === ABSENT && ifMissing === 'absent') return ABSENT;
      if (child === ABSENT) throw absence(document, node, index ?? step);
    }
    node = child;
  }
  return node;
}
