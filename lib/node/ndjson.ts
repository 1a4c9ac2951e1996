// What Node adds to the `ndjson` namespace.
import type { Transform } from 'node:stream';
import type { Parsed } from '../input/options.js';
import { Plan } from '../ndjson/batch/plan.js';
import type { RecordOf, StreamOptions } from '../ndjson/options.js';
import { type Records, StreamedRecords } from '../ndjson/records.js';
import { checkPath, type FilePath } from './files/input-file.js';
import { recordFile } from './files/record-file.js';
import { makeTransform } from './transform.js';

/** The records of a file, typed by the options. It may be compressed, and is opened when they are first asked for. */
export function parseFile<const O extends StreamOptions>(path: FilePath, options: O): Records<RecordOf<O>>;
/** The records of a file. It may be compressed, and is opened when they are first asked for. */
export function parseFile<T = Parsed>(path: FilePath, options?: StreamOptions): Records<T>;
export function parseFile(path: FilePath, options?: StreamOptions): Records<unknown> {
  return new StreamedRecords(new Plan(options, 'file'), (stream) => recordFile(checkPath(path), stream));
}

/** A Node `Transform` from bytes to records. It cannot carry a `null` record without `locate`. */
export function transform(options?: StreamOptions): Transform {
  return makeTransform(new Plan(options));
}
