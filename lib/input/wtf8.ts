// WTF-8 is UTF-8 in which a lone surrogate takes three bytes. It carries any JavaScript string through the core.
import { addon } from '../bridge/addon.js';
import { tooLargeForEngine } from '../errors.js';

export function decodeWtf8(bytes: Buffer): string {
  try {
    if (addon.isUtf8(bytes)) return bytes.toString();
    let text = '';
    let from = 0;
    for (let at = bytes.indexOf(0xed); at >= 0; at = bytes.indexOf(0xed, at + 1)) {
      if (bytes[at + 1] < 0xa0) continue;
      const unit = 0xd000 | ((bytes[at + 1] & 63) << 6) | (bytes[at + 2] & 63);
      text += bytes.toString('utf8', from, at) + String.fromCharCode(unit);
      from = at + 3;
    }
    return text + bytes.toString('utf8', from);
  } catch {
    throw tooLargeForEngine('a string');
  }
}

/** JSON in WTF-8 as JSON in UTF-8: the same bytes, or a copy with the lone surrogates escaped. */
export function toUtf8Json(bytes: Buffer): Buffer {
  if (addon.isUtf8(bytes)) return bytes;
  return Buffer.from(decodeWtf8(bytes).replace(/\p{Surrogate}/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`));
}
