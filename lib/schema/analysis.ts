// What can be said of a schema as a whole, through the unions, transforms and lazy schemas in it.
import { Limit, Op, Types } from '../engine/layout.js';
import { quote } from '../errors/classes.js';
import type { JsonType } from '../values/abstract-document.js';
import { withArticle } from '../values/type-errors.js';
import { type Constant, oncePerSchema, type SchemaNode } from './schema.js';

export const TYPE_BITS: Readonly<Record<JsonType, Types>> = {
  null: Types.Null,
  boolean: Types.Boolean,
  number: Types.Number,
  string: Types.String,
  array: Types.Array,
  object: Types.Object,
};

export function tooLarge(): TypeError {
  return new TypeError(`Expected a schema of at most ${Limit.Aux} parts and ${Limit.SchemaDepth} levels`);
}

/** The schema and all that it may leave its own value to. Throws for one that would do so for ever. */
export const alternativesOf = oncePerSchema((root): readonly SchemaNode[] => {
  const found = new Set<SchemaNode>();
  const path = new Set<SchemaNode>();
  const add = (schema: SchemaNode): void => {
    if (path.has(schema)) {
      throw new TypeError('Expected an object or an array between a lazy schema and its use of itself');
    }
    if (found.has(schema)) return;
    if (path.size === Limit.SchemaDepth || found.size === Limit.Aux) throw tooLarge();
    found.add(schema);
    path.add(schema);
    schema.kind.parts?.(schema).forEach(add);
    path.delete(schema);
  };
  add(root);
  return [...found];
});

function ownTypes(schema: SchemaNode): Types {
  const { type, types, parts } = schema.kind;
  if (parts !== undefined) return 0 as Types;
  return type === undefined ? (types?.(schema) ?? Types.All) : TYPE_BITS[type];
}

/** The JSON types of which a schema accepts some values. */
export const typesOf = oncePerSchema(
  (schema): Types =>
    alternativesOf(schema).reduce((all: number, part) => all | ownTypes(part) | (part.nullable ? Types.Null : 0), 0),
);

/** Whether reading a schema may call a function of the user's. */
export function callsBack(root: SchemaNode): boolean {
  const found = new Set([root]);
  for (const schema of found) {
    if (schema.kind.op === Op.Wrap || schema.missing?.make !== undefined) return true;
    // Each part here is a node of the program too.
    if (found.size > Limit.Aux) throw tooLarge();
    for (const child of schema.kind.parts?.(schema) ?? schema.children) found.add(child);
  }
  return false;
}

/** The most items that a message lists. */
const MOST_LISTED = 32;

/** Items with commas between them, and `last` in place of the last comma if it is given. */
export function listOf(items: readonly string[], last?: 'and' | 'or'): string {
  const shown =
    items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), `${items.length - MOST_LISTED} more`] : items;
  return last === undefined || shown.length < 2
    ? shown.join(', ')
    : `${shown.slice(0, -1).join(', ')} ${last} ${shown.at(-1)}`;
}

export function describeConstant(value: Constant): string {
  return typeof value === 'string' ? quote(value) : String(value);
}

function describePart(schema: SchemaNode): readonly string[] {
  const { describe, type, parts } = schema.kind;
  return parts === undefined ? (describe?.(schema) ?? [type === undefined ? 'any value' : withArticle(type)]) : [];
}

/** What a schema accepts, for a message. */
export const describe = oncePerSchema((schema): string => {
  const parts = alternativesOf(schema);
  const options = new Set(parts.flatMap(describePart));
  if (parts.some(({ nullable }) => nullable)) options.add('null');
  return listOf([...options], 'or');
});
