// What the library must answer, worked out with JSON.parse and Node's own decoders alone.
import { ENCODERS } from './bytes.mjs';

function fromUtf32le(bytes) {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(bytes.readUInt32LE(at));
  return text;
}

const DECODERS = {
  'utf-8': (bytes) => bytes.toString(),
  'utf-16le': (bytes) => bytes.toString('utf16le'),
  'utf-16be': (bytes) => Buffer.from(bytes).swap16().toString('utf16le'),
  'utf-32le': fromUtf32le,
  'utf-32be': (bytes) => fromUtf32le(Buffer.from(bytes).swap32()),
};

function parseText(text) {
  const unmarked = text.replace(/^\ufeff/, '');
  return { ok: true, value: JSON.parse(unmarked), text: unmarked };
}

function parseBytes(bytes) {
  // JSON text begins with an ASCII character, so no bytes are JSON in two encodings, and UTF-16 or UTF-32 shows a zero early.
  const encodings = bytes.subarray(0, 4).includes(0) ? Object.keys(DECODERS) : ['utf-8'];
  for (const encoding of encodings) {
    try {
      const text = DECODERS[encoding](bytes);
      if (ENCODERS[encoding](text).equals(bytes)) return parseText(text);
    } catch {
      // Not JSON in this encoding.
    }
  }
  return { ok: false };
}

/** `{ ok: true, value, text }` or `{ ok: false }`, for a string or a Buffer under default options. */
export function oracle(input) {
  if (typeof input !== 'string') return parseBytes(input);
  try {
    return parseText(input);
  } catch {
    return { ok: false };
  }
}

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const STRING_OR_SPACE = new RegExp(`(${STRING})|[ \\t\\r\\n]+`, 'gs');
const STRING_OR_NUMBER = new RegExp(`${STRING}|(-?\\d[\\d.eE+-]*)`, 'gs');

/** Valid JSON text without the white space between its tokens. */
export function withoutSpace(text) {
  return text.replace(STRING_OR_SPACE, '$1');
}

/** JSON.parse, with each number made by `convert` from its text. No string of the document may begin with `#number `. */
export function parseWithNumbers(text, convert) {
  const mark = '#number ';
  const marked = text.replace(STRING_OR_NUMBER, (token, number) => (number ? `"${mark}${number}"` : token));
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(mark) ? convert(value.slice(mark.length)) : value,
  );
}

/** What `numbers: 'bigint'` makes of a number's text. */
export function numberOrBigInt(text) {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

/** One step of an RFC 6901 pointer, with its slash. */
export function pointerStep(key) {
  return `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}
