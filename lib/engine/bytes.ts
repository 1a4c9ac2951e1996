import { type Bytes, host } from './host.js';

export const enum Byte {
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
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

/** A byte-order mark in UTF-8. */
export const UTF8_MARK: readonly number[] = [Byte.MarkStart, 0xbb, 0xbf];

export function isSpace(byte: number): boolean {
  return byte === Byte.Space || byte === Byte.LineFeed || byte === Byte.CarriageReturn || byte === 0x09;
}

export function isOpener(byte: number): boolean {
  return (byte | 0x20) === Byte.OpenBrace;
}

export function isCloser(byte: number): boolean {
  return (byte | 0x20) === Byte.CloseBrace;
}

/** The most bytes that a string of so many UTF-16 units takes in JSON, with its quotes and all as escapes. */
export const longestSpelling = (units: number): number => 6 * units + 2;

/**
 * Whether bytes that had `size` of them have been shrunk or detached. Their `length` cannot tell: in Node 20, optimised
 * code that has also met a resizable buffer goes on giving the old one.
 */
export function isCutShort(bytes: Uint8Array, size: number): boolean {
  return size !== 0 && bytes[size - 1] === undefined;
}

/** A view of a range of the same memory. */
export function viewOf(bytes: Uint8Array, start: number, end: number): Bytes {
  return host.view(bytes.buffer, bytes.byteOffset + start, end - start);
}

/** A range of UTF-8 as a string. */
export function textOf(bytes: Uint8Array, start: number, end: number): string {
  return host.decodeUtf8(viewOf(bytes, start, end));
}

/** Copies bytes. A small copy may share a pool, so its buffer cannot be transferred. */
export function copyOf(bytes: Uint8Array): Bytes {
  const copy = host.allocatePooled(bytes.length);
  copy.set(bytes);
  return copy;
}

export function copyRange(bytes: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end > start) target.set(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start), at);
}

export function concat(pieces: readonly Uint8Array[]): Bytes {
  const whole = host.allocatePooled(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** 64 bits, from a small Feistel network. Each step can be undone, so no difference is lost by itself. */
export function hashOf(bytes: Uint8Array): [number, number] {
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length; at++) {
    let mixed = Math.imul(low ^ bytes[at], 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    const next = high ^ mixed ^ (mixed >>> 16);
    high = low + 0x9e3779b9;
    low = next;
  }
  return [low, high];
}
