import { type Reused, sharedText, slab } from '../bridge/memory.js';
import { plainValue } from '../document/json-value.js';
import { type Input, type Options, type Reviver, readOptions, type Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { indexSource } from '../ondemand/index-document.js';
import { openInput } from '../ondemand/open.js';
import { compile } from '../schema/compile.js';
import { DECLINED, project } from '../schema/project.js';
import type { Infer, Schema } from '../schema/schema.js';
import { walkSchema } from '../schema/walk.js';
import { readRange } from '../values/range.js';
import { revive, wantsSource } from '../values/revive.js';
import { sharedTapes, type TapeSpace } from '../values/tape.js';
import { handOver, shouldHandOver } from './handover.js';

/** The options of `parse` with a schema. */
export interface SchemaOptions<S extends Schema = Schema> extends Options {
  /** Reads only these fields, checks their types, and gives the result its type. */
  schema: S;
}

/** What `JSON.parse` returns. */
// biome-ignore lint/suspicious/noExplicitAny: as JSON.parse
export type Parsed = any;

/** Reads only what the schema names, and checks its types. */
export function parse<S extends Schema>(input: Input, options: SchemaOptions<S>): Infer<S>;
/** Gives the values that `JSON.parse` gives, from a string or from bytes. */
export function parse(input: Input, options?: Options | Reviver): Parsed;
export function parse(input: Input, options?: unknown): unknown {
  return parseWith(input, readOptions(withReviver(options)), sharedText, sharedTapes);
}

/** As in `JSON.parse`, the second argument may be a reviver. */
export function withReviver(options: unknown): unknown {
  return typeof options === 'function' ? { reviver: options } : options;
}

export function parseWith(input: unknown, settings: Settings, text: Reused, tapes: TapeSpace): unknown {
  if (settings.schema !== undefined) compile(settings.schema);
  // Users' functions may parse again, and must not overwrite bytes that are still to be read.
  const callsBack = settings.reviver !== undefined || settings.convertNumber !== undefined;
  const source = openInput(input, settings, callsBack ? slab : text);
  if (!callsBack && settings.schema === undefined && shouldHandOver(source)) return handOver(source, settings.maxDepth);
  return readSource(source, settings, tapes);
}

/** Plain values, through the schema and the reviver. */
export function readSource(source: Source, settings: Settings, tapes: TapeSpace): unknown {
  const { schema, reviver } = settings;
  if (reviver !== undefined && wantsSource(reviver)) {
    const document = indexSource(source, settings, slab);
    return plainValue(document, document.root, schema);
  }
  const value = schema === undefined ? readRange(source, settings, tapes) : readSchema(source, settings, tapes);
  return reviver === undefined ? value : revive(value, reviver);
}

function readSchema(source: Source, settings: Settings, tapes: TapeSpace): unknown {
  const compiled = compile(settings.schema);
  const value = project(source, source.start, source.end, compiled, settings, tapes);
  if (value !== DECLINED) return value;
  // A Parser's own buffer is free again, unless users' code may run. The shared one is needed for `t.unknown()`.
  const isFree = tapes !== sharedTapes && settings.convertNumber === undefined;
  const document = indexSource(source, settings, isFree ? tapes : slab);
  return walkSchema(document, document.root, compiled.schema);
}
