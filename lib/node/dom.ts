// What Node adds to the `dom` namespace.
import { DOM_MAKER } from '../api/dom.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import type { Options } from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import type { FilePath } from './files/input-file.js';
import { parseWholeFile } from './files/whole-file.js';

/** Like `dom.parseAsync`, for a path or a `file:` URL. The file may be compressed. */
export async function parseFile<T = unknown>(path: FilePath, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await parseWholeFile(path, readOptionsWithoutSchema(options), DOM_MAKER));
}
