import { type Maker, readAsync } from '../async/read.js';
import { drive, wait } from '../async/slices.js';
import { openInput } from '../document/key-options.js';
import { readSource, sourceSubject } from '../document/plain-values.js';
import { type Reused, sharedText, slab } from '../engine/memory.js';
import type { Work } from '../engine/steps.js';
import {
  DEFAULTS,
  type Input,
  type Options,
  type Parsed,
  type Reviver,
  readOptions,
  type Settings,
} from '../input/options.js';
import { compile } from '../schema/compile.js';
import type { Infer, Schema } from '../schema/schema.js';
import {
  checkAnySchema,
  isPassed,
  type Output,
  outputOf,
  type StandardSchema,
  type Subject,
  validatorOf,
} from '../schema/standard.js';
import { buildValues } from '../values/builder.js';
import { handOver } from '../values/handover.js';
import { Reader } from '../values/reader.js';
import { reviveInSteps, wantsSource } from '../values/revive.js';
import { sharingFor } from '../values/strings.js';
import { sharedTapes, type TapeSpace } from '../values/tape.js';
import { ON_DEMAND_MAKER } from './ondemand.js';

/** The options of `parse` with a schema. */
export interface SchemaOptions<S extends Schema | StandardSchema = Schema> extends Options {
  /** Reads only these fields, checks their types, and gives the result its type. */
  schema: S;
}

/** Reads only what the schema names, and checks its types. */
export function parse<S extends Schema>(input: Input, options: SchemaOptions<S>): Infer<S>;
/** Gives what a Standard Schema, such as one of zod's, makes of the values. */
export function parse<S extends Schema | StandardSchema>(input: Input, options: SchemaOptions<S>): Output<S>;
/** Gives the values that `JSON.parse` gives, from a string or from bytes. A type argument is not checked. */
export function parse<T = Parsed>(input: Input, options?: Options | Reviver | number | null): NoInfer<T>;
/** Gives the values that `JSON.parse` gives, from a string or from bytes. */
export function parse(input: Input, options?: Options | Reviver | number | null): Parsed;
export function parse(input: Input, options?: unknown): unknown {
  return parseWith(
    input,
    options === undefined ? DEFAULTS : readOptions(withReviver(options)),
    sharedText,
    sharedTapes,
  );
}

/** As in `JSON.parse`, the second argument may be a reviver, and `null` or the index that `map` passes is ignored. */
export function withReviver(options: unknown): unknown {
  if (options === null || typeof options === 'number') return undefined;
  return typeof options === 'function' ? { reviver: options } : options;
}

/** The options of an asynchronous call, checked before it begins. */
export function readPlainOptions(options: unknown): Settings {
  const settings = readOptions(withReviver(options));
  if (settings.schema !== undefined) checkAnySchema(settings.schema);
  return settings;
}

export function parseWith(input: unknown, settings: Settings, text: Reused, tapes: TapeSpace): unknown {
  const validator = validatorOf(settings.schema);
  if (validator !== undefined) {
    const subject = sourceSubject(() => openInput(input, settings, slab), false);
    const reading = validator.settingsFor(settings, subject);
    return validator.now(parseWith(input, reading, text, tapes), reading, subject);
  }
  // Users' functions may parse again, and must not overwrite bytes that are still to be read.
  const schemaCallsBack = settings.schema !== undefined && compile(settings.schema).callsBack;
  const callsBack = schemaCallsBack || settings.reviver !== undefined || settings.convertNumber !== undefined;
  const value = callsBack || settings.schema !== undefined ? undefined : handOver(input, settings, text);
  return value === undefined ? readSource(openInput(input, settings, callsBack ? slab : text), settings, tapes) : value;
}

const PLAIN_MAKER: Maker<unknown> = {
  now: (source, settings) => readSource(source, settings, sharedTapes),
  *scan(scanned) {
    const { source, settings } = scanned;
    const { reviver } = settings;
    const compiled = settings.schema === undefined ? undefined : compile(settings.schema);
    const document = reviver !== undefined && wantsSource(reviver) ? yield* scanned.checkedIndex() : undefined;
    const reader = compiled
      ? yield* scanned.project(compiled)
      : new Reader(yield* scanned.tape(source.flags | sharingFor(source.end - source.start)), settings);
    const isDeclined = compiled !== undefined && reader === undefined;
    const walked = isDeclined && (yield* scanned.walk(document ?? (yield* scanned.checkedIndex()), compiled.schema));
    function* rest(): Work<unknown> {
      const value = reader === undefined ? walked : yield* buildValues(reader);
      return reviver === undefined ? value : yield* reviveInSteps(value, reviver, document, document?.root);
    }
    return { rest: rest() };
  },
};

/** The asynchronous twin of `parseWith`. */
export async function parseAsyncWith(input: unknown, settings: Settings): Promise<unknown> {
  const validator = validatorOf(settings.schema);
  if (validator === undefined) return readAsync(input, settings, PLAIN_MAKER);
  const reading = validator.settingsFor(settings);
  const value = await readAsync(input, reading, PLAIN_MAKER);
  const begun = validator.begin(value);
  if (isPassed(begun)) return begun.value;
  const subject: Subject = {
    canWait: true,
    read: (plain) => wait(readAsync(input, plain, PLAIN_MAKER)),
    *find(plain) {
      const document = yield* wait(readAsync(input, plain, ON_DEMAND_MAKER));
      return [document, document.root];
    },
  };
  return outputOf(await drive(validator.settle(begun, value, reading, subject), settings.signal));
}

/** Like `parse` with a schema, without blocking the event loop. Leave the input alone until the promise settles. */
export function parseAsync<S extends Schema>(input: Input, options: SchemaOptions<S>): Promise<Infer<S>>;
/** Like `parse` with a Standard Schema, which may validate asynchronously. It does not block the event loop. */
export function parseAsync<S extends Schema | StandardSchema>(
  input: Input,
  options: SchemaOptions<S>,
): Promise<Output<S>>;
/** Like `parse`, without blocking the event loop. A type argument is not checked. */
export function parseAsync<T = Parsed>(input: Input, options?: Options | Reviver | number | null): Promise<NoInfer<T>>;
/** Like `parse`, without blocking the event loop. Leave the input alone until the promise settles. */
export function parseAsync(input: Input, options?: Options | Reviver | number | null): Promise<Parsed>;
export async function parseAsync(input: Input, options?: unknown): Promise<unknown> {
  return parseAsyncWith(input, readPlainOptions(options));
}
