// What Node adds to the `ondemand` namespace.
import { ON_DEMAND_MAKER } from '../api/ondemand.js';
import { type JsonValue, rootValue } from '../document/json-value.js';
import type { Options } from '../input/options.js';
import { readOptionsWithoutSchema } from '../input/without-schema.js';
import type { FilePath } from './files/input-file.js';
import { parseWholeFile } from './files/whole-file.js';

/** Like `ondemand.parseAsync`, for a path or a `file:` URL. The file may be compressed. The document holds the file's bytes. */
export async function parseFile<T = unknown>(path: FilePath, options?: Options): Promise<JsonValue<T>> {
  return rootValue(await parseWholeFile(path, readOptionsWithoutSchema(options), ON_DEMAND_MAKER));
}
