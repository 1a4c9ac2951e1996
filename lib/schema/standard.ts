// Has another library's schema validate a value, through the interface that https://standardschema.dev describes.
import { isPromise } from '../engine/promises.js';
import { finish, type Steps, type Work } from '../engine/steps.js';
import { describePlace, escapeUnprintable, JsonTypeError, type StandardIssue } from '../errors/classes.js';
import { Settings } from '../input/options.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { escapePointerToken, locate } from '../values/pointers.js';
import { indexOfKey, type PlainObject } from '../values/properties.js';
import { type Outline, outlineOf } from './outline.js';
import type { Infer, Schema } from './schema.js';
import { isPending, reachAlong, reachRoot } from './zod-reach.js';

type Result<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] };

/** A schema of zod, valibot, arktype or any other library that follows https://standardschema.dev. `T` is its output. */
export interface StandardSchema<T = unknown> {
  /** The properties that the standard asks for. */
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Result<T> | Promise<Result<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

/** The type of what a schema of either sort gives. */
export type Output<S extends Schema | StandardSchema> = S extends Schema
  ? Infer<S>
  : S extends StandardSchema<infer T>
    ? T
    : never;

/** The input of a value that is being validated. It is looked at again only after a failure. */
export interface Subject {
  /** Whether the call is asynchronous. */
  readonly canWait: boolean;
  /** The value once more, with settings that have no schema. */
  read(settings: Settings): Work<unknown>;
  /** The value's node in a document. */
  find(settings: Settings): Work<[document: Document, node: number]>;
}

export type Verdict = { readonly value: unknown } | { readonly error: JsonTypeError };

type Answer = Result<unknown> | Promise<Result<unknown>>;

function withSchema(settings: Settings, schema: unknown): Settings {
  const copy = new Settings(settings);
  copy.schema = schema;
  return copy;
}

function keyOf(segment: PropertyKey | { readonly key: PropertyKey }): string {
  return String(typeof segment === 'object' && segment !== null ? segment.key : segment);
}

/** The message of such an issue may describe members that have been left out. */
function isAboutContainer({ path = [] }: StandardIssue, root: unknown): boolean {
  let value = root;
  for (const segment of path) value = (value as PlainObject | null | undefined)?.[keyOf(segment)];
  return typeof value === 'object' && value !== null;
}

/** A library's message may quote the input. It is put on one line, and keeps the joiners and marks that some scripts need. */
const forLog = (message: string): string =>
  escapeUnprintable(message.replace(/\n */g, ' '), '\u200c\u200d\u200e\u200f');

/** The error has the pointer of the first issue, and the position of the last value on the way there that exists. */
function* errorFor(issues: readonly StandardIssue[], document: Document, root: number): Steps<JsonTypeError> {
  const { message = 'The schema refuses the value', path = [] } = issues[0] ?? {};
  let node = root;
  let rest = '';
  document.check();
  for (const segment of path) {
    const key = keyOf(segment);
    const type = rest === '' ? document.type(node) : undefined;
    let child = type === 'object' ? document.member(node, key) : ABSENT;
    if (type === 'array') child = (yield* document.childrenInSteps(node))[indexOfKey(key)] ?? ABSENT;
    if (child === ABSENT) rest += `/${escapePointerToken(key)}`;
    else node = child;
  }
  const found = yield* locate(document, node);
  const place = { ...found, pointer: found.pointer + rest };
  const others = issues.length > 1 ? `. It is the first of ${issues.length} issues` : '';
  const error = new JsonTypeError('INVALID_VALUE', forLog(String(message)) + describePlace(place) + others, place);
  return Object.defineProperty(error, 'issues', { value: issues, writable: true, configurable: true });
}

type ZodOutcome = { readonly data?: unknown; readonly error?: { readonly issues: readonly StandardIssue[] } };

interface ZodMethods {
  safeParse?(value: unknown): ZodOutcome;
  safeParseAsync?(value: unknown): Promise<ZodOutcome>;
}

const resultOfZod = ({ data, error }: ZodOutcome): Result<unknown> =>
  error ? { issues: error.issues } : { value: data };

/** Throws what a function of the user's throws. Returns undefined if the schema is asynchronous. */
function tryZod(schema: ZodMethods, value: unknown): ZodOutcome | undefined {
  try {
    return schema.safeParse?.(value);
  } catch (error) {
    if (error instanceof Error && /synchronous parse/.test(error.message)) return undefined;
    throw error;
  }
}

/** A getter may make a new lazy schema each time, so an outline is made only so often. */
const MOST_OUTLINES = 16;

export class Validator {
  private readonly schema: StandardSchema;
  private readonly standard: StandardSchema['~standard'];
  private outline: Outline;
  private outlines = 1;
  /** `Outline.issuesSeeGaps`, for any outline so far, since a stream keeps the one that it began with. */
  private issuesSeeGaps: boolean;
  private hasSampled = false;

  constructor(schema: StandardSchema) {
    this.schema = schema;
    this.standard = schema['~standard'];
    if (this.standard?.version !== 1 || typeof this.standard.validate !== 'function') {
      throw new TypeError("Expected the schema's '~standard' to have the version 1 and a validate function");
    }
    reachRoot(schema);
    this.outline = outlineOf(schema, this.standard.vendor);
    this.issuesSeeGaps = this.outline.issuesSeeGaps;
  }

  /**
   * The settings with which to read a value for it. A reviver comes first, and sees everything. With `subject`, even
   * the first value is read through the lazy parts that it is sure to reach.
   */
  settingsFor(settings: Settings, subject?: Subject): Settings {
    if (settings.reviver !== undefined) return withSchema(settings, undefined);
    if (this.outline.pending.length !== 0) this.refresh(settings, subject);
    return withSchema(settings, this.outline.schema);
  }

  private refresh(settings: Settings, subject: Subject | undefined): void {
    if (subject !== undefined && !this.hasSampled) {
      this.hasSampled = true;
      reachAlong(this.schema, ...finish(subject.find(withSchema(settings, undefined))));
    }
    if (this.outlines === MOST_OUTLINES || this.outline.pending.every(isPending)) return;
    this.outlines++;
    this.outline = outlineOf(this.schema, this.standard.vendor);
    this.issuesSeeGaps ||= this.outline.issuesSeeGaps;
  }

  /** Begins to validate a value. Unless `isPassed` says so, `settle` finishes. */
  begin(value: unknown): Answer {
    const hasGetters = this.outline.pending.length !== 0 && this.outline.pending.some(isPending);
    const answer = hasGetters ? this.validateWithGetters(value) : this.standard.validate(value);
    // `settle` deals with a rejection, but may not run before the runtime has taken it for an unhandled one.
    if (isPromise(answer)) answer.then(undefined, () => {});
    return answer;
  }

  /** `settings` are those from `settingsFor`. */
  *settle(begun: Answer, value: unknown, settings: Settings, subject: Subject): Work<Verdict> {
    const plain = withSchema(settings, undefined);
    let result = yield* this.resolve(begun, value, subject);
    const mayDiffer = (issue: StandardIssue): boolean => this.issuesSeeGaps || isAboutContainer(issue, value);
    if (settings.schema && result.issues?.some(mayDiffer)) {
      const whole = yield* subject.read(plain);
      result = yield* this.resolve(this.begin(whole), whole, subject);
    }
    if (!result.issues) return { value: result.value };
    return { error: yield* errorFor(result.issues, ...(yield* subject.find(plain))) };
  }

  /** The output for a value, in a synchronous call. */
  now(value: unknown, settings: Settings, subject: Subject): unknown {
    const begun = this.begin(value);
    return isPassed(begun) ? begun.value : outputOf(finish(this.settle(begun, value, settings, subject)));
  }

  private *resolve(answer: Answer, value: unknown, { canWait }: Subject): Work<Result<unknown>> {
    if (!isPromise(answer)) return answer;
    // A rejection is thrown here, and not at whoever runs this work.
    const settled = answer.then(
      (result) => () => result,
      (error) => () => {
        throw error;
      },
    );
    if (canWait) return ((yield settled) as () => Result<unknown>)();
    // zod also answers with a promise when a function of the user's has thrown. Its own method tells the two apart.
    if (this.standard.vendor === 'zod') tryZod(this.schema as ZodMethods, value);
    throw new TypeError('Expected a schema that validates synchronously. Use an asynchronous call, such as parseAsync');
  }

  /** After a throw, zod's `validate` starts again. A getter that has thrown then fails with another error than its own. */
  private validateWithGetters(value: unknown): Answer {
    const schema = this.schema as ZodMethods;
    if (schema.safeParseAsync === undefined) return this.standard.validate(value);
    const outcome = tryZod(schema, value);
    return outcome === undefined ? schema.safeParseAsync(value).then(resultOfZod) : resultOfZod(outcome);
  }
}

export function isPassed(answer: Answer): answer is { readonly value: unknown } {
  return !isPromise(answer) && !answer.issues;
}

export function outputOf(verdict: Verdict): unknown {
  if ('error' in verdict) throw verdict.error;
  return verdict.value;
}

const validators = new WeakMap<object, Validator>();

/** Gives the one validator of a schema. */
export function validatorFor(schema: StandardSchema): Validator {
  let validator = validators.get(schema);
  if (validator === undefined) {
    validator = new Validator(schema);
    validators.set(schema, validator);
  }
  return validator;
}
