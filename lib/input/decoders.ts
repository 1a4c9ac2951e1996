// Recognises and decodes the encodings other than plain UTF-8.
import { Byte, concat, copyOf, NO_BYTES, viewOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { contained, type Decoder, REPLACEMENT } from './code-pages.js';

export interface Encoding {
  /** A canonical `TextDecoder` name, `utf-32le` or `utf-32be`. */
  readonly name: string;
  /** The size of the input's byte-order mark in bytes, or 0 if it has none. */
  readonly mark: number;
}

/**
 * A mark decides, then the `encoding` option, and then the pattern of zero bytes: JSON begins with an ASCII
 * character (RFC 4627, section 3). It reads the first four bytes.
 */
export function detectEncoding(bytes: Uint8Array, stated: string | undefined): Encoding {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return { name: 'utf-8', mark: 3 };
  if (a === 0xff && b === 0xfe)
    return c === 0 && d === 0 ? { name: 'utf-32le', mark: 4 } : { name: 'utf-16le', mark: 2 };
  if (a === 0xfe && b === 0xff) return { name: 'utf-16be', mark: 2 };
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return { name: 'utf-32be', mark: 4 };
  const isAscii = (byte: number): boolean => byte > 0 && byte < 0x80;
  let name = 'utf-8';
  if (isAscii(a) && b === 0) name = c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  else if (a === 0 && isAscii(b)) name = 'utf-16be';
  else if (a === 0 && b === 0 && c === 0 && isAscii(d)) name = 'utf-32be';
  return { name: stated ?? name, mark: 0 };
}

/** The bytes in one code unit of the named encoding. */
export function unitWidth(name: string): number {
  return name.startsWith('utf-16') ? 2 : name.startsWith('utf-32') ? 4 : 1;
}

/** The most of a stream's first bytes that `detectStreamEncoding` reads. */
export const HEAD_BYTES = 1024;

/**
 * Detects the encoding of a stream, which may begin with the zeros that a crash has left. So zeros mean UTF-16 or
 * UTF-32 only if the next character fits too. Returns undefined if it needs more than `head`, which `isAll` rules out.
 */
export function detectStreamEncoding(
  head: Uint8Array,
  stated: string | undefined,
  isAll: boolean,
): Encoding | undefined {
  const isPlain = head.length >= 2 && head[0] !== 0 && head[0] < 0x80 && head[1] !== 0;
  if (!isPlain && head.length < 4 && !isAll) return undefined;
  const encoding = detectEncoding(head, stated);
  const { name, mark } = encoding;
  if (name === 'utf-8' || mark !== 0 || stated !== undefined) return encoding;
  const width = unitWidth(name);
  if (head.length < 2 * width && !isAll) return undefined;
  const utf8 = { name: 'utf-8', mark: 0 };
  if (head.length < 2 * width) return head.length === width ? encoding : utf8;
  const bytes = viewOf(head, 0, Math.min(head.length, HEAD_BYTES));
  const unit = (at: number): number => {
    const digits = Array.from(bytes.subarray(at, at + width));
    return (name.endsWith('be') ? digits : digits.reverse()).reduce((value, digit) => 256 * value + digit);
  };
  const second = unit(width);
  if (second === 0 || second > 0x10ffff) return utf8;
  if (second < 0x100) return encoding;
  if (unit(0) !== Byte.Quote) return utf8;
  // A string may begin with any character. In UTF-16 its closing quote brings another zero.
  if (name !== 'utf-16be' || bytes.includes(0, 1)) return encoding;
  if (head.length < HEAD_BYTES) return isAll ? utf8 : undefined;
  return /"\r?\n/.test(core.latin1(bytes, 2, bytes.length) as string) ? utf8 : encoding;
}

/** Lone surrogates pass through, as they do in a string input. `TextDecoder` would lose them, and has no UTF-32. */
class UnitDecoder implements Decoder {
  private rest = NO_BYTES;
  private highSurrogate = '';
  private readonly width: number;
  private readonly bigEndian: boolean;
  private readonly replace: boolean;

  constructor(name: string, replace: boolean) {
    this.width = unitWidth(name);
    this.bigEndian = name.endsWith('be');
    this.replace = replace;
  }

  write(bytes: Uint8Array): string {
    const all = concat([this.rest, bytes]);
    const size = all.length - (all.length % this.width);
    this.rest = copyOf(all.subarray(size));
    const units = this.width === 2 && !this.bigEndian ? all.subarray(0, size) : this.toUtf16(all, size);
    const text = this.highSurrogate + core.utf16(units, 0, units.length);
    const held = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? 1 : 0;
    this.highSurrogate = text.slice(text.length - held);
    return text.slice(0, text.length - held);
  }

  end(): string {
    if (this.rest.length === 0) return this.highSurrogate;
    return this.highSurrogate + this.invalid();
  }

  private invalid(): string {
    if (this.replace) return REPLACEMENT;
    throw new TypeError('The bytes are not valid in this encoding');
  }

  private toUtf16(bytes: Uint8Array, size: number): Uint8Array {
    const points = new DataView(bytes.buffer, bytes.byteOffset, size);
    const units = new Uint16Array(size / 2);
    let count = 0;
    for (let at = 0; at < size; at += this.width) {
      const point = this.width === 2 ? points.getUint16(at, !this.bigEndian) : points.getUint32(at, !this.bigEndian);
      if (point > 0x10ffff) {
        units[count++] = this.invalid().charCodeAt(0);
      } else if (point > 0xffff) {
        units[count++] = 0xd7c0 + (point >> 10);
        units[count++] = 0xdc00 | (point & 0x3ff);
      } else {
        units[count++] = point;
      }
    }
    return new Uint8Array(units.buffer, 0, 2 * count);
  }
}

/** Makes a decoder for the named encoding. Its input must come without the byte-order mark. */
export function createDecoder(name: string, badBytes: 'replace' | 'throw'): Decoder {
  const replace = badBytes === 'replace';
  if (/^utf-(16|32)/.test(name)) return new UnitDecoder(name, replace);
  const decoder = new TextDecoder(name, { fatal: !replace, ignoreBOM: true });
  // `stream` also avoids a shortcut in some versions of Node that reads windows-1252 as Latin-1.
  // The copy is for shared memory, which some of them refuse.
  const plain: Decoder = {
    write: (bytes) => decoder.decode(new Uint8Array(bytes), { stream: true }),
    end: () => decoder.decode(),
  };
  return replace ? contained(name, plain) : plain;
}
