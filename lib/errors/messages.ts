// Makes errors from the faults that the core finds.
import { Byte, isSpace, textOf } from '../engine/bytes.js';
import { core, type Fault, type Outcome } from '../engine/core.js';
import { Expected, Flag, Limit, Problem, Status } from '../engine/layout.js';
import { finish, STEP_BYTES, type Steps } from '../engine/steps.js';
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
} from './classes.js';
import { compressionOf } from './compression.js';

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
  [/^#/, 'JSON has no comments'],
  [/^```/, 'This looks like a Markdown code fence around the JSON'],
  [/^['`]/, 'JSON strings take double quotes, not single quotes'],
  [/^[\u201c\u201d\u2018\u2019]/, 'JSON strings take straight double quotes, not typographic ones'],
  [/^[+-]?(NaN|Infinity)/, 'NaN and Infinity are not JSON. Pass allowNonFinite: true to accept them'],
  [/^(True|False|None)\b/, 'This looks like Python. JSON has true, false and null'],
  [/^undefined\b/, 'JSON has no undefined'],
  [/^\ufeff/, 'A byte-order mark may not stand here'],
  [/^[^\S\t\n\r ]/, 'The only white space in JSON is the space, tab, line feed and carriage return'],
];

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

/** What a message needs of a `Source`. */
export interface ScannedText {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly flags: number;
  readonly hints: Hints | undefined;
  /** For JSON with comments: the text before they were blanked. */
  readonly written?: ScannedText | undefined;
  locate(position: number): Steps<ErrorDetails>;
}

/**
 * Guesses the cause of a fault, as a hint for its message. `previous` is the last byte before the fault that is not
 * white space.
 */
function likelyCause(
  source: ScannedText,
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
  const text = textOf(bytes, at, Math.min(at + 16, end));
  if (previous === undefined && text.startsWith('<')) return 'This looks like an HTML page or XML, not JSON';
  // Streams, which have hints of their own, do not take the option.
  const cure = source.hints === undefined ? ". Pass syntax: 'jsonc' to accept" : undefined;
  if (previous === Byte.Comma && /^[\]}]/.test(text)) return `JSON allows no trailing comma${cure ? `${cure} it` : ''}`;
  if (/^\/[/*]/.test(text)) return `JSON has no comments${cure ? `${cure} them` : ''}`;
  if (source.written !== undefined && text.startsWith('#')) return 'A comment begins with // or /*';
  if (text.startsWith(',') && (previous === undefined || expected === Expected.End)) return hints.commaBetween;
  if (text.startsWith('\x1e')) return "This looks like RFC 7464. Read it with ndjson and format: 'json-seq'";
  const sign = SIGNS.find(([pattern]) => pattern.test(text));
  if (sign !== undefined) return sign[1];
  if (problem === Problem.InvalidNumber && /^\d/.test(text)) return 'A number may not have a leading zero';
  if (!/^([[{"\d-]|true|false|null)/.test(text)) return undefined;
  if (problem === Problem.TrailingContent) return hints.severalDocuments;
  return expected === Expected.CommaOrBrace || expected === Expected.CommaOrBracket
    ? 'A comma may be missing'
    : undefined;
}

export function describeFound(source: ScannedText, problem: Problem, at: number): string {
  const { bytes, end, written } = source;
  if (written !== undefined) return describeFound(written, problem, at - source.start + written.start);
  if (at >= end) return 'the end of the input';
  const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, '0');
  if (problem === Problem.InvalidUtf8) return `the byte 0x${hex(bytes[at], 2)}`;
  const [character] = textOf(bytes, at, Math.min(at + 4, end));
  return /[\p{C}\p{Z}]/u.test(character) ? `U+${hex(character.codePointAt(0) ?? 0, 4)}` : `'${character}'`;
}

export function numberTooLong(place: ErrorDetails): JsonLimitError {
  const message = `Found an integer of more than ${Limit.BigIntDigits} digits${describePlace(place)}, which is too long for a bigint`;
  return new JsonLimitError('NUMBER_TOO_LONG', message, place);
}

export function undecodable(name: string, place: ErrorDetails): JsonSyntaxError {
  const message = `Found bytes that are not valid ${name}${describePlace(place)}. Check the encoding option, or pass invalidUtf8: 'replace'`;
  return new JsonSyntaxError('INVALID_UTF8', message, place);
}

export function staleDocument(reason: string): JsonTypeError {
  return new JsonTypeError('STALE_DOCUMENT', `This document can no longer be read: ${reason}`);
}

export function inputChanged(): JsonTypeError {
  return staleDocument('its input has been changed, shrunk or detached');
}

/** The core blanks every sound comment, so a scan that stops at one has met one that is open or is not UTF-8. */
function* explainComment(source: ScannedText, problem: Problem, at: number): Steps<JsonError | undefined> {
  const text = textOf(source.bytes, at, Math.min(at + 4, source.end));
  if (problem !== Problem.InvalidUtf8 && text.startsWith('\ufffd') && source.bytes[at + 2] !== 0xbd) {
    return undecodable('UTF-8', yield* source.locate(at));
  }
  if (problem === Problem.InvalidString || !text.startsWith('/*')) return undefined;
  const place = yield* source.locate(source.end);
  const message = `Expected '*/' but found the end of the input${describePlace(place)}. The comment${describePlace(yield* source.locate(at))} is not closed`;
  return new JsonSyntaxError('TRUNCATED', message, place);
}

/** Makes the error for a fault. `from` is the position that the fault's offset counts from. */
export function* explainFault(source: ScannedText, fault: Fault, from: number, maxDepth: number): Steps<JsonError> {
  const [problem, expected, offset] = fault;
  if (problem === Problem.OutOfMemory) return outOfMemory();
  // The scan said no and now there is no fault, so the bytes are not the same.
  if (problem === Problem.None) return inputChanged();
  const at = from + offset;
  const aboutComment = source.written && (yield* explainComment(source, problem, at));
  if (aboutComment !== undefined) return aboutComment;
  const place = yield* source.locate(at);
  if (problem === Problem.NumberTooLong) return numberTooLong(place);
  if (problem === Problem.Depth) {
    return new JsonLimitError(
      'DEPTH',
      `Found nesting deeper than maxDepth, which is ${maxDepth},${describePlace(place)}`,
      place,
    );
  }
  if (problem === Problem.InvalidUtf8 && source.hints?.misfit) return undecodable(source.hints.misfit, place);
  let gap = at;
  while (gap > source.start && isSpace(source.bytes[gap - 1])) if (--gap % STEP_BYTES === 0) yield;
  const previous = gap > source.start ? source.bytes[gap - 1] : source.hints?.before;
  const wanted = problem === Problem.InvalidUtf8 ? 'valid UTF-8' : EXPECTATIONS[expected];
  const cause = problem === Problem.Empty ? 'The input is empty' : likelyCause(source, fault, at, previous);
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
export function scanError(
  outcome: Outcome,
  source: ScannedText,
  flags: number,
  maxDepth: number,
  from?: number,
): JsonError {
  if (outcome === -Status.OutOfMemory) return outOfMemory();
  const start = from ?? source.start;
  const fault = core.diagnose(
    source.bytes,
    start,
    source.end,
    from === undefined ? flags : flags | Flag.FirstValue,
    maxDepth,
  );
  return finish(explainFault(source, fault, start, maxDepth));
}

/** Throws unless the whole source is JSON. */
export function checkSyntax(source: ScannedText, maxDepth: number, threads = 1): void {
  const outcome = core.validate(source.bytes, source.start, source.end, source.flags, maxDepth, threads);
  if (outcome < 0) throw scanError(outcome, source, source.flags & ~Flag.BigInts, maxDepth);
}

export const describeMissingField = (key: string): string => `Expected the field ${quote(key)} in the object`;

/** `index` is a string for a step of a pointer that is no index. */
export function describeMissingElement(index: string | number, length: number): string {
  const wanted = typeof index === 'string' ? quote(index) : index;
  return `Expected the index ${wanted} but found a length of ${length} in the array`;
}
