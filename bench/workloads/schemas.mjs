// Schemas, columns and JSONPath.
import { means } from '../inputs/generate.mjs';
import { openInput } from '../inputs/index.mjs';
import { load } from '../paths.mjs';
import { simdjson } from '../peers/simdjson.mjs';
import { FROM_BYTES, FROM_STRING, jsonParse, parsed, rounded, sum, USED } from './common.mjs';

/** @import { Contender, Input, Workload } from '../types.js' */

/** @param {{ validate?: 'used', threads?: number }} options @returns {Contender} */
const columnMeans =
  (options) =>
  ({ bytes }, { Parser, t }) => {
    const schema = t.object({ coordinates: t.columns({ x: t.number(), y: t.number(), z: t.number() }) });
    const parser = new Parser(options);
    return () => {
      const { x, y, z } = parser.parse(bytes, { schema }).coordinates;
      return [sum(x) / x.length, sum(y) / y.length, sum(z) / z.length];
    };
  };

/** Its answer is the right one if the file is found valid. @param {number} threads @returns {Contender} */
const validity =
  (threads) =>
  ({ bytes, facts }, { isValid }) => ({
    run: () => isValid(bytes, { threads }),
    answer: (valid) => valid && facts.means,
  });

/** @type {Input | undefined} */
let shuffled;

/** @param {Contender} contender @returns {Contender} */
const onShuffledKeys =
  (contender) =>
  (_, ...rest) => {
    shuffled ??= openInput('coordinates-shuffled');
    return contender(shuffled, ...rest);
  };

/** @type {Pick<Workload, 'inputs' | 'needs' | 'expected' | 'ours' | 'peers'>} */
const COORDINATES = {
  inputs: ['coordinates'],
  needs: ['simdjson'],
  expected: ({ facts }) => facts.means,
  ours: { columns: columnMeans({}), "columns, 'used'": columnMeans(USED) },
  peers: { 'simdjson On Demand': simdjson('coordinates') },
};

/** @param {any} feed */
const tweetFields = ({ statuses }) => ({
  statuses: statuses.map((/** @type {any} */ { id, text, user }) => ({
    id,
    text,
    user: { id: user.id, screen_name: user.screen_name },
  })),
});

/** @param {{ data: { embedding: ArrayLike<number> }[] }} response */
const vectors = ({ data }) => data.map(({ embedding }) => Float32Array.from(embedding));

/** Each JSONPath package with its path compiled beforehand, where it can be. @type {Record<string, (path: string) => (value: unknown) => unknown[]>} */
const PATH_PACKAGES = {
  'jsonpath-faster': (path) => {
    const jsonpath = load('jsonpath-faster');
    return (value) => jsonpath.query(value, path);
  },
  nimma: (path) => {
    const compiled = new (load('nimma').default)([path]);
    return (value) => {
      /** @type {unknown[]} */
      const found = [];
      compiled.query(value, { [path]: (/** @type {{ value: unknown }} */ match) => found.push(match.value) });
      return found;
    };
  },
  'json-p3': (path) => {
    const compiled = load('json-p3').compile(path);
    return (value) => compiled.query(value).values();
  },
  'jsonpath-plus': (path) => {
    const { JSONPath } = load('jsonpath-plus');
    return (json) => JSONPath({ path, json });
  },
  'jsonpath-rfc9535': (path) => {
    const { query } = load('jsonpath-rfc9535');
    return (value) => query(value, path);
  },
};

/** @param {string} name @param {string} path @param {string} [chart] @returns {Workload} */
function queryWorkload(name, path, chart) {
  /** @type {Record<string, Contender>} */
  const peers = {};
  for (const [peer, compile] of Object.entries(PATH_PACKAGES)) {
    peers[`JSON.parse + ${peer}`] = ({ bytes }) => {
      const query = compile(path);
      return () => query(JSON.parse(bytes.toString()));
    };
  }
  return {
    name,
    title: `\`query('${path}')\` from bytes`,
    inputs: ['twitter'],
    expected: (input) => PATH_PACKAGES['json-p3'](path)(parsed(input)),
    // The packages visit descendants in different orders.
    normalize: (ids) => ids.toSorted(),
    ours: {
      query:
        ({ bytes }, { ondemand }) =>
        () =>
          ondemand
            .parse(bytes)
            .query(path)
            .map((id) => id.asNumber()),
    },
    peers,
    comparisons: [{ of: 'query', against: Object.keys(peers), atLeast: 5, chart }],
  };
}

/** @type {Workload[]} */
export default [
  {
    name: 'coordinates',
    title: 'The mean of x, y and z in the coordinates file, through `t.columns`',
    ...COORDINATES,
    also: ['kernels'],
    comparisons: [
      { of: "columns, 'used'", against: 'simdjson On Demand', atLeast: 1, chart: "Columns, validate: 'used'" },
      {
        of: 'columns',
        against: 'simdjson On Demand',
        atLeast: { avx2: 1.2, avx512: 0.75, sse42: 0.75, neon: 0.75 },
        chart: 'Columns, fully validated',
      },
    ],
  },
  {
    name: 'coordinates-js',
    title: 'The means of the coordinates file, beside `JSON.parse`',
    ...COORDINATES,
    needs: [],
    ours: { columns: columnMeans({}) },
    peers: jsonParse(means),
    comparisons: [
      { of: 'columns', against: FROM_BYTES, chart: 'Three columns of a 115 MB file' },
      { of: 'columns', against: FROM_STRING },
    ],
  },
  {
    name: 'coordinates-threads',
    title: 'The means of the coordinates file, and checking that file, with `threads: 2`',
    inputs: ['coordinates'],
    expected: COORDINATES.expected,
    ours: {
      columns: columnMeans({}),
      'columns, 2 threads': columnMeans({ threads: 2 }),
      isValid: validity(1),
      'isValid, 2 threads': validity(2),
    },
    comparisons: [
      { of: 'columns, 2 threads', against: 'columns', atLeast: 1.6 },
      { of: 'isValid, 2 threads', against: 'isValid', atLeast: 1.6 },
    ],
  },
  {
    name: 'coordinates-cold',
    title: 'The means of the coordinates file, as the first call in a new process, with the input already in memory',
    ...COORDINATES,
    cold: 5,
    metrics: ['ms', 'addedMiB'],
    comparisons: Object.keys(COORDINATES.ours).flatMap((of) => [
      { of, against: 'simdjson On Demand', atLeast: 1.5 },
      { of, metric: 'addedMiB', atMost: 32 },
    ]),
  },
  {
    name: 'coordinates-shuffled',
    title: 'The means of the coordinates file, with the keys shuffled in each object',
    ...COORDINATES,
    alsoReads: ['coordinates-shuffled'],
    ours: {
      ...COORDINATES.ours,
      'shuffled columns': onShuffledKeys(columnMeans({})),
      "shuffled columns, 'used'": onShuffledKeys(columnMeans(USED)),
    },
    peers: { 'shuffled simdjson On Demand': onShuffledKeys(simdjson('coordinates-shuffled')) },
    comparisons: [
      { of: 'shuffled columns', against: 'columns', atLeast: 0.7 },
      { of: "shuffled columns, 'used'", against: "columns, 'used'", atLeast: 0.7 },
      { of: "shuffled columns, 'used'", against: 'shuffled simdjson On Demand' },
    ],
  },
  {
    name: 'schema-tweets',
    title: "Each tweet's id, text, user id and screen name, through a schema",
    inputs: ['twitter'],
    expected: (input) => tweetFields(parsed(input)),
    normalize: rounded,
    ours: {
      schema: ({ bytes }, { parse, t }) => {
        const user = t.object({ id: t.integer(), screen_name: t.string() });
        const options = {
          schema: t.object({ statuses: t.array(t.object({ id: t.bigint(), text: t.string(), user })) }),
        };
        return () => parse(bytes, options);
      },
    },
    peers: {
      ...jsonParse(undefined, tweetFields),
      'JSON.parse(string) + zod': ({ bytes }) => {
        const { z } = load('zod');
        const user = z.object({ id: z.int(), screen_name: z.string() });
        const schema = z.object({ statuses: z.array(z.object({ id: z.number(), text: z.string(), user })) });
        const text = bytes.toString();
        return () => schema.parse(JSON.parse(text));
      },
    },
    comparisons: [
      { of: 'schema', against: FROM_STRING, atLeast: 6 },
      { of: 'schema', against: FROM_BYTES, chart: 'Four typed fields of each tweet' },
      { of: 'schema', against: 'JSON.parse(string) + zod' },
    ],
  },
  {
    name: 'embeddings',
    title: '1,000 embeddings of 1,536 floats through `t.float32Array`; `JSON.parse` stops at plain arrays',
    inputs: ['embeddings'],
    expected: (input) => vectors(parsed(input)),
    ours: {
      schema: ({ bytes }, { parse, t }) => {
        const options = { schema: t.object({ data: t.array(t.object({ embedding: t.float32Array() })) }) };
        return { run: () => parse(bytes, options), answer: vectors };
      },
    },
    peers: jsonParse(undefined, vectors),
    comparisons: [
      { of: 'schema', against: FROM_STRING, atLeast: 4 },
      { of: 'schema', against: FROM_BYTES, chart: 'Embeddings as Float32Array' },
    ],
  },
  queryWorkload('query-child', '$.statuses[*].user.id', 'JSONPath from bytes'),
  queryWorkload('query-descendant', '$..id'),
];
