// Turns whatever the user gave into UTF-8.
import { addon } from '../bridge/addon.js';
import { Flag } from '../bridge/layout.js';
import { allocate, type Space, slab } from '../bridge/memory.js';
import { describePlace, type ErrorDetails, JsonLimitError, JsonSyntaxError, outOfMemory } from '../errors.js';
import { toBytes } from './bytes.js';
import { createDecoder, type Decoder, detectEncoding, type Encoding, offsetOfUnit } from './decoders.js';
import { MAX_BYTES, type Settings } from './options.js';
import { FROM_BYTES, type Origin, placeAt, Source } from './source.js';

const FROM_STRING: Origin = (before) => placeAt(before.units, before);
const FROM_MARKED_STRING: Origin = (before) => placeAt(before.units + 1, before);
const FROM_MARKED_BYTES: Origin = (before) => placeAt(before.bytes + 3, before);

export function checkSize(size: number, maxBytes: number): void {
  if (size > maxBytes) throw new JsonLimitError('CAPACITY', `The input is larger than maxBytes, which is ${maxBytes}`);
}

/** `space` receives the bytes of a string. */
export function readInput(input: unknown, settings: Settings, space: Space): Source {
  if (typeof input === 'string') return readString(input, settings, space);
  const bytes = toBytes(input, 'the input', 'a string, a Buffer, an ArrayBufferView or an ArrayBuffer');
  const size = bytes.length;
  checkSize(size, settings.maxBytes);
  const plain = size < 2 || (bytes[0] !== 0 && bytes[0] < 0x80 && bytes[1] !== 0);
  if (plain && settings.encoding === undefined && !settings.replaceInvalid) {
    return new Source(bytes, 0, size, settings.flags, FROM_BYTES);
  }
  const encoding = detectEncoding(bytes, settings.encoding);
  if (encoding.name !== 'utf-8' || (settings.replaceInvalid && !addon.isUtf8(bytes))) {
    return transcode(bytes, encoding, settings);
  }
  return new Source(bytes, encoding.mark, size, settings.flags, encoding.mark === 0 ? FROM_BYTES : FROM_MARKED_BYTES);
}

function readString(text: string, settings: Settings, space: Space): Source {
  checkSize(text.length, settings.maxBytes);
  space.offer(Math.min(text.length + (text.length >> 2), settings.maxBytes) + 128);
  const { memory, at } = space;
  const size = addon.encode(text, memory.bytes, at);
  if (size < 0) throw outOfMemory();
  if (size > settings.maxBytes) addon.discard();
  checkSize(size, settings.maxBytes);
  const kept = space.keep(size);
  const start = kept === memory ? at : 0;
  const flags = settings.flags | Flag.TrustUtf8;
  return text.charCodeAt(0) === 0xfeff
    ? new Source(kept.bytes, start + 3, start + size, flags, FROM_MARKED_STRING)
    : new Source(kept.bytes, start, start + size, flags, FROM_STRING);
}

/** A string as WTF-8, in memory that nothing overwrites. */
export function encodeText(text: string): Uint8Array {
  slab.offer(text.length + 128);
  const { memory, at } = slab;
  const size = addon.encode(text, memory.bytes, at);
  if (size < 0) throw outOfMemory();
  const kept = slab.keep(size);
  return kept === memory ? kept.bytes.subarray(at, at + size) : kept.bytes.subarray(0, size);
}

/** Decoding goes in pieces, since the whole text may be longer than a string can be. */
const PIECE_BYTES = 1 << 20;

function transcode(input: Uint8Array, { name, mark }: Encoding, settings: Settings): Source {
  const bytes = input.subarray(mark);
  const makeDecoder = (): Decoder => createDecoder(name, settings.replaceInvalid);
  const decoder = makeDecoder();
  const pieces: Uint8Array[] = [];
  let size = 0;
  for (let at = 0; at < bytes.length + PIECE_BYTES; at += PIECE_BYTES) {
    let text: string;
    try {
      text = at < bytes.length ? decoder.write(bytes.subarray(at, at + PIECE_BYTES)) : decoder.end();
    } catch {
      throw decodingError(input, { name, mark }, at >= bytes.length, settings);
    }
    pieces.push(encodeText(text));
    size += pieces[pieces.length - 1].length;
    checkSize(size, MAX_BYTES);
  }
  const utf8 = allocate(size);
  size = 0;
  for (const piece of pieces) {
    utf8.set(piece, size);
    size += piece.length;
  }
  const isUtf16 = name.startsWith('utf-16');
  return new Source(utf8, 0, size, settings.flags | Flag.TrustUtf8, (before) =>
    placeAt(mark + (isUtf16 ? 2 * before.units : offsetOfUnit(bytes, makeDecoder, before.units)), before),
  );
}

function decodingError(input: Uint8Array, encoding: Encoding, cutOff: boolean, settings: Settings): JsonSyntaxError {
  const { name, mark } = encoding;
  const offset = mark + offsetOfUnit(input.subarray(mark), () => createDecoder(name, false), Number.MAX_SAFE_INTEGER);
  const before = transcode(input.subarray(0, offset), encoding, settings);
  const place = { ...before.locate(before.end), offset: cutOff ? input.length : offset };
  if (cutOff) {
    return new JsonSyntaxError('TRUNCATED', `The input ends inside a ${name} character${describePlace(place)}`, place);
  }
  return undecodable(name, place);
}

export function undecodable(name: string, place: ErrorDetails): JsonSyntaxError {
  const message = `Found bytes that are not valid ${name}${describePlace(place)}. Check the encoding option, or pass invalidUtf8: 'replace'`;
  return new JsonSyntaxError('INVALID_UTF8', message, place);
}
