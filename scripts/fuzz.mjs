// Runs the libFuzzer targets of test/fuzz/ under AddressSanitizer and UndefinedBehaviorSanitizer.
//
//   npm run fuzz [-- NAME...] [--seconds 600] [--seed N] [--jobs 1] [--fresh]
//
// Each target keeps the inputs that it has learnt from for its next run. --fresh starts from the seeds alone.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { LONGEST_INPUT, seedInputs, WORDS } from '../test/fuzz/seeds.mjs';
import { BUILD, buildSanitized, SANITIZED } from './sanitized-build.mjs';
import { select } from './tools.mjs';

const TARGETS = ['kernels', 'used', 'tape', 'schema', 'stream', 'rows', 'comments', 'pieces'].map((name) => ({ name }));

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '600' },
    seed: { type: 'string', default: String(1 + (Date.now() % 2 ** 30)) },
    jobs: { type: 'string', default: '1' },
    fresh: { type: 'boolean', default: false },
  },
});

function prepare(folder) {
  const corpus = join(folder, 'corpus');
  if (options.fresh) rmSync(corpus, { recursive: true, force: true });
  mkdirSync(corpus, { recursive: true });
  for (const [number, input] of seedInputs().entries()) writeFileSync(join(corpus, `seed-${number}`), input);
  const dictionary = join(folder, 'words.dict');
  const entries = WORDS.map((word) => `"${Buffer.from(word).toString('hex').replace(/../g, '\\x$&')}"\n`);
  writeFileSync(dictionary, entries.join(''));
  return { corpus, dictionary };
}

async function fuzz({ name }) {
  const folder = join(SANITIZED, name);
  const { corpus, dictionary } = prepare(folder);
  const flags = {
    seed: options.seed,
    max_total_time: options.seconds,
    max_len: LONGEST_INPUT,
    timeout: 300,
    dict: dictionary,
    artifact_prefix: `${folder}/`,
    print_final_stats: 1,
  };
  const args = [...Object.entries(flags).map(([flag, value]) => `-${flag}=${value}`), corpus];
  const logPath = join(folder, 'log');
  const logFile = openSync(logPath, 'w');
  // A small quarantine and no stacks for allocations, since the targets allocate for every input.
  const env = { ASAN_OPTIONS: 'quarantine_size_mb=8:malloc_context_size=0', ...process.env };
  const fuzzer = spawn(join(BUILD, 'test/fuzz', `fuzz_${name}`), args, { env, stdio: ['ignore', 'ignore', logFile] });
  const [status] = await once(fuzzer, 'exit');
  closeSync(logFile);
  const log = readFileSync(logPath, 'latin1');
  if (status === 0) {
    const [, edges, runs, seconds] = /DONE +cov: (\d+).*Done (\d+) runs in (\d+) second/s.exec(log);
    console.log(`${name}: nothing found in ${runs} runs and ${seconds} s (seed ${options.seed}, ${edges} edges)`);
    return;
  }
  console.error(log.slice(log.lastIndexOf('exec/s:') + 1).slice(0, 6000));
  console.error(`${name}: FAILED (seed ${options.seed}). The log and the input are in ${folder}`);
  process.exitCode = 1;
}

const waiting = select(TARGETS, positionals);
buildSanitized(waiting.map(({ name }) => `fuzz_${name}`));
const work = async () => {
  while (waiting.length > 0) await fuzz(waiting.shift());
};
await Promise.all(Array.from({ length: Number(options.jobs) }, work));
