// Exact readings of a number's text.
import { Byte } from '../engine/bytes.js';
import { Limit } from '../engine/layout.js';
import type { ErrorMaker } from '../errors/classes.js';
import { numberTooLong } from '../errors/messages.js';

/** How a number is written: as an integer in the safe range, as a larger one, or otherwise. */
export type NumberType = 'integer' | 'bigint' | 'float';

export function isIntegerText(text: string): boolean {
  return /^-?\d+$/.test(text);
}

export function numberTypeOf(text: string): NumberType {
  if (!isIntegerText(text)) return 'float';
  return Number.isSafeInteger(Number(text)) ? 'integer' : 'bigint';
}

/** A whole number as its sign and significant digits, and the number of zeros after them. */
export interface Whole {
  readonly digits: string;
  readonly zeros: number;
  readonly length: number;
}

/** Splits the text of a whole number, or returns undefined if it is not whole. `1.0` and `1e3` count as whole. */
export function readWhole(text: string): Whole | undefined {
  const parts = /^(-?)(\d+)(?:\.(\d+))?(?:[eE](.+))?$/.exec(text);
  if (parts === null) return undefined;
  const [, sign, integer, fraction = '', exponent = '0'] = parts;
  const all = integer + fraction;
  const first = all.search(/[^0]/);
  if (first < 0) return { digits: `${sign}0`, zeros: 0, length: 1 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  const zeros = integer.length - end + Number(exponent);
  return zeros < 0 ? undefined : { digits: sign + all.slice(first, end), zeros, length: end - first + zeros };
}

/**
 * Reads a number as a bigint, or returns undefined if it is not whole. `place` turns the maker of an error into what is
 * to be thrown.
 */
export function toBigInt(text: string, place: (make: ErrorMaker) => unknown): bigint | undefined {
  const whole = readWhole(text);
  if (whole === undefined) return undefined;
  if (whole.length > Limit.BigIntDigits) throw place(numberTooLong);
  return BigInt(whole.digits + '0'.repeat(whole.zeros));
}

/** Whether a range has more digits in a row than a bigint may. Where there are no long runs, it looks at few bytes. */
export function hasLongDigits(bytes: Uint8Array, start: number, end: number): boolean {
  for (let first = start; first + Limit.BigIntDigits < end; ) {
    let at = first + Limit.BigIntDigits;
    while (at >= first && bytes[at] >= Byte.Zero && bytes[at] <= Byte.Nine) at--;
    if (at < first) return true;
    first = at + 1;
  }
  return false;
}
