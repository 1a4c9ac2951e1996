// A zod schema may leave some of its parts to getters of the user's: that of `z.lazy`, and those in an object's shape.
// zod calls each once, when a value first reaches it. Such a getter may throw or have effects, so an outline calls none
// that zod would not, and is made again once zod has.
import { ABSENT, type Document } from '../values/abstract-document.js';

/** The definition of one schema, in its library's terms. */
export type Definition = Readonly<Record<string, unknown>>;

type Internals = { readonly def?: Definition; readonly innerType?: unknown };

const internalsOf = (schema: unknown): Internals | undefined => (schema as { _zod?: Internals } | undefined)?._zod;

export const zodDefinitionOf = (schema: unknown): Definition | undefined => internalsOf(schema)?.def;

const hasGetter = (object: object, key: string): boolean =>
  Object.getOwnPropertyDescriptor(object, key)?.get !== undefined;

/** What a lazy schema stands for. This has zod call the getter, unless it has done so before. */
export const targetOf = (lazy: unknown): unknown => internalsOf(lazy)?.innerType;

/** Whether looking inside a schema would call a getter of the user's. zod puts each result in the place of its getter. */
export function isPending(schema: unknown): boolean {
  const definition = zodDefinitionOf(schema);
  if (definition?.type === 'lazy')
    return !definition._cachedInner && hasGetter(internalsOf(schema) as object, 'innerType');
  if (definition?.type !== 'object') return false;
  const { get, value } = Object.getOwnPropertyDescriptor(definition, 'shape') ?? {};
  const shape: object = value ?? (get as { raw?: object } | undefined)?.raw ?? {};
  return Object.keys(shape).some((key) => hasGetter(shape, key));
}

/** Whether a schema refuses every container, and a field that is missing. */
function isPlainScalar(schema: unknown): boolean {
  const { type, coerce } = zodDefinitionOf(schema) ?? {};
  return !coerce && (type === 'string' || type === 'number' || type === 'boolean');
}

/** Whether it is plain, without any check being run, that an option of a union refuses a container. */
function surelyRefuses(option: unknown, document: Document, node: number): boolean {
  const { type, shape } = zodDefinitionOf(option) ?? {};
  if (type !== 'object' && type !== 'array') return isPlainScalar(option);
  const lacks = ([key, field]: [string, unknown]): boolean =>
    isPlainScalar(field) && document.member(node, key) === ABSENT;
  return type !== document.type(node) || (type === 'object' && Object.entries(shape as object).some(lacks));
}

const WRAPPERS = ['optional', 'nullable', 'nonoptional', 'readonly', 'default', 'prefault'];
/** A sample of the input is enough. */
const MOST_STEPS = 1000;

/** Has zod call the getters that it is sure to call for every value. */
export function reachRoot(schema: unknown): void {
  const { type, shape } = zodDefinitionOf(schema) ?? {};
  if (type === 'lazy') targetOf(schema);
  else void shape;
}

/** Has zod call the getters that it is sure to call for this value, as far as the first element of each array shows. */
export function reachAlong(root: unknown, document: Document, rootNode: number): void {
  const pending: [schema: unknown, node: number][] = [[root, rootNode]];
  for (let step = 0; step < pending.length && step < MOST_STEPS; step++) {
    const [schema, node] = pending[step];
    const definition = zodDefinitionOf(schema);
    if (definition === undefined || node === ABSENT || !document.isContainer(node)) continue;
    const { type } = definition;
    if (type === 'lazy') pending.push([targetOf(schema), node]);
    if (type === 'pipe' || WRAPPERS.includes(type as string))
      pending.push([definition.in ?? definition.innerType, node]);
    if (type === 'array' && document.type(node) === type) pending.push([definition.element, document.firstChild(node)]);
    if (type === 'object' && document.type(node) === type) {
      for (const [key, field] of Object.entries(definition.shape as object))
        pending.push([field, document.member(node, key)]);
    }
    if (type !== 'union' || definition.discriminator !== undefined) continue;
    for (const option of definition.options as unknown[]) {
      pending.push([option, node]);
      if (!surelyRefuses(option, document, node)) break;
    }
  }
}
