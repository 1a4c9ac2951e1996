import type { Input, Parsed } from '../input/options.js';
import { checkInput } from '../input/read.js';
import { Plan } from '../ndjson/batch/plan.js';
import type { RecordOf, StreamOptions } from '../ndjson/options.js';
import { openBatches } from '../ndjson/record-stream.js';
import { type Records, StreamedRecords } from '../ndjson/records.js';
import { makeWebTransform } from '../ndjson/web-transform.js';
import type { Chunk } from '../stream/decoder.js';
import { checkSource, type StreamSource, supplyOf } from '../stream/sources.js';

function* readAll(input: Chunk, plan: Plan): Generator<unknown, undefined> {
  const batches = openBatches(plan, input);
  const { signal } = plan.settings;
  for (let batch = batches.nextNow(); batch !== undefined; batch = batches.nextNow()) {
    for (let left = batch.count; left > 0 && !signal?.aborted; left--) yield batch.read();
  }
}

/** The records of an input that is in memory, typed by the options. They are read as they are asked for. */
export function parse<const O extends StreamOptions>(input: Input, options: O): IterableIterator<RecordOf<O>>;
/** The records of an input that is in memory. They are read as they are asked for. */
export function parse<T = Parsed>(input: Input, options?: StreamOptions): IterableIterator<T>;
export function parse(input: Input, options?: StreamOptions): IterableIterator<unknown> {
  return readAll(checkInput(input), new Plan(options));
}

/** The records of a Node or Web stream, or of any iterable of bytes or strings, typed by the options. */
export function parseStream<const O extends StreamOptions>(source: StreamSource, options: O): Records<RecordOf<O>>;
/** The records of a Node or Web stream, or of any iterable of bytes or strings. */
export function parseStream<T = Parsed>(source: StreamSource, options?: StreamOptions): Records<T>;
export function parseStream(source: StreamSource, options?: StreamOptions): Records<unknown> {
  const plan = new Plan(options);
  return new StreamedRecords(plan, () => supplyOf(checkSource(source), plan.readsAhead));
}

/** A Web `TransformStream` from bytes or strings to records, typed by the options. */
export function webTransform<const O extends StreamOptions>(options: O): TransformStream<Input, RecordOf<O>>;
/** A Web `TransformStream` from bytes or strings to records. */
export function webTransform<T = Parsed>(options?: StreamOptions): TransformStream<Input, T>;
export function webTransform(options?: StreamOptions): TransformStream<Input, unknown> {
  return makeWebTransform(new Plan(options));
}
