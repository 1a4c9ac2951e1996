import { slab } from '../bridge/memory.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { type Input, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { indexSource } from './index-document.js';
import { openInput } from './open.js';

/**
 * Checks and indexes a document, and returns its root. Values are decoded when they are asked for.
 * The document borrows the input's bytes, so do not change them while it is in use.
 */
export function parse<T = unknown>(input: Input, options?: Options): JsonValue<T> {
  const settings = readOptionsWithoutSchema(options);
  return rootValue(indexSource(openInput(input, settings, slab), settings, slab));
}
