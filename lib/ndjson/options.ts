import type { JsonValue } from '../document/json-value.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Format, Op, Yield } from '../engine/layout.js';
import { argumentError, type JsonError } from '../errors/classes.js';
import {
  checkChoice,
  checkFunction,
  checkInteger,
  KEY_FLAGS,
  type Options,
  type Parsed,
  readOptions,
  Settings,
} from '../input/options.js';
import { parsePointer } from '../query/pointer.js';
import { validatorOf } from '../schema/any-schema.js';
import { type Compiled, compile } from '../schema/compile.js'; // Loads at first use.
import type { Schema } from '../schema/schema.js';
import type { Output, StandardSchema, Validator } from '../schema/standard.js';
import { type Route, routeToMatches } from './select/route.js';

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
  /** The number of the record, from 0. Bad records are counted too. */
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
  /**
   * `'concatenated'`, the default, takes documents with any white space between them. `'lines'` takes exactly one
   * a line, `'json-seq'` is RFC 7464, `'comma'` has a comma between documents, and `'sse'` is server-sent events.
   */
  format?: 'concatenated' | 'lines' | 'json-seq' | 'comma' | 'sse' | undefined;
  /** JSONPaths of names, indexes and wildcards. The records are the values that they match in each document. */
  select?: string | readonly string[] | undefined;
  /** A JSON Pointer. The input is one document, and the records are the elements of that array. */
  arrayAt?: string | undefined;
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

const NAMES = ['format', 'select', 'arrayAt', 'as', 'locate', 'onError', 'range', 'threads', 'onProgress'];
/** The names of the formats, in the order of `Format`. */
const FORMATS = ['concatenated', 'lines', 'json-seq', 'comma'];
const DELIVERIES = ['view', 'value', 'ondemand', 'raw'] as const;
const MOST_THREADS = 1024;

/** The default of `maxBytes`. */
export const RECORD_BYTES = 256 << 20;

/** With `select` and `onError`, a document of up to this size gives its matches only once it is known to be JSON. */
const HELD_BYTES = 4 << 20;

const STREAM_DEFAULTS = new Settings();
STREAM_DEFAULTS.maxBytes = RECORD_BYTES;

export interface Range {
  readonly start: number;
  readonly end: number;
}

function checkRange(range: unknown): Range {
  const isRange = typeof range === 'object' && range !== null && !Array.isArray(range);
  if (!isRange || Object.keys(range).some((key) => key !== 'start' && key !== 'end')) {
    throw argumentError('range', 'an object with start and end', range);
  }
  const { start = 0, end = Number.POSITIVE_INFINITY } = range as Partial<Range>;
  checkInteger('range.start', start, 0, Number.MAX_SAFE_INTEGER);
  if (end !== Number.POSITIVE_INFINITY) checkInteger('range.end', end, start, Number.MAX_SAFE_INTEGER);
  return { start, end };
}

function refuse(clash: boolean, first: string, second: string): void {
  if (clash) throw new TypeError(`Expected either ${first} or ${second}, but received both`);
}

/** The options of a stream, once they have been checked, and what follows from them. */
export class Plan {
  readonly settings: Settings;
  readonly format: Format;
  readonly isSse: boolean;
  readonly selects: boolean;
  /** The way from each document to its records, unless it is one itself. The data of an event is read as the match of `$`. */
  readonly route: Route | undefined;
  /** The steps of `arrayAt`. */
  readonly path: readonly string[] | undefined;
  readonly compiled: Compiled | undefined;
  /**
   * Applies a Standard Schema, if the stream has one. `settings.schema` is then our own schema for what it needs read.
   */
  readonly validator: Validator | undefined;
  readonly hasColumns: boolean;
  readonly as: (typeof DELIVERIES)[number];
  readonly locate: boolean;
  readonly onError: StreamOptions['onError'];
  readonly onProgress: StreamOptions['onProgress'];
  readonly range: Range | undefined;
  readonly threads: number | undefined;
  readonly made: Yield;
  /** Whether `validate: 'used'` applies. */
  readonly lenient: boolean;
  /** Whether a string, number or literal waits to see that its line is not prose. */
  readonly holdsScalars: boolean;
  /** How deep a record may nest. */
  readonly maxDepth: number;
  /** Whether raw matches may come many at a time, as `Gathered`. Only the command asks for that. */
  readonly gathers: boolean = false;

  constructor(given: unknown, input: 'file' | 'other' = 'other') {
    const asked = readOptions(given ?? {}, STREAM_DEFAULTS, NAMES);
    this.validator = validatorOf(asked.schema);
    const settings = this.validator?.settingsFor(asked) ?? asked;
    if (given === null) throw argumentError('options', 'an object', given);
    if (settings.allowsComments) throw new TypeError("Expected no syntax: 'jsonc' here. It is for whole documents");
    const {
      format,
      select,
      arrayAt,
      as = 'value',
      locate = false,
      onError,
      onProgress,
      range,
      threads,
    } = { ...(given as StreamOptions) };
    this.settings = settings;
    if (format !== undefined) checkChoice('format', format, ['sse', ...FORMATS]);
    this.format = Math.max(Format.Concatenated, FORMATS.indexOf(format as string));
    this.isSse = format === 'sse';
    this.selects = select !== undefined;
    this.route = this.selects || this.isSse ? routeToMatches(this.selects ? select : '$') : undefined;
    this.path = arrayAt === undefined ? undefined : parsePointer(arrayAt);
    this.compiled = settings.schema === undefined ? undefined : compile(settings.schema);
    this.hasColumns = this.compiled?.schema.kind.op === Op.Columns;
    this.as = DELIVERIES[checkChoice('as', as, DELIVERIES)];
    this.locate = checkChoice('locate', locate, [false, true]) === 1;
    this.onError = onError === undefined ? undefined : checkFunction('onError', onError);
    this.onProgress = onProgress === undefined ? undefined : checkFunction('onProgress', onProgress);
    this.range = range === undefined ? undefined : checkRange(range);
    this.threads = threads === undefined ? undefined : checkInteger('threads', threads, 0, MOST_THREADS);

    if (range !== undefined && input !== 'file')
      throw new TypeError('Expected no range option here. It is for ndjson.parseFile');
    refuse(
      arrayAt !== undefined && (this.isSse || this.format !== Format.Concatenated),
      'arrayAt',
      `format: '${format}'`,
    );
    refuse(this.selects && arrayAt !== undefined, 'select', 'arrayAt');
    refuse(range !== undefined && arrayAt !== undefined, 'range', 'arrayAt');
    refuse(range !== undefined && (this.isSse || this.format > Format.Lines), 'range', `format: '${format}'`);
    refuse(asked.schema !== undefined && as !== 'value', 'a schema', `as: '${as}'`);
    refuse(settings.reviver !== undefined && as === 'view', 'a reviver', "as: 'view'");
    refuse(this.hasColumns && locate, 't.columns', 'locate');

    if (arrayAt !== undefined) this.format = Format.Comma;
    if (range !== undefined) this.format = Format.Lines;
    const makesValues = as === 'value' || as === 'view';
    this.made = !makesValues ? Yield.Nothing : this.compiled === undefined ? Yield.Tape : Yield.Program;
    const readsParts = this.route === undefined && (as === 'ondemand' || this.compiled !== undefined);
    // The options about keys look at every key.
    this.lenient =
      (settings.flags & (Flag.Lenient | KEY_FLAGS)) === Flag.Lenient && readsParts && this.format <= Format.Lines;
    if (!this.lenient) settings.flags &= ~Flag.Lenient;
    this.holdsScalars = onError !== undefined && arrayAt === undefined && this.format !== Format.Lines;
    this.maxDepth = Math.max(0, settings.maxDepth - (this.path === undefined ? 0 : this.path.length + 1));
  }

  /** The plan for finding the documents. Where they are not the records, they are only checked. */
  forDocuments(): Plan {
    const { route } = this;
    if (route === undefined) return this;
    const settings = new Settings(this.settings);
    settings.flags &= ~KEY_FLAGS;
    if (route.depth !== 0) settings.maxBytes = HELD_BYTES;
    return this.with({ settings, made: Yield.Nothing, compiled: undefined, validator: undefined, hasColumns: false });
  }

  /** The plan for scanning matches, once they have been taken out of their documents. */
  forMatches(): Plan {
    return this.with({ format: Format.Concatenated, locate: false, validator: undefined, holdsScalars: false });
  }

  with(changes: Partial<Plan>): Plan {
    return Object.assign(Object.create(Plan.prototype), this, changes);
  }
}
