// WTF-8 is UTF-8 in which a lone surrogate takes three bytes. It carries any JavaScript string through the core.
import { copyRange, textOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { type Bytes, host } from '../engine/host.js';
import { piecesOf, type Steps } from '../engine/steps.js';
import { countText, NOTHING } from '../errors/positions.js';
import { Allowance, reserve } from '../limits/allowance.js';
import { joinText } from '../limits/engine.js';

/** The position of the next lone surrogate, or -1. */
function findSurrogate(bytes: Bytes, from: number): number {
  let at = from;
  while (at < bytes.length && (bytes[at] !== 0xed || bytes[at + 1] < 0xa0)) at++;
  return at + 3 <= bytes.length ? at : -1;
}

function surrogateAt(bytes: Bytes, at: number): number {
  return 0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63);
}

/** Text of up to this size is too short to fill the heap, even as a list of its lone surrogates. */
const PIECE_BYTES = 1 << 18;
/** Node refuses more bytes at once than a string may have characters. */
const MOST_AT_ONCE = 2 ** 29 - 24;

export function* isAllUtf8(bytes: Uint8Array): Steps<boolean> {
  for (const piece of piecesOf(bytes)) {
    if (!core.isUtf8(piece)) return false;
    yield;
  }
  return true;
}

function decodePiece(bytes: Bytes): string {
  if (core.isUtf8(bytes)) return host.decodeUtf8(bytes);
  const parts: string[] = [];
  let from = 0;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, from)) {
    parts.push(textOf(bytes, from, at) + String.fromCharCode(surrogateAt(bytes, at)));
    from = at + 3;
  }
  return parts.join('') + textOf(bytes, from, bytes.length);
}

export function decodeWtf8(bytes: Bytes): string {
  if (bytes.length <= PIECE_BYTES) return decodePiece(bytes);
  if (bytes.length <= MOST_AT_ONCE && core.isUtf8(bytes)) {
    const { units } = countText(bytes, 0, bytes.length, NOTHING);
    reserve(units === bytes.length ? units : 2 * units);
    return host.decodeUtf8(bytes);
  }
  const allowance = new Allowance();
  let text = '';
  for (const piece of piecesOf(bytes, PIECE_BYTES)) text = allowance.join(text, decodePiece(piece), 2);
  return text;
}

/** Bytes as a string with one character for each. There has to be room for one more copy, which its users may make. */
export function byteString(bytes: Uint8Array, start = 0, end = bytes.length): string {
  reserve(2 * (end - start));
  return start === end ? '' : joinText('', core.latin1(bytes, start, end));
}

/** Turns JSON in WTF-8 into JSON in UTF-8. Returns the same bytes, or a copy with the lone surrogates escaped. */
export function toUtf8Json(bytes: Bytes): Bytes {
  if (core.isUtf8(bytes)) return bytes;
  let size = bytes.length;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, at + 3)) size += 3;
  const escaped = host.allocate(size);
  let from = 0;
  let written = 0;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, from)) {
    copyRange(bytes, from, at, escaped, written);
    written += at - from;
    for (const letter of `\\u${surrogateAt(bytes, at).toString(16)}`) escaped[written++] = letter.charCodeAt(0);
    from = at + 3;
  }
  copyRange(bytes, from, bytes.length, escaped, written);
  return escaped;
}
