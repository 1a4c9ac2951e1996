import { sharedText } from '../bridge/memory.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { type Input, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { openInput } from '../ondemand/open.js';
import { NO_OWNER } from '../values/document.js';
import { sharedTapes } from '../values/tape.js';
import { buildDomTape, TapeDocument } from './tape-document.js';

/** Checks and decodes a document, and returns its root. The document is immutable and no longer needs the input. */
export function parse<T = unknown>(input: Input, options?: Options): JsonValue<T> {
  const settings = readOptionsWithoutSchema(options);
  const tape = buildDomTape(openInput(input, settings, sharedText), settings, sharedTapes);
  return rootValue(new TapeDocument(sharedTapes.detach(tape), settings, NO_OWNER));
}
