/** Joins strings (as UTF-8), single bytes and buffers: `bytesOf('"caf', 0xe9, '"')`. */
export function bytesOf(...parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : part)));
}

function utf32le(text) {
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
}

/** Text to bytes in each encoding that is detected. Begin the text with U+FEFF for a byte-order mark. */
export const ENCODERS = {
  'utf-8': (text) => Buffer.from(text),
  'utf-16le': (text) => Buffer.from(text, 'utf16le'),
  'utf-16be': (text) => Buffer.from(text, 'utf16le').swap16(),
  'utf-32le': utf32le,
  'utf-32be': (text) => utf32le(text).swap32(),
};
