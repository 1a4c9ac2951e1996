// Random schemas of zod and valibot, each with a maker of values that mostly fit it and have other members besides.
// Every function in them, and every message, depends on all that it is given. So it shows if anything has been left out.
import * as v from 'valibot';
import * as z from 'zod';
import { times } from '../support/random.mjs';

const show = (value) => JSON.stringify(value) ?? 'undefined';
const isEven = (value) => show(value).length % 4 !== 0;
const error = ({ input }) => `Not ${show(input)}`;

/** `objects` take fields, `lists` and `maps` the schema of an item, `wrappers` any schema, and `joins` two. */
export const DIALECTS = {
  zod: {
    leaves: [
      [() => z.string({ error }).min(1), 'text'],
      [() => z.number({ error }), 1],
      [() => z.literal('a'), 'a'],
      [() => z.null(), null],
      [() => z.unknown(), { a: { b: 1 } }],
      [() => z.coerce.number(), [2]],
    ],
    objects: [
      ...times(6, () => (fields) => z.object(fields, { error })),
      (fields) => z.object(fields).partial(),
      (fields) => z.looseObject(fields),
      (fields) => z.strictObject(fields),
      (fields) => z.object(fields).catchall(z.any()),
    ],
    tagged: (key, objects) => z.discriminatedUnion(key, objects, { error }),
    tag: z.literal,
    lists: [
      (item) => z.array(item, { error }).max(1, { error }),
      z.array,
      (item) => z.tuple([item], { error }),
      (item) => z.tuple([], item),
    ],
    maps: [
      (item) => z.record(z.string(), item),
      (item) => z.looseRecord(z.string().regex(/a/), item),
      (item) => z.partialRecord(z.enum(['a', 'b']), item, { error }),
    ],
    wrappers: [
      (inner) => inner.optional(),
      (inner) => inner.nullable().default(0),
      (inner) => inner.prefault({}).readonly(),
      (inner) => inner.refine(isEven, { error }),
      (inner) => inner.refine(isEven, { error, when: () => true }),
      (inner) => inner.transform(show),
      (inner) => inner.pipe(z.any()),
      (inner) => z.lazy(() => inner),
      (inner) => z.preprocess((value) => (isEven(value) ? value : null), inner),
      (inner) => inner.catch(({ value }) => show(value)),
      (inner) => z.any().refine(isEven).pipe(inner),
    ],
    joins: [
      (a, b) => z.union([a, b], { error }),
      (a, b) => z.xor([a, b], { error }),
      (a, b) => z.intersection(z.object({ a }), z.object({ b }).loose()),
      (a, b) => z.intersection(z.object({ a }), z.object({ b })),
    ],
  },
  valibot: {
    leaves: [
      [() => v.pipe(v.string(error), v.minLength(1)), 'text'],
      [() => v.number(error), 1],
      [() => v.literal('a'), 'a'],
      [() => v.fallback(v.null(), show), null],
      [() => v.unknown(), { a: { b: 1 } }],
    ],
    objects: [
      ...times(6, () => (fields) => v.object(fields, error)),
      (fields) => v.partial(v.object(fields)),
      (fields) => v.looseObject(fields),
      (fields) => v.strictObject(fields),
      (fields) => v.objectWithRest(fields, v.any()),
    ],
    tagged: (key, objects) => v.variant(key, objects, error),
    tag: v.literal,
    lists: [
      v.array,
      (item) => v.tuple([item]),
      (item) => v.looseTuple([item]),
      (item) => v.strictTuple([item]),
      (item) => v.tupleWithRest([], item),
    ],
    maps: [(item) => v.record(v.string(), item)],
    wrappers: [
      (inner) => v.optional(inner),
      (inner) => v.nullish(inner, 0),
      (inner) => v.nonNullable(inner),
      (inner) => v.pipe(inner, v.check(isEven, error)),
      (inner) => v.pipe(inner, v.transform(show)),
      (inner) => v.config(inner, { abortEarly: true }),
      (inner) => v.pipe(v.unknown(), v.check(isEven), inner),
      (inner) => v.message(inner, 'wrapped'),
      (inner) => v.lazy((input) => (isEven(input) ? inner : v.unknown())),
      (inner) => v.fallback(inner, show),
    ],
    joins: [
      (a, b) => v.union([a, b], error),
      (a, b) => v.union([b, a]),
      (a, b) => v.intersect([v.object({ a }), v.looseObject({ b })]),
      (a, b) => v.intersect([v.object({ a }), v.object({ b })]),
    ],
  },
};

const KEYS = ['a', 'b', 'c', '0', 'length', 'constructor', 'é/'];

function anyValue(random, depth = 2) {
  const kind = depth === 0 ? 0 : random.below(4);
  if (kind === 2) return times(random.below(3), () => anyValue(random, depth - 1));
  return kind === 3
    ? someMembers(random, () => anyValue(random, depth - 1))
    : random.pick([null, 1, 'a', 'text', true]);
}

const someMembers = (random, make) =>
  Object.fromEntries(times(random.below(3), () => [random.pick([...KEYS, '__proto__']), make()]));

function objectModel(random, dialect, depth, tag) {
  const fields = times(random.between(1, 3), () => [random.pick(KEYS), randomForeign(random, dialect, depth)]);
  if (tag !== undefined)
    fields.push(['tag', { schema: dialect.tag(tag), make: () => (random.chance(0.1) ? 'y' : tag), description: tag }]);
  const mapFields = (convert) => Object.fromEntries(fields.map(([key, field]) => [key, convert(field)]));
  const maker = random.pick(
    tag === undefined ? dialect.objects : dialect.objects.filter((one) => !/partial/.test(one)),
  );
  return {
    schema: maker(mapFields(({ schema }) => schema)),
    make: () => ({ ...someMembers(random, () => anyValue(random)), ...mapFields(({ make }) => make()) }),
    description: `(${maker})({${fields.map(([key, { description }]) => `${key}: ${description}`)}})`,
  };
}

/** Applies a maker to some models. */
function around(maker, parts, make) {
  const description = `(${maker.name || maker})(${parts.map((part) => part.description)})`;
  return { schema: maker(...parts.map(({ schema }) => schema)), make, description };
}

function fittingModel(random, dialect, depth) {
  const kind = depth === 0 ? 0 : random.below(11);
  const inner = () => randomForeign(random, dialect, depth - 1);
  if (kind === 0) {
    const [maker, value] = random.pick(dialect.leaves);
    return around(maker, [], () => value);
  }
  if (kind < 5) return objectModel(random, dialect, depth - 1);
  if (kind === 5) {
    const options = ['x', 'y'].map((tag) => objectModel(random, dialect, depth - 1, tag));
    return around(
      (...objects) => dialect.tagged('tag', objects),
      options,
      () => random.pick(options).make(),
    );
  }
  const a = inner();
  if (kind === 6) {
    if (random.chance(0.4)) return around(random.pick(dialect.maps), [a], () => someMembers(random, a.make));
    return around(random.pick(dialect.lists), [a], () => times(random.pick([1, 1, 2]), a.make));
  }
  if (kind < 9) return around(random.pick(dialect.wrappers), [a], a.make);
  const b = inner();
  const join = random.pick(dialect.joins);
  const both = () => ({ a: a.make(), b: b.make(), c: anyValue(random) });
  return around(join, [a, b], /intersect/.test(join) ? both : () => random.pick([a, b]).make());
}

export function randomForeign(random, dialect, depth) {
  const model = fittingModel(random, dialect, depth);
  return { ...model, make: () => (random.chance(0.04) ? anyValue(random) : model.make()) };
}
