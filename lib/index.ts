export { parseAsync, parseFile } from './async/plain.js';
export { type KernelName, kernels } from './bridge/addon.js';
export type { JsonValue } from './document/json-value.js';
/** Decoded, immutable documents that no longer need their input. */
export * as dom from './dom/index.js';
export { JsonLimitError, JsonSyntaxError, JsonTypeError } from './errors.js';
export type { Input, Options } from './input/options.js';
/** Sequences of records, from memory, streams and files of any size. */
export * as ndjson from './ndjson/index.js';
export type { Located, Progress, StreamOptions } from './ndjson/options.js';
export type { Records } from './ndjson/records.js';
/** Documents that borrow their input, and decode a value when it is read. */
export * as ondemand from './ondemand/index.js';
export { isUtf8, isValid, minify, validate } from './plain/check.js';
export { parse, type SchemaOptions } from './plain/parse.js';
export { Parser, type ParserOptions } from './plain/parser.js';
export type { Infer, Schema } from './schema/schema.js';
export { t } from './schema/t.js';
