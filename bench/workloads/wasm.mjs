// The WebAssembly core: behind the main entry in Node, and behind skimjson/web in Chromium.
import { dirname } from 'node:path';
import { CORPUS } from '../inputs/index.mjs';
import { REAL } from '../inputs/real.mjs';
import { load } from '../paths.mjs';
import { inChromium } from '../peers/chromium.mjs';
import { meanAndWorst, parsed } from './common.mjs';

/** @import { Contender, Library, Workload } from '../types.js' */
/** @import { Job } from '../peers/chromium.mjs' */

const DECODED = 'JSON.parse(decoder.decode(bytes))';

/** A page's heap and compilers take longer to settle than Node's. */
const IN_PAGE = {
  full: { warmUpMs: 400, sampleMs: 40, rounds: 13, leastRounds: 7, budgetMs: 700 },
  quick: { warmUpMs: 150, sampleMs: 20, rounds: 7, leastRounds: 3, budgetMs: 150 },
};

/** A second copy of the library, which chooses its core afresh. @param {string} path @returns {Library} */
function loadOnWasm(path) {
  const folder = dirname(load.resolve(path));
  if (process.env.SKIMJSON_KERNEL !== 'wasm') {
    for (const file of Object.keys(load.cache)) if (file.startsWith(folder)) delete load.cache[file];
  }
  process.env.SKIMJSON_KERNEL = 'wasm';
  return load(path);
}

/** @param {Job} job @returns {Contender} */
const inNode =
  (job) =>
  ({ bytes }, library) => ({ run: job(bytes, library), answer: JSON.stringify });

/** @param {Job} job @returns {Contender} */
const onWasm = (job) => (input, _, path, inputs) => inNode(job)(input, loadOnWasm(path), path, inputs);

/** @type {Job} */
const check =
  (bytes, { isValid }) =>
  () =>
    isValid(bytes);

/** @type {Job} */
const readAll =
  (bytes, { parse }) =>
  () =>
    parse(bytes);

/** @type {Job} */
const readAllByEngine = (bytes) => {
  const decoder = new TextDecoder();
  return () => JSON.parse(decoder.decode(bytes));
};

/** @type {Job} */
const readTweets = (bytes, { parse, t }) => {
  const user = t.object({ screen_name: t.string() });
  const tweet = t.object({ created_at: t.string(), text: t.string(), user, retweet_count: t.number() });
  const schema = t.object({ statuses: t.array(tweet) });
  return () => parse(bytes, { schema }).statuses;
};

/** @type {Job} */
const readTweetsByEngine = (bytes) => {
  const decoder = new TextDecoder();
  /** @param {{ created_at: string, text: string, user: { screen_name: string }, retweet_count: number }} tweet */
  const pick = ({ created_at, text, user: { screen_name }, retweet_count }) => ({
    created_at,
    text,
    user: { screen_name },
    retweet_count,
  });
  return () => JSON.parse(decoder.decode(bytes)).statuses.map(pick);
};

/**
 * @param {string} prefix @param {string} place
 * @param {{ ours: typeof onWasm, engine: typeof inNode }} ways To run a job of ours, and one of JSON.parse.
 * @param {Pick<Workload, 'also' | 'needs' | 'pace'>} conditions
 * @returns {Workload[]}
 */
const workloadsFor = (prefix, place, { ours, engine }, conditions) => [
  {
    name: `${prefix}-validate`,
    title: `\`isValid\` on WebAssembly in ${place}, beside the addon in Node`,
    inputs: CORPUS,
    accepts: 'json',
    apart: 'all inputs',
    ...conditions,
    expected: () => 'true',
    ours: { isValid: ours(check) },
    peers: { 'isValid, addon': inNode(check) },
    comparisons: meanAndWorst({ of: 'isValid', against: 'isValid, addon' }, { atLeast: { avx2: 0.4 } }),
  },
  {
    name: `${prefix}-schema`,
    title: `Four fields of each tweet with a schema, on WebAssembly in ${place}`,
    inputs: ['twitter'],
    apart: 'all inputs',
    ...conditions,
    expected: ({ bytes }) => JSON.stringify(readTweetsByEngine(bytes, /** @type {never} */ (undefined))()),
    ours: { schema: ours(readTweets) },
    peers: { [DECODED]: engine(readTweetsByEngine) },
    comparisons: [{ of: 'schema', against: DECODED, atLeast: 4 }],
  },
  {
    name: `${prefix}-parse`,
    title: `\`parse\` from bytes, on WebAssembly in ${place}`,
    inputs: [...CORPUS, ...REAL, 'small'],
    accepts: 'json',
    apart: 'all inputs',
    ...conditions,
    expected: (input) => JSON.stringify(parsed(input)),
    ours: { parse: ours(readAll) },
    peers: { [DECODED]: engine(readAllByEngine) },
    comparisons: meanAndWorst({ of: 'parse', against: DECODED }, {}, { atLeast: 0.85 }),
  },
];

export default [
  ...workloadsFor('wasm', 'Node', { ours: onWasm, engine: inNode }, { also: ['node'] }),
  ...workloadsFor(
    'chromium',
    'Chromium',
    { ours: inChromium, engine: inChromium },
    { needs: ['chromium'], pace: IN_PAGE },
  ),
].map((workload) => ({ ...workload, needs: [...(workload.needs ?? []), /** @type {const} */ ('wasm')] }));
