// Makes errors from the faults that the core finds.
import { addon, type Fault, type Outcome } from '../bridge/addon.js';
import { Expected, Flag, Limit, Problem, Status } from '../bridge/layout.js';
import {
  describePlace,
  type ErrorDetails,
  type JsonError,
  JsonLimitError,
  JsonSyntaxError,
  JsonTypeError,
  outOfMemory,
  quote,
  type SyntaxCode,
} from '../errors.js';
import { Byte, isSpace, viewOf } from './bytes.js';
import { compressionOf } from './compression.js';
import type { Source } from './source.js';

const EXPECTATIONS: Record<Expected, string> = {
  [Expected.Value]: 'a value',
  [Expected.ValueOrBracket]: "a value or ']'",
  [Expected.Key]: 'a key in double quotes',
  [Expected.KeyOrBrace]: "a key in double quotes or '}'",
  [Expected.Colon]: "':'",
  [Expected.CommaOrBracket]: "',' or ']'",
  [Expected.CommaOrBrace]: "',' or '}'",
  [Expected.End]: 'the end of the document',
  [Expected.Digit]: 'a digit',
  [Expected.NumberEnd]: 'the end of the number',
  [Expected.Literal]: 'the rest of true, false or null',
  [Expected.Character]: 'more of the string or its closing quote',
  [Expected.Escape]: 'one of " \\ / b f n r t u after the backslash',
  [Expected.HexDigit]: 'a hex digit',
};

const CODES: Partial<Record<Problem, SyntaxCode>> = {
  [Problem.Empty]: 'EMPTY',
  [Problem.TrailingContent]: 'TRAILING_CONTENT',
  [Problem.Truncated]: 'TRUNCATED',
  [Problem.InvalidUtf8]: 'INVALID_UTF8',
  [Problem.InvalidString]: 'INVALID_STRING',
  [Problem.InvalidNumber]: 'INVALID_NUMBER',
};

/** What the text at a fault may begin with, and what that suggests. */
const SIGNS: readonly (readonly [RegExp, string])[] = [
  [/^(\/[/*]|#)/, 'JSON has no comments'],
  [/^```/, 'This looks like a Markdown code fence around the JSON'],
  [/^['`]/, 'JSON strings take double quotes, not single quotes'],
  [/^[\u201c\u201d\u2018\u2019]/, 'JSON strings take straight double quotes, not typographic ones'],
  [/^[+-]?(NaN|Infinity)/, 'NaN and Infinity are not JSON. Pass allowNonFinite: true to accept them'],
  [/^(True|False|None)\b/, 'This looks like Python. JSON has true, false and null'],
  [/^undefined\b/, 'JSON has no undefined'],
  [/^\ufeff/, 'A byte-order mark may not stand here'],
  [/^[^\S\t\n\r ]/, 'The only white space in JSON is the space, tab, line feed and carriage return'],
];

export const CUT_OFF = 'The input is cut off';
export const SEVERAL_DOCUMENTS = 'The input seems to hold several documents. Read it with ndjson';
export const COMMA_BETWEEN =
  "If the input is documents with commas between them, read it with ndjson and format: 'comma'";

function likelyCause(source: Source, problem: Problem, expected: Expected, at: number): string | undefined {
  const { bytes, start, end } = source;
  const compression = compressionOf(bytes.subarray(start, end));
  if (compression) return compression.advice;
  if (problem === Problem.Truncated) return CUT_OFF;
  if (problem === Problem.InvalidUtf8) {
    return "The input may be in a legacy code page: name it in the encoding option, such as 'windows-1252', or pass invalidUtf8: 'replace'";
  }
  if (problem === Problem.InvalidString) {
    return expected === Expected.Character
      ? 'A control character in a string must be escaped, or a closing quote is missing'
      : 'A backslash that stands for itself must be doubled';
  }
  let before = at - 1;
  while (before >= start && isSpace(bytes[before])) before--;
  const previous = before >= start ? bytes[before] : undefined;
  const text = viewOf(bytes, at, Math.min(at + 16, end)).toString();
  if (previous === undefined && text.startsWith('<')) return 'This looks like an HTML page or XML, not JSON';
  if (previous === Byte.Comma && /^[\]}]/.test(text)) return 'JSON allows no trailing comma';
  if (text.startsWith(',') && (previous === undefined || expected === Expected.End)) return COMMA_BETWEEN;
  if (text.startsWith('\x1e')) return "This looks like RFC 7464. Read it with ndjson and format: 'json-seq'";
  const sign = SIGNS.find(([pattern]) => pattern.test(text));
  if (sign !== undefined) return sign[1];
  if (problem === Problem.InvalidNumber && /^\d/.test(text)) return 'A number may not have a leading zero';
  if (!/^([[{"\d-]|true|false|null)/.test(text)) return undefined;
  if (problem === Problem.TrailingContent) return SEVERAL_DOCUMENTS;
  return expected === Expected.CommaOrBrace || expected === Expected.CommaOrBracket
    ? 'A comma may be missing'
    : undefined;
}

export function describeFound({ bytes, end }: Source, problem: Problem, at: number): string {
  if (at >= end) return 'the end of the input';
  const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, '0');
  if (problem === Problem.InvalidUtf8) return `the byte 0x${hex(bytes[at], 2)}`;
  const [character] = viewOf(bytes, at, Math.min(at + 4, end)).toString();
  return /[\p{C}\p{Z}]/u.test(character) ? `U+${hex(character.codePointAt(0) ?? 0, 4)}` : `'${character}'`;
}

export function numberTooLong(place: ErrorDetails): JsonLimitError {
  const message = `Found an integer of more than ${Limit.BigIntDigits} digits${describePlace(place)}, which is too long for a bigint`;
  return new JsonLimitError('NUMBER_TOO_LONG', message, place);
}

export function staleDocument(reason: string): JsonTypeError {
  return new JsonTypeError('STALE_DOCUMENT', `This document can no longer be read: ${reason}`);
}

export function inputChanged(): JsonTypeError {
  return staleDocument('its input has been changed, shrunk or detached');
}

/** `from` is the position that the fault's offset counts from. */
export function explainFault(
  source: Source,
  [problem, expected, offset]: Fault,
  from: number,
  maxDepth: number,
): JsonError {
  if (problem === Problem.OutOfMemory) return outOfMemory();
  // The scan said no and now there is no fault, so the bytes are not the same.
  if (problem === Problem.None) return inputChanged();
  const at = from + offset;
  const place = source.locate(at);
  if (problem === Problem.NumberTooLong) return numberTooLong(place);
  if (problem === Problem.Depth) {
    return new JsonLimitError(
      'DEPTH',
      `Found nesting deeper than maxDepth, which is ${maxDepth},${describePlace(place)}`,
      place,
    );
  }
  const wanted = problem === Problem.InvalidUtf8 ? 'valid UTF-8' : EXPECTATIONS[expected];
  const cause = problem === Problem.Empty ? 'The input is empty' : likelyCause(source, problem, expected, at);
  const message = `Expected ${wanted} but found ${describeFound(source, problem, at)}${describePlace(place)}`;
  return new JsonSyntaxError(CODES[problem] ?? 'UNEXPECTED_TOKEN', cause ? `${message}. ${cause}` : message, place);
}

export function keyError(problem: Problem, key: string, place: ErrorDetails): JsonSyntaxError {
  const [code, kind, option] =
    problem === Problem.DuplicateKey
      ? (['DUPLICATE_KEY', 'duplicate', 'duplicateKeys'] as const)
      : (['FORBIDDEN_KEY', 'forbidden', 'protoKeys'] as const);
  return new JsonSyntaxError(
    code,
    `Found the ${kind} key ${quote(key)}${describePlace(place)}, and ${option} is 'error'`,
    place,
  );
}

/**
 * The error for a scan that failed: of the whole source, or of the one value at `from`.
 * `flags` has `Flag.BigInts` only if the scan was making bigints.
 */
export function scanError(outcome: Outcome, source: Source, flags: number, maxDepth: number, from?: number): JsonError {
  if (outcome === -Status.OutOfMemory) return outOfMemory();
  const start = from ?? source.start;
  const fault = addon.diagnose(
    source.bytes,
    start,
    source.end,
    from === undefined ? flags : flags | Flag.FirstValue,
    maxDepth,
  );
  return explainFault(source, fault, start, maxDepth);
}

/** Throws unless the whole source is JSON. */
export function checkSyntax(source: Source, maxDepth: number): void {
  const outcome = addon.validate(source.bytes, source.start, source.end, source.flags, maxDepth);
  if (outcome < 0) throw scanError(outcome, source, source.flags & ~Flag.BigInts, maxDepth);
}
