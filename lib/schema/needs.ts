// The parts of a value that a reader can see, such as another library's schema or a filter, and the schema of ours that
// accepts every value and keeps those parts.
import { ALTERNATIVES } from './alternatives.js';
import { KINDS, UNKNOWN } from './kinds.js';
import { SchemaNode } from './schema.js';

/** What a reader needs of a value. Whatever it needs, it gives the same answer if it is given more. */
export type Need =
  /** It refuses every container without looking inside. */
  | { readonly of: 'scalar' }
  | { readonly of: 'whole' }
  /** The rest need a value of any other type whole. */
  | ObjectNeed
  | { readonly of: 'array' | 'record'; readonly item: Need }
  /** It needs of an object what the option with its tag does, and the whole of one with any other tag. */
  | { readonly of: 'tagged'; readonly key: string; readonly options: readonly Option[]; readonly merged: Need };

export interface ObjectNeed {
  readonly of: 'object';
  readonly fields: ReadonlyMap<string, Need>;
}

interface Option {
  readonly tags: readonly string[];
  readonly need: ObjectNeed;
}

export const SCALAR: Need = { of: 'scalar' };
export const WHOLE: Need = { of: 'whole' };

export function merge(a: Need, b: Need): Need {
  if (a === b || b.of === 'scalar') return a;
  if (a.of === 'scalar') return b;
  if (a.of === 'tagged' || b.of === 'tagged') return merge(untagged(a), untagged(b));
  if (a.of === 'object' && b.of === 'object') {
    const fields = new Map(a.fields);
    for (const [key, need] of b.fields) fields.set(key, merge(fields.get(key) ?? SCALAR, need));
    return { of: 'object', fields };
  }
  return 'item' in a && 'item' in b && a.of === b.of ? each(a.of, merge(a.item, b.item)) : WHOLE;
}

const untagged = (need: Need): Need => (need.of === 'tagged' ? need.merged : need);
export const skipsSome = (need: Need): boolean => need.of !== 'scalar' && need.of !== 'whole';
export const each = (of: 'array' | 'record', item: Need): Need => (skipsSome(item) ? { of, item } : WHOLE);

/** Row templates take a `null` only where a schema is nullable. */
const OR_ANY = { orAny: true, nullable: true };

const fieldFor = (need: Need): SchemaNode => schemaFor(need).with({ missing: {} });

function optionFor({ tags, need: { fields } }: Option, key: string): SchemaNode {
  const tag = new SchemaNode(ALTERNATIVES.choice, [], [], { constants: tags });
  const children = [...fields].map(([name, field]) => (name === key ? tag : fieldFor(field)));
  return new SchemaNode(KINDS.object, children, [...fields.keys()]);
}

export function schemaFor(need: Need): SchemaNode {
  if ('item' in need) return new SchemaNode(KINDS[need.of], [schemaFor(need.item)], [], OR_ANY);
  if (need.of === 'object')
    return new SchemaNode(KINDS.object, [...need.fields.values()].map(fieldFor), [...need.fields.keys()], OR_ANY);
  if (need.of !== 'tagged') return UNKNOWN;
  const objects = need.options.map((option) => optionFor(option, need.key));
  return new SchemaNode(ALTERNATIVES.tagged, objects, [need.key], OR_ANY);
}
