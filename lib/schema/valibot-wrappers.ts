// valibot wraps a schema by copying its properties and replacing the function that runs it, as `v.message` and `v.config`
// do. A later `v.pick` then changes properties that this function never reads. So the properties of a schema tell what
// it does only if that function is known to be the original one.
import { isPromise } from '../engine/promises.js';
import type { Definition } from './zod-reach.js';

const textOf = (run: unknown): string => (typeof run === 'function' ? Function.prototype.toString.call(run) : '');

const originalRuns = new WeakMap<object, string>();

/** The text of the function that runs a new schema from this maker. Each maker takes an empty array for any argument. */
function originalRun(maker: unknown): string | undefined {
  if (typeof maker !== 'function') return undefined;
  try {
    if (!originalRuns.has(maker)) originalRuns.set(maker, textOf(maker([], [], [])['~run']));
  } catch {
    // It is no maker of valibot's.
  }
  return originalRuns.get(maker);
}

/** No schema refers to `v.pipe`, so its function is known by the names that it uses, which a minifier keeps. */
const isPipeRun = (text: string): boolean =>
  ['metadata', 'transformation', 'abortPipeEarly'].every((name) => text.includes(name));

/** The definition of a schema, or for a pipe that of its first schema. Undefined for one that is wrapped. */
export function unwrappedDefinitionOf(schema: unknown): Definition | undefined {
  let definition = schema as Definition | undefined;
  while (definition?.kind === 'schema') {
    const run = textOf(definition['~run']);
    if (run === originalRun(definition.reference)) return definition;
    if (!Array.isArray(definition.pipe) || !isPipeRun(run)) break;
    definition = definition.pipe[0];
  }
  return undefined;
}

/**
 * Whether a schema's `~standard` runs that very schema. In a copy that was made by spreading, it runs the original. To
 * find out, it is called while a stand-in has the place of the schema's own function, which gives a known answer.
 */
export function validatesItself(schema: unknown): boolean {
  const holder = schema as { '~run': unknown; '~standard': { validate(value: unknown): unknown } };
  const run = Object.getOwnPropertyDescriptor(holder, '~run');
  const answer = {};
  if (run === undefined || !Reflect.defineProperty(holder, '~run', { value: () => answer })) return false;
  try {
    const given = holder['~standard'].validate(undefined);
    if (isPromise(given)) given.then(undefined, () => {});
    return given === answer;
  } catch {
    return false;
  } finally {
    Object.defineProperty(holder, '~run', run);
  }
}
