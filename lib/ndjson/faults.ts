// The errors that only streams have, and what streams add to the others.
import type { Fault } from '../bridge/addon.js';
import { Problem } from '../bridge/layout.js';
import { describePlace, type JsonError, JsonLimitError, JsonSyntaxError } from '../errors.js';
import { isOpener, isSpace } from '../input/bytes.js';
import { COMMA_BETWEEN, CUT_OFF, describeFound, explainFault, SEVERAL_DOCUMENTS } from '../input/explain.js';
import { undecodable } from '../input/read.js';
import type { Window } from './window.js';

/** Adds to the message, and to the copy of it that begins the stack. */
function reword(error: JsonError, message: string): void {
  const before = error.message;
  error.stack = error.stack?.replace(before, () => message);
  error.message = message;
}

/** Fits an error to a stream. Its record begins the window and has `size` bytes there. */
export function inStream(error: JsonError, window: Window, size: number): JsonError {
  const { place, misfit } = window;
  const { code, message, offset, line, column, record } = error;
  if (code === 'INVALID_UTF8' && misfit !== undefined) {
    return undecodable(misfit, { offset, line, column, ...(record !== undefined && { record }) });
  }
  if (code === 'TRUNCATED') {
    const truncatedBytes = record === undefined ? 0 : place.after(window.count(size)).offset - place.offset;
    Object.assign(error, { truncatedBytes });
  }
  if (message.endsWith(COMMA_BETWEEN) && record !== undefined) {
    reword(
      error,
      `${message.slice(0, -COMMA_BETWEEN.length)}For records with commas between them, pass format: 'comma'`,
    );
  } else if (message.endsWith(SEVERAL_DOCUMENTS)) {
    const advice =
      record === undefined
        ? 'arrayAt reads one document'
        : "The line seems to hold several documents, which format: 'concatenated' allows";
    reword(error, message.slice(0, -SEVERAL_DOCUMENTS.length) + advice);
  } else if (message.endsWith(CUT_OFF) && isSpace(window.at(size) ?? 0)) {
    const advice = "The line ends inside its record. For indented JSON use format: 'concatenated', or arrayAt";
    reword(error, message.slice(0, -CUT_OFF.length) + advice);
  } else if (record !== undefined && line !== undefined && line > place.lineFeeds + 1) {
    reword(error, `${message}. The record begins on line ${place.lineFeeds + 1}`);
  }
  return error;
}

/** For a fault whose offset counts from the start of the window, which is read up to `size`. */
export function faultError(
  window: Window,
  size: number,
  fault: Fault,
  record: number | undefined,
  maxDepth: number,
): JsonError {
  const source = window.source(size, record);
  return inStream(explainFault(source, fault, source.start, maxDepth), window, size);
}

/** For a value that is JSON, but stands among the lines of the bad record before it. */
export function orphaned(window: Window, record: number): JsonSyntaxError {
  return misplaced(window, record, 'a new record', 'This is more of the bad record before it');
}

/** For what begins the window. */
export function misplaced(window: Window, record: number, expected: string, cause?: string): JsonSyntaxError {
  const source = window.source(window.size, record);
  const place = source.locate(source.start);
  const message = `Expected ${expected} but found ${describeFound(source, Problem.UnexpectedToken, source.start)}${describePlace(place)}`;
  return new JsonSyntaxError('UNEXPECTED_TOKEN', cause ? `${message}. ${cause}` : message, place);
}

export function oversized(window: Window, record: number, maxBytes: number): JsonLimitError {
  const place = window.source(0, record).locate(window.start);
  const message = `Found a record larger than maxBytes, which is ${maxBytes},${describePlace(place)}`;
  const advice = isOpener(window.at(0) ?? 0) ? '. If it is or holds a large array, read the elements with arrayAt' : '';
  return new JsonLimitError('CAPACITY', message + advice, place);
}
