// `parse` on input that comes again and again: real files, and a server's mix of requests, also after a history.
import { MIB } from '../harness/cold.mjs';
import { openInput } from '../inputs/index.mjs';
import { documentsOf, HISTORIES, REJECTED } from '../inputs/requests.mjs';
import { FROM_BYTES, FROM_STRING, meanAndWorst, parsed } from './common.mjs';
import {
  allParsed,
  BYTES,
  fromBytes,
  fromString,
  inRunningProcess,
  ON_REAL_FILES,
  ours,
  STRING,
  serve,
} from './parsers.mjs';

/** @import { Contender, Input, Workload } from '../types.js' */
/** @import { Parser } from './parsers.mjs' */

/** Parses until V8 has had time to compile what this document needs: about 4 MB. @param {() => unknown} run @param {Input} input */
function warmUp(run, { size }) {
  for (let done = 0; done < 4e6 && size > 0; done += Math.max(size, 10_000)) run();
}

/** @param {Parser} parser @param {'bytes' | 'string'} form @returns {Contender} */
const warmFile = (parser, form) => (input, library) => {
  const parse = inRunningProcess(parser, library);
  const document = form === 'string' ? input.bytes.toString() : input.bytes;
  const run = () => parse(document);
  warmUp(run, input);
  return run;
};

/** The heap, and the strings and buffers outside it. */
function liveMiB() {
  // A collection frees array buffers in the background, and hidden classes outlive their objects by two collections.
  for (let collection = 0; collection < 3; collection++) globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MIB;
}

/** @param {Parser} parser @returns {Contender} */
const keptResult = (parser) => (input, library) => {
  const { bytes } = input;
  const parse = inRunningProcess(parser, library);
  const atFirst = liveMiB();
  warmUp(() => parse(bytes), input);
  /** @type {unknown[]} */
  const kept = [];
  return {
    run() {
      kept.push(parse(bytes));
    },
    figures() {
      const withResult = liveMiB();
      kept.length = 0;
      const without = liveMiB();
      return { keptMiB: withResult - without, leftMiB: Math.max(0, without - atFirst) };
    },
    // The measured result had to be let go.
    answer: () => parse(bytes),
  };
};

/** Reads every key and value, and the last character of each string. @param {any} value @returns {number} */
export function walk(value) {
  if (typeof value === 'string') return value.length > 0 ? value.charCodeAt(value.length - 1) : 0;
  if (typeof value !== 'object' || value === null) return Number(value);
  let total = 0;
  if (Array.isArray(value)) for (let index = 0; index < value.length; index++) total += walk(value[index]);
  else for (const key in value) total += key.length + walk(value[key]);
  return total;
}

/** Each call uses a new result, so that work which a parser puts off until the first use is timed. @param {Parser} parser @param {(value: unknown) => unknown} use @returns {Contender} */
const usedResult = (parser, use) => (input, library) => {
  const parse = inRunningProcess(parser, library);
  /** @type {unknown} */
  let value;
  const prepare = () => {
    value = undefined;
    value = parse(input.bytes);
  };
  warmUp(prepare, input);
  return { prepare, run: () => use(value), answer: (used) => ({ value, used }) };
};

/** @param {(value: unknown) => unknown} use @returns {Omit<Workload, 'name' | 'title'>} */
const using = (use) => ({
  ...ON_REAL_FILES,
  apart: 'all inputs',
  metrics: ['ms'],
  expected(input) {
    const value = parsed(input);
    return { value, used: use(value) };
  },
  ours: { "parse's result": usedResult(ours, use) },
  peers: { "JSON.parse's result": usedResult(fromBytes, use) },
  comparisons: meanAndWorst(
    { of: "parse's result", against: "JSON.parse's result" },
    { atLeast: 1 },
    { atLeast: 0.95 },
  ),
});

/** About 5,000 requests: what a parser has to warm up in, and to recover in. */
const WARM_UP_PASSES = 15;

/** @param {(document: any) => unknown} parse @param {unknown[]} documents */
function warmMix(parse, documents) {
  serve(parse, documents, WARM_UP_PASSES);
  return { run: () => serve(parse, documents), answer: () => documents.map((document) => parse(document)) };
}

/** @param {Parser} parser @param {'bytes' | 'string'} form @returns {Contender} */
const mix = (parser, form) => (input, library) =>
  warmMix(
    inRunningProcess(parser, library),
    documentsOf(input).map((bytes) => (form === 'string' ? bytes.toString() : bytes)),
  );

/**
 * Gives the result, or nothing for a line that has to be rejected. Every history is written as JSON.stringify writes,
 * so the result can be checked without calling JSON.parse in this process.
 * @param {(bytes: Buffer) => unknown} parse @param {Buffer} line
 */
function parseChecked(parse, line) {
  if (line[0] !== REJECTED.charCodeAt(0)) {
    const value = parse(line);
    if (JSON.stringify(value) !== line.toString()) throw new Error('wrong answer in the history');
    return value;
  }
  try {
    parse(line.subarray(1));
  } catch (error) {
    if (error instanceof SyntaxError || Object(error).code === 'DEPTH') return undefined;
    throw error;
  }
  throw new Error('a faulty document of the history was accepted');
}

/** @param {(bytes: Buffer) => unknown} parse @param {Input} history @param {Buffer[]} requests */
function liveThrough(parse, history, requests) {
  const kept = [];
  for (const line of documentsOf(history)) {
    const value = parseChecked(parse, line);
    if (history.name.startsWith('kept-')) kept.push(value);
  }
  serve(parse, requests, 3);
  return kept.length;
}

/** @param {Parser} parser @param {'history' | 'no history'} past @returns {Contender} */
const mixAfter = (parser, past) => (history, library) => {
  const parse = inRunningProcess(parser, library);
  const requests = documentsOf(openInput('webhooks'));
  // Twice: before the parser has seen any of the mix, and after it has learnt it.
  for (let turn = 0; turn < 2; turn++) {
    if (past === 'history') liveThrough(parse, history, requests);
    else serve(parse, requests, 3);
  }
  return warmMix(parse, requests);
};

const FRESH = ', no history';

/** @type {Workload[]} */
export default [
  {
    name: 'real-files',
    title: '`parse` of real files that are repeated: each again and again, one file after another in one process',
    ...ON_REAL_FILES,
    apart: 'all inputs',
    ours: { 'parse(bytes)': warmFile(ours, 'bytes'), 'parse(string)': warmFile(ours, 'string') },
    peers: { [FROM_BYTES]: warmFile(fromBytes, 'bytes'), [FROM_STRING]: warmFile(fromString, 'string') },
    comparisons: [
      ...meanAndWorst(BYTES, { atLeast: 2, chart: 'Every value of real files' }, { atLeast: 1 }),
      ...meanAndWorst(STRING, {}, { atLeast: 0.9 }),
    ],
  },
  {
    name: 'real-heap',
    title: 'The memory that one result of a warm `parse` holds, and what the process still holds once it is dropped',
    ...ON_REAL_FILES,
    cold: 1,
    metrics: ['leftMiB', 'keptMiB'],
    ours: { 'parse(bytes)': keptResult(ours) },
    peers: { [FROM_BYTES]: keptResult(fromBytes) },
    comparisons: meanAndWorst({ ...BYTES, metric: 'keptMiB', atMost: 1.2 }),
  },
  { name: 'real-walk', title: 'Reading every key and value of a new result; the parse is not timed', ...using(walk) },
  {
    name: 'real-stringify',
    title: '`JSON.stringify` of a new result; the parse is not timed',
    ...using((value) => JSON.stringify(value)),
  },
  {
    name: 'mix',
    title: "`parse` of a server's mix: 329 webhook payloads of 58 kinds, 10 KB on average",
    inputs: ['webhooks'],
    accepts: 'ndjson',
    apart: 'all inputs',
    pace: {
      full: { warmUpMs: 500, sampleMs: 60, rounds: 41, leastRounds: 9, budgetMs: 4000 },
      quick: { warmUpMs: 100, sampleMs: 30, rounds: 11, leastRounds: 5, budgetMs: 500 },
    },
    also: ['node'],
    expected: allParsed,
    exact: true,
    ours: { 'parse(bytes)': mix(ours, 'bytes'), 'parse(string)': mix(ours, 'string') },
    peers: { [FROM_BYTES]: mix(fromBytes, 'bytes'), [FROM_STRING]: mix(fromString, 'string') },
    comparisons: [{ ...BYTES, atLeast: 1.7, chart: "Every value of a server's requests" }, STRING],
  },
  {
    name: 'mix-history',
    title: 'One pass over the same mix, in a process that has parsed odd, hostile or very large documents',
    inputs: Object.keys(HISTORIES),
    alsoReads: ['webhooks'],
    apart: 'each input',
    metrics: ['ms'],
    also: ['node'],
    expected: () => allParsed(openInput('webhooks')),
    exact: true,
    ours: { 'parse(bytes)': mixAfter(ours, 'history'), [BYTES.of + FRESH]: mixAfter(ours, 'no history') },
    peers: { [FROM_BYTES]: mixAfter(fromBytes, 'history'), [FROM_BYTES + FRESH]: mixAfter(fromBytes, 'no history') },
    comparisons: [
      ...meanAndWorst({ of: BYTES.of, against: BYTES.of + FRESH }, {}, { atLeast: 0.85 }),
      ...meanAndWorst(BYTES, {}, { atLeast: 1.6 }),
      ...meanAndWorst({ of: FROM_BYTES, against: FROM_BYTES + FRESH }),
    ],
  },
];
