import { Flag, Op, Yield } from '../../engine/layout.js';
import { argumentError } from '../../errors/classes.js';
import { checkChoice, checkFunction, checkInteger, KEY_FLAGS, readOptions, Settings } from '../../input/options.js';
import { parseFilter } from '../../query/path.js'; // Loads at first use.
import { parsePointer } from '../../query/pointer.js';
import type { Test } from '../../query/syntax.js';
import { validatorOf } from '../../schema/any-schema.js';
import { type Compiled, compile } from '../../schema/compile.js'; // Loads at first use.
import type { Validator } from '../../schema/standard.js';
import type { ReadAhead } from '../../stream/chunk-pump.js';
import { refuseComments, STREAM_DEFAULTS } from '../../stream/settings.js';
import { compileProjection } from '../filter/projection.js'; // Loads at first use.
import { FORMAT_NAMES, FORMATS, IN_ARRAY, NO_BYTE, type RecordFormat } from '../formats.js';
import type { StreamOptions } from '../options.js';
import type { PathWalk } from '../select/path-walk.js';
import { type Route, routeToMatches } from '../select/route.js';

const NAMES = [
  'format',
  'select',
  'arrayAt',
  'where',
  'events',
  'as',
  'locate',
  'onError',
  'range',
  'threads',
  'onProgress',
];
const DELIVERIES = ['view', 'value', 'ondemand', 'raw'] as const;
const MOST_THREADS = 1024;

/** With `select` and `onError`, a document of up to this size gives its matches only once it is known to be JSON. */
const CHECKED_FIRST_BYTES = 4 << 20;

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

function checkEvents(events: unknown, { framer }: RecordFormat): ReadonlySet<string> {
  if (framer !== 'events') throw new TypeError("Expected no events option here. It is for format: 'sse'");
  const types: unknown[] = Array.isArray(events) ? [...events] : [];
  if (types.length !== 0 && types.every((type) => typeof type === 'string')) return new Set(types);
  throw argumentError('events', 'an array of one or more types of event', events);
}

function refuse(clash: boolean, first: string, second: string): void {
  if (clash) throw new TypeError(`Expected either ${first} or ${second}, but received both`);
}

/** The options of a stream, once they have been checked, and what follows from them. */
export class Plan {
  readonly settings: Settings;
  readonly format: RecordFormat;
  readonly selects: boolean;
  /** The way from each document to its records, unless it is one itself. The data of an event is read as the match of `$`. */
  readonly route: Route | undefined;
  /** The steps of `arrayAt`. */
  readonly path: readonly string[] | undefined;
  readonly where: Test | undefined;
  /** The types of the server-sent events that are read, unless all are. */
  readonly events: ReadonlySet<string> | undefined;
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
  /** A walk to take the place of that along the route. Only the command has one. */
  readonly walk: PathWalk | undefined = undefined;
  /** Whether the items are `Candidates`, from which a later stage makes the records. */
  readonly givesCandidates: boolean = false;
  /** The flags that only scans of batches get. */
  readonly tapeFlags: number = 0;

  constructor(given: unknown, input: 'file' | 'other' = 'other') {
    const asked = readOptions(given ?? {}, STREAM_DEFAULTS, NAMES);
    this.validator = validatorOf(asked.schema);
    const settings = this.validator?.settingsFor(asked) ?? asked;
    if (given === null) throw argumentError('options', 'an object', given);
    refuseComments(settings);
    const options = { ...(given as StreamOptions) };
    const { format: name = 'concatenated', select, arrayAt, as = 'value', locate = false } = options;
    const { where, events, onError, onProgress, range, threads } = options;
    this.settings = settings;
    checkChoice('format', name, FORMAT_NAMES.read);
    const format = FORMATS[name].read;
    this.selects = select !== undefined;
    this.where = where === undefined ? undefined : parseFilter(where);
    this.events = events === undefined ? undefined : checkEvents(events, format);
    const hasRoute = this.selects || format.framer !== 'values';
    this.route = hasRoute ? routeToMatches(this.selects ? select : '$', where !== undefined) : undefined;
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
    refuse(arrayAt !== undefined && name !== 'concatenated', 'arrayAt', `format: '${name}'`);
    refuse(this.selects && arrayAt !== undefined, 'select', 'arrayAt');
    refuse(range !== undefined && arrayAt !== undefined, 'range', 'arrayAt');
    refuse(
      range !== undefined && (format.framer !== 'values' || format.separator !== NO_BYTE),
      'range',
      `format: '${name}'`,
    );
    refuse(asked.schema !== undefined && as !== 'value', 'a schema', `as: '${as}'`);
    refuse(settings.reviver !== undefined && as === 'view', 'a reviver', "as: 'view'");
    refuse(this.hasColumns && locate, 't.columns', 'locate');

    this.format = arrayAt !== undefined ? IN_ARRAY : range !== undefined ? FORMATS.lines.read : format;
    const makesValues = as === 'value' || as === 'view';
    this.made = !makesValues ? Yield.Nothing : this.compiled === undefined ? Yield.Tape : Yield.Program;
    const readsParts = !hasRoute && where === undefined && (as === 'ondemand' || this.compiled !== undefined);
    // The options about keys look at every key.
    this.lenient =
      (settings.flags & (Flag.Lenient | KEY_FLAGS)) === Flag.Lenient && readsParts && this.format.separator === NO_BYTE;
    if (!this.lenient) settings.flags &= ~Flag.Lenient;
    this.holdsScalars = onError !== undefined && !this.format.isArray && !this.format.isOneLine;
    this.maxDepth = Math.max(0, settings.maxDepth - (this.path === undefined ? 0 : this.path.length + 1));
  }

  /** Reading ahead pays only where a thread can scan what has been read. */
  get readsAhead(): ReadAhead {
    return this.threads === 0 ? 'never' : 'after bulk';
  }

  /** The plan for finding the documents. Where they are not the records, they are only checked. */
  forDocuments(): Plan {
    const { route } = this;
    if (route === undefined) return this;
    const settings = new Settings(this.settings);
    settings.flags &= ~KEY_FLAGS;
    if (route.depth !== 0) settings.maxBytes = CHECKED_FIRST_BYTES;
    return this.with({ settings, made: Yield.Nothing, compiled: undefined, validator: undefined, hasColumns: false });
  }

  /** The plan for scanning values that have been taken out of the input. */
  forGathered(): Plan {
    return this.with({ format: FORMATS.concatenated.read, locate: false, validator: undefined, holdsScalars: false });
  }

  /** The plan for scanning values that are to be tested. Its tapes have what the filters need, with every digit. */
  forTests(): Plan {
    const tests = [...(this.route?.tests ?? []), ...(this.where === undefined ? [] : [this.where])];
    const settings = new Settings(this.settings);
    settings.reviver = undefined;
    const reading = { made: Yield.Program, compiled: compileProjection(tests), tapeFlags: Flag.ExactNumbers };
    return this.with({ ...reading, settings, as: 'raw', locate: false, validator: undefined, hasColumns: false });
  }

  with(changes: Partial<Plan>): Plan {
    return Object.assign(Object.create(Plan.prototype), this, changes);
  }
}
