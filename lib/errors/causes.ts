// Guesses why some text is not JSON, as a hint for the message.
import { Byte, textOf } from '../engine/bytes.js';
import type { Fault } from '../engine/core.js';
import { Expected, Problem } from '../engine/layout.js';
import { compressionOf } from './compression.js';

/** The likely causes that read differently in a stream. */
export interface Hints {
  readonly cutOff: string;
  readonly severalDocuments: string;
  readonly commaBetween: string;
  /** The code page in which some bytes were not valid. They have been turned into invalid UTF-8. */
  readonly misfit?: string | undefined;
  /** For text that begins inside a document: a byte that stands for the token before it. */
  readonly before?: number | undefined;
}

export const DOCUMENT_HINTS: Hints = {
  cutOff: 'The input is cut off',
  severalDocuments: 'The input seems to hold several documents. Read it with ndjson',
  commaBetween: "If the input is documents with commas between them, read it with ndjson and format: 'comma'",
};

/** The text in which a fault has been found. */
export interface FaultyText {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly hints: Hints | undefined;
  /** For JSON with comments: the text before they were blanked. */
  readonly written?: FaultyText | undefined;
}

export const JSON5 = 'This looks like JSON5 or JavaScript, not JSON';
const MONGODB = 'This looks like output of the MongoDB shell. Use mongoexport, or EJSON.stringify in the shell';
const MONGODB_CALL =
  /^(ObjectId|ISODate|Number(Long|Int|Decimal)|Long|Int32|Decimal128|BinData|UUID|Timestamp|DBRef)\(/;

/** What the text at a fault may begin with, and what that suggests. */
const SIGNS: readonly (readonly [RegExp, string])[] = [
  [/^#/, 'JSON has no comments'],
  [/^```/, 'This looks like a Markdown code fence around the JSON'],
  [/^['`]/, 'JSON strings take double quotes, not single quotes. This looks like JSON5 or JavaScript, or Python'],
  [/^[\u201c\u201d\u2018\u2019]/, 'JSON strings take straight double quotes, not typographic ones'],
  [/^[+-]?(NaN|Infinity)/, 'NaN and Infinity are not JSON. Pass allowNonFinite: true to accept them'],
  [/^(True|False|None)\b/, 'This looks like Python. JSON has true, false and null'],
  [/^undefined\b/, 'JSON has no undefined'],
  [MONGODB_CALL, MONGODB],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: it begins a terminal's escape sequence
  [/^\x1b/, 'These look like terminal colours. Turn them off in the program that wrote this, as with NO_COLOR=1'],
  [/^<\/?(think|thinking|thought|reasoning)>/i, "This looks like a language model's reasoning. Remove it first"],
  [/^\ufeff/, 'A byte-order mark may not stand here'],
  [/^[^\S\t\n\r ]/, 'The only white space in JSON is the space, tab, line feed and carriage return'],
];

/** How far past a fault to look for the signs of another language. */
const AHEAD_BYTES = 4096;
/** Strings and comments are passed over. The group is a single quote, a bare key, a call, or a number that only JSON5 has. */
const FOREIGN =
  /"(?:[^"\\]|\\.)*"?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)|('|\b0x|[a-zA-Z_$\xc0-\ud7ff][\w$\xc0-\ud7ff]{0,63}(?:\s*:|\())/gs;
const BARE_KEY = /^[\w$\xc0-\u1fff\u3040-\ud7ff]+\s*:/;

/** Names the language, if the text from a fault on has more than JSON with comments allows. */
function foreignLanguage({ bytes, end }: FaultyText, at: number): string | undefined {
  let language: string | undefined;
  for (const [, sign] of textOf(bytes, at, Math.min(at + AHEAD_BYTES, end)).matchAll(FOREIGN)) {
    if (sign === undefined) continue;
    if (MONGODB_CALL.test(sign)) return MONGODB;
    language = JSON5;
  }
  return language;
}

/** For a comment or a trailing comma. The option is advised only if it is likely to be enough. */
function withCure(source: FaultyText, at: number, cause: string, pronoun: string): string {
  // Streams, which have hints of their own, do not take the option.
  const cure = foreignLanguage(source, at) ?? (source.hints ? undefined : `Pass syntax: 'jsonc' to accept ${pronoun}`);
  return cure === undefined ? cause : `${cause}. ${cure}`;
}

/** `at` is the position of the fault, and `previous` the last byte before it that is not white space. */
export function likelyCause(
  source: FaultyText,
  [problem, expected]: Fault,
  at: number,
  previous?: number,
): string | undefined {
  const { bytes, start, end, hints = DOCUMENT_HINTS } = source;
  const compression = compressionOf(bytes.subarray(start, end));
  if (compression) return compression.advice;
  if (problem === Problem.Truncated) return hints.cutOff;
  if (problem === Problem.InvalidUtf8) {
    return "The input may be in a legacy code page: name it in the encoding option, such as 'windows-1252', or pass invalidUtf8: 'replace'";
  }
  if (problem === Problem.InvalidString) {
    return expected === Expected.Character
      ? 'A control character in a string must be escaped, or a closing quote is missing'
      : 'A backslash that stands for itself must be doubled';
  }
  const text = textOf(bytes, at, Math.min(at + 80, end));
  if (previous === Byte.Comma && /^[\]}]/.test(text))
    return withCure(source, at, 'JSON allows no trailing comma', 'it');
  if (/^\/[/*]/.test(text)) return withCure(source, at, 'JSON has no comments', 'them');
  if (source.written !== undefined && text.startsWith('#')) return 'A comment begins with // or /*';
  if (text.startsWith(',') && (previous === undefined || expected === Expected.End)) return hints.commaBetween;
  if (text.startsWith('\x1e')) return "This looks like RFC 7464. Read it with ndjson and format: 'json-seq'";
  if ((expected === Expected.Key || expected === Expected.KeyOrBrace) && BARE_KEY.test(text)) {
    return foreignLanguage(source, at) ?? JSON5;
  }
  const sign = SIGNS.find(([pattern]) => pattern.test(text));
  if (sign !== undefined) return sign[1];
  if (previous === undefined && text.startsWith('<')) return 'This looks like an HTML page or XML, not JSON';
  if (previous === Byte.Zero ? /^x[\da-f]/i.test(text) : expected <= Expected.ValueOrBracket && /^[+.]\d/.test(text))
    return JSON5;
  if (problem === Problem.InvalidNumber && /^\d/.test(text)) return 'A number may not have a leading zero';
  if (!/^([[{"\d-]|true|false|null)/.test(text)) return undefined;
  if (problem === Problem.TrailingContent) return hints.severalDocuments;
  return expected === Expected.CommaOrBrace || expected === Expected.CommaOrBracket
    ? 'A comma may be missing'
    : undefined;
}
