import { type PartialOptions, readPartialOptions } from '../events/options.js';
import { PartialStream } from '../events/partial-stream.js';
import type { Parsed } from '../input/options.js';
import { checkSource, type StreamSource, supplyOf } from '../stream/sources.js';

/**
 * The value of a document so far, after each chunk that changed it. Its containers are the same objects each time, and
 * the last value is that of `parse`.
 */
export function parsePartial<T = Parsed>(source: StreamSource, options?: PartialOptions): AsyncIterableIterator<T> {
  const settings = readPartialOptions(options);
  return new PartialStream(supplyOf(checkSource(source, 'parse')), settings);
}
