import { Byte } from '../engine/bytes.js';

const LONGEST = 16;
const { fromCharCode } = String;

/**
 * The string whose quotes are at `open` and `close` if it is short and plain ASCII, and otherwise undefined. A call into
 * the addon would take two or three times as long.
 */
export function readShortString(bytes: Uint8Array, open: number, close: number): string | undefined {
  const at = open + 1;
  const length = close - at;
  if (length > LONGEST || length < 0 || at + LONGEST > bytes.length) return undefined;
  for (let place = at; place < close; place++) {
    const byte = bytes[place];
    if (byte < Byte.Space || byte >= 0x80 || byte === Byte.Backslash) return undefined;
  }
  const b = bytes;
  // biome-ignore format: eight a line
  const text = length <= 8
    ? fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7])
    : fromCharCode(
        b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7],
        b[at + 8], b[at + 9], b[at + 10], b[at + 11], b[at + 12], b[at + 13], b[at + 14], b[at + 15],
      );
  return text.slice(0, length);
}
