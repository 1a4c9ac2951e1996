// The `skimjson` command beside jq and jaq, each as a whole process that prints to a pipe.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { meanAndWorst } from './common.mjs';

/** @import { Contender, Input, Workload } from '../types.js' */

/** @param {Buffer | string} output */
const digestOf = (output) => createHash('sha256').update(output).digest('hex');

/** A variable such as NODE_EXTRA_CA_CERTS would make every start of Node slower. */
const ENVIRONMENT = {
  PATH: process.env.PATH,
  SKIMJSON_KERNEL: process.env.SKIMJSON_KERNEL,
  PREBUILDS_ONLY: process.env.PREBUILDS_ONLY,
};

/** @param {string} program @param {string[]} args */
const trialOf = (program, args) => ({
  run: () => execFileSync(program, args, { maxBuffer: 2 ** 30, env: ENVIRONMENT }),
  answer: digestOf,
});

/** @param {Input} input */
const isArray = ({ bytes }) => bytes[0] === '['.charCodeAt(0);

/** @type {Contender} */
const ours = (input, _library, libraryPath) => {
  const path = `$${isArray(input) ? '[*]' : ''}.msg`;
  return trialOf(process.execPath, [join(libraryPath, 'dist/cli.js'), 'query', path, input.path]);
};

/** @param {string} program @returns {Contender} */
const peer = (program) => (input) => trialOf(program, ['-c', `${isArray(input) ? '.[]' : ''}.msg`, input.path]);

/** A program that is not on the PATH is left out. */
const PEERS = ['jq', 'jaq'].filter((program) => spawnSync(program, ['--version']).status === 0);
/** @type {Record<string, number>} */
const TARGETS = { jq: 10, jaq: 5 };

/** @type {Workload[]} */
export default [
  {
    name: 'command',
    title: '`skimjson query` prints one string of each record, as a whole process. jq and jaq are those on the PATH',
    inputs: ['log', 'log-array'],
    metrics: ['ms'],
    expected(input) {
      const text = input.bytes.toString();
      const records = JSON.parse(isArray(input) ? text : `[${text.trim().replaceAll('\n', ',')}]`);
      return digestOf(records.map((/** @type {any} */ { msg }) => `${JSON.stringify(msg)}\n`).join(''));
    },
    ours: { 'skimjson query': ours },
    peers: Object.fromEntries(PEERS.map((program) => [program, peer(program)])),
    comparisons: PEERS.flatMap((against) =>
      meanAndWorst({ of: 'skimjson query', against }, {}, { atLeast: TARGETS[against] }),
    ),
  },
];
