// The kinds of schema that choose among constants or other schemas, or stand for another schema.
import { Op, Types } from '../engine/layout.js';
import { quote } from '../errors/classes.js';
import { describeMissingField } from '../errors/messages.js';
import { ABSENT, type Document, type JsonType } from '../values/abstract-document.js';
import { invalidValue, typeError, wrongType } from '../values/type-errors.js';
import { alternativesOf, describe, describeConstant, TYPE_BITS, typesOf } from './analysis.js';
import { UNKNOWN } from './kinds.js';
import {
  type Constant,
  type Emitter,
  type FieldWords,
  type Kind,
  LATER,
  missingOf,
  oncePerSchema,
  SchemaNode,
  type Visit,
  type Walk,
} from './schema.js';
import { transformReader } from './tape-readers.js';

function typeBitOf(value: Constant): Types {
  return TYPE_BITS[value === null ? 'null' : (typeof value as JsonType)];
}

/** Undefined for a container. */
function scalarAt(document: Document, node: number): Constant | undefined {
  const type = document.type(node);
  if (type === 'string') return document.string(node);
  if (type === 'number') return document.number(node);
  return type === 'null' || type === 'boolean' ? document.literal(node) : undefined;
}

/** The error for a value that is none of those which a schema accepts. */
function misfit(document: Document, node: number, schema: SchemaNode): unknown {
  const hasType = (typesOf(schema) & TYPE_BITS[document.type(node)]) !== 0;
  return hasType ? invalidValue(document, node, describe(schema)) : wrongType(document, node, describe(schema));
}

/** The field of an `Op.Choice` for one constant. */
function choiceField(value: Constant, answer: number): FieldWords {
  const words = { answer, types: typeBitOf(value) };
  if (typeof value === 'string') return { ...words, key: value };
  return { ...words, value: new Uint32Array(Float64Array.of(Number(value)).buffer) };
}

const constantsOf = oncePerSchema(({ constants }) => new Map<unknown, Constant>(constants.map((one) => [one, one])));

const choice: Kind = {
  op: Op.Choice,
  types: ({ constants }) => constants.reduce((all: number, value) => all | typeBitOf(value), 0),
  describe: ({ constants }) => constants.map(describeConstant),
  read(document, node, schema) {
    const value = constantsOf(schema).get(scalarAt(document, node));
    if (value === undefined) throw misfit(document, node, schema);
    return value;
  },
  emit(emitter, schema) {
    emitter.node(Op.Choice, schema, () => schema.constants.map((value) => choiceField(value, emitter.constant(value))));
  },
};

/** The values that an option allows at a key. Undefined unless it is an object that must have one of some constants there. */
function tagsOf(option: SchemaNode, key: string): Constant[] | undefined {
  const tags: Constant[][] = [];
  for (const { kind, keys, children, nullable } of alternativesOf(option)) {
    if (nullable) return undefined;
    if (kind.parts !== undefined) continue;
    const field = kind.op === Op.Object ? children[keys.indexOf(key)] : undefined;
    if (field === undefined) return undefined;
    const parts = alternativesOf(field);
    if (missingOf(field) || parts.some((part) => part.kind !== choice && !part.kind.parts)) return undefined;
    for (const part of parts) tags.push(part.nullable ? [...part.constants, null] : [...part.constants]);
  }
  return [...new Set(tags.flat())];
}

/** What tells the options of a union apart. */
interface Tags {
  readonly key: string;
  /** The place of the option for each tag. */
  readonly places: ReadonlyMap<Constant | undefined, number>;
  /** A schema for all the tags. */
  readonly all: SchemaNode;
}

/** The tags at a key, or else what is wrong with them. */
function tagsAt(options: readonly SchemaNode[], key: string): Tags | string {
  const places = new Map<Constant, number>();
  for (const [place, option] of options.entries()) {
    const tags = tagsOf(option, key);
    if (tags === undefined)
      return `option ${place} to be an object whose field ${quote(key)} is a required literal or enum`;
    for (const tag of tags) {
      if (places.has(tag)) {
        return `each tag to have one option, but options ${places.get(tag)} and ${place} both have ${describeConstant(tag)}`;
      }
      places.set(tag, place);
    }
  }
  return { key, places, all: new SchemaNode(choice, [], [], { constants: [...places.keys()] }) };
}

/** Throws a TypeError if the options of a discriminated union cannot be told apart. */
export const checkedTags = oncePerSchema(({ children, keys: [key] }): Tags => {
  const tags = tagsAt(children, key);
  if (typeof tags === 'string') throw new TypeError(`Expected ${tags}`);
  return tags;
});

function emitTagged(
  emitter: Emitter,
  traits: SchemaNode | undefined,
  options: readonly SchemaNode[],
  tags: Tags,
): number {
  const answers = (): FieldWords[] => [...tags.places].map(([tag, place]) => choiceField(tag as Constant, place + 1));
  const holder = (): FieldWords[] => [{ key: tags.key, node: emitter.node(Op.Choice, undefined, answers) }];
  return emitter.node(Op.Tagged, traits, () => [
    { node: emitter.node(Op.Object, undefined, holder) },
    ...options.map((option) => ({ node: emitter.value(option) })),
  ]);
}

function* walkTagged(walk: Walk, node: number, schema: SchemaNode): Visit {
  const { document } = walk;
  const { key, places, all } = checkedTags(schema);
  const tag = walk.isLarge(node) ? (yield* walk.fields(node, [key]))(key) : document.member(node, key);
  const place = tag === ABSENT ? undefined : places.get(scalarAt(document, tag));
  if (place !== undefined || schema.orAny) {
    const value = walk.now(node, place === undefined ? UNKNOWN : schema.children[place]);
    return value === LATER ? yield walk.later : value;
  }
  if (tag === ABSENT) {
    const advice = `It must be ${describe(all)}`;
    throw typeError(document, 'NO_SUCH_FIELD', describeMissingField(key), node, {
      step: key,
      advice,
    });
  }
  throw misfit(document, tag, all);
}

/** The tags of a plain union's objects, if it has several and some key happens to tell them apart. */
function findTags(objects: readonly SchemaNode[]): Tags | undefined {
  if (objects.length < 2) return undefined;
  const keys = alternativesOf(objects[0]).find(({ kind }) => kind.op === Op.Object)?.keys ?? [];
  for (const key of keys) {
    const tags = tagsAt(objects, key);
    if (typeof tags !== 'string') return tags;
  }
  return undefined;
}

const optionsByType = oncePerSchema(({ children }) => {
  const taking = (bit: Types): SchemaNode[] => children.filter((option) => (typesOf(option) & bit) !== 0);
  return new Map(Object.entries(TYPE_BITS).map(([type, bit]) => [type, taking(bit)]));
});

/** The core tries each option on a scalar, but on a container only the first that takes its type. */
function emitUnion(emitter: Emitter, schema: SchemaNode): void {
  const objects = optionsByType(schema).get('object') as SchemaNode[];
  const tags = findTags(objects);
  emitter.node(Op.Union, schema, () => {
    const others = tags === undefined ? schema.children : schema.children.filter((option) => !objects.includes(option));
    const fields = others.map((option) => ({ node: emitter.value(option), types: typesOf(option) }));
    if (tags !== undefined) fields.push({ node: emitTagged(emitter, undefined, objects, tags), types: Types.Object });
    return fields;
  });
}

/** Most options of a union of objects fail so, and this costs far less than the throw that ends a trial. */
function lacksField(document: Document, object: number, { kind, keys, children }: SchemaNode): boolean {
  return (
    kind.op === Op.Object &&
    keys.some((key, place) => !missingOf(children[place]) && document.member(object, key) === ABSENT)
  );
}

function* walkUnion(walk: Walk, node: number, schema: SchemaNode): Visit {
  const { document } = walk;
  const options = optionsByType(schema).get(document.type(node)) as SchemaNode[];
  if (options.length === 1 && document.isContainer(node)) {
    // No other option can be meant, so this one's error is the most useful.
    const value = walk.now(node, options[0]);
    return value === LATER ? yield walk.later : value;
  }
  const isSmallObject = document.type(node) === 'object' && !walk.isLarge(node);
  const value = yield walk.first(
    node,
    isSmallObject ? options.filter((option) => !lacksField(document, node, option)) : options,
  );
  if (value === LATER) throw misfit(document, node, schema);
  return value;
}

const targetOf = (schema: SchemaNode): SchemaNode => schema.call() as SchemaNode;

export const ALTERNATIVES = {
  choice,
  union: { op: Op.Union, parts: ({ children }) => children, walk: walkUnion, emit: emitUnion },
  tagged: {
    op: Op.Tagged,
    type: 'object',
    parts: ({ children }) => children,
    walk: walkTagged,
    emit: (emitter, schema) => void emitTagged(emitter, schema, schema.children, checkedTags(schema)),
  },
  transform: {
    op: Op.Wrap,
    parts: ({ children }) => children,
    reader: transformReader,
    *walk(walk, node, { children: [inner], call }) {
      const now = walk.now(node, inner);
      const value = now === LATER ? yield walk.later : now;
      return walk.isTrial ? undefined : call(value, walk.document.settings);
    },
  },
  lazy: {
    op: Op.Jump,
    parts: (schema) => [targetOf(schema)],
    emit(emitter, schema) {
      // This throws for a schema that leads straight back to itself.
      alternativesOf(schema);
      emitter.jump(schema, targetOf(schema));
    },
    *walk(walk, node, schema) {
      if (walk.isTrial) {
        // Only here can a trial come back to a schema, so an answer that is kept here bounds its time.
        if (yield walk.fits(node, targetOf(schema))) return undefined;
        throw typeError(walk.document, 'INVALID_VALUE', '', node);
      }
      const value = walk.now(node, targetOf(schema));
      return value === LATER ? yield walk.later : value;
    },
  },
} satisfies Record<string, Kind>;
