// Turns the values of a draft into bytes.
import { Byte, copyRange } from '../../engine/bytes.js';
import { type Bytes, host } from '../../engine/host.js';
import { piecesOf } from '../../engine/steps.js';
import { quote } from '../../errors/classes.js';
import { createDecoder, unitWidth } from '../../input/decoders.js';
import { decodeWtf8, toUtf8Json } from '../../input/wtf8.js';
import { Container, type Value } from './container.js';
import type { Gap } from './gaps.js';
import { forEachPiece } from './sequence.js';
import { putByteString } from './text.js';

/** Writes the parts one by one, since joining them would copy a long one. */
function putGap(gap: Gap, output: Uint8Array, start: number): number {
  let at = putByteString(gap.lead, output, start);
  at = putByteString(gap.comma, output, at);
  at = putByteString(gap.tail, output, at);
  at = putByteString(gap.noteSpace, output, at);
  at = putByteString(gap.notes, output, at);
  at = putByteString(gap.space, output, at);
  return putByteString(gap.heading ?? '', output, at);
}

/** Writes the `root.size` bytes of a value, without recursion. */
export function writeValue(root: Value, output: Uint8Array, start: number): void {
  const pending: { value: Value; at: number }[] = [{ value: root, at: start }];
  // Copies share their containers, and each is put together only once. All of one is written before the next is begun.
  const written = new Map<Container, number>();
  for (let task = pending.pop(); task !== undefined; task = pending.pop()) {
    const { value } = task;
    let { at } = task;
    if (!(value instanceof Container)) {
      copyRange(value.text.bytes, value.start, value.start + value.size, output, at);
      continue;
    }
    const earlier = written.get(value);
    if (earlier !== undefined) {
      output.copyWithin(at, earlier, earlier + value.size);
      continue;
    }
    written.set(value, at);
    output[at++] = value.isObject ? Byte.OpenBrace : Byte.OpenBracket;
    forEachPiece(value.pieces, (piece) => {
      if ('value' in piece) {
        const keyEnd = putByteString(piece.name.key, output, putGap(piece.gap, output, at));
        const valueStart = putByteString(piece.name.colon, output, keyEnd);
        pending.push({ value: piece.value, at: valueStart });
      } else {
        copyRange(value.excerpt.text.bytes, piece.start, piece.start + piece.size, output, at);
      }
      at += piece.size;
    });
    output[putGap(value.lastGap, output, at)] = value.isObject ? Byte.CloseBrace : Byte.CloseBracket;
  }
}

/** Gives the code units, of `width` bytes each, that an encoding has for some text. */
type UnitWriter = (text: string, put: (unit: number) => void) => void;

const writeUtf16: UnitWriter = (text, put) => {
  for (let i = 0; i < text.length; i++) put(text.charCodeAt(i));
};

const writeUtf32: UnitWriter = (text, put) => {
  for (const character of text) put(character.codePointAt(0) as number);
};

/**
 * Makes the writer for a code page of single bytes. A character that the code page lacks can only be in a new string,
 * so it is escaped.
 */
function codePageWriter(encoding: string): UnitWriter {
  const characters = createDecoder(encoding, 'replace').write(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const bytes = new Map(Array.from(characters, (character, byte) => [character, byte]));
  bytes.delete('\ufffd');
  return (text, put) => {
    for (let i = 0; i < text.length; i++) {
      const byte = bytes.get(text[i]);
      if (byte !== undefined) put(byte);
      else writeUtf16(`\\u${text.charCodeAt(i).toString(16).padStart(4, '0')}`, put);
    }
  };
}

/** Turns JSON in WTF-8 into JSON in the encoding that the input came in. */
export function encodeAs(wtf8: Bytes, encoding: string): Bytes {
  if (encoding === 'utf-8') return toUtf8Json(wtf8);
  if (/^(gb|big5|euc|shift|iso-2022)/.test(encoding)) {
    throw new TypeError(`Cannot write bytes in ${quote(encoding)}. Call toString(), and encode that`);
  }
  const width = unitWidth(encoding);
  const write = width === 2 ? writeUtf16 : width === 4 ? writeUtf32 : codePageWriter(encoding);
  const writeAll = (put: (unit: number) => void): void => {
    for (const piece of piecesOf(wtf8)) write(decodeWtf8(piece), put);
  };
  let count = 0;
  writeAll(() => count++);
  const output = host.allocate(count * width);
  const flip = encoding.endsWith('be') ? width - 1 : 0;
  let at = 0;
  writeAll((unit) => {
    for (let byte = 0; byte < width; byte++) output[at + (byte ^ flip)] = unit >> (8 * byte);
    at += width;
  });
  return output;
}
