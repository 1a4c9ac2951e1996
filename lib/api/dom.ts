import { type Maker, readAsync } from '../async/read.js'; // Loads at first use.
import { type JsonValue, rootValue } from '../document/json-value.js';
import { openInput } from '../document/open-input.js';
import { buildDomTape, TapeDocument } from '../document/tape-document.js';
import { Flag } from '../engine/layout.js';
import { sharedText } from '../engine/memory.js';
import type { Input, Options } from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import { NO_OWNER } from '../values/abstract-document.js';
import { sharedTapes } from '../values/tape.js';

export const DOM_MAKER: Maker<TapeDocument> = {
  now: (source, settings) =>
    new TapeDocument(sharedTapes.detach(buildDomTape(source, settings, sharedTapes)), settings, NO_OWNER),
  *scan(scanned) {
    const tape = yield* scanned.tape(scanned.source.flags | Flag.ExactNumbers);
    return { result: new TapeDocument(tape, scanned.settings, NO_OWNER) };
  },
};

/** Checks and decodes a document, and returns its root. The document is immutable and no longer needs the input. */
export function parse<T = unknown>(input: Input, options?: Options): JsonValue<T> {
  const settings = readOptionsWithoutSchema(options);
  return rootValue(DOM_MAKER.now(openInput(input, settings, sharedText), settings));
}

/** Like `dom.parse`, without blocking the event loop. Leave the input alone until the promise settles. */
export async function parseAsync<T = unknown>(input: Input, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await readAsync(input, readOptionsWithoutSchema(options), DOM_MAKER));
}
