// The errors that only streams have, and what streams add to the others.
import { isOpener } from '../../engine/bytes.js';
import type { Fault } from '../../engine/core.js';
import { Problem } from '../../engine/layout.js';
import { finish } from '../../engine/steps.js';
import { describePlace, type JsonError, JsonLimitError, JsonSyntaxError } from '../../errors/classes.js';
import { describeFound, explainFault } from '../../errors/messages.js';
import type { Place } from '../../errors/positions.js';
import type { RecordWindow } from '../record-window.js';

/** Adds the line on which the record begins, which is at `place`, if the fault lies on a later one. */
export function inRecord(error: JsonError, place: Place): JsonError {
  const { message, line, record } = error;
  if (record !== undefined && line !== undefined && line > place.lineFeeds + 1) {
    // The engine writes the stack when it is first read, with the message as it is then.
    const { stack } = error;
    error.message = `${message}. The record begins on line ${place.lineFeeds + 1}`;
    error.stack = stack?.replace(message, () => error.message);
  }
  return error;
}

/** Adds what is known of the record, which begins at `place` and has `size` bytes in the window. */
export function inStream(error: JsonError, window: RecordWindow, size: number, place = window.place): JsonError {
  if (error.code === 'TRUNCATED') {
    const truncatedBytes = error.record === undefined ? 0 : window.placeAt(size).offset - place.offset;
    Object.assign(error, { truncatedBytes });
  }
  return inRecord(error, place);
}

/** Adds the type of the record's server-sent event, if it has one. */
export function inEvent(error: JsonError, event: string | undefined): JsonError {
  return event === undefined ? error : Object.assign(error, { event });
}

/**
 * Makes the error for a fault whose offset counts from the start of the window, which is read up to `size`. If the
 * record has partly left the window, `before` stands for the last token that has, and `begins` is the record's place.
 */
export function faultError(
  window: RecordWindow,
  size: number,
  fault: Fault,
  record: number | undefined,
  maxDepth: number,
  before?: number,
  begins?: Place,
): JsonError {
  const source = window.source(size, record, before);
  return inStream(finish(explainFault(source, fault, source.start, maxDepth)), window, size, begins);
}

/** Makes the error for a value that is JSON, but stands among the lines of the bad record before it. */
export function orphaned(window: RecordWindow, record: number): JsonSyntaxError {
  return misplaced(window, record, 'a new record', 'This is more of the bad record before it');
}

/** The error for what begins the window, where something else was expected. */
export function misplaced(window: RecordWindow, record: number, expected: string, cause?: string): JsonSyntaxError {
  const source = window.source(window.size, record);
  const place = window.place.details(record);
  const message = `Expected ${expected} but found ${describeFound(source, Problem.UnexpectedToken, source.start)}${describePlace(place)}`;
  return new JsonSyntaxError('UNEXPECTED_TOKEN', cause ? `${message}. ${cause}` : message, place);
}

export function oversizedAt(start: Place, record: number, maxBytes: number, advice = ''): JsonLimitError {
  const place = start.details(record);
  const message = `Found a record larger than maxBytes, which is ${maxBytes},${describePlace(place)}`;
  return new JsonLimitError('CAPACITY', message + advice, place);
}

/** Makes the error for a record that begins the window and is larger than `maxBytes`. */
export function oversized(window: RecordWindow, record: number, maxBytes: number): JsonLimitError {
  const advice = '. If it is or holds a large array or object, read its parts with arrayAt or select';
  return oversizedAt(window.place, record, maxBytes, isOpener(window.at(0) ?? 0) ? advice : '');
}
