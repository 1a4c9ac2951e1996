import { lazily } from '../engine/host.js';
import { Op } from '../engine/layout.js';
import { argumentError, quote } from '../errors/classes.js';
import { checkChoice, checkFunction } from '../input/options.js';
import { ALTERNATIVES, checkedTags } from './alternatives.js';
import { KINDS, QUOTED_KINDS } from './kinds.js';
import type { PlainMakers } from './makers.js';
import { type Constant, checkSchema, type Kind, passingThrough, SchemaNode } from './schema.js';

function leaf(kind: Kind): () => SchemaNode {
  const node = new SchemaNode(kind);
  return () => node;
}

/** Whether a maker has been given to `map`, so that what follows its first argument is an index and an array. */
function isMapped(rest: readonly unknown[]): boolean {
  return rest.length === 2 && typeof rest[0] === 'number' && Array.isArray(rest[1]);
}

/** The one option that a maker has. The first of its choices is the default. */
function optionOf<const T>(options: unknown, name: string, choices: readonly T[]): T {
  if (options === undefined) return choices[0];
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw argumentError('options', 'an object', options);
  }
  const other = Object.keys(options).find((key) => key !== name);
  if (other !== undefined) throw new TypeError(`Unknown option ${quote(other)}. Expected only ${name}`);
  const value = (options as Record<string, unknown>)[name];
  return choices[value === undefined ? 0 : checkChoice(name, value, choices)];
}

function numeric(name: keyof typeof QUOTED_KINDS): (options: unknown, ...rest: unknown[]) => SchemaNode {
  const bare = new SchemaNode(KINDS[name]);
  const quoted = new SchemaNode(QUOTED_KINDS[name]);
  return (options, ...rest) => (!isMapped(rest) && optionOf(options, 'quoted', [false, true]) ? quoted : bare);
}

function withFields(kind: Kind, fields: unknown, options?: unknown): SchemaNode {
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields) || fields instanceof SchemaNode) {
    throw argumentError('the fields', 'an object of schemas', fields);
  }
  const entries = Object.entries(fields);
  const children = entries.map(([key, field]) => checkSchema(field, `the field ${quote(key)}`));
  const keys = entries.map(([key]) => key);
  return new SchemaNode(kind, children, keys, {
    unknownKeys: optionOf(options, 'unknownKeys', ['skip', 'error', 'keep']),
  });
}

function checkSchemas(schemas: unknown, noun: string): SchemaNode[] {
  if (!Array.isArray(schemas)) throw argumentError(`the ${noun}s`, 'an array of schemas', schemas);
  return Array.from(schemas, (schema, place) => checkSchema(schema, `${noun} ${place}`));
}

function checkOptions(options: unknown): SchemaNode[] {
  const checked = checkSchemas(options, 'option');
  if (checked.length === 0) throw new TypeError('Expected at least one option');
  return checked;
}

function choiceOf(values: Iterable<Constant>): SchemaNode {
  // A set also turns -0 into 0, which stands for both.
  return new SchemaNode(ALTERNATIVES.choice, [], [], { constants: [...new Set(values)] });
}

/** Whether the options or their tags cannot be looked at yet. `key` is undefined inside a tag. */
function waitsForLazy(schema: SchemaNode, key?: string): boolean {
  const { kind, keys, children } = schema;
  if (kind.op === Op.Jump) return true;
  if (kind.parts !== undefined) return children.some((child) => waitsForLazy(child, key));
  return keys.some((name, place) => name === key && waitsForLazy(children[place]));
}

/** The functions of `t`, apart from those that need a document. */
export const makers: Record<keyof PlainMakers, (first: unknown, ...rest: unknown[]) => SchemaNode> = {
  string: leaf(KINDS.string),
  number: numeric('number'),
  integer: numeric('integer'),
  bigint: numeric('bigint'),
  boolean: leaf(KINDS.boolean),
  date: leaf(KINDS.date),
  literal(value) {
    if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) {
      return choiceOf([value as Constant]);
    }
    throw argumentError('the literal', 'a string, a finite number, a boolean or null', value);
  },
  enum(values) {
    if (!Array.isArray(values)) throw argumentError('the values', 'an array of strings', values);
    if (values.length === 0) throw new TypeError('Expected at least one value');
    for (const [place, value] of values.entries()) {
      if (typeof value !== 'string') throw argumentError(`value ${place}`, 'a string', value);
    }
    return choiceOf(values);
  },
  unknown: leaf(KINDS.unknown),
  raw: leaf(KINDS.raw),
  object: (fields, ...rest) => withFields(KINDS.object, fields, isMapped(rest) ? undefined : rest[0]),
  array: (item) => new SchemaNode(KINDS.array, [checkSchema(item, 'the item')]),
  tuple: (items) => new SchemaNode(KINDS.tuple, checkSchemas(items, 'item')),
  record: (value) => new SchemaNode(KINDS.record, [checkSchema(value, 'the value')]),
  union(options) {
    const checked = checkOptions(options);
    const isChoice = checked.every(({ kind, nullable, missing }) => kind.op === Op.Choice && !nullable && !missing);
    return isChoice
      ? choiceOf(checked.flatMap(({ constants }) => constants))
      : new SchemaNode(ALTERNATIVES.union, checked);
  },
  discriminatedUnion(key, objects) {
    if (typeof key !== 'string') throw argumentError('the key', 'a string', key);
    const schema = new SchemaNode(ALTERNATIVES.tagged, checkOptions(objects), [key]);
    if (!waitsForLazy(schema, key)) checkedTags(schema);
    return schema;
  },
  lazy(get) {
    const checked = checkFunction<() => unknown>('the argument of t.lazy', get);
    const call = lazily(() => checkSchema(checked(), 'the result of the function of t.lazy'));
    return new SchemaNode(ALTERNATIVES.lazy, [], [], { call });
  },
  transform(inner, convert) {
    const children = [checkSchema(inner)];
    const call = passingThrough(checkFunction('the transform', convert));
    return new SchemaNode(ALTERNATIVES.transform, children, [], { call: (value) => call(value) });
  },
  nullable: (inner, ...rest) =>
    checkSchema(inner).with({ nullable: true, replacement: rest.length === 0 || isMapped(rest) ? null : rest[0] }),
  optional: (inner, value) => checkSchema(inner).with({ missing: { value } }),
  withDefault: (inner, make) =>
    checkSchema(inner).with({ missing: { make: passingThrough(checkFunction('the maker of the default', make)) } }),
  float64Array: leaf(KINDS.float64Array),
  float32Array: leaf(KINDS.float32Array),
  columns: (fields) => withFields(KINDS.columns, fields),
};
