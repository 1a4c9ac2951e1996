import { type PartialOptions, readPartialOptions } from '../events/options.js';
import { PartialDocument } from '../events/partial-document.js';
import { PartialStream } from '../events/partial-stream.js';
import type { Parsed } from '../input/options.js';
import type { Schema } from '../schema/schema.js';
import type { Output, StandardSchema } from '../schema/standard.js';
import { checkSource, type StreamSource, supplyOf } from '../stream/sources.js';
import type { SchemaOptions } from './parse.js';
import type { DeepPartial } from './partial-parser.js';

/** The value of a document so far, after each chunk that changed it. The last value is what the schema makes of it. */
export function parsePartial<S extends Schema | StandardSchema>(
  source: StreamSource,
  options: PartialOptions & Pick<SchemaOptions<S>, 'schema'>,
): AsyncIterableIterator<DeepPartial<Output<S>>>;
/**
 * The value of a document so far, after each chunk that changed it. Its containers are the same objects each time, and
 * the last value is that of `parse`.
 */
export function parsePartial<T = Parsed>(source: StreamSource, options?: PartialOptions<T>): AsyncIterableIterator<T>;
export function parsePartial(source: StreamSource, options?: PartialOptions): AsyncIterableIterator<unknown> {
  const document = new PartialDocument(readPartialOptions(options));
  return new PartialStream(supplyOf(checkSource(source, 'parse')), document);
}
