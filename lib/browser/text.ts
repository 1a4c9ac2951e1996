// Makes strings with only what the Web standards have.
import { lazily } from '../engine/host.js';
import type { TextMakers } from '../wasm/instance.js';

/** From this length on, a `TextDecoder` is faster than `String.fromCharCode`, although a call of it costs more. */
const LEAST_FOR_DECODER = 64;
/** Well within the number of arguments that every engine takes. */
const MOST_ARGUMENTS = 8192;

type Decoder = InstanceType<typeof TextDecoder>;

/** Some runtimes have a decoder only for UTF-8. */
function decoderFor(label: string): () => Decoder | undefined {
  return lazily(() => {
    try {
      return new TextDecoder(label, { ignoreBOM: true });
    } catch {
      return undefined;
    }
  });
}

const utf8 = decoderFor('utf-8');
const windows1252 = decoderFor('windows-1252');
const utf16 = decoderFor('utf-16le');

function decode(decoder: Decoder, bytes: Uint8Array | Uint16Array): string {
  try {
    return decoder.decode(bytes);
  } catch {
    // Browsers refuse memory that is shared or resizable.
    return decoder.decode(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice());
  }
}

export function decodeUtf8(bytes: Uint8Array): string {
  return decode(utf8() as Decoder, bytes);
}

export function encodeLatin1(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function fromCodes(codes: Uint8Array | Uint16Array): string {
  if (codes.length <= MOST_ARGUMENTS) return Reflect.apply(String.fromCharCode, undefined, codes);
  let text = '';
  for (let at = 0; at < codes.length; at += MOST_ARGUMENTS) text += fromCodes(codes.subarray(at, at + MOST_ARGUMENTS));
  return text;
}

/** Longer text is decoded in pieces, since a decoder does not say clearly that its result would be too long. */
const MOST_DECODED = 1 << 24;

/**
 * Makes a string of character codes. `changed` finds what the decoder gives for the codes that it does not keep as they
 * are.
 */
function makeText(codes: Uint8Array | Uint16Array, decoder: Decoder | undefined, changed: RegExp): string | null {
  if (codes.length > MOST_DECODED) {
    let text = '';
    for (let at = 0; at < codes.length; at += MOST_DECODED) {
      const piece = makeText(codes.subarray(at, at + MOST_DECODED), decoder, changed);
      try {
        text += piece;
      } catch {
        return null;
      }
    }
    return text;
  }
  if (codes.length < LEAST_FOR_DECODER || decoder === undefined) return fromCodes(codes);
  const text = decode(decoder, codes);
  return changed.test(text) ? fromCodes(codes) : text;
}

/** The standard has no decoder for Latin-1. The one for windows-1252 differs in giving some characters beyond it. */
const BEYOND_LATIN1 = /[\u0100-\uffff]/;
/** A lone surrogate is decoded as this. */
const REPLACEMENT = /\ufffd/;

export const textMakers: TextMakers = {
  latin1: ({ buffer, byteOffset }, start, end) =>
    makeText(new Uint8Array(buffer, byteOffset + start, end - start), windows1252(), BEYOND_LATIN1),
  utf16: ({ buffer, byteOffset }, start, end) =>
    makeText(new Uint16Array(buffer, byteOffset + start, (end - start) >>> 1), utf16(), REPLACEMENT),
};
