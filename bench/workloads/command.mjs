// The `skimjson` command beside jq and jaq, each as a whole process that prints to a pipe.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RARE } from '../inputs/tallies.mjs';
import { FROM_STRING, meanAndWorst } from './common.mjs';

/** @import { Contender, Input, Trial, Workload } from '../types.js' */

/** @param {Buffer | string} output */
const digestOf = (output) => createHash('sha256').update(output).digest('hex');

/** A variable such as NODE_EXTRA_CA_CERTS would make every start of Node slower. */
const ENVIRONMENT = {
  PATH: process.env.PATH,
  SKIMJSON_KERNEL: process.env.SKIMJSON_KERNEL,
  PREBUILDS_ONLY: process.env.PREBUILDS_ONLY,
};

/** @param {string} program @param {string[]} args @param {(output: Buffer) => unknown} answerOf @returns {Trial} */
const trialOf = (program, args, answerOf = digestOf) => ({
  run() {
    const result = spawnSync(program, args, { maxBuffer: 2 ** 30, env: ENVIRONMENT });
    if (result.status !== 0) throw new Error(`${program} has failed: ${result.error ?? result.stderr}`);
    return result;
  },
  answer: ({ stdout }) => answerOf(stdout),
});

const REPORT_PEAK = fileURLToPath(new URL('../harness/report-peak.cjs', import.meta.url));

/** A Node process whose peak memory is measured too. @param {string[]} args @param {(output: Buffer) => unknown} [answerOf] @returns {Trial} */
const watched = (args, answerOf) => ({
  ...trialOf(process.execPath, ['--require', REPORT_PEAK, ...args], answerOf),
  figures: ({ stderr }) => ({ peakMiB: Number(stderr) }),
});

/** @param {string} libraryPath */
const commandIn = (libraryPath) => join(libraryPath, 'dist/cli.js');

/** @param {Input} input */
const isArray = ({ bytes }) => bytes[0] === '['.charCodeAt(0);

/** @param {Input} input @returns {any[]} */
function recordsOf(input) {
  const text = input.bytes.toString();
  return JSON.parse(isArray(input) ? text : `[${text.trim().replaceAll('\n', ',')}]`);
}

/** @param {unknown[]} values */
const digestOfLines = (values) => digestOf(values.map((value) => `${JSON.stringify(value)}\n`).join(''));

/** A program that is not on the PATH is left out. */
const PEERS = ['jq', 'jaq'].filter((program) => spawnSync(program, ['--version']).status === 0);

/** @param {string} filter It is applied to each record. @returns {Record<string, Contender>} */
const peersFor = (filter) =>
  Object.fromEntries(
    PEERS.map((program) => [
      program,
      (input) => {
        const trial = trialOf(program, ['-c', `${isArray(input) ? '.[] | ' : ''}${filter}`, input.path]);
        // The harness would give its own memory.
        return { ...trial, figures: () => ({ peakMiB: undefined }) };
      },
    ]),
  );

/** @param {Record<string, number>} targets For the worst input. */
const beside = (targets) =>
  PEERS.flatMap((against) => meanAndWorst({ of: 'skimjson query', against }, {}, { atLeast: targets[against] }));

/** @type {Workload[]} */
export default [
  {
    name: 'command',
    title: '`skimjson query` prints one string of each record, as a whole process. jq and jaq are those on the PATH',
    inputs: ['log', 'log-array'],
    metrics: ['ms'],
    expected: (input) => digestOfLines(recordsOf(input).map(({ msg }) => msg)),
    ours: {
      'skimjson query': (input, _library, libraryPath) =>
        trialOf(process.execPath, [commandIn(libraryPath), 'query', `$${isArray(input) ? '[*]' : ''}.msg`, input.path]),
    },
    peers: peersFor('.msg'),
    comparisons: beside({ jq: 10, jaq: 5 }),
  },
  {
    name: 'command-where',
    title: '`skimjson query` prints the one record in a hundred that passes a filter, as a whole process',
    inputs: ['log', 'log-array'],
    cold: 5,
    also: ['node'],
    metrics: ['ms', 'peakMiB'],
    expected: (input) => digestOfLines(recordsOf(input).filter(RARE.passes)),
    ours: {
      'skimjson query': (input, _library, libraryPath) => {
        const asked = isArray(input) ? [`$[?${RARE.where}]`] : ['--where', RARE.where];
        return watched([commandIn(libraryPath), 'query', ...asked, input.path]);
      },
    },
    peers: peersFor(`select(${RARE.where.replaceAll('@', '').replace('&&', 'and')})`),
    comparisons: [...beside({ jq: 12 }), { of: 'skimjson query', metric: 'peakMiB', worst: true, atMost: 150 }],
  },
  {
    name: 'command-describe',
    title: '`skimjson describe` as a whole process, beside `JSON.parse` of the same file as a whole process and alone',
    inputs: ['log-array'],
    cold: 5,
    also: ['node'],
    metrics: ['ms', 'peakMiB'],
    expected: (input) => recordsOf(input).length,
    ours: {
      'skimjson describe': ({ path }, _library, libraryPath) =>
        watched([commandIn(libraryPath), 'describe', path], (output) =>
          Number(/up to (\d+) el/.exec(`${output}`)?.[1]),
        ),
    },
    peers: {
      'JSON.parse in a process': ({ path }) =>
        watched(['--print', "JSON.parse(fs.readFileSync(process.argv[1], 'utf8')).length", path], Number),
      [FROM_STRING]: ({ bytes }) => {
        const text = bytes.toString();
        return () => JSON.parse(text).length;
      },
    },
    comparisons: [
      { of: 'skimjson describe', against: 'JSON.parse in a process' },
      { of: 'skimjson describe', against: FROM_STRING, atLeast: 3 },
      { of: 'skimjson describe', metric: 'peakMiB', atMost: 150 },
    ],
  },
];
