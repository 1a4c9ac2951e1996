import { type Maker, readAsync } from '../async/read.js'; // Loads at first use.
import { type IndexDocument, indexSource } from '../document/index-document.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { openAsLatest } from '../document/lending.js';
import { slab } from '../engine/memory.js';
import type { Input, Options } from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';

/**
 * Checks and indexes a document, and returns its root. Values are decoded when they are asked for.
 * The document borrows the input's bytes, so do not change them while it is in use.
 */
export function parse<T = unknown>(input: Input, options?: Options): JsonValue<T> {
  return rootValue(openAsLatest(input, readOptionsWithoutSchema(options)));
}

export const ON_DEMAND_MAKER: Maker<IndexDocument> = {
  now: (source, settings) => indexSource(source, settings, slab),
  *scan(scanned) {
    return { result: yield* scanned.index(scanned.source.flags) };
  },
};

/** Like `ondemand.parse`, without blocking the event loop. The document borrows the input's bytes from this call on. */
export async function parseAsync<T = unknown>(input: Input, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await readAsync(input, readOptionsWithoutSchema(options), ON_DEMAND_MAKER));
}
