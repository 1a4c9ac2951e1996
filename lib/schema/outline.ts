// Works out which parts of a document a zod 4 or valibot schema can see, so that the rest need not be built. It goes by
// an allow-list over each library's own structure: under anything that is not listed, the whole value is needed.
import { each, merge, type Need, type ObjectNeed, SCALAR, schemaFor, skipsSome, WHOLE } from './needs.js';
import type { SchemaNode } from './schema.js';
import { unwrappedDefinitionOf, validatesItself } from './valibot-wrappers.js';
import { type Definition, isPending, targetOf, zodDefinitionOf } from './zod-reach.js';

/** Past these sizes a schema gets the whole value, and so does a recursive one where it comes back to itself. */
const MOST_DEPTH = 64;
const MOST_PARTS = 15_000;

/** A type of schema that is on the list. */
interface Rule {
  /** The properties that its definition may have, beside those that all may. Any other could change what it sees. */
  readonly known: string;
  need(definition: Definition, survey: Survey, schema: unknown): Need;
}

interface Library {
  /** Undefined for a schema whose definition does not tell what it does. */
  definitionOf(schema: unknown): Definition | undefined;
  /** Whether looking inside the schema has to wait until the library has done so. */
  isPending(schema: unknown): boolean;
  readonly common: string;
  /** The types that accept no container. */
  readonly scalars: string;
  readonly rules: Readonly<Record<string, Rule>>;
  /** If the schema is an object whose field at this key is a literal or an enum: the values of that. */
  tagsOf(object: Definition | undefined, key: string): unknown[] | undefined;
  /** Whether its issues hold the objects around the faulty value. */
  readonly quotesInput: boolean;
}

class Survey {
  /** Whether an issue may describe a value from which something has been left out. */
  issuesSeeGaps: boolean;
  /** The parts that could not be looked into yet. */
  readonly pending = new Set<unknown>();
  private readonly library: Library;
  private readonly open = new Set<unknown>();
  private parts = 0;

  constructor(library: Library) {
    this.library = library;
    this.issuesSeeGaps = library.quotesInput;
  }

  of(schema: unknown): Need {
    const { library, open } = this;
    const definition = library.definitionOf(schema);
    if (definition === undefined || open.has(schema) || open.size === MOST_DEPTH || this.parts > MOST_PARTS)
      return WHOLE;
    if (library.isPending(schema)) {
      this.pending.add(schema);
      return WHOLE;
    }
    const type = String(definition.type);
    if (library.scalars.split(' ').includes(type))
      return definition.coerce || 'fallback' in definition ? WHOLE : SCALAR;
    if (!Object.hasOwn(library.rules, type)) return WHOLE;
    const rule = library.rules[type];
    const known = `${library.common} ${rule.known}`.split(' ');
    for (const key in definition) if (!known.includes(key) && definition[key] !== undefined) return WHOLE;
    open.add(schema);
    let need = WHOLE;
    try {
      need = rule.need(definition, this, schema);
    } catch {
      // Some versions of zod hide the getters of a shape. If a value reaches one that throws, zod meets that itself.
    }
    open.delete(schema);
    return need;
  }

  object(entries: readonly [key: string, schema: unknown][]): Need {
    this.parts += entries.length;
    return { of: 'object', fields: new Map(entries.map(([key, field]) => [key, this.of(field)])) };
  }

  /** For schemas that are all given the same value. One may then refuse a value that another has had cut down. */
  all(schemas: readonly unknown[]): Need {
    this.parts += schemas.length;
    return this.seen(schemas.map((schema) => this.of(schema)).reduce(merge, SCALAR));
  }

  /** For a union that gives an object only to the option that has its value at `key`. */
  tagged(schemas: readonly unknown[], key: string): Need {
    const { library } = this;
    const tags = schemas.map((schema) =>
      library.isPending(schema) ? undefined : library.tagsOf(library.definitionOf(schema), key),
    );
    const allTags = tags.flat();
    if (allTags.some((tag) => typeof tag !== 'string') || new Set(allTags).size < allTags.length)
      return this.all(schemas);
    this.parts += allTags.length;
    const needs = schemas.map((schema) => this.of(schema));
    // With a fallback, a tag may stand for any value.
    if (needs.some((need) => need.of !== 'object' || need.fields.get(key) !== SCALAR))
      return this.seen(needs.reduce(merge, SCALAR));
    const options = needs.map((need, place) => ({ tags: tags[place] as string[], need: need as ObjectNeed }));
    return options.length === 0 ? SCALAR : { of: 'tagged', key, options, merged: needs.reduce(merge) };
  }

  /** For a schema whose issues may be about its own input, even though that has the right type. */
  seen(need: Need): Need {
    this.issuesSeeGaps ||= skipsSome(need);
    return need;
  }
}

/** The same rule for several types. */
const forTypes = (types: string, rule: Rule): Record<string, Rule> =>
  Object.fromEntries(types.split(' ').map((type) => [type, rule]));

const inner = (name: string, others = ''): Rule => ({
  known: `${name} ${others}`,
  need: (definition, survey) => survey.of(definition[name]),
});

const items = (name: string): Rule => ({
  known: name,
  need: (definition, survey) => each('array', survey.of(definition[name])),
});

/** `tag` is the property with the key of the tag, in a union that has one. */
const options = (tag: string, others = ''): Rule => ({
  known: `options ${tag} ${others}`,
  need({ options, [tag]: key }, survey) {
    return typeof key === 'string' ? survey.tagged(options as unknown[], key) : survey.all(options as unknown[]);
  },
});

const TUPLE: Rule = {
  known: 'items rest',
  need: ({ items, rest }, survey) => each('array', survey.all([...(items as unknown[]), ...(rest ? [rest] : [])])),
};

/** In both libraries, checks and the later steps of a pipe are given the output, which has been stripped already. */
const ZOD: Library = {
  definitionOf: zodDefinitionOf,
  isPending,
  common: 'type checks error',
  scalars: 'string number boolean null literal enum never undefined',
  tagsOf(object, key) {
    const tag = object?.type === 'object' ? this.definitionOf((object.shape as Definition)[key]) : undefined;
    if (tag?.type === 'enum') return Object.values(tag.entries as object);
    return tag?.type === 'literal' ? (tag.values as unknown[]) : undefined;
  },
  quotesInput: false,
  rules: {
    object: { known: 'shape', need: ({ shape }, survey) => survey.object(Object.entries(shape as object)) },
    array: items('element'),
    tuple: TUPLE,
    record: {
      known: 'keyType valueType partial',
      need: ({ valueType }, survey) => survey.seen(each('record', survey.of(valueType))),
    },
    union: options('discriminator', 'inclusive'),
    intersection: { known: 'left right', need: ({ left, right }, survey) => survey.all([left, right]) },
    pipe: inner('in', 'out transform reverseTransform'),
    lazy: { known: 'getter _cachedInner', need: (_, survey, schema) => survey.of(targetOf(schema)) },
    ...forTypes('optional nullable nonoptional readonly', inner('innerType')),
    ...forTypes('default prefault', inner('innerType', 'defaultValue')),
  },
};

/** valibot also runs the entries that are inherited. A getter may give another schema each time, so it is not called. */
function entriesOf(entries: unknown): [key: string, schema: unknown][] {
  const all: [string, unknown][] = [];
  for (const key in entries as object) {
    let holder = entries;
    while (!Object.hasOwn(holder as object, key)) holder = Object.getPrototypeOf(holder);
    all.push([key, Object.getOwnPropertyDescriptor(holder, key)?.value]);
  }
  return all;
}

const VALIBOT: Library = {
  definitionOf: unwrappedDefinitionOf,
  isPending: () => false,
  common: 'kind type reference expects async message ~run ~standard',
  scalars: 'string number boolean null literal picklist enum never undefined',
  tagsOf(object, key) {
    const tag = object?.type === 'object' ? this.definitionOf(new Map(entriesOf(object.entries)).get(key)) : undefined;
    if (tag?.type === 'literal') return [tag.literal];
    return tag?.type === 'picklist' || tag?.type === 'enum' ? (tag.options as unknown[]) : undefined;
  },
  quotesInput: true,
  rules: {
    object: { known: 'entries', need: ({ entries }, survey) => survey.object(entriesOf(entries)) },
    array: items('item'),
    record: { known: 'key value', need: ({ value }, survey) => each('record', survey.of(value)) },
    ...forTypes('tuple tuple_with_rest strict_tuple', TUPLE),
    ...forTypes('union variant intersect', options('key')),
    ...forTypes('optional exact_optional undefinedable nullable nullish', inner('wrapped', 'default')),
    ...forTypes('non_optional non_nullable non_nullish', inner('wrapped')),
  },
};

export interface Outline {
  /** Accepts every value, and leaves out only what the other schema would strip unseen. Undefined if that is nothing. */
  readonly schema: SchemaNode | undefined;
  /** If set, even an issue about a string or a number may be exact only for the whole value. */
  readonly issuesSeeGaps: boolean;
  /** The parts of a zod schema that are taken to need whole values, until zod has called their getters. */
  readonly pending: readonly unknown[];
}

export function outlineOf(schema: unknown, vendor: unknown): Outline {
  const library = vendor === 'zod' ? ZOD : vendor === 'valibot' && validatesItself(schema) ? VALIBOT : undefined;
  if (library === undefined) return { schema: undefined, issuesSeeGaps: false, pending: [] };
  const survey = new Survey(library);
  const need = survey.of(schema);
  const { issuesSeeGaps, pending } = survey;
  return { schema: skipsSome(need) ? schemaFor(need) : undefined, issuesSeeGaps, pending: [...pending] };
}
