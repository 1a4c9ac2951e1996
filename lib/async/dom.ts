import { Flag } from '../bridge/layout.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import { buildDomTape, TapeDocument } from '../dom/tape-document.js';
import type { FilePath } from '../input/file.js';
import { type Input, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { NO_OWNER } from '../values/document.js';
import { sharedTapes } from '../values/tape.js';
import { readFile } from './file.js';
import { type Maker, readAsync } from './read.js';

const DOM: Maker<TapeDocument> = {
  now: (source, settings) =>
    new TapeDocument(sharedTapes.detach(buildDomTape(source, settings, sharedTapes)), settings, NO_OWNER),
  *scan(scanner) {
    return new TapeDocument(yield* scanner.tape(scanner.source.flags | Flag.ExactNumbers), scanner.settings, NO_OWNER);
  },
};

/** Like `dom.parse`, without blocking the event loop. Leave the input alone until the promise settles. */
export async function parseAsync<T = unknown>(input: Input, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await readAsync(input, readOptionsWithoutSchema(options), DOM));
}

/** Like `dom.parseAsync`, for a path or a `file:` URL. gzip is recognised. */
export async function parseFile<T = unknown>(path: FilePath, options?: Options): Promise<JsonValue<T>> {
  const settings = readOptionsWithoutSchema(options);
  return rootValue(await readAsync(await readFile(path, settings), settings, DOM));
}
