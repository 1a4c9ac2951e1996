import type { FilePath } from '../input/file.js';
import { type Input, type Options, type Reviver, readOptions, type Settings } from '../input/options.js';
import { type Parsed, readSource, type SchemaOptions, withReviver } from '../plain/parse.js';
import { compile } from '../schema/compile.js';
import type { Infer, Schema } from '../schema/schema.js';
import { Reader } from '../values/reader.js';
import { reviveInSteps, wantsSource } from '../values/revive.js';
import { sharedTapes } from '../values/tape.js';
import { buildValues } from './builder.js';
import type { Work } from './drive.js';
import { readFile } from './file.js';
import { type Maker, readAsync } from './read.js';
import type { Scanner } from './scanner.js';
import { SchemaWalk } from './schema-walk.js';

function* scan(scanner: Scanner): Work<() => Work<unknown>> {
  const { source, settings } = scanner;
  const { reviver } = settings;
  const compiled = settings.schema === undefined ? undefined : compile(settings.schema);
  const document = reviver !== undefined && wantsSource(reviver) ? yield* scanner.document() : undefined;
  const reader = compiled ? yield* scanner.project(compiled) : new Reader(yield* scanner.tape(source.flags), settings);
  let walked: unknown;
  if (compiled !== undefined && reader === undefined) {
    walked = yield* new SchemaWalk(scanner, document ?? (yield* scanner.document())).value(0, compiled.schema);
  }
  return function* () {
    const value = reader === undefined ? walked : yield* buildValues(reader, settings, compiled);
    return reviver === undefined ? value : yield* reviveInSteps(value, reviver, document, document?.root);
  };
}

const PLAIN: Maker<unknown> = { now: (source, settings) => readSource(source, settings, sharedTapes), scan };

function settingsOf(options: unknown): Settings {
  const settings = readOptions(withReviver(options));
  if (settings.schema !== undefined) compile(settings.schema);
  return settings;
}

/** Like `parse` with a schema, without blocking the event loop. Leave the input alone until the promise settles. */
export function parseAsync<S extends Schema>(input: Input, options: SchemaOptions<S>): Promise<Infer<S>>;
/** Like `parse`, without blocking the event loop. Leave the input alone until the promise settles. */
export function parseAsync(input: Input, options?: Options | Reviver): Promise<Parsed>;
export async function parseAsync(input: Input, options?: unknown): Promise<unknown> {
  return readAsync(input, settingsOf(options), PLAIN);
}

/** Like `parseAsync` with a schema, for a path or a `file:` URL. gzip is recognised. */
export function parseFile<S extends Schema>(path: FilePath, options: SchemaOptions<S>): Promise<Infer<S>>;
/** Like `parseAsync`, for a path or a `file:` URL. gzip is recognised. */
export function parseFile(path: FilePath, options?: Options | Reviver): Promise<Parsed>;
export async function parseFile(path: FilePath, options?: unknown): Promise<unknown> {
  const settings = settingsOf(options);
  return readAsync(await readFile(path, settings), settings, PLAIN);
}
