// The one place where code is generated. Nothing depends on it: where it is forbidden, plain loops do the work.
import { lazily } from '../engine/host.js';

/** An object of a shape or a schema gets its own function after this many. Set by the cold runs of the benchmark. */
export const HOT_USES = 32;

/** Users' text enters code only here, as an escaped string. */
export function stringLiteral(text: string): string {
  return JSON.stringify(text);
}

/** A key for an object literal. */
export function keyLiteral(key: string): string {
  // Without the brackets, this key would set the prototype.
  return key === '__proto__' ? '["__proto__"]' : stringLiteral(key);
}

const isAllowed = lazily(() => {
  try {
    return new Function('return true')() as boolean;
  } catch (error) {
    // A full stack is no reason to stop trying.
    if (error instanceof RangeError) throw error;
    return false;
  }
});

/** Evaluates a function expression, which sees `data`. Returns undefined where code generation is forbidden. */
export function generate<T>(expression: string, data?: unknown): T | undefined {
  if (!isAllowed()) return undefined;
  try {
    // The parentheses have the engine compile it at once, and not read it a second time at the first call.
    return new Function('data', `'use strict';return(${expression})`)(data) as T;
  } catch {
    // The stack is full.
    return undefined;
  }
}
