// Gathers the text of records until it is handed out as a chunk.
import { concat, copyOf } from '../engine/bytes.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Limit } from '../engine/layout.js';
import { sharedText } from '../engine/memory.js';
import { DOCUMENT_HINTS } from '../errors/causes.js';
import { argumentError, isJsonError, JsonTypeError } from '../errors/classes.js';
import { DEFAULTS } from '../input/options.js';
import { checkInput, encodeText, readInput } from '../input/read.js';
import { toUtf8Json } from '../input/wtf8.js';
import { reserve } from '../limits/allowance.js';
import { minifyRange } from '../values/minify.js';
import { Stringifier } from './stringify.js';

export interface Sheet {
  /** How much has been gathered, in characters or bytes. */
  readonly length: number;
  /** Adds the record with this number between two texts. If it throws, nothing is added. */
  addRecord(before: string, record: unknown, number: number, after: string): void;
  add(text: string): void;
  /** Returns all that has been gathered as UTF-8. */
  bytes(): Bytes;
  clear(): void;
}

function wrongRecord(record: unknown, number: number, expected: string): JsonTypeError {
  return new JsonTypeError('WRONG_TYPE', argumentError(`record ${number}`, expected, record).message, {
    record: number,
  });
}

/** For records that are values. */
export class ValueSheet implements Sheet {
  private readonly stringifier = new Stringifier();
  private text = '';

  get length(): number {
    return this.text.length;
  }

  addRecord(before: string, record: unknown, number: number, after: string): void {
    const json = this.stringifier.toJson(record);
    if (json === undefined) throw wrongRecord(record, number, 'a JSON value');
    // The text is copied into one block before it is encoded.
    reserve(2 * json.length);
    this.text += before + json + after;
  }

  add(text: string): void {
    this.text += text;
  }

  bytes(): Bytes {
    return copyOf(encodeText(this.text, sharedText));
  }

  clear(): void {
    this.text = '';
  }
}

/** Checks a record that is JSON text, and returns it as minified UTF-8. */
function minified(record: unknown, number: number): Uint8Array {
  let input: string | Uint8Array;
  try {
    input = checkInput(record);
  } catch {
    throw wrongRecord(record, number, "JSON text, as bytes or a string, because of as: 'raw'");
  }
  try {
    const source = readInput(input, DEFAULTS, sharedText).inRecord({ number, hints: DOCUMENT_HINTS });
    const bytes = minifyRange(source, source.flags, Limit.Depth);
    return (source.flags & Flag.TrustUtf8) === 0 ? bytes : toUtf8Json(bytes);
  } catch (error) {
    throw isJsonError(error) ? Object.assign(error, { record: number }) : error;
  }
}

/** For records that are JSON text. They never become strings. */
export class RawSheet implements Sheet {
  length = 0;
  private pieces: Uint8Array[] = [];
  /** The few texts that go around records, as bytes. */
  private readonly encoded = new Map<string, Uint8Array>();

  addRecord(before: string, record: unknown, number: number, after: string): void {
    const bytes = minified(record, number);
    this.add(before);
    this.pieces.push(bytes);
    this.length += bytes.length;
    this.add(after);
  }

  add(text: string): void {
    if (text === '') return;
    if (!this.encoded.has(text)) this.encoded.set(text, encodeText(text));
    this.pieces.push(this.encoded.get(text) as Uint8Array);
    this.length += text.length;
  }

  bytes(): Bytes {
    return concat(this.pieces);
  }

  clear(): void {
    this.pieces = [];
    this.length = 0;
  }
}
