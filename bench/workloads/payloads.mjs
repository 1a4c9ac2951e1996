// Real webhook bodies of about 10 KB through zod schemas and unions. Schemas are made from the bodies that they are for.
import { documentsOf } from '../inputs/requests.mjs';
import { load } from '../paths.mjs';

/** @import { Contender, Input, Library, Workload } from '../types.js' */

/**
 * The makers of one library.
 * @typedef {Record<'string' | 'number' | 'boolean' | 'unknown', () => any>
 *   & Record<'literal' | 'array' | 'object' | 'nullable' | 'optional', (argument: any) => any>
 *   & { discriminatedUnion(key: string, options: any): any }} Makers
 */

const ZOD = 'Schema.parse(JSON.parse(bytes.toString()))';
const PACE = {
  full: { warmUpMs: 3000, sampleMs: 40, rounds: 21, leastRounds: 11, budgetMs: 2000 },
  quick: { warmUpMs: 1200, sampleMs: 20, rounds: 7, leastRounds: 5, budgetMs: 300 },
};
const KINDS = 20;
const TAG = 'event_kind';

/** @returns {Makers} */
const zod = () => load('zod').z;

/** @param {unknown} value */
const kindOf = (value) => (Array.isArray(value) ? 'array' : typeof value);

/**
 * The fields of a schema that fits all of some objects. It names one in `every` of their scalars and arrays, at any depth.
 * @param {Makers} makers @param {any[]} objects @param {number} every @returns {Record<string, any>}
 */
function fieldsFor(makers, objects, every, counter = { leaves: 0 }) {
  const fields = [...new Set(objects.flatMap(Object.keys))].flatMap((key) => {
    const values = objects.filter((object) => key in object).map((object) => object[key]);
    const schema = schemaFor(makers, values, every, counter);
    return schema === undefined ? [] : [[key, values.length < objects.length ? makers.optional(schema) : schema]];
  });
  return Object.fromEntries(fields);
}

/**
 * A schema that fits all of some values, or undefined if none of their parts is to be named.
 * @param {Makers} makers @param {any[]} values @param {number} every @returns {any}
 */
function schemaFor(makers, values, every, counter = { leaves: 0 }) {
  const present = values.filter((value) => value !== null);
  const [kind = 'string', otherKind] = new Set(present.map(kindOf));
  let schema;
  if (kind === 'object' && otherKind === undefined) {
    const fields = fieldsFor(makers, present, every, counter);
    if (every > 1 && Object.keys(fields).length === 0) return undefined;
    schema = makers.object(fields);
  } else {
    if (counter.leaves++ % every !== 0) return undefined;
    if (otherKind !== undefined) return makers.unknown();
    schema =
      kind === 'array' ? makers.array(schemaFor(makers, present.flat(), 1)) : makers[/** @type {'string'} */ (kind)]();
  }
  return present.length < values.length ? makers.nullable(schema) : schema;
}

/** @param {Buffer} bytes */
const decoded = (bytes) => JSON.parse(bytes.toString());

/** A body and its schema. @typedef {{ bytes: Buffer, schema: any }} Request */
/** @typedef {(input: Input, makers: Makers) => Request[]} Requests */

/** The bodies of the commonest kind, going by their outermost keys. @param {Input} input */
function bodiesOfOneKind(input) {
  const all = documentsOf(input).map((bytes) => ({ bytes, kind: Object.keys(decoded(bytes)).join() }));
  const kinds = all.map(({ kind }) => all.filter((body) => body.kind === kind).map(({ bytes }) => bytes));
  return kinds.reduce((most, bodies) => (bodies.length > most.length ? bodies : most));
}

/**
 * One schema fits all the bodies. Where they are of many kinds, most of its fields are optional and missing.
 * @param {(input: Input) => Buffer[]} bodiesOf @param {number} every @returns {Requests}
 */
const oneRoute = (bodiesOf, every) => (input, makers) => {
  const bodies = bodiesOf(input);
  const schema = schemaFor(makers, bodies.map(decoded), every);
  return bodies.map((bytes) => ({ bytes, schema }));
};

/** Every body has a schema of its own. @type {Requests} */
const manyRoutes = (input, makers) =>
  documentsOf(input).map((bytes) => ({ bytes, schema: schemaFor(makers, [decoded(bytes)], 10) }));

/** Each body gets one of 20 tags, and all go to one union. @param {'first' | 'last'} place @returns {Requests} */
const tagged = (place) => (input, makers) => {
  const values = documentsOf(input).slice(0, KINDS).map(decoded);
  const options = values.map((value, kind) =>
    makers.object({ [TAG]: makers.literal(`kind_${kind}`), ...fieldsFor(makers, [value], 10) }),
  );
  const schema = makers.discriminatedUnion(TAG, options);
  return values.map((value, kind) => {
    const tag = { [TAG]: `kind_${kind}` };
    return {
      schema,
      bytes: Buffer.from(JSON.stringify(place === 'first' ? { ...tag, ...value } : { ...value, ...tag })),
    };
  });
};

/** @param {Request} request */
const byZod = ({ bytes, schema }) => schema.parse(decoded(bytes));

/** @param {Requests} requests @param {(library: Library) => Makers} makers @returns {Contender} */
const ours = (requests, makers) => (input, library) => {
  const calls = requests(input, makers(library)).map(({ bytes, schema }) => ({ bytes, options: { schema } }));
  return () => calls.map(({ bytes, options }) => library.parse(bytes, options));
};

/**
 * @param {string} name @param {string} title @param {Requests} requests
 * @param {{ zod?: number, t?: number }} targets @returns {Workload}
 */
const workload = (name, title, requests, targets) => ({
  name,
  title,
  inputs: ['10KB'],
  metrics: ['ms'],
  exact: true,
  // Each object of a schema has code of its own, in zod as here, and the engine takes a while to optimise it all.
  apart: 'all inputs',
  pace: PACE,
  expected: (input) => requests(input, zod()).map(byZod),
  ours: { 'zod schema': ours(requests, zod), 't schema': ours(requests, ({ t }) => t) },
  peers: {
    [ZOD]: (input) => {
      const all = requests(input, zod());
      return () => all.map(byZod);
    },
  },
  comparisons: [
    { of: 'zod schema', against: ZOD, atLeast: targets.zod },
    { of: 't schema', against: ZOD, atLeast: targets.t },
  ],
});

/** @type {Workload[]} */
export default [
  workload(
    'zod-tenth',
    'Webhook bodies of one kind through a schema that names a tenth of their fields',
    oneRoute(bodiesOfOneKind, 10),
    { zod: 4 },
  ),
  workload(
    'zod-all',
    'Webhook bodies of one kind through a schema that names all their fields',
    oneRoute(bodiesOfOneKind, 1),
    { zod: 1.2 },
  ),
  workload(
    'zod-mixed-tenth',
    'Webhook bodies of many kinds through one schema that names a tenth of their fields',
    oneRoute(documentsOf, 10),
    { zod: 4 },
  ),
  workload(
    'zod-mixed-all',
    'Webhook bodies of many kinds through one schema that names all their fields',
    oneRoute(documentsOf, 1),
    {
      zod: 1.2,
    },
  ),
  workload(
    'zod-routes',
    'Webhook bodies in turn, each through a schema of its own that names a tenth of it',
    manyRoutes,
    {},
  ),
  workload(
    'union-tag-first',
    'Webhook bodies of 20 kinds through one discriminated union that names a tenth of each',
    tagged('first'),
    { t: 6 },
  ),
  workload(
    'union-tag-last',
    'Webhook bodies of 20 kinds through one discriminated union, with the tag at the end of each',
    tagged('last'),
    { t: 6 },
  ),
];
