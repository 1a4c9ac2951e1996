// The one place where code is generated. Nothing depends on it: where it is forbidden, plain loops do the work.
import { lazily } from '../engine/host.js';

/** An object of a schema gets its own function after this many. Set by the cold runs of the benchmark. */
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

/**
 * V8 watches the first objects of each literal. If nearly all of them survive, as in one large or long-lived result, it
 * makes that literal's objects in the old generation from then on, which slows every small document. So among the first
 * objects, one in every `SPARE_PERIOD` is a spare that dies at once.
 */
export const SPARE_OBJECTS = 32_768;
/** V8 decides for the old generation when 85% survive. */
export const SPARE_PERIOD = 6;

/** Statements that make an object with these fields in `o`, for `generateFunction`. */
export function allocation(fields: string): string {
  return `let o;do o={${fields}};while(s>0&&--s%${SPARE_PERIOD}===0);`;
}

/** A function whose body may have one `allocation`. */
export function generateFunction<T>(parameters: string, body: string, data?: unknown): T | undefined {
  return generate<T>(`function(${parameters}){${body}}`, data);
}

/** Evaluates a function expression, which sees `data`. Returns undefined where code generation is forbidden. */
function generate<T>(expression: string, data?: unknown): T | undefined {
  if (!isAllowed()) return undefined;
  try {
    // The parentheses have the engine compile it at once, and not read it a second time at the first call.
    return new Function('data', `'use strict';var s=${SPARE_OBJECTS};return(${expression})`)(data) as T;
  } catch {
    // The stack is full.
    return undefined;
  }
}
