// A large document that is opened on demand, as the first call of a process.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { LARGE_FILES } from '../inputs/large.mjs';
import { simdjson } from '../peers/simdjson.mjs';
import { FROM_BYTES, meanAndWorst, parsed } from './common.mjs';

/** @import { Contender, Input, JsonValue, Workload } from '../types.js' */

const OURS = 'ondemand.parse';
const ITERATE = 'simdjson iterate';
const ON_DEMAND = 'simdjson On Demand';

const ALL = Object.keys(LARGE_FILES);
const UNDER_4_MB = ['movies', 'atlas'];
const ABOUT_190_MB = ['log-array', 'many-cities'];

/** @param {any} value @param {string} pointer */
const valueAt = (value, pointer) =>
  pointer
    .split('/')
    .slice(1)
    .reduce((parent, step) => parent[step.replaceAll('~1', '/')], value);

/** @param {JsonValue} value */
const scalar = (value) => (value.type === 'string' ? value.asString() : value.asNumber());

/** @param {Input} input */
const deepPointer = ({ name }) => LARGE_FILES[name].deep;
/** @param {Input} input */
const rowsPointer = ({ name }) => LARGE_FILES[name].rows ?? '';

/** The pointer of the rows, and the key. @param {Input} input */
function rowsAndKey(input) {
  const pointer = rowsPointer(input);
  const cut = pointer.lastIndexOf('/');
  return [pointer.slice(0, cut), pointer.slice(cut + 1)];
}

/** @param {(value: any, input: Input) => unknown} job @returns {Contender} */
const afterJsonParse = (job) => (input) => {
  const { bytes } = input;
  return () => job(JSON.parse(bytes.toString()), input);
};

/** @param {any} value @param {Input} input */
export const readDeep = (value, input) => valueAt(value, deepPointer(input));

/** @param {any} value @param {Input} input */
function walkValues(value, input) {
  const [pointer, key] = rowsAndKey(input);
  let count = 0;
  let last;
  for (const row of valueAt(value, pointer)) {
    last = row[key];
    count++;
  }
  return [count, last];
}

/**
 * What a job gives after JSON.parse. It is kept beside the input, since working it out for each sample would take longer
 * than all else.
 * @param {(value: any, input: Input) => unknown} job @param {(input: Input) => string} pointerOf
 */
const rightAnswer = (job, pointerOf) => (/** @type {Input} */ input) => {
  const path = `${input.path}.${job.name}${encodeURIComponent(pointerOf(input))}`;
  if (!existsSync(path)) writeFileSync(path, JSON.stringify(job(parsed(input), input)));
  return JSON.parse(readFileSync(path, 'utf8'));
};

export const deepAnswer = rightAnswer(readDeep, deepPointer);

/** @type {Pick<Workload, 'cold' | 'metrics' | 'also' | 'needs'>} */
const ONCE = { cold: 7, metrics: ['ms', 'addedShare'], also: ['node'], needs: ['simdjson'] };

/** It reads nothing, and its document is asked for the value only after the clock has stopped. */
const iterate = simdjson('iterate', { wanted: deepPointer });

/** @param {string[]} inputs @returns {Omit<Workload, 'name' | 'title' | 'comparisons'>} */
const readingOne = (inputs) => ({
  ...ONCE,
  inputs,
  expected: deepAnswer,
  ours: {
    [OURS]: (input, { ondemand }) => {
      const [bytes, pointer] = [input.bytes, deepPointer(input)];
      return () => scalar(ondemand.parse(bytes).at(pointer));
    },
  },
  peers: {
    [ITERATE]: iterate,
    [ON_DEMAND]: simdjson('read-one', { wanted: deepPointer }),
    [FROM_BYTES]: afterJsonParse(readDeep),
  },
});

/** @param {number} atMost */
const memoryAtMost = (atMost) => ABOUT_190_MB.map((input) => ({ of: OURS, metric: 'addedShare', input, atMost }));

/** @type {Workload[]} */
export default [
  {
    name: 'once-open',
    title: 'Opening a file of 1 to 190 MB on demand, in a new process',
    ...ONCE,
    inputs: ALL,
    expected: deepAnswer,
    ours: {
      [OURS]: (input, { ondemand }) => {
        const { bytes } = input;
        return { run: () => ondemand.parse(bytes), answer: (root) => scalar(root.at(deepPointer(input))) };
      },
    },
    peers: { [ITERATE]: iterate },
    comparisons: [...meanAndWorst({ of: OURS, against: ITERATE }), ...memoryAtMost(2)],
  },
  {
    name: 'once-read',
    title: 'Opening a file of 4 to 190 MB and reading one value deep inside, in a new process',
    ...readingOne(ALL.filter((name) => !UNDER_4_MB.includes(name))),
    comparisons: [
      ...meanAndWorst({ of: OURS, against: ITERATE }, { atLeast: 1.5 }),
      { of: OURS, against: ON_DEMAND },
      { of: OURS, against: FROM_BYTES },
    ],
  },
  {
    name: 'once-read-small',
    title: 'Opening a file of 1 to 4 MB and reading one value deep inside, in a new process',
    ...readingOne(UNDER_4_MB),
    comparisons: [ITERATE, ON_DEMAND, FROM_BYTES].map((against) => ({ of: OURS, against })),
  },
  {
    name: 'once-walk',
    title: 'Opening a file of 1 to 190 MB and reading one field of every row, in a new process',
    ...ONCE,
    inputs: ALL.filter((name) => LARGE_FILES[name].rows !== undefined),
    expected: rightAnswer(walkValues, rowsPointer),
    ours: {
      [OURS]: (input, { ondemand }) => {
        const [bytes, [pointer, key]] = [input.bytes, rowsAndKey(input)];
        return () => {
          let count = 0;
          let last;
          for (const row of ondemand.parse(bytes).at(pointer)) {
            last = scalar(row.get(key));
            count++;
          }
          return [count, last];
        };
      },
    },
    peers: { [ON_DEMAND]: simdjson('walk-rows', { wanted: rowsPointer }), [FROM_BYTES]: afterJsonParse(walkValues) },
    comparisons: [{ of: OURS, against: ON_DEMAND }, { of: OURS, against: FROM_BYTES }, ...memoryAtMost(20)],
  },
];
