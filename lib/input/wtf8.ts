// WTF-8 is UTF-8 in which a lone surrogate takes three bytes. It carries any JavaScript string through the core.
import { addon } from '../bridge/addon.js';
import { allocate } from '../bridge/memory.js';
import { tooLargeForEngine } from '../errors.js';

/** The position of the next lone surrogate, or -1. */
function findSurrogate(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && (bytes[at] !== 0xed || bytes[at + 1] < 0xa0)) at++;
  return at + 3 <= bytes.length ? at : -1;
}

function surrogateAt(bytes: Buffer, at: number): number {
  return 0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63);
}

/** Long text is decoded in pieces, since Node refuses more bytes at once than a string may have characters. */
const PIECE_BYTES = 1 << 24;

function decodePiece(bytes: Buffer): string {
  if (addon.isUtf8(bytes)) return bytes.toString();
  const parts: string[] = [];
  let from = 0;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, from)) {
    parts.push(bytes.toString('utf8', from, at) + String.fromCharCode(surrogateAt(bytes, at)));
    from = at + 3;
  }
  return parts.join('') + bytes.toString('utf8', from);
}

export function decodeWtf8(bytes: Buffer): string {
  if (bytes.length <= PIECE_BYTES) return decodePiece(bytes);
  let text = '';
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + PIECE_BYTES;
    for (let tails = 0; tails < 3 && (bytes[end] & 0xc0) === 0x80; tails++) end++;
    const piece = decodePiece(bytes.subarray(start, end));
    try {
      text += piece;
    } catch {
      throw tooLargeForEngine('a string');
    }
  }
  return text;
}

/** JSON in WTF-8 as JSON in UTF-8: the same bytes, or a copy with the lone surrogates escaped. */
export function toUtf8Json(bytes: Buffer): Buffer {
  if (addon.isUtf8(bytes)) return bytes;
  let size = bytes.length;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, at + 3)) size += 3;
  const escaped = allocate(size);
  let from = 0;
  let written = 0;
  for (let at = findSurrogate(bytes, 0); at >= 0; at = findSurrogate(bytes, from)) {
    written += bytes.copy(escaped, written, from, at);
    written += escaped.write(`\\u${surrogateAt(bytes, at).toString(16)}`, written, 6, 'latin1');
    from = at + 3;
  }
  bytes.copy(escaped, written, from);
  return escaped;
}
