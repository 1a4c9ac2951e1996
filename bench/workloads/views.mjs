// `view` beside `JSON.parse`, each followed by the very same code, and each in a process of its own.
import { CORPUS, openInput } from '../inputs/index.mjs';
import { LARGE_FILES } from '../inputs/large.mjs';
import { REAL } from '../inputs/real.mjs';
import { documentsOf } from '../inputs/requests.mjs';
import { FROM_BYTES, meanAndWorst, parsed } from './common.mjs';
import { deepAnswer, readDeep } from './once.mjs';
import { walk } from './real.mjs';
import { eightFields } from './twitter.mjs';

/** @import { Input, Trial, Workload } from '../types.js' */
/** @typedef {(bytes: Buffer) => any} Open */
/** @typedef {(input: Input, open: Open) => Trial['run']} Job */

const VIEW = { of: 'view', against: FROM_BYTES };

/** @type {Open} */
const byEngine = (bytes) => JSON.parse(bytes.toString());

/** @param {Job} job @returns {Pick<Workload, 'expected' | 'ours' | 'peers' | 'also'>} */
const contenders = (job) => ({
  also: ['node'],
  expected: (input) => job(input, byEngine)(),
  ours: { view: (input, { view }) => job(input, view) },
  peers: { [FROM_BYTES]: (input) => job(input, byEngine) },
});

/** @type {Pick<Workload, 'apart' | 'pace'>} */
const WARM = {
  apart: 'all inputs',
  pace: {
    full: { warmUpMs: 1000, sampleMs: 60, rounds: 41, leastRounds: 15, budgetMs: 3000 },
    quick: { warmUpMs: 400, sampleMs: 40, rounds: 11, leastRounds: 5, budgetMs: 500 },
  },
};

/** @type {((body: any) => unknown)[]} */
const SIX_FIELDS = [
  (body) => body.action,
  (body) => body.sender?.login,
  (body) => body.sender?.id,
  (body) => body.repository?.full_name,
  (body) => body.repository?.owner.login,
  (body) => body.installation?.id,
];

/** @param {any} body */
const sixFields = (body) => [
  body.action,
  body.sender?.login,
  body.sender?.id,
  body.repository?.full_name,
  body.repository?.owner.login,
  body.installation?.id,
];

/** @param {(value: any) => unknown} use @returns {Job} */
const eachBody = (use) => (input, open) => {
  const bodies = documentsOf(input);
  return () => bodies.map((bytes) => use(open(bytes)));
};

const ALIVE = 100;

/** Opens a hundred bodies, and then reads the first field of each, the second of each, and so on. @type {Job} */
function inTurn(input, open) {
  const bodies = documentsOf(input);
  const groups = Array.from({ length: Math.ceil(bodies.length / ALIVE) }, (_, group) =>
    Array.from({ length: ALIVE }, (_, place) => bodies[(group * ALIVE + place) % bodies.length]),
  );
  return () =>
    groups.map((group) => {
      const alive = group.map((bytes) => open(bytes));
      return SIX_FIELDS.map((read) => alive.map(read));
    });
}

/** It stays alive, as the caches of a server do: about 250 MB in six million objects. @type {unknown[]} */
const ballast = [];

/** Each body comes in a buffer of its own, as from a socket, so the collector has those to deal with too. @type {Job} */
function inLargeHeap(input, open) {
  if (ballast.length === 0) ballast.push(Array.from({ length: 2e6 }, (_, id) => ({ id, name: `k${id}`, list: [id] })));
  return eachBody(sixFields)(input, (bytes) => open(Buffer.from(bytes)));
}

/** The key is found beforehand, so that the job does not list any. @type {Job} */
function lastField(input, open) {
  const bodies = documentsOf(input).map((bytes) => ({ bytes, key: Object.keys(byEngine(bytes)).at(-1) ?? '' }));
  return () => bodies.map(({ bytes, key }) => typeof open(bytes)[key]);
}

/** The text is only measured, so that a pass over many bodies does not keep all of it. @param {unknown} value */
function stringified(value) {
  const text = JSON.stringify(value);
  return text.length + text.charCodeAt(text.length >> 1);
}

/** @param {(value: any, input: Input) => unknown} use @returns {Job} */
const wholeFile = (use) => (input, open) => {
  const { bytes } = input;
  return () => use(open(bytes), input);
};

/** The process has served about 5,000 requests, and has never met this file's keys. @param {Job} job @returns {Job} */
const inBusyProcess = (job) => (input, open) => {
  const bodies = documentsOf(openInput('webhooks'));
  for (let pass = 0; pass < 5; pass++) {
    for (const use of [sixFields, walk, stringified]) for (const bytes of bodies) use(open(bytes));
  }
  return job(input, open);
};

/** @param {string} name @param {string} what @param {(value: any) => unknown} use @returns {Workload[]} */
const usingAll = (name, what, use) => [
  {
    name: `view-${name}`,
    title: `${what} each of a server's requests`,
    inputs: ['webhooks'],
    accepts: 'ndjson',
    ...WARM,
    ...contenders(eachBody(use)),
    comparisons: [{ ...VIEW, atLeast: 0.75 }],
  },
  {
    name: `view-${name}-corpus`,
    title: `${what} each file of simdjson's corpus, again and again`,
    inputs: CORPUS,
    ...contenders(wholeFile(use)),
    apart: 'each input',
    comparisons: meanAndWorst(VIEW, { atLeast: 0.75 }),
  },
  {
    name: `view-${name}-files`,
    title: `${what} a real file that a busy process meets once`,
    inputs: REAL,
    accepts: 'json',
    alsoReads: ['webhooks'],
    cold: 5,
    metrics: ['ms'],
    ...contenders(inBusyProcess(wholeFile(use))),
    expected: (input) => use(parsed(input)),
    comparisons: meanAndWorst(VIEW, { atLeast: 0.75 }),
  },
];

/** The other two are generated. */
const REAL_AND_LARGE = Object.keys(LARGE_FILES).filter((name) => name !== 'log-array' && name !== 'many-cities');

/** @param {Job} job @returns {Omit<Workload, 'name' | 'title'>} */
const onePath = (job) => ({
  inputs: REAL_AND_LARGE,
  alsoReads: ['webhooks'],
  cold: 7,
  metrics: ['ms'],
  ...contenders(job),
  expected: deepAnswer,
  comparisons: meanAndWorst(VIEW, { atLeast: 10 }),
});

/** @type {Workload[]} */
export default [
  {
    name: 'view-fields',
    title: "Six fields of each of a server's requests",
    inputs: ['webhooks'],
    ...WARM,
    ...contenders(eachBody(sixFields)),
    comparisons: [{ ...VIEW, atLeast: 5, chart: "Six fields of a server's requests, through a view" }],
  },
  {
    name: 'view-fields-alive',
    title: 'Six fields of each request, with 100 requests alive and read in turn',
    inputs: ['webhooks'],
    metrics: ['ms'],
    ...WARM,
    ...contenders(inTurn),
    comparisons: [{ ...VIEW, atLeast: 5 }],
  },
  {
    name: 'view-fields-heap',
    title: 'Six fields of each request, each from a new buffer, in a process that holds 250 MB of objects',
    inputs: ['webhooks'],
    apart: 'all inputs',
    // A sample is long enough to have its share of full collections.
    pace: {
      full: { warmUpMs: 1000, sampleMs: 1000, rounds: 7, leastRounds: 5, budgetMs: 8000 },
      quick: { warmUpMs: 400, sampleMs: 500, rounds: 3, leastRounds: 3, budgetMs: 1500 },
    },
    ...contenders(inLargeHeap),
    comparisons: [VIEW],
  },
  {
    name: 'view-tweets',
    title: 'Eight fields of each tweet',
    inputs: ['twitter'],
    ...WARM,
    ...contenders(wholeFile((feed) => eightFields(feed.statuses))),
    comparisons: [{ ...VIEW, atLeast: 4 }],
  },
  ...usingAll('walk', 'Reading every key and value of', walk),
  ...usingAll('stringify', '`JSON.stringify` of', stringified),
  {
    name: 'view-once',
    title: 'One value deep in a real file of 1 to 130 MB, as the first call of a process',
    ...onePath(wholeFile(readDeep)),
  },
  {
    name: 'view-once-busy',
    title: 'One value deep in a real file of 1 to 130 MB that a busy process meets once',
    ...onePath(inBusyProcess(wholeFile(readDeep))),
  },
  ...Object.entries({ field: lastField, walk: eachBody(walk) }).map(([name, job]) => ({
    name: `view-small-${name}`,
    title: `${name === 'walk' ? 'Every key and value' : 'One field'} of 200-byte bodies: one body again and again, and real ones of many kinds`,
    inputs: ['small', '200B'],
    ...WARM,
    ...contenders(job),
    comparisons: meanAndWorst(VIEW, {}, { atLeast: 0.9 }),
  })),
];
