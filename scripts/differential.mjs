// Compares every API and option with JSON.parse, on generated and edited documents. The kernels share the documents.
//
//   npm run differential [-- --documents 10000000] [--seed N] [--kernel NAME]
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values: options } = parseArgs({
  options: {
    documents: { type: 'string', default: '10000000' },
    seed: { type: 'string', default: String(Date.now() % 2 ** 30) },
    kernel: { type: 'string' },
  },
});
const seed = Number(options.seed);

if (options.kernel !== undefined) process.env.SKIMJSON_KERNEL = options.kernel;
const { kernels } = await import('skimjson');

async function runHere() {
  const { Differential } = await import('../test/fuzz/differential/index.mjs');
  const run = new Differential(seed);
  // Half of the documents are errors, and their stacks would take a third of the time.
  Error.stackTraceLimit = 0;
  try {
    while (run.documents < Number(options.documents)) await run.round();
  } catch (error) {
    console.error(
      `${error.message}\nFAILED after ${run.documents} documents: --kernel ${kernels.active} --seed ${seed}`,
    );
    process.exitCode = 1;
    return;
  } finally {
    run.close();
  }
  const { user, system } = process.cpuUsage();
  console.log(
    `${kernels.active}, seed ${seed}: no difference in ${run.documents} documents, ${run.valid} of them accepted.`,
    `Each of ${run.counts.size} ways read at least ${Math.min(...run.counts.values())}.`,
    `${Math.round(process.uptime())} s, ${Math.round((user + system) / 1e6)} s of processor time.`,
  );
}

function runEachKernel() {
  const share = Math.ceil(Number(options.documents) / kernels.supported.length);
  for (const [place, kernel] of kernels.supported.entries()) {
    const args = [
      fileURLToPath(import.meta.url),
      `--kernel=${kernel}`,
      `--seed=${seed + place}`,
      `--documents=${share}`,
    ];
    // Only the last kernel lets `parse` hand documents to JSON.parse, so the others put all of them to our reader.
    const env = { ...process.env, SKIMJSON_HANDOVER: place === kernels.supported.length - 1 ? '1' : '0' };
    if (spawnSync(process.execPath, args, { stdio: 'inherit', env }).status !== 0) process.exitCode = 1;
  }
}

if (options.kernel === undefined) runEachKernel();
else await runHere();
