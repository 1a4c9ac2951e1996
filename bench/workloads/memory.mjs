// How much memory parsing takes, and how time and memory grow with the input.
import { MIB } from '../harness/cold.mjs';
import { means } from '../inputs/generate.mjs';
import { CORPUS } from '../inputs/index.mjs';
import { FROM_BYTES, jsonParse, parsed, SCALAR } from './common.mjs';

/** @import { Contender, Library, Workload } from '../types.js' */

/** Enough documents that a slab which they share does not show. */
const KEPT_DOCUMENTS = 20;
const LOOP_CALLS = 1_000_000;
const SCALE = 10;

/** Brackets, commas, colons, keys and scalars. @param {Buffer} bytes */
const countTokens = (bytes) => bytes.toString().replace(SCALAR, '0').replace(/\s+/g, '').length;

function bufferBytes() {
  // A collection frees array buffers in the background, and the next one waits for that.
  globalThis.gc?.();
  globalThis.gc?.();
  return process.memoryUsage().arrayBuffers;
}

/** @param {(library: Library, bytes: Buffer) => string} read @returns {Contender} */
const millionCalls =
  (read) =>
  ({ bytes }, library) => ({
    run() {
      let type = '';
      let halfway = 0;
      for (let call = 0; call < LOOP_CALLS; call++) {
        if (call === LOOP_CALLS / 2) halfway = process.memoryUsage.rss();
        type = read(library, bytes);
      }
      return { type, driftMiB: Math.max(0, process.memoryUsage.rss() - halfway) / MIB };
    },
    answer: ({ type }) => type,
    figures: ({ driftMiB }) => ({ driftMiB }),
  });

/** One array of so many copies of a document, made without a temporary. @param {Buffer} bytes @param {number} count */
function copiesOf(bytes, count) {
  const parts = Array.from({ length: count }, (_, index) => [Buffer.from(index === 0 ? '[' : ','), bytes]);
  return Buffer.concat([...parts.flat(), Buffer.from(']')]);
}

/** @param {unknown[]} copies */
const last = (copies) => copies.at(-1);

/** @param {number} count @returns {Contender} */
const parseCopies =
  (count) =>
  ({ bytes }, { parse }) => {
    const array = copiesOf(bytes, count);
    return { run: () => parse(array), answer: last };
  };

const LOOPS = {
  'ondemand.parse': millionCalls(({ ondemand }, bytes) => ondemand.parse(bytes).get('type').asString()),
  'dom.parse': millionCalls(({ dom }, bytes) => dom.parse(bytes).get('type').asString()),
};

/** @type {Workload[]} */
export default [
  {
    name: 'memory-index',
    title: 'The buffers that a kept on-demand document holds beyond its input',
    inputs: CORPUS,
    accepts: 'json',
    cold: 1,
    metrics: ['tokenBytes'],
    expected: parsed,
    ours: {
      'ondemand.parse': ({ bytes }, { ondemand }) => {
        const tokens = countTokens(bytes);
        // The first calls make the scratch space, which is no part of a document.
        for (let call = 0; call < 3; call++) ondemand.parse(bytes);
        const before = bufferBytes();
        return {
          run() {
            const kept = Array.from({ length: KEPT_DOCUMENTS }, () => ondemand.parse(bytes));
            // A document gets an index of its own only when it is read after a later one has taken the shared one.
            ondemand.parse(bytes);
            return kept.filter((root) => root.type !== 'null');
          },
          answer: ([root]) => root.toJS(),
          figures: (kept) => ({ tokenBytes: (bufferBytes() - before) / kept.length / tokens }),
        };
      },
    },
    comparisons: [{ of: 'ondemand.parse', metric: 'tokenBytes', worst: true, atMost: 8 }],
  },
  {
    name: 'memory-loop',
    title: 'A million parses of a 200-byte `Buffer` in one synchronous loop',
    inputs: ['small'],
    cold: 1,
    metrics: ['peakMiB', 'driftMiB'],
    expected: () => 'order.created',
    ours: LOOPS,
    peers: { [FROM_BYTES]: millionCalls((_, bytes) => JSON.parse(bytes.toString()).type) },
    comparisons: Object.keys(LOOPS).map((of) => ({ of, metric: 'driftMiB', atMost: 8 })),
  },
  {
    name: 'memory-parse',
    title: '`parse` of the whole coordinates file, in a new process',
    inputs: ['coordinates'],
    cold: 1,
    metrics: ['ms', 'peakMiB'],
    also: ['node'],
    expected: ({ facts }) => facts.means,
    ours: { 'parse(bytes)': ({ bytes }, { parse }) => ({ run: () => parse(bytes), answer: means }) },
    peers: { [FROM_BYTES]: jsonParse(undefined, means)[FROM_BYTES] },
    comparisons: [
      { of: 'parse(bytes)', against: FROM_BYTES, metric: 'peakMiB', atMost: 1 },
      { of: 'parse(bytes)', against: FROM_BYTES },
    ],
  },
  {
    name: 'scale-time',
    title: '`parse` of ten copies of a file as one array, and one by one with the results kept',
    inputs: CORPUS,
    metrics: ['ms'],
    expected: parsed,
    ours: {
      'as one array': parseCopies(SCALE),
      'one by one': ({ bytes }, { parse }) => ({
        run: () => Array.from({ length: SCALE }, () => parse(bytes)),
        answer: last,
      }),
    },
    comparisons: [{ of: 'as one array', against: 'one by one', atMost: 1.5 }],
  },
  {
    name: 'scale-memory',
    title: '`parse` of one copy of a file and of ten, in a new process',
    inputs: CORPUS,
    cold: 1,
    metrics: ['addedMiB'],
    expected: parsed,
    ours: { 'one copy': parseCopies(1), 'ten copies': parseCopies(SCALE) },
    comparisons: [{ of: 'ten copies', against: 'one copy', metric: 'addedMiB', atMost: SCALE }],
  },
];
