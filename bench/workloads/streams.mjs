// NDJSON, giant arrays, and parsing that does not block.
import { createReadStream } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { watchStalls } from '../harness/stalls.mjs';
import { means } from '../inputs/generate.mjs';
import { only, RARE, TALLIES, total, totalOfLines } from '../inputs/tallies.mjs';
import { simdjson } from '../peers/simdjson.mjs';
import { bunJsonl, duckdbSum, gunzipSplit2, readline, split2, streamparser } from '../peers/streams.mjs';
import { FROM_BYTES, sum } from './common.mjs';

/** @import { Contender, Input, Library, Workload } from '../types.js' */
/** @import { Tally } from '../inputs/tallies.mjs' */
/** @typedef {(t: Library['t']) => object} OptionsOf */

/** @param {Tally} tally @param {OptionsOf} [optionsOf] @returns {Contender} */
const forEach =
  (tally, optionsOf = () => ({})) =>
  ({ path }, { ndjson, t }) => {
    const options = optionsOf(t);
    return () => total(tally, (add) => ndjson.parseFile(path, options).forEach(add));
  };

/** @param {Tally} tally @returns {Contender} */
const forAwait =
  (tally) =>
  ({ path }, { ndjson }) =>
  () =>
    total(tally, async (add) => {
      for await (const record of ndjson.parseFile(path)) add(record);
    });

/** @param {keyof typeof TALLIES} name @param {Workload['peers']} [more] @returns {Pick<Workload, 'ours' | 'peers'>} */
const wholeRecords = (name, more) => ({
  ours: {
    forEach: forEach(TALLIES[name]),
    'forEach, threads: 0': forEach(TALLIES[name], () => ({ threads: 0 })),
    'for await': forAwait(TALLIES[name]),
  },
  peers: { split2: split2(TALLIES[name]), ...more, readline: readline(TALLIES[name]), ...bunJsonl(name) },
});

/**
 * With `threads: 1`, one native thread reads and scans, and the main thread only adds.
 * @param {number} threads @param {'all' | 'used'} [validate] @returns {Contender}
 */
const columnSum =
  (threads, validate) =>
  ({ path }, { ndjson, t }) => {
    const options = {
      schema: t.columns({ responseTime: t.number() }),
      format: /** @type {const} */ ('lines'),
      threads,
      validate,
    };
    return async () => {
      let result = 0;
      await ndjson.parseFile(path, options).forEach(({ responseTime }) => {
        result += sum(responseTime);
      });
      return result;
    };
  };

/** @param {Input} input */
const logTotals = ({ facts }) => [facts.records, facts.responseTime, facts.messageLength];

/** @param {number[]} totals */
const meansOfTotals = ([count, ...sums]) => sums.map((value) => value / count);

/** @type {Contender} */
const arrayAt = ({ path }, { ndjson }) => ({
  run: () => total(TALLIES.points, (add) => ndjson.parseFile(path, { arrayAt: '/coordinates' }).forEach(add)),
  answer: meansOfTotals,
});

/** The log file so many times over, from a stream. @param {number} copies @returns {Contender} */
const logCopies =
  (copies) =>
  ({ path }, { ndjson }) => {
    async function* source() {
      for (let copy = 0; copy < copies; copy++) yield* createReadStream(path);
    }
    return {
      run: () => total(TALLIES.log, (add) => ndjson.parseStream(source()).forEach(add)),
      answer: (totals) => totals.map((/** @type {number} */ value) => value / copies),
    };
  };

/** Sums of response times, which have three decimals, differ in their last bits with the order of addition. @param {number} value */
const thousandths = (value) => Math.round(value * 1000);

/** @param {import('../types.js').JsonValue} root */
const meansOfDocument = (root) => means(/** @type {any} */ (root.toJS()));

/** @type {Record<string, Contender>} */
const ASYNC = {
  parseAsync: ({ bytes }, { parseAsync }) => watchStalls(() => parseAsync(bytes), means),
  'ondemand.parseAsync': ({ bytes }, { ondemand }) => watchStalls(() => ondemand.parseAsync(bytes), meansOfDocument),
  'dom.parseAsync': ({ bytes }, { dom }) => watchStalls(() => dom.parseAsync(bytes), meansOfDocument),
};

/** @type {Workload[]} */
export default [
  {
    name: 'ndjson-records',
    title: 'The log file as whole records',
    inputs: ['log'],
    expected: logTotals,
    ...wholeRecords('log'),
    comparisons: [
      { of: 'forEach', against: 'split2', atLeast: 3, stretch: 4, chart: 'NDJSON, whole records' },
      { of: 'for await', against: 'split2', atLeast: 2.5 },
      { of: 'forEach, threads: 0', against: 'split2' },
      { of: 'forEach', against: 'readline' },
      { of: 'forEach', against: 'Bun.JSONL' },
    ],
  },
  {
    name: 'ndjson-rings',
    title: 'The rings of canada.json, one a line, as whole records',
    inputs: ['rings'],
    accepts: 'ndjson',
    expected: ({ bytes }) => totalOfLines(TALLIES.any, bytes),
    ...wholeRecords('any', { 'split2, 1 MiB reads': split2(TALLIES.any, 2 ** 20) }),
    comparisons: [
      { of: 'forEach', against: ['split2', 'split2, 1 MiB reads'], atLeast: 3 },
      { of: 'for await', against: ['split2', 'split2, 1 MiB reads'], atLeast: 2.5 },
      { of: 'forEach', against: 'Bun.JSONL' },
    ],
  },
  {
    name: 'ndjson-gzip',
    title: 'A log that is compressed as one gzip member for each record, or for each 50',
    inputs: ['log-members-1', 'log-members-50'],
    metrics: ['ms'],
    expected: ({ bytes }) => totalOfLines(TALLIES.any, gunzipSync(bytes)),
    ours: { forEach: forEach(TALLIES.any) },
    peers: { 'Gunzip and split2': gunzipSplit2(TALLIES.any) },
    comparisons: [{ of: 'forEach', against: 'Gunzip and split2' }],
  },
  {
    name: 'ndjson-schema',
    title: 'Two fields of each log record, through a schema',
    inputs: ['log'],
    expected: logTotals,
    ours: {
      schema: forEach(TALLIES.log, (t) => ({ schema: t.object({ responseTime: t.number(), msg: t.string() }) })),
    },
    peers: { split2: split2(TALLIES.log) },
    comparisons: [{ of: 'schema', against: 'split2', atLeast: 10, chart: 'NDJSON, two fields by schema' }],
  },
  {
    name: 'ndjson-where',
    title: 'The one log record in a hundred that passes `where`. split2 is followed by the same test in code',
    inputs: ['log'],
    also: ['node'],
    expected: ({ bytes }) => totalOfLines(only(TALLIES.log, RARE.passes), bytes),
    ours: {
      where: forEach(TALLIES.log, () => ({ where: RARE.where })),
      'where, threads: 0': forEach(TALLIES.log, () => ({ where: RARE.where, threads: 0 })),
    },
    peers: { split2: split2(only(TALLIES.log, RARE.passes)) },
    comparisons: [
      { of: 'where, threads: 0', against: 'split2', atLeast: 10 },
      { of: 'where', against: 'split2', atLeast: 14 },
    ],
  },
  {
    name: 'ndjson-columns',
    title: 'The sum of one field of the log file, through `t.columns`',
    inputs: ['log'],
    needs: ['simdjson'],
    expected: ({ facts }) => facts.responseTime,
    normalize: thousandths,
    ours: {
      'columns, 1 thread': columnSum(1),
      'columns, threads: 0': columnSum(0),
      "columns, 1 thread, 'used'": columnSum(1, 'used'),
      'columns, 2 threads': columnSum(2),
    },
    peers: {
      'DuckDB, 1 thread': duckdbSum(1),
      'DuckDB, 2 threads': duckdbSum(2),
      'iterate_many, 1 thread': simdjson('log-sum', { fromFile: true }),
      'iterate_many, 2 threads': simdjson('log-sum-threaded', { fromFile: true }),
    },
    comparisons: [
      { of: 'columns, 1 thread', against: 'DuckDB, 1 thread', atLeast: 3, chart: 'NDJSON, sum of a column' },
      { of: 'columns, 2 threads', against: 'DuckDB, 2 threads', atLeast: 3 },
      { of: 'columns, 1 thread', against: 'iterate_many, 1 thread', atLeast: 1.1 },
      { of: 'columns, 2 threads', against: 'iterate_many, 2 threads', atLeast: 1 },
      { of: "columns, 1 thread, 'used'", against: 'iterate_many, 1 thread' },
      { of: 'columns, 2 threads', against: 'columns, 1 thread', atLeast: 1.6 },
      { of: 'columns, 2 threads', against: 'columns, threads: 0' },
    ],
  },
  {
    name: 'ndjson-array',
    title: 'The points of the coordinates file, streamed with `arrayAt`',
    inputs: ['coordinates'],
    expected: ({ facts }) => facts.means,
    ours: { arrayAt },
    peers: { '@streamparser/json': ({ path }) => ({ run: streamparser(path), answer: meansOfTotals }) },
    comparisons: [{ of: 'arrayAt', against: '@streamparser/json', atLeast: 10, chart: 'A giant array, streamed' }],
  },
  {
    name: 'ndjson-memory',
    title: 'The memory of a process that reads the log file as whole records',
    inputs: ['log'],
    cold: 1,
    metrics: ['peakMiB'],
    expected: logTotals,
    normalize: (totals) => totals.map(thousandths),
    ours: {
      parseFile: forEach(TALLIES.log),
      parseStream: logCopies(1),
      'parseStream, ten times the input': logCopies(10),
    },
    peers: { split2: split2(TALLIES.log) },
    comparisons: ['parseFile', 'parseStream', 'parseStream, ten times the input'].map((of) => ({
      of,
      metric: 'peakMiB',
      atMost: 128,
    })),
  },
  {
    name: 'ndjson-array-memory',
    title: 'The memory of a process that streams the coordinates file with `arrayAt`',
    inputs: ['coordinates'],
    cold: 1,
    metrics: ['peakMiB'],
    expected: ({ facts }) => facts.means,
    ours: { arrayAt },
    comparisons: [{ of: 'arrayAt', metric: 'peakMiB', atMost: 128 }],
  },
  {
    name: 'async',
    title: 'How long the event loop waits while the coordinates file is parsed, in a new process',
    inputs: ['coordinates'],
    cold: 1,
    metrics: ['ms', 'stallMs', 'ownStallMs'],
    expected: ({ facts }) => facts.means,
    ours: ASYNC,
    peers: { [FROM_BYTES]: ({ bytes }) => watchStalls(async () => JSON.parse(bytes.toString()), means) },
    comparisons: [
      ...Object.keys(ASYNC).map((of) => ({ of, metric: 'ownStallMs', atMost: 10 })),
      { of: 'parseAsync', against: FROM_BYTES, metric: 'stallMs' },
    ],
  },
];
