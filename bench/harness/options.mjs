// The command line.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '../paths.mjs';

export const USAGE = `Usage: npm run bench -- [FILTER...] [options]

A FILTER is a workload's name, a pattern such as 'ndjson-*', or a part of some names.

  --list            Name the workloads
  --quick           Short samples of the contenders that have targets, on one kernel and one Node
  --kernel NAME     Only this kernel: avx512, avx2, sse42, neon or scalar. May be repeated
  --node PATH       Only this Node binary; 'newest' is the one among the peers. May be repeated
  --no-handover     Only with parse's hand-over to JSON.parse switched off
  --input NAME      Only this input, such as twitter. May be repeated
  --held-out        Also the real files that are kept out of tuning. --write implies it
  --only TEXT       Only the contenders whose names contain this. May be repeated
  --file PATH       Your own JSON file, or NDJSON if it ends in .ndjson, .jsonl or .log
  --library DIR     Measure the built package in this folder
  --baseline DIR    Compare with the built package in this folder, in place of the peers
  --rounds N        With --baseline: at least this many rounds for each contender (3)
  --seconds N       With --baseline: stop adding rounds to an undecided contender after this long (60)
  --setup           Install, compile and generate, but measure nothing
  --write           Replace these workloads' results in bench/results.json, and then render
  --render          Write the tables and the chart from bench/results.json, and measure nothing`;

/** @typedef {ReturnType<typeof readOptions>} Options */

export function readOptions() {
  const flag = /** @type {const} */ ({ type: 'boolean', default: false });
  const text = /** @type {const} */ ({ type: 'string' });
  const texts = /** @type {const} */ ({ type: 'string', multiple: true });
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      help: flag,
      list: flag,
      quick: flag,
      kernel: texts,
      node: texts,
      'no-handover': flag,
      input: texts,
      'held-out': flag,
      only: texts,
      file: text,
      library: text,
      baseline: text,
      rounds: { ...text, default: '3' },
      seconds: { ...text, default: '60' },
      setup: flag,
      write: flag,
      render: flag,
    },
  });
  if (values.write && (values.quick || values.input || values.only || values.file || values.baseline)) {
    throw new Error('--write publishes whole workloads: leave out --quick, --input, --only, --file and --baseline');
  }
  const [rounds, seconds] = [Number(values.rounds), Number(values.seconds)];
  if (!(rounds >= 2 && seconds >= 0)) throw new Error('--rounds takes a number from 2, and --seconds one from 0');
  // npm runs scripts in the package's root, and keeps the user's folder in INIT_CWD.
  /** @param {string} path */
  const absolute = (path) => resolve(process.env.INIT_CWD ?? '', path);
  return {
    ...values,
    filters: positionals,
    kernel: values.kernel ?? (process.env.SKIMJSON_KERNEL ? [process.env.SKIMJSON_KERNEL] : undefined),
    node: values.node?.map((node) => (node.includes('/') ? absolute(node) : node)),
    handover: !values['no-handover'] && process.env.SKIMJSON_HANDOVER !== '0',
    heldOut: values['held-out'] || values.write,
    file: values.file && absolute(values.file),
    library: values.library ? absolute(values.library) : ROOT,
    baseline: values.baseline && absolute(values.baseline),
    rounds,
    seconds,
  };
}
