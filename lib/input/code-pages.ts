// Keeps bad bytes in a multi-byte code page from harming the text after them. The tables are those of `TextDecoder`.
import { Byte, NO_BYTES } from '../engine/bytes.js';

/** Decodes piece by piece. Unless it replaces bad bytes, `write` throws on them, and `end` on a character cut off. */
export interface Decoder {
  write(bytes: Uint8Array): string;
  end(): string;
}

export const REPLACEMENT = '\ufffd';

/** ICU may take a line feed for a part of the bad character before it. This decoder ends each character with its line. */
class LineDecoder implements Decoder {
  private readonly inner: Decoder;

  constructor(inner: Decoder) {
    this.inner = inner;
  }

  write(bytes: Uint8Array): string {
    const { inner } = this;
    const first = bytes.indexOf(Byte.LineFeed);
    if (first < 0) return inner.write(bytes);
    const head = this.line(bytes, 0, first);
    const last = bytes.lastIndexOf(Byte.LineFeed);
    let middle = first === last ? '' : this.line(bytes, first + 1, last);
    if (middle.includes(REPLACEMENT)) {
      middle = '';
      for (let start = first + 1, end = 0; start <= last; start = end + 1) {
        end = bytes.indexOf(Byte.LineFeed, start);
        middle += this.line(bytes, start, end);
      }
    }
    return head + middle + inner.write(bytes.subarray(last + 1));
  }

  end(): string {
    return this.inner.end();
  }

  private line(bytes: Uint8Array, start: number, end: number): string {
    return `${this.inner.write(bytes.subarray(start, end))}${this.inner.end()}\n`;
  }
}

/** Gives the size of the sequence at an offset; or the negative of the bytes there that are bad; or 0 if it needs more. */
type Framing = (bytes: Uint8Array, at: number, left: number) => number;

const within = (byte: number, least: number, most: number): boolean => byte >= least && byte <= most;

/** These follow the WHATWG Encoding standard, for the code pages that have sequences of more than two bytes. */
const gb18030: Framing = (bytes, at, left) => {
  if (!within(bytes[at], 0x81, 0xfe)) return 1;
  if (left === 1) return 0;
  const second = bytes[at + 1];
  if (!within(second, Byte.Zero, Byte.Nine)) return second === 0xff ? -2 : second < 0x40 || second === 0x7f ? -1 : 2;
  if (left > 2 && !within(bytes[at + 2], 0x81, 0xfe)) return -1;
  return left < 4 ? 0 : within(bytes[at + 3], Byte.Zero, Byte.Nine) ? 4 : -1;
};

const eucJp: Framing = (bytes, at, left) => {
  const size = bytes[at] === 0x8f ? 3 : bytes[at] === 0x8e || within(bytes[at], 0xa1, 0xfe) ? 2 : 1;
  for (let trail = 1; trail < size; trail++) {
    if (trail === left) return 0;
    if (!within(bytes[at + trail], 0xa1, 0xfe)) return bytes[at + trail] < 0x80 ? -trail : -trail - 1;
  }
  return size;
};

const iso2022Jp: Framing = (bytes, at, left) => {
  if (bytes[at] !== 0x1b) return 1;
  const rest = String.fromCharCode(...bytes.subarray(at + 1, at + 3));
  return !/^(\([BIJ]?|\$[@B]?)?$/.test(rest) ? -1 : left < 3 ? 0 : 3;
};

const FRAMINGS: Record<string, Framing | undefined> = {
  gb18030,
  gbk: gb18030,
  'euc-jp': eucJp,
  'iso-2022-jp': iso2022Jp,
};

/** Passes on only whole sequences. Node's decoder throws when a short write shows that two bytes before it were bad. */
class FramedDecoder implements Decoder {
  private readonly inner: Decoder;
  private readonly framing: Framing;
  private rest = NO_BYTES;

  constructor(inner: Decoder, framing: Framing) {
    this.inner = inner;
    this.framing = framing;
  }

  write(bytes: Uint8Array): string {
    const all = new Uint8Array(this.rest.length + bytes.length);
    all.set(this.rest);
    all.set(bytes, this.rest.length);
    let text = '';
    let from = 0;
    let at = 0;
    for (let size = 1; at < all.length && size !== 0; at += Math.abs(size)) {
      size = this.framing(all, at, all.length - at);
      if (size >= 0) continue;
      text += this.inner.write(all.subarray(from, at)) + REPLACEMENT;
      from = at - size;
    }
    this.rest = all.slice(at);
    return text + this.inner.write(all.subarray(from, at));
  }

  end(): string {
    const isCutOff = this.rest.length !== 0;
    this.rest = NO_BYTES;
    return this.inner.end() + (isCutOff ? REPLACEMENT : '');
  }
}

/** Wraps a decoder that replaces bad bytes, so that they cannot harm the text after them. */
export function contained(name: string, decoder: Decoder): Decoder {
  const framing = FRAMINGS[name];
  if (framing !== undefined) return new FramedDecoder(decoder, framing);
  return /^(big5|euc-kr|shift_jis)$/.test(name) ? new LineDecoder(decoder) : decoder;
}
