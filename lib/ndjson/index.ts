import type { Transform } from 'node:stream';
import { checkPath, type FilePath } from '../input/file.js';
import type { Input } from '../input/options.js';
import type { Parsed } from '../plain/parse.js';
import { FileSupply } from './file.js';
import { Flow } from './flow.js';
import { type Chunk, checkChunk } from './intake.js';
import { Plan, type RecordOf, type StreamOptions } from './options.js';
import { Reading } from './reading.js';
import { FlowRecords, type Records } from './records.js';
import { checkSource, SourceSupply, type StreamSource } from './sources.js';
import { makeTransform, makeWebTransform } from './transforms.js';

function* readAll(input: Chunk, plan: Plan): Generator<unknown, undefined> {
  const reading = new Reading(plan);
  const { intake, window, splitter, scanner } = reading;
  const { signal } = plan.settings;
  reading.totalBytes = input.length;
  intake.hold(input);
  intake.finish();
  for (let wanted = reading.wanted; ; ) {
    if (signal?.aborted) throw signal.reason;
    intake.pour(wanted);
    const step = splitter.step();
    if (step === undefined && window.ended) break;
    const batch = typeof step === 'number' ? reading.accept(scanner.here(step)) : step;
    for (let left = batch?.count ?? 0; left > 0 && !signal?.aborted; left--) yield batch?.read();
    if (batch !== undefined && !signal?.aborted) reading.endBatch();
    wanted = step === undefined ? window.size + 1 : splitter.reach + 1;
  }
  reading.endBatch();
}

/** The records of an input that is in memory, typed by the options. They are read as they are asked for. */
export function parse<const O extends StreamOptions>(input: Input, options: O): IterableIterator<RecordOf<O>>;
/** The records of an input that is in memory. They are read as they are asked for. */
export function parse<T = Parsed>(input: Input, options?: StreamOptions): IterableIterator<T>;
export function parse(input: Input, options?: StreamOptions): IterableIterator<unknown> {
  return readAll(checkChunk(input, 'the input'), new Plan(options));
}

/** The records of a Node or Web stream, or of any iterable of bytes or strings, typed by the options. */
export function parseStream<const O extends StreamOptions>(source: StreamSource, options: O): Records<RecordOf<O>>;
/** The records of a Node or Web stream, or of any iterable of bytes or strings. */
export function parseStream<T = Parsed>(source: StreamSource, options?: StreamOptions): Records<T>;
export function parseStream(source: StreamSource, options?: StreamOptions): Records<unknown> {
  const plan = new Plan(options);
  return new FlowRecords(new Flow(plan, () => new SourceSupply(checkSource(source), plan)));
}

/** The records of a file, typed by the options. It may be gzip, and is opened when they are first asked for. */
export function parseFile<const O extends StreamOptions>(path: FilePath, options: O): Records<RecordOf<O>>;
/** The records of a file. It may be gzip, and is opened when they are first asked for. */
export function parseFile<T = Parsed>(path: FilePath, options?: StreamOptions): Records<T>;
export function parseFile(path: FilePath, options?: StreamOptions): Records<unknown> {
  return new FlowRecords(new Flow(new Plan(options, true), (reading) => new FileSupply(checkPath(path), reading)));
}

/** A Node `Transform` from bytes to records. It cannot carry a `null` record without `locate`. */
export function transform(options?: StreamOptions): Transform {
  return makeTransform(new Plan(options));
}

/** A Web `TransformStream` from bytes or strings to records, typed by the options. */
export function webTransform<const O extends StreamOptions>(options: O): TransformStream<Input, RecordOf<O>>;
/** A Web `TransformStream` from bytes or strings to records. */
export function webTransform<T = Parsed>(options?: StreamOptions): TransformStream<Input, T>;
export function webTransform(options?: StreamOptions): TransformStream<Input, unknown> {
  return makeWebTransform(new Plan(options));
}
