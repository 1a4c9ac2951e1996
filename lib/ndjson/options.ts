import type { JsonValue } from '../document/json-value.js';
import type { Bytes } from '../engine/host.js';
import type { JsonError } from '../errors/classes.js';
import type { Options, Parsed } from '../input/options.js';
import type { Schema } from '../schema/schema.js';
import type { Output, StandardSchema } from '../schema/standard.js';
import type { ReadFormat } from './formats.js';

/** What `onProgress` is told. */
export interface Progress {
  /** How much of the input has been dealt with. Of a compressed file, the stored bytes that have been read. */
  readonly bytes: number;
  /** The size of the input, the file or the range, if that is known. */
  readonly totalBytes: number | undefined;
  /** The records delivered so far. */
  readonly records: number;
}

/** A record with its place, as `locate` delivers it. */
export interface Located<T> {
  /** What would be delivered without `locate`. */
  readonly value: T;
  /** The number of the record, from 0. Bad records, and those that `where` refuses, are counted too. */
  readonly index: number;
  /** Where the record begins in the input, from 0. It counts bytes, or UTF-16 units for strings. */
  readonly offset: number;
  /** The size of the record, in the same units as `offset`. */
  readonly length: number;
  /** The line on which the record begins, from 1. */
  readonly line: number;
}

/** What `locate` adds to a match of `select`. */
export interface Selected<Key = string | number> {
  /** The JSON Pointer of the match in its document. */
  readonly pointer: string;
  /** The name of the match, or its index as a number. The match of `'$'` has none. */
  readonly key: Key;
}

/** What `locate` adds to the data of a server-sent event. */
export interface ServerEvent {
  /** The event's type, which is `'message'` unless it names one. */
  readonly event: string;
  /** The last id that the stream has set, or `''`. */
  readonly id: string;
}

/** The options of `ndjson`. `maxBytes` is for each record, and is 256 MiB by default. */
export interface StreamOptions extends Options {
  /** How the records follow one another. The default, `'concatenated'`, allows any white space between them. */
  format?: ReadFormat | undefined;
  /** JSONPaths of names, indexes, wildcards and filters. The records are the values that they match in each document. */
  select?: string | readonly string[] | undefined;
  /** A JSON Pointer. The input is one document, and the records are the elements of that array. */
  arrayAt?: string | undefined;
  /** A JSONPath filter, such as `'@.level >= 50'`, in which `@` is the record. Only those that pass are delivered. */
  where?: string | undefined;
  /** For `format: 'sse'`: the types of the events to read. The others are passed over unparsed. */
  events?: readonly string[] | undefined;
  /** The schema is applied to each record. With `t.columns`, each item that is delivered is one batch of columns. */
  schema?: Schema | StandardSchema | undefined;
  /** Plain values (the default), a view, an on-demand `JsonValue` that stays valid, or the record's bytes. */
  as?: 'value' | 'view' | 'ondemand' | 'raw' | undefined;
  /** Delivers each record with its place. */
  locate?: boolean | undefined;
  /** Receives the error of each bad record, and the stream goes on. Without it, the first is thrown. */
  onError?: ((error: JsonError) => void) | undefined;
  /** For `parseFile`: only the lines that begin from `start` up to, but not at, `end`. */
  range?: { readonly start?: number | undefined; readonly end?: number | undefined } | undefined;
  /** The most native threads that scan ahead, or 0 for none. By default one, and every core for `t.columns`. */
  threads?: number | undefined;
  /** Called after each batch of records. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

type ValueOf<O> = O extends { schema: infer S extends Schema | StandardSchema }
  ? Output<S>
  : O extends { as: 'ondemand' }
    ? JsonValue
    : O extends { as: 'raw' }
      ? Bytes
      : Parsed;

type WithMatch<O, Record> = O extends { select: infer Paths extends string | readonly string[] }
  ? Record & Selected<Paths extends '$' | readonly ['$'] ? undefined : string | number>
  : Record;

type WithEvent<O, Record> = O extends { format: 'sse' } ? Record & ServerEvent : Record;

/** What a stream with these options delivers. */
export type RecordOf<O> = O extends { locate: true } ? WithEvent<O, WithMatch<O, Located<ValueOf<O>>>> : ValueOf<O>;
