// What `skimjson` and `skimjson/web` both export.
export { isUtf8, isValid, minify, validate } from '../api/check.js'; // Loads at first use.
export type { Draft, EditOptions, SetOptions } from '../api/edit.js';
export { edit } from '../api/edit.js'; // Loads at first use.
export { parse, type SchemaOptions } from '../api/parse.js';
export { parseAsync } from '../api/parse-async.js'; // Loads at first use.
export { Parser, type ParserOptions } from '../api/parser.js';
export { parsePartial } from '../api/partial.js'; // Loads at first use.
export { type DeepPartial, PartialParser } from '../api/partial-parser.js';
export { type SchemaMakers, t } from '../api/t.js';
export { type ViewOptions, view } from '../api/view.js';
export type { JsonValue } from '../document/json-value.js';
export type { KernelName, Kernels } from '../engine/core.js';
export type { ErrorDetails, JsonError, LimitCode, StandardIssue, SyntaxCode, TypeCode } from '../errors/classes.js';
export { isJsonError, JsonLimitError, JsonSyntaxError, JsonTypeError } from '../errors/classes.js';
export type { EventHandler } from '../events/handler.js';
export type { EventOptions, PartialOptions } from '../events/options.js';
export type { Input, Options, Reviver } from '../input/options.js';
export type { Located, Progress, RecordOf, Selected, ServerEvent, StreamOptions } from '../ndjson/options.js';
export type { Records } from '../ndjson/records.js';
export type { Fields, ObjectSchema, OpenObjectSchema, PlainSchema } from '../schema/makers.js';
export type { Infer, Schema } from '../schema/schema.js';
export type { Output, StandardSchema } from '../schema/standard.js';
export type { JsonLocation, JsonType } from '../values/abstract-document.js';
export type { NumberType } from '../values/numbers.js';
export type { PatchOperation } from '../write/edit/patches.js';
export type { WriteOptions } from '../write/records.js';
export { stringify } from '../write/stringify.js'; // Loads at first use.
/** Decoded, immutable documents that no longer need their input. */
export * as dom from './dom.js';
/** The tokens of a document of any size, as calls of a handler. */
export * as events from './events.js';
/** Sequences of records, from memory and from streams of any size. */
export * as ndjson from './ndjson.js';
/** Documents that borrow their input, and decode a value when it is read. */
export * as ondemand from './ondemand.js';
