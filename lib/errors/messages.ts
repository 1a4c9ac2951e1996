// Makes errors from the faults that the core finds.
import { isSpace, textOf } from '../engine/bytes.js';
import { core, type Fault, type Outcome } from '../engine/core.js';
import { Expected, Flag, Limit, Problem, Status } from '../engine/layout.js';
import { finish, STEP_BYTES, type Steps } from '../engine/steps.js';
import { type FaultyText, likelyCause } from './causes.js';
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

/** What a message needs of a `Source`. */
export interface ScannedText extends FaultyText {
  readonly flags: number;
  readonly written?: ScannedText | undefined;
  locate(position: number): Steps<ErrorDetails>;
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

/** Whether a source that has no token has comments. */
export function hasOnlyComments({ written }: ScannedText): boolean {
  return written !== undefined && !written.bytes.subarray(written.start, written.end).every(isSpace);
}

function describeEmptiness(source: ScannedText): string {
  return hasOnlyComments(source) ? 'The input is empty: it has only comments' : 'The input is empty';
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
  const cause = problem === Problem.Empty ? describeEmptiness(source) : likelyCause(source, fault, at, previous);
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
