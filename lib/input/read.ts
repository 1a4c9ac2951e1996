// Turns whatever the user gave into UTF-8.
import { addon } from '../bridge/addon.js';
import { Flag } from '../bridge/layout.js';
import { allocate, type Space, slab } from '../bridge/memory.js';
import { describePlace, type ErrorDetails, JsonLimitError, JsonSyntaxError, outOfMemory } from '../errors.js';
import { toBytes } from './bytes.js';
import type { Decoder } from './code-pages.js';
import { refuseCompressed } from './compression.js';
import { createDecoder, detectEncoding, type Encoding, findUnit } from './decoders.js';
import { MAX_BYTES, type Settings } from './options.js';
import { type Count, countText, FROM_BYTES, NOTHING, type Origin, placeAt, Source } from './source.js';
import { finish, inParts, piecesOf, STEP_BYTES, type Steps } from './steps.js';

const FROM_STRING: Origin = (before) => placeAt(before.units, before);
const FROM_MARKED_STRING: Origin = (before) => placeAt(before.units + 1, before);
const FROM_MARKED_BYTES: Origin = (before) => placeAt(before.bytes + 3, before);

export function checkSize(size: number, maxBytes: number): void {
  if (size > maxBytes) throw new JsonLimitError('CAPACITY', `The input is larger than maxBytes, which is ${maxBytes}`);
}

export function inputBytes(input: unknown): Uint8Array {
  return toBytes(input, 'the input', 'a string, a Buffer, an ArrayBufferView or an ArrayBuffer');
}

/** `space` receives the bytes of a string. */
export function readInput(input: unknown, settings: Settings, space: Space): Source {
  if (typeof input === 'string') return readString(input, settings, space);
  const bytes = inputBytes(input);
  const size = bytes.length;
  checkSize(size, settings.maxBytes);
  const plain = size < 2 || (bytes[0] !== 0 && bytes[0] < 0x80 && bytes[1] !== 0);
  if (plain && settings.encoding === undefined && !settings.replaceInvalid) {
    return new Source(bytes, 0, size, settings.flags, FROM_BYTES);
  }
  return finish(readInputInSteps(bytes, settings));
}

/** The same in steps, into memory that nothing overwrites. */
export function* readInputInSteps(input: string | Uint8Array, settings: Settings): Steps<Source> {
  checkSize(input.length, settings.maxBytes);
  if (typeof input === 'string') {
    const bytes = yield* encodeAll(slicesOf(input), input.length, settings.maxBytes);
    return stringSource(input, bytes, 0, bytes.length, settings);
  }
  refuseCompressed(input);
  const encoding = detectEncoding(input, settings.encoding);
  if (encoding.name !== 'utf-8' || (settings.replaceInvalid && !(yield* isUtf8(input)))) {
    return yield* transcode(input, encoding, settings);
  }
  const origin = encoding.mark === 0 ? FROM_BYTES : FROM_MARKED_BYTES;
  return new Source(input, encoding.mark, input.length, settings.flags, origin);
}

function* isUtf8(bytes: Uint8Array): Steps<boolean> {
  for (const piece of piecesOf(bytes)) {
    if (!addon.isUtf8(piece)) return false;
    yield;
  }
  return true;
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
  return stringSource(text, kept.bytes, kept === memory ? at : 0, size, settings);
}

function stringSource(text: string, bytes: Uint8Array, start: number, size: number, settings: Settings): Source {
  const flags = settings.flags | Flag.TrustUtf8;
  return text.charCodeAt(0) === 0xfeff
    ? new Source(bytes, start + 3, start + size, flags, FROM_MARKED_STRING)
    : new Source(bytes, start, start + size, flags, FROM_STRING);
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

/** No slice ends between the halves of a surrogate pair. */
function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + STEP_BYTES;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
  }
}

/** `units` is about the length of all the texts. They go straight into one buffer, whose unused end is never touched. */
function* encodeAll(texts: Iterable<string>, units: number, maxBytes: number): Steps<Uint8Array> {
  const withRoom = (size: number): Buffer => allocate(Math.min(Math.ceil(size), maxBytes));
  let bytes = withRoom(Math.min(3 * units, 1.25 * units + 3 * STEP_BYTES));
  let size = 0;
  for (const text of texts) {
    if (size + 3 * text.length > bytes.length && bytes.length < maxBytes) {
      const [old, larger] = [bytes, withRoom(1.5 * bytes.length + 3 * text.length)];
      yield* inParts(0, size, (from, to) => old.copy(larger, from, from, to));
      bytes = larger;
    }
    const added = addon.encode(text, bytes, size);
    if (added < 0) throw outOfMemory();
    size += added;
    if (size > maxBytes) addon.discard();
    checkSize(size, maxBytes);
    yield;
  }
  return bytes.subarray(0, size);
}

/** Decoding goes in pieces, since the whole text may be longer than a string can be. */
const PIECE_BYTES = STEP_BYTES / 2;

/** The origins of transcoded sources. They may have to decode the input again. */
const slowOrigins = new WeakMap<Source, (before: Count) => Steps<ErrorDetails>>();

function* transcode(input: Uint8Array, { name, mark }: Encoding, settings: Settings): Steps<Source> {
  const bytes = input.subarray(mark);
  const makeDecoder = (): Decoder => createDecoder(name, settings.replaceInvalid);
  let failedAt: number | undefined;
  function* decode(decoder: Decoder): Generator<string> {
    for (let at = 0; at < bytes.length + PIECE_BYTES && failedAt === undefined; at += PIECE_BYTES) {
      try {
        yield at < bytes.length ? decoder.write(bytes.subarray(at, at + PIECE_BYTES)) : decoder.end();
      } catch {
        failedAt = at;
      }
    }
  }
  function* origin(before: Count): Steps<ErrorDetails> {
    const offset = name.startsWith('utf-16') ? 2 * before.units : yield* findUnit(bytes, makeDecoder, before.units);
    return placeAt(mark + offset, before);
  }
  const width = name.startsWith('utf-16') ? 2 : name.startsWith('utf-32') ? 4 : 1;
  const utf8 = yield* encodeAll(decode(makeDecoder()), bytes.length / width, MAX_BYTES);
  if (failedAt !== undefined) throw yield* decodingError(input, { name, mark }, failedAt >= bytes.length, settings);
  const source = new Source(utf8, 0, utf8.length, settings.flags | Flag.TrustUtf8, (before) => finish(origin(before)));
  slowOrigins.set(source, origin);
  return source;
}

function* countInSteps({ bytes, start }: Source, end: number): Steps<Count> {
  let count = NOTHING;
  yield* inParts(start, end, (from, to) => {
    count = countText(bytes, from, to, count);
  });
  return count;
}

/** `source.locate` in steps. */
export function* locateInSteps(source: Source, position: number): Steps<ErrorDetails> {
  const origin = slowOrigins.get(source);
  if (origin !== undefined) return yield* origin(yield* countInSteps(source, position));
  // Each call goes on from the counts that the one before has left.
  yield* inParts(source.start, position, (from) => source.locate(from));
  return source.locate(position);
}

function* decodingError(input: Uint8Array, encoding: Encoding, cutOff: boolean, settings: Settings): Steps<Error> {
  const { name, mark } = encoding;
  const strict = (): Decoder => createDecoder(name, false);
  const offset = mark + (yield* findUnit(input.subarray(mark), strict, Number.MAX_SAFE_INTEGER));
  const before = yield* transcode(input.subarray(0, offset), encoding, settings);
  const place = placeAt(cutOff ? input.length : offset, yield* countInSteps(before, before.end));
  if (cutOff) {
    return new JsonSyntaxError('TRUNCATED', `The input ends inside a ${name} character${describePlace(place)}`, place);
  }
  return undecodable(name, place);
}

export function undecodable(name: string, place: ErrorDetails): JsonSyntaxError {
  const message = `Found bytes that are not valid ${name}${describePlace(place)}. Check the encoding option, or pass invalidUtf8: 'replace'`;
  return new JsonSyntaxError('INVALID_UTF8', message, place);
}
