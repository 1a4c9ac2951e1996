// The benchmark runner. See README.md.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareBuilds } from './harness/builds.mjs';
import { measure } from './harness/measure.mjs';
import { readOptions, USAGE } from './harness/options.mjs';
import { chooseWorkloads, plan } from './harness/plan.mjs';
import { installPeers, prepare } from './harness/setup.mjs';
import { failure } from './harness/trial.mjs';
import { load } from './paths.mjs';
import { printChanges, printChangesSummary } from './report/changes.mjs';
import { publish, render } from './report/publish.mjs';
import { printResult, printSummary, printTable, showProgress } from './report/terminal.mjs';
import { failuresOf } from './report/verdicts.mjs';

/** @import { Options } from './harness/options.mjs' */
/** @import { Run } from './harness/plan.mjs' */

/** A missed target is a result; only a failure or a wrong answer sets the exit code. @param {Run[]} runs @param {Options} options */
async function measureAll(runs, options) {
  const start = performance.now();
  const measured = [];
  const sound = [];
  for (const [index, run] of runs.entries()) {
    const { workload } = run;
    const position = `[${index + 1}/${runs.length}]`;
    try {
      const result = await measure(run, options, (done, total) =>
        showProgress(`${position} ${workload.name} ${done}/${total}`),
      );
      showProgress('');
      printResult(position, workload, result);
      measured.push({ workload, result });
      if (failuresOf(workload, result).every(({ excused }) => excused)) sound.push(result);
    } catch (error) {
      console.log(`\n${position} ${workload.name} FAILED: ${failure(error).error}`);
    }
    // A workload is published whole or not at all, so that its figures never mix two builds or machines.
    const results = sound.filter((result) => result.workload === workload.name);
    if (options.write && results.length === runs.filter((other) => other.workload === workload).length)
      publish(workload, results, options.library);
  }
  printSummary(measured, (performance.now() - start) / 1000);
  const failed = runs.length - sound.length;
  if (failed > 0)
    throw new Error(
      `${failed} of ${runs.length} runs FAILED${options.write ? ', and their workloads were not published' : ''}`,
    );
}

/** A loss is a result too. @param {Run[]} runs @param {Options} options */
async function compareAll(runs, options) {
  const start = performance.now();
  const all = [];
  let failed = 0;
  for (const [index, run] of runs.entries()) {
    const title = `[${index + 1}/${runs.length}] ${run.workload.name}`;
    try {
      const changes = await compareBuilds(run, options, (text) => showProgress(`${title} ${text}`));
      showProgress('');
      printChanges(title, run.variant, changes);
      all.push(...changes);
    } catch (error) {
      failed++;
      console.log(`\n${title} FAILED: ${failure(error).error}`);
    }
  }
  printChangesSummary(all, (performance.now() - start) / 1000);
  if (failed > 0) throw new Error(`${failed} of ${runs.length} runs FAILED`);
}

/** @param {Options} options */
async function main(options) {
  if (options.help) return console.log(USAGE);
  if (options.render) return render();
  if (options.list) {
    const lines = chooseWorkloads(options.filters).map(({ name, title }) => [name, title.replaceAll('`', '')]);
    return printTable(lines, () => true);
  }
  for (const folder of [options.library, options.baseline ?? options.library]) {
    if (!existsSync(join(folder, 'dist')))
      throw new Error(`${folder} holds no built package: run 'npm run build' there`);
  }
  installPeers();
  const { kernels, validate } = load(options.library);
  const runs = plan(options, kernels);
  prepare(runs, !options.baseline);
  // A broken file gets one error with its position, in place of a failure from every contender.
  if (options.file && runs[0]?.workload.accepts === 'json') validate(readFileSync(options.file));
  if (!options.setup) await (options.baseline ? compareAll : measureAll)(runs, options);
}

try {
  await main(readOptions());
} catch (error) {
  console.error(Object(error).message);
  process.exitCode = 1;
}
