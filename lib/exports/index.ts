// What `skimjson` and `skimjson/web` both export.
export { isUtf8, isValid, minify, validate } from '../api/check.js';
export { parse, parseAsync, type SchemaOptions } from '../api/parse.js';
export { Parser, type ParserOptions } from '../api/parser.js';
export type { JsonValue } from '../document/json-value.js';
export type { KernelName } from '../engine/core.js';
export { JsonLimitError, JsonSyntaxError, JsonTypeError } from '../errors/classes.js';
export type { Input, Options } from '../input/options.js';
export type { Located, Progress, Selected, ServerEvent, StreamOptions } from '../ndjson/options.js';
export type { Records } from '../ndjson/records.js';
export type { Infer, Schema } from '../schema/schema.js';
export { t } from '../schema/t.js';
/** Decoded, immutable documents that no longer need their input. */
export * as dom from './dom.js';
/** Sequences of records, from memory and from streams of any size. */
export * as ndjson from './ndjson.js';
/** Documents that borrow their input, and decode a value when it is read. */
export * as ondemand from './ondemand.js';
