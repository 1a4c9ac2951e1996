// WTF-8 is UTF-8 in which a lone surrogate takes three bytes. It carries any JavaScript string through the core.
import { copyRange, textOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { type Bytes, host } from '../engine/host.js';
import { piecesOf, type Steps } from '../engine/steps.js';
import { tooLargeForEngine } from '../errors/classes.js';

/** The position of the next lone surrogate, or -1. */
function findSurrogate(bytes: Bytes, from: number): number {
  let at = from;
  while (at < bytes.length && (bytes[at] !== 0xed || bytes[at + 1] < 0xa0)) at++;
  return at + 3 <= bytes.length ? at : -1;
}

function surrogateAt(bytes: Bytes, at: number): number {
  return 0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63);
}

/** Long text is decoded in pieces, since Node refuses more bytes at once than a string may have characters. */
const PIECE_BYTES = 1 << 24;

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
  let text = '';
  for (const piece of piecesOf(bytes, PIECE_BYTES)) text = joinText(text, decodePiece(piece));
  return text;
}

export function joinText(text: string, more: string | null): string {
  try {
    if (more !== null) return text + more;
  } catch {
    // The engine's own error says less.
  }
  throw tooLargeForEngine('a string');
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
