// Reads the commonest numbers from their bytes, since a call into the core would take several times as long. Each
// function gives undefined for any other text, whether or not that is a number.
import { Byte, isCloser, isSpace } from '../engine/bytes.js';

/** So many digits are exact in a double. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

function endsAtom(byte: number): boolean {
  return byte === Byte.Comma || isCloser(byte) || isSpace(byte);
}

/**
 * A number of up to 15 digits without an exponent and, unless `mayHaveFraction`, without a fraction. Its digits and the
 * power of ten are both exact, so one division rounds rightly (William Clinger, 1990).
 */
export function readShortNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  mayHaveFraction: boolean,
): number | undefined {
  const first = bytes[start] === Byte.Minus ? start + 1 : start;
  const stop = Math.min(end, first + EXACT_DIGITS);
  let value = 0;
  let dot = -1;
  let at = first;
  for (; at < stop; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (digit === Byte.Dot - Byte.Zero && dot < 0 && mayHaveFraction) dot = at;
    else break;
  }
  const integerEnd = dot < 0 ? at : dot;
  if (integerEnd === first || dot === at - 1 || (at < end && !endsAtom(bytes[at]))) return undefined;
  if (bytes[first] === Byte.Zero && integerEnd > first + 1) return undefined;
  if (dot >= 0) value /= POWERS_OF_TEN[at - dot - 1];
  return first === start ? value : -value;
}

/** Every number of so many digits fits in 64 bits. */
const WORD_DIGITS = 19;
const word = new BigUint64Array(1);
const halves = new Uint32Array(word.buffer);

/** An integer of up to 19 digits. It is put together in the halves of a 64-bit word, so that only one bigint is made. */
export function readShortBigInt(bytes: Uint8Array, start: number, end: number): bigint | undefined {
  const first = bytes[start] === Byte.Minus ? start + 1 : start;
  const stop = Math.min(end, first + WORD_DIGITS);
  // The exact value modulo 2^32, and the value to within a few thousand, which is near enough to give the high half.
  let low = 0;
  let rough = 0;
  let at = first;
  for (; at < stop; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (!(digit >= 0 && digit <= 9)) break;
    low = (Math.imul(low, 10) + digit) | 0;
    rough = rough * 10 + digit;
  }
  if (at === first || (at < end && !endsAtom(bytes[at])) || (bytes[first] === Byte.Zero && at > first + 1)) {
    return undefined;
  }
  halves[0] = low;
  halves[1] = (rough - (low >>> 0)) / 2 ** 32 + 0.5;
  return first === start ? word[0] : -word[0];
}
