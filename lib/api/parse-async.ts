import { type Maker, readAsync } from '../async/read.js';
import { drive, wait } from '../async/slices.js';
import { readSource } from '../document/plain-values.js';
import type { Work } from '../engine/steps.js';
import { type Input, type Options, type Parsed, type Reviver, readOptions, type Settings } from '../input/options.js';
import { checkAnySchema, validatorOf } from '../schema/any-schema.js';
import { compile } from '../schema/compile.js'; // Loads at first use.
import type { Infer, Schema } from '../schema/schema.js';
import { isPassed, type Output, outputOf, type StandardSchema, type Subject } from '../schema/standard.js'; // Loads at first use.
import { buildValues } from '../values/builder.js';
import { Reader } from '../values/reader.js';
import { reviveInSteps, wantsSource } from '../values/revive.js'; // Loads at first use.
import { sharingFor } from '../values/strings.js';
import { sharedTapes } from '../values/tape.js';
import { ON_DEMAND_MAKER } from './ondemand.js';
import { type SchemaOptions, withReviver } from './parse.js';

/** The options of an asynchronous call, checked before it begins. */
export function readPlainOptions(options: unknown): Settings {
  const settings = readOptions(withReviver(options));
  if (settings.schema !== undefined) checkAnySchema(settings.schema);
  return settings;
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
