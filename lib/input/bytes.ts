import { argumentError } from '../errors.js';

export const enum Byte {
  LineFeed = 0x0a,
  RecordSeparator = 0x1e,
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Minus = 0x2d,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  /** The first byte of a byte-order mark in UTF-8. */
  MarkStart = 0xef,
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function isSpace(byte: number): boolean {
  return byte === Byte.Space || byte === Byte.LineFeed || byte === 0x0d || byte === 0x09;
}

export function isOpener(byte: number): boolean {
  return (byte | 0x20) === Byte.OpenBrace;
}

export function isCloser(byte: number): boolean {
  return (byte | 0x20) === Byte.CloseBrace;
}

/** A view of any kind of bytes, from any realm. `expected` is for the error. */
export function toBytes(input: unknown, name: string, expected: string): Uint8Array {
  if (input instanceof Uint8Array) return input;
  const tag = Object.prototype.toString.call(input);
  const isBuffer = tag === '[object ArrayBuffer]' || tag === '[object SharedArrayBuffer]';
  if (!isBuffer && !ArrayBuffer.isView(input)) throw argumentError(name, expected, input);
  if (tag === '[object Uint8Array]') return input as Uint8Array;
  try {
    if (isBuffer) return new Uint8Array(input as ArrayBuffer);
    const view = input as ArrayBufferView;
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  } catch {
    // Like a detached Uint8Array, other detached buffers have no bytes.
    return NO_BYTES;
  }
}

/**
 * Whether bytes that had `size` of them have been shrunk or detached. Their `length` cannot tell: in Node 20, optimised
 * code that has also met a resizable buffer goes on giving the old one.
 */
export function isCutShort(bytes: Uint8Array, size: number): boolean {
  return size !== 0 && bytes[size - 1] === undefined;
}

/** A Buffer over a range of the same memory. */
export function viewOf(bytes: Uint8Array, start: number, end: number): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start);
}
