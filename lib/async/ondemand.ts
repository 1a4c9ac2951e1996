import { slab } from '../bridge/memory.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import type { FilePath } from '../input/file.js';
import { type Input, type Options, readOptionsWithoutSchema } from '../input/options.js';
import { IndexDocument, indexSource } from '../ondemand/index-document.js';
import { NO_OWNER } from '../values/document.js';
import { readFile } from './file.js';
import { type Maker, readAsync } from './read.js';

const ON_DEMAND: Maker<IndexDocument> = {
  now: (source, settings) => indexSource(source, settings, slab),
  *scan(scanner) {
    const index = yield* scanner.index(scanner.source.flags);
    return new IndexDocument(yield* scanner.cleanSource(), index, 0, index.length / 2, scanner.settings, NO_OWNER);
  },
};

/** Like `ondemand.parse`, without blocking the event loop. The document borrows the input's bytes from this call on. */
export async function parseAsync<T = unknown>(input: Input, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await readAsync(input, readOptionsWithoutSchema(options), ON_DEMAND));
}

/** Like `ondemand.parseAsync`, for a path or a `file:` URL. gzip is recognised. The document holds the file's bytes. */
export async function parseFile<T = unknown>(path: FilePath, options?: Options): Promise<JsonValue<T>> {
  const settings = readOptionsWithoutSchema(options);
  return rootValue(await readAsync(await readFile(path, settings), settings, ON_DEMAND));
}
