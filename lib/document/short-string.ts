import { Byte } from '../engine/bytes.js';

/** From about this length on, a call into the addon is quicker. */
const LONGEST = 20;

/** For each length, an array that holds the arguments of `String.fromCharCode`. */
const codesByLength: number[][] = [];

/** The string whose quotes are at `open` and `close` if it is short and plain ASCII, and otherwise undefined. */
export function readShortString(bytes: Uint8Array, open: number, close: number): string | undefined {
  const length = close - open - 1;
  if (!(length >= 0 && length <= LONGEST)) return undefined;
  while (codesByLength.length <= length) codesByLength.push(Array.from(codesByLength, () => 0));
  const codes = codesByLength[length];
  for (let i = 0; i < length; i++) {
    const byte = bytes[open + 1 + i];
    if (!(byte >= Byte.Space && byte < 0x80) || byte === Byte.Backslash) return undefined;
    codes[i] = byte;
  }
  return String.fromCharCode.apply(null, codes);
}
