import { host } from '../engine/host.js';
import { Flag, Limit } from '../engine/layout.js';
import { argumentError, quote } from '../errors/classes.js';

/** JSON as text or bytes. It needs no padding and is never written to. */
export type Input = string | ArrayBufferView | ArrayBuffer | SharedArrayBuffer;

/** As in `JSON.parse`. */
// biome-ignore lint/suspicious/noExplicitAny: JSON.parse's own signature
export type Reviver = (this: any, key: string, value: any, context?: { source?: string }) => any;

/** The options that every API takes. */
export interface Options {
  /**
   * `'used'` checks UTF-8, string and bracket closure, and only the values that are read and the way to them.
   * It applies to on-demand documents, schemas and `minify`. Default `'all'`.
   */
  validate?: 'all' | 'used' | undefined;
  /** `'bigint'` makes bigints of integers outside the safe range. A function converts each number's text. */
  numbers?: 'double' | 'bigint' | ((text: string) => unknown) | undefined;
  /** Whether the last of repeated keys wins, as in `JSON.parse`, or they are an error. The default is `'last'`. */
  duplicateKeys?: 'last' | 'error' | undefined;
  /** What to do with `__proto__`, and with a `constructor` whose value has a `prototype` key. Default `'keep'`. */
  protoKeys?: 'keep' | 'error' | 'remove' | undefined;
  /** `'jsonc'` accepts comments and trailing commas, as in `tsconfig.json`. It is not for streams. Default `'json'`. */
  syntax?: 'json' | 'jsonc' | undefined;
  /** Accepts `NaN`, `Infinity` and `-Infinity`. */
  allowNonFinite?: boolean | undefined;
  /** A `TextDecoder` label. UTF-8, UTF-16 and UTF-32 are recognised without it. */
  encoding?: string | undefined;
  /** `'replace'` reads bytes that are not valid in the encoding as U+FFFD. Default `'error'`. */
  invalidUtf8?: 'error' | 'replace' | undefined;
  /** The deepest nesting, up to 1,000,000. Default 1024. */
  maxDepth?: number | undefined;
  /** The largest document. Default 4 GiB - 1. On WebAssembly it is at most 1 GiB. */
  maxBytes?: number | undefined;
  /** Transforms each value, as in `JSON.parse`. Documents apply it in `toJS`. */
  reviver?: Reviver | undefined;
  /**
   * The most threads that `validate`, `isValid` or a synchronous call with a schema may use for one large document.
   * Results and errors do not depend on it. Default 1.
   */
  threads?: number | undefined;
  /** Stops asynchronous work. */
  signal?: AbortSignal | undefined;
}

/** Offsets have 32 bits. WebAssembly must hold a document and what is made of it in 4 GiB. */
const ADDON_MAX_BYTES = 2 ** 32 - 1;
export const MAX_BYTES: number = host.isWasm ? 2 ** 30 : ADDON_MAX_BYTES;
export const KEY_FLAGS = Flag.RejectDuplicates | Flag.RejectProto | Flag.RemoveProto;

/** Options, checked and in the form that the core takes. Treat them as read-only. */
export class Settings {
  flags: number;
  maxDepth: number;
  maxBytes: number;
  threads: number;
  /** The `schema` option as it was given. It is checked by whoever compiles it. */
  schema: unknown;
  convertNumber: ((text: string) => unknown) | undefined;
  reviver: Reviver | undefined;
  /** The canonical name of the encoding that the options state, if they state one. */
  encoding: string | undefined;
  replaceInvalid: boolean;
  allowsComments: boolean;
  signal: AbortSignal | undefined;

  constructor(base?: Settings) {
    this.flags = base?.flags ?? 0;
    this.maxDepth = base?.maxDepth ?? 1024;
    this.maxBytes = base?.maxBytes ?? MAX_BYTES;
    this.threads = base?.threads ?? 1;
    this.schema = base?.schema;
    this.convertNumber = base?.convertNumber;
    this.reviver = base?.reviver;
    this.encoding = base?.encoding;
    this.replaceInvalid = base?.replaceInvalid ?? false;
    this.allowsComments = base?.allowsComments ?? false;
    this.signal = base?.signal;
  }
}

export const DEFAULTS: Settings = new Settings();

export function checkInteger(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  throw argumentError(name, `an integer from ${least} to ${most}`, value);
}

/** Returns the place of `value` among the choices, and throws if it is none of them. */
export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): number {
  const place = choices.indexOf(value);
  if (place >= 0) return place;
  const listed = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : String(choice)));
  throw argumentError(name, `${listed.slice(0, -1).join(', ')} or ${listed.at(-1)}`, value);
}

export function checkFunction<T>(name: string, value: unknown): T {
  if (typeof value !== 'function') throw argumentError(name, 'a function', value);
  return value as T;
}

function checkEncoding(label: unknown): string {
  if (typeof label === 'string') {
    if (/^utf-?32(le|be)?$/i.test(label)) return /be$/i.test(label) ? 'utf-32be' : 'utf-32le';
    try {
      return new TextDecoder(label).encoding;
    } catch {
      // Reported below.
    }
  }
  throw argumentError('encoding', "a TextDecoder label, such as 'windows-1252'", label);
}

type Setter = (settings: Settings, value: unknown, name: string) => void;

/** Makes the setter for an option whose first choice sets no flag, and whose later ones set one each. */
function flagSetter(choices: readonly unknown[], flags: readonly Flag[]): Setter {
  const all = flags.reduce((mask: number, flag) => mask | flag, 0);
  return (settings, value, name) => {
    const place = checkChoice(name, value, choices);
    settings.flags = (settings.flags & ~all) | (place === 0 ? 0 : flags[place - 1]);
  };
}

const SETTERS = new Map<string, Setter>(
  Object.entries({
    schema(settings, value) {
      settings.schema = value;
    },
    validate: flagSetter(['all', 'used'], [Flag.Lenient]),
    numbers(settings, value, name) {
      settings.flags &= ~(Flag.BigInts | Flag.NumberText);
      settings.convertNumber = undefined;
      if (typeof value === 'function') {
        settings.convertNumber = value as (text: string) => unknown;
        settings.flags |= Flag.NumberText;
      } else if (value === 'bigint') {
        settings.flags |= Flag.BigInts;
      } else if (value !== 'double') {
        throw argumentError(name, "'double', 'bigint' or a function", value);
      }
    },
    duplicateKeys: flagSetter(['last', 'error'], [Flag.RejectDuplicates]),
    protoKeys: flagSetter(['keep', 'error', 'remove'], [Flag.RejectProto, Flag.RemoveProto]),
    syntax(settings, value, name) {
      settings.allowsComments = checkChoice(name, value, ['json', 'jsonc']) === 1;
    },
    allowNonFinite: flagSetter([false, true], [Flag.NonFinite]),
    encoding(settings, value) {
      settings.encoding = checkEncoding(value);
    },
    invalidUtf8(settings, value, name) {
      settings.replaceInvalid = checkChoice(name, value, ['error', 'replace']) === 1;
    },
    maxDepth(settings, value, name) {
      settings.maxDepth = checkInteger(name, value, 0, Limit.Depth);
    },
    maxBytes(settings, value, name) {
      settings.maxBytes = Math.min(checkInteger(name, value, 0, ADDON_MAX_BYTES), MAX_BYTES);
    },
    threads(settings, value, name) {
      // A machine's number of cores is a fair value, however large it is.
      settings.threads = Math.min(checkInteger(name, value, 1, 2 ** 16), Limit.Threads);
    },
    reviver(settings, value, name) {
      settings.reviver = checkFunction<Reviver>(name, value);
    },
    signal(settings, value, name) {
      if (typeof (value as AbortSignal | null)?.aborted !== 'boolean')
        throw argumentError(name, 'an AbortSignal', value);
      settings.signal = value as AbortSignal;
    },
  } satisfies Record<keyof Options | 'schema', Setter>),
);

const NO_NAMES: readonly string[] = [];

function unknownOption(options: object, name: string, others: readonly string[]): TypeError {
  if (('kind' in options && 'children' in options) || '~standard' in options) {
    return new TypeError('Expected options but received a schema. Pass it as { schema }');
  }
  const names = [...new Set([...SETTERS.keys(), ...others])];
  return new TypeError(`Unknown option ${quote(name)}. Expected one of: ${names.join(', ')}`);
}

/** Lays options over `base`. `others` names the options that the caller reads itself. */
export function readOptions(options: unknown, base: Settings = DEFAULTS, others = NO_NAMES): Settings {
  return options === undefined ? base : withOptions(base, options, others);
}

export function checkObject(options: unknown): asserts options is object {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw argumentError('options', 'an object', options);
  }
}

function withOptions(base: Settings, options: unknown, others: readonly string[]): Settings {
  checkObject(options);
  const settings = new Settings(base);
  for (const name of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[name];
    if (others.includes(name)) continue;
    const set = SETTERS.get(name);
    if (set === undefined) throw unknownOption(options, name, others);
    if (value !== undefined) set(settings, value, name);
  }
  return settings;
}

/** What `JSON.parse` returns. */
// biome-ignore lint/suspicious/noExplicitAny: as JSON.parse
export type Parsed = any;
