// Whole documents: the DOM, and plain JavaScript values.
import { join } from 'node:path';
import { CORPUS } from '../inputs/index.mjs';
import { load } from '../paths.mjs';
import { simdjson } from '../peers/simdjson.mjs';
import { FROM_BYTES, FROM_STRING, jsonParse, parsed, rounded, SCALAR } from './common.mjs';

/** @import { Contender, Input, Workload } from '../types.js' */

/** @param {Parameters<import('../types.js').Library['parse']>[1]} [options] @returns {Contender} */
const parseBytes =
  (options) =>
  ({ bytes }, { parse }) =>
  () =>
    parse(bytes, options);

/** @param {string} text */
function toNumberOrBigInt(text) {
  const number = Number(text);
  return Number.isSafeInteger(number) || /[.eE]/.test(text) ? number : BigInt(text);
}

/** Large integers as strings such as "9007199254740993n". @param {Input} input */
function exactValueOf({ bytes }) {
  /** @param {string} token */
  const isLarge = (token) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(bytes.toString().replace(SCALAR, (token) => (isLarge(token) ? `"${token}n"` : token)));
}

/** json-bigint makes a bigint of every integer of 16 characters or more, safe or not. @param {unknown} answer */
const exactly = (answer) =>
  JSON.stringify(answer, (_, value) => {
    if (typeof value !== 'bigint') return value;
    return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}n`;
  });

/** @param {string} key @param {unknown} value */
const withoutIds = (key, value) => (key === 'id' ? undefined : value);

/** @param {string} libraryPath */
const dropIn = (libraryPath) => load(join(libraryPath, 'dist/simdjson.js'));

/**
 * The same call on a decoded string, through the drop-in and through the npm package that it replaces.
 * @param {(api: any, text: string) => unknown} call @returns {Pick<Workload, 'ours' | 'peers' | 'needs' | 'comparisons'>}
 */
function besideNpmSimdjson(call) {
  /** @param {Input} input @param {unknown} api */
  const trial = ({ bytes }, api) => {
    const text = bytes.toString();
    return () => call(api, text);
  };
  return {
    needs: ['npm-simdjson'],
    ours: { 'skimjson/simdjson': (input, _, path) => trial(input, dropIn(path)) },
    peers: { 'npm simdjson': (input) => trial(input, load('simdjson')) },
    comparisons: [{ of: 'skimjson/simdjson', against: 'npm simdjson' }],
  };
}

/** Where `parse` has the least to gain. @type {Pick<Workload, 'expected' | 'exact' | 'ours' | 'peers' | 'comparisons'>} */
const NO_SLOWER = {
  expected: parsed,
  exact: true,
  ours: { 'parse(bytes)': parseBytes() },
  peers: jsonParse(),
  comparisons: [
    { of: 'parse(bytes)', against: FROM_BYTES, atLeast: 0.9 },
    { of: 'parse(bytes)', against: FROM_STRING },
  ],
};

/** @type {Workload[]} */
export default [
  {
    name: 'dom',
    title: '`Parser.dom`: a fully decoded document',
    garbageFree: true,
    inputs: CORPUS,
    accepts: 'json',
    also: ['kernels', 'node'],
    needs: ['simdjson'],
    expected: parsed,
    normalize: rounded,
    ours: {
      dom: ({ bytes }, { Parser }) => {
        const parser = new Parser();
        return { run: () => parser.dom(bytes), answer: (root) => root.toJS() };
      },
    },
    peers: { 'simdjson DOM': simdjson('dom') },
    comparisons: [
      { of: 'dom', against: 'simdjson DOM', atLeast: 1, chart: 'Build a DOM' },
      { of: 'dom', against: 'simdjson DOM', input: 'canada', atLeast: 1.1 },
    ],
  },
  {
    name: 'parse',
    title: "`parse` of simdjson's corpus",
    inputs: CORPUS,
    accepts: 'json',
    also: ['node'],
    expected: parsed,
    exact: true,
    ours: {
      'parse(bytes)': parseBytes(),
      'parse(string)': ({ bytes }, { parse }) => {
        const text = bytes.toString();
        return () => parse(text);
      },
    },
    peers: jsonParse(),
    comparisons: [
      { of: 'parse(bytes)', against: FROM_BYTES, atLeast: 2.5, stretch: 3 },
      { of: 'parse(bytes)', against: FROM_BYTES, worst: true, atLeast: 1 },
      { of: 'parse(bytes)', against: FROM_STRING },
      { of: 'parse(string)', against: FROM_STRING, atLeast: 0.9 },
    ],
  },
  {
    name: 'parse-small',
    title: '`parse` of a 200-byte `Buffer`',
    inputs: ['small'],
    metrics: ['ns'],
    also: ['node'],
    ...NO_SLOWER,
  },
  {
    name: 'parse-cold',
    title: 'The first call of `parse` in a new process',
    inputs: ['twitter'],
    accepts: 'json',
    cold: 9,
    metrics: ['ms', 'addedMiB'],
    also: ['node', 'handover'],
    ...NO_SLOWER,
  },
  {
    name: 'parse-bigint',
    title: "`parse` with `numbers: 'bigint'`",
    inputs: CORPUS,
    accepts: 'json',
    also: ['node'],
    expected: exactValueOf,
    normalize: exactly,
    ours: { parse: parseBytes({ numbers: 'bigint' }) },
    peers: {
      'json-bigint': ({ bytes }) => {
        const { parse } = load('json-bigint')({ useNativeBigInt: true });
        return () => parse(bytes.toString());
      },
      'lossless-json': ({ bytes }) => {
        const { parse } = load('lossless-json');
        return () => parse(bytes.toString(), null, toNumberOrBigInt);
      },
    },
    fallible: ['json-bigint', 'lossless-json'],
    comparisons: [
      { of: 'parse', against: 'json-bigint', atLeast: 8, chart: 'Exact large integers' },
      { of: 'parse', against: 'lossless-json', atLeast: 8 },
    ],
  },
  {
    name: 'parse-proto',
    title: "`parse` with `protoKeys: 'error'`",
    inputs: CORPUS,
    accepts: 'json',
    also: ['node'],
    expected: parsed,
    exact: true,
    ours: { parse: parseBytes({ protoKeys: 'error' }) },
    peers: {
      'secure-json-parse': ({ bytes }) => {
        const { parse } = load('secure-json-parse');
        return () => parse(bytes);
      },
    },
    comparisons: [{ of: 'parse', against: 'secure-json-parse', atLeast: 2.5 }],
  },
  {
    name: 'parse-reviver',
    title: '`parse` with a reviver of two parameters',
    inputs: ['twitter', 'citm_catalog', 'canada'],
    accepts: 'json',
    also: ['node'],
    expected: ({ bytes }) => JSON.parse(bytes.toString(), withoutIds),
    exact: true,
    ours: { parse: parseBytes({ reviver: withoutIds }) },
    peers: {
      'JSON.parse':
        ({ bytes }) =>
        () =>
          JSON.parse(bytes.toString(), withoutIds),
    },
    comparisons: [{ of: 'parse', against: 'JSON.parse' }],
  },
  {
    name: 'drop-in-parse',
    title: '`skimjson/simdjson`: `parse`',
    inputs: ['twitter', 'canada', 'github_events'],
    accepts: 'json',
    expected: parsed,
    normalize: rounded,
    ...besideNpmSimdjson((api, text) => api.parse(text)),
  },
  {
    name: 'drop-in-valid',
    title: '`skimjson/simdjson`: `isValid`',
    inputs: ['twitter', 'canada', 'github_events'],
    accepts: 'json',
    expected: () => true,
    ...besideNpmSimdjson((api, text) => api.isValid(text)),
  },
  {
    name: 'drop-in-lazy',
    title: '`skimjson/simdjson`: `lazyParse` and one `valueForKeyPath`',
    inputs: ['twitter'],
    expected: (input) => parsed(input).statuses[50].user.screen_name,
    ...besideNpmSimdjson((api, text) => api.lazyParse(text).valueForKeyPath('statuses[50].user.screen_name')),
  },
];
