/** Where an error happened. Each field is present when it applies. */
export interface ErrorDetails {
  /** The position in the input, from 0. It counts bytes, or UTF-16 units for a string input. */
  readonly offset?: number;
  /** The number of the line, from 1. */
  readonly line?: number;
  /** The column in that line, counted in characters from 1. */
  readonly column?: number;
  /** The RFC 6901 pointer of the value. */
  readonly pointer?: string;
  /** In a JSON Patch, the place of the operation that failed, from 0. */
  readonly index?: number;
  /** In a stream, the number of the record, from 0. */
  readonly record?: number;
  /** In server-sent events, the type of the event. */
  readonly event?: string;
  /** In a stream that is cut off, the size of the unfinished record. */
  readonly truncatedBytes?: number;
  /** For `onError`: the offset at which the bad record begins. */
  readonly start?: number;
  /** For `onError`: how much of the input was passed over, in the units of `offset`. */
  readonly length?: number;
  /** For `onError`: the first KiB of what was passed over. It is not enumerable, so that it stays out of logs. */
  readonly text?: string;
  /** For a Standard Schema: all the issues of its library. They may quote the input, so they are not enumerable either. */
  readonly issues?: readonly StandardIssue[];
}

/** What a library of schemas has found wrong. Each library adds fields of its own. */
export interface StandardIssue {
  /** What is wrong. */
  readonly message: string;
  /** The keys and indexes that lead to the value. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The `code` of a `JsonSyntaxError`. */
export type SyntaxCode =
  | 'EMPTY'
  | 'UNEXPECTED_TOKEN'
  | 'TRAILING_CONTENT'
  | 'TRUNCATED'
  | 'INVALID_UTF8'
  | 'INVALID_STRING'
  | 'INVALID_NUMBER'
  | 'DUPLICATE_KEY'
  | 'FORBIDDEN_KEY'
  | 'INVALID_PATH';

/** The `code` of a `JsonTypeError`. */
export type TypeCode =
  | 'WRONG_TYPE'
  | 'NO_SUCH_FIELD'
  | 'INDEX_OUT_OF_BOUNDS'
  | 'NUMBER_OUT_OF_RANGE'
  | 'INVALID_VALUE'
  | 'UNKNOWN_FIELD'
  | 'NULL_RECORD'
  | 'PATCH_FAILED'
  | 'STALE_DOCUMENT';

/** The `code` of a `JsonLimitError`. */
export type LimitCode = 'CAPACITY' | 'DEPTH' | 'NUMBER_TOO_LONG' | 'OUT_OF_MEMORY';

interface ErrorCode<Code> {
  /** Names the kind of error. It is stable across releases, unlike the message. */
  readonly code: Code;
}

export type CodedError<Code> = new (
  code: Code,
  message: string,
  details?: ErrorDetails,
) => Error & ErrorDetails & ErrorCode<Code>;

function withCode<Code>(Base: ErrorConstructor, name: string): CodedError<Code> {
  class Coded extends Base {
    readonly code: Code;

    constructor(code: Code, message: string, details?: ErrorDetails) {
      super(message);
      this.code = code;
      Object.assign(this, details);
    }
  }
  Object.defineProperty(Coded.prototype, 'name', { value: name, writable: true, configurable: true });
  return Coded;
}

/** The input, a pointer or a path is not well formed, or has a key that the options forbid. */
export class JsonSyntaxError extends withCode<SyntaxCode>(SyntaxError, 'JsonSyntaxError') {}

/** The document does not have what was asked of it. */
export class JsonTypeError extends withCode<TypeCode>(TypeError, 'JsonTypeError') {}

/** The input is past a limit, or memory has run out. */
export class JsonLimitError extends withCode<LimitCode>(RangeError, 'JsonLimitError') {}

/** Any of the library's errors. */
export type JsonError = JsonSyntaxError | JsonTypeError | JsonLimitError;

/** An error that still lacks its place. */
export type ErrorMaker = (place: ErrorDetails) => JsonError;

/** Whether a value is a `JsonSyntaxError`, a `JsonTypeError` or a `JsonLimitError`. */
export function isJsonError(error: unknown): error is JsonError {
  return error instanceof JsonSyntaxError || error instanceof JsonTypeError || error instanceof JsonLimitError;
}

const LONGEST_QUOTE = 80;

/**
 * Controls, which could move a terminal's cursor or set colours, and characters that are invisible or reorder the line.
 * A pattern with Unicode properties is slow to make, so it is not made when the library loads.
 */
export const unprintable = (): RegExp => /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Writes the characters that could disturb a log or a terminal as JSON escapes, apart from those that are `kept`. */
export function escapeUnprintable(text: string, kept = ''): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(unprintable(), (found) =>
    kept.includes(found) ? found : found.split('').map(escapeUnit).join(''),
  );
}

/** Quotes users' text for a message. The text is escaped, and cut short if it is long. */
export function quote(text: string): string {
  return escapeUnprintable(JSON.stringify(text.slice(0, LONGEST_QUOTE))) + (text.length > LONGEST_QUOTE ? '...' : '');
}

/** Returns the part of a message that says where the error is, with a leading space. */
export function describePlace({ pointer, record, line, column, offset }: ErrorDetails): string {
  let place = pointer === undefined ? '' : ` at ${pointer === '' ? 'the root' : quote(pointer)}`;
  if (record !== undefined) place += ` in record ${record}`;
  if (offset === undefined) return place;
  const position = line === undefined ? `offset ${offset}` : `line ${line}, column ${column} (offset ${offset})`;
  return `${place}${place === '' ? ' at' : ','} ${position}`;
}

function describeArgument(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value)
    ? 'an array'
    : Object.prototype.toString.call(value).replace(/^(\[object JsonValue) .*/s, '$1]');
}

export function argumentError(name: string, expected: string, received: unknown): TypeError {
  return new TypeError(`Expected ${name} to be ${expected}, but received ${describeArgument(received)}`);
}

export function outOfMemory(): JsonLimitError {
  return new JsonLimitError('OUT_OF_MEMORY', 'There is not enough memory for this document');
}

export function tooLargeForEngine(what: string): JsonLimitError {
  return new JsonLimitError('CAPACITY', `The result has ${what} larger than the JavaScript engine allows`);
}
