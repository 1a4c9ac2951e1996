// Turns whatever the user gave into UTF-8.
import { copyRange, NO_BYTES } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { type Bytes, host } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { type Space, slab } from '../engine/memory.js';
import { finish, inParts, STEP_BYTES, type Steps } from '../engine/steps.js';
import { argumentError, describePlace, JsonLimitError, JsonSyntaxError, outOfMemory } from '../errors/classes.js';
import { refuseCompressed } from '../errors/compression.js';
import { undecodable } from '../errors/messages.js';
import { IN_BYTES, IN_UNITS, Place } from '../errors/positions.js';
import type { Decoder } from './code-pages.js';
import { createDecoder, detectEncoding, type Encoding, unitWidth } from './decoders.js'; // Loads at first use.
import { MAX_BYTES, type Settings } from './options.js';
import { findUnit, rulerFor } from './rulers.js'; // Loads at first use.
import { Source } from './source.js';
import { isAllUtf8 } from './wtf8.js';

export const FROM_BYTES: Place = new Place(IN_BYTES, 0);
const FROM_STRING = new Place(IN_UNITS, 0);

export function checkSize(size: number, maxBytes: number): void {
  if (size > maxBytes) throw tooLarge(maxBytes);
}

function tooLarge(maxBytes: number): JsonLimitError {
  const why = host.isWasm && maxBytes === MAX_BYTES ? ', the most that the WebAssembly core takes' : '';
  return new JsonLimitError('CAPACITY', `The input is larger than maxBytes, which is ${maxBytes}${why}`);
}

/**
 * Views any kind of bytes, from any realm, as a `Uint8Array`. `name` and `expected` word the error for other values.
 */
export function toBytes(input: unknown, name: string, expected: string): Uint8Array {
  return input instanceof Uint8Array ? input : viewOtherBytes(input, name, expected);
}

function viewOtherBytes(input: unknown, name: string, expected: string): Uint8Array {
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

/** Returns an input or a chunk as a string or a `Uint8Array`, or throws an error that calls it `name`. */
export function checkInput(input: unknown, name = 'the input'): string | Uint8Array {
  return typeof input === 'string'
    ? input
    : toBytes(input, name, 'a string, a Buffer, an ArrayBufferView or an ArrayBuffer');
}

/** Turns an input into a source of UTF-8. `space` receives the bytes of a string. */
export function readInput(input: unknown, settings: Settings, space: Space): Source {
  const bytes = checkInput(input);
  if (typeof bytes === 'string') return readString(bytes, settings, space);
  const size = bytes.length;
  checkSize(size, settings.maxBytes);
  const plain = size < 2 || (bytes[0] !== 0 && bytes[0] < 0x80 && bytes[1] !== 0);
  if (plain && settings.encoding === undefined && !settings.replaceInvalid) {
    return new Source(bytes, 0, size, settings.flags, FROM_BYTES);
  }
  return finish(readInputInSteps(bytes, settings));
}

/** Does what `readInput` does in steps, into memory that nothing overwrites. */
export function* readInputInSteps(input: string | Uint8Array, settings: Settings): Steps<Source> {
  checkSize(input.length, settings.maxBytes);
  if (typeof input === 'string') {
    const bytes = yield* encodeAll(slicesOf(input), input.length, settings.maxBytes);
    return stringSource(input, bytes, 0, bytes.length, settings);
  }
  refuseCompressed(input);
  const encoding = detectEncoding(input, settings.encoding);
  if (encoding.name !== 'utf-8' || (settings.replaceInvalid && !(yield* isAllUtf8(input)))) {
    return yield* transcode(input, encoding, settings);
  }
  return new Source(input, encoding.mark, input.length, settings.flags, new Place(IN_BYTES, encoding.mark));
}

/** A longer string that no kept buffer can hold is encoded straight into a buffer of its own. */
const MANY_UNITS = 1 << 20;
/** The engine copies a string out as UTF-16 before it is encoded. A slice of this length stays in the cache. */
const SLICE_UNITS = 32 << 10;

/** Encodes a long string slice by slice. Returns the size, or undefined if the text is short or does not fit. */
function encodeInSlices(text: string, bytes: Uint8Array, start: number): number | undefined {
  if (text.length < 4 * SLICE_UNITS) return undefined;
  let at = start;
  for (const slice of slicesOf(text)) {
    const size = core.encode(slice, bytes, at);
    at += size;
    if (size < 0 || at > bytes.length) return undefined;
  }
  return at - start;
}

function readString(text: string, settings: Settings, space: Space): Source {
  checkSize(text.length, settings.maxBytes);
  space.offer(Math.min(text.length + (text.length >> 2), settings.maxBytes) + 128);
  const { memory, at } = space;
  if (text.length > MANY_UNITS && text.length > memory.bytes.length) return finish(readInputInSteps(text, settings));
  const size = encodeInSlices(text, memory.bytes, at) ?? core.encode(text, memory.bytes, at);
  if (size < 0) throw outOfMemory();
  if (size > settings.maxBytes) core.discard();
  checkSize(size, settings.maxBytes);
  const kept = space.keep(size);
  return stringSource(text, kept.bytes, kept === memory ? at : 0, size, settings);
}

function stringSource(text: string, bytes: Uint8Array, start: number, size: number, settings: Settings): Source {
  const flags = settings.flags | Flag.TrustUtf8;
  return text.charCodeAt(0) === 0xfeff
    ? new Source(bytes, start + 3, start + size, flags, new Place(IN_UNITS, 1))
    : new Source(bytes, start, start + size, flags, FROM_STRING);
}

/** Encodes a string as WTF-8. By default the bytes go into memory that nothing overwrites. */
export function encodeText(text: string, space: Space = slab): Uint8Array {
  space.offer(text.length + 128);
  const { memory, at } = space;
  const size = core.encode(text, memory.bytes, at);
  if (size < 0) throw outOfMemory();
  const kept = space.keep(size);
  return kept === memory ? kept.bytes.subarray(at, at + size) : kept.bytes.subarray(0, size);
}

/** Cuts a string into slices. No slice ends between the halves of a surrogate pair. */
export function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + SLICE_UNITS;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
  }
}

/** Encodes texts straight into one buffer, whose unused end is never touched. `units` is about their total length. */
function* encodeAll(texts: Iterable<string>, units: number, maxBytes: number): Steps<Uint8Array> {
  const withRoom = (size: number): Bytes => host.allocate(Math.min(Math.ceil(size), maxBytes));
  let bytes = withRoom(Math.min(3 * units, 1.25 * units + 3 * STEP_BYTES));
  let size = 0;
  for (const text of texts) {
    if (size + 3 * text.length > bytes.length && bytes.length < maxBytes) {
      const [old, larger] = [bytes, withRoom(1.5 * bytes.length + 3 * text.length)];
      yield* inParts(0, size, (from, to) => copyRange(old, from, to, larger, from));
      bytes = larger;
    }
    const added = core.encode(text, bytes, size);
    if (added < 0) throw outOfMemory();
    size += added;
    if (size > maxBytes) core.discard();
    checkSize(size, maxBytes);
    yield;
  }
  return bytes.subarray(0, size);
}

/** Decoding goes in pieces, since the whole text may be longer than a string can be. */
const PIECE_BYTES = STEP_BYTES / 2;

function* transcode(input: Uint8Array, { name, mark }: Encoding, settings: Settings): Steps<Source> {
  const bytes = input.subarray(mark);
  const decoder = createDecoder(name, settings.replaceInvalid ? 'replace' : 'throw');
  let failedAt: number | undefined;
  function* decode(): Generator<string> {
    for (let at = 0; at < bytes.length + PIECE_BYTES && failedAt === undefined; at += PIECE_BYTES) {
      try {
        yield at < bytes.length ? decoder.write(bytes.subarray(at, at + PIECE_BYTES)) : decoder.end();
      } catch {
        failedAt = at;
      }
    }
  }
  const utf8 = yield* encodeAll(decode(), bytes.length / unitWidth(name), MAX_BYTES);
  if (failedAt !== undefined) throw yield* decodingError(input, { name, mark }, failedAt >= bytes.length, settings);
  return new Source(
    utf8,
    0,
    utf8.length,
    settings.flags | Flag.TrustUtf8,
    new Place(rulerFor(name, mark, bytes), mark),
  );
}

function* decodingError(input: Uint8Array, encoding: Encoding, cutOff: boolean, settings: Settings): Steps<Error> {
  const { name, mark } = encoding;
  const strict = (): Decoder => createDecoder(name, 'throw');
  const offset = mark + (yield* findUnit(input.subarray(mark), strict, Number.MAX_SAFE_INTEGER));
  const before = yield* transcode(input.subarray(0, offset), encoding, settings);
  const place = { ...(yield* before.locate(before.end)), offset: cutOff ? input.length : offset };
  if (cutOff) {
    return new JsonSyntaxError('TRUNCATED', `The input ends inside a ${name} character${describePlace(place)}`, place);
  }
  return undecodable(name, place);
}

/** Whether a text is one number, literal or string, for a caller that would otherwise need JSON's grammar. */
export function isScalarText(text: string, flags: number): boolean {
  const bytes = encodeText(text);
  return core.validate(bytes, 0, bytes.length, flags & Flag.NonFinite, 0, 1) >= 0;
}
