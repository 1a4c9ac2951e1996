// Carries out one run in child processes.
import { once } from 'node:events';
import { apartRows } from './apart.mjs';
import { killIfStuck, startChild, versionOf } from './start.mjs';
import { median } from './statistics.mjs';

/** @import { Outcome, Result, Row, Task, Variant } from '../types.js' */
/** @import { Run } from './plan.mjs' */
/** @import { Options } from './options.mjs' */

/** @param {Task} task @param {Variant} variant @param {() => void} onRow */
export async function inNewProcess(task, variant, onRow) {
  const child = startChild('child.mjs', task, variant);
  /** @type {Row[]} */
  const rows = [];
  child.on('message', (row) => {
    rows.push(/** @type {Row} */ (row));
    if (rows.length === task.inputs.length) killIfStuck(child);
    onRow();
  });
  const [code, signal] = await once(child, 'close');
  if (code !== 0 && !child.killed) throw new Error(`the measuring process ended with ${signal ?? `code ${code}`}`);
  return rows;
}

/** @param {Outcome[]} samples @returns {Outcome} */
function medianOutcome(samples) {
  const failed = samples.find(({ error }) => error !== undefined);
  if (failed) return failed;
  const all = samples.flatMap(({ figures }) => (figures ? [figures] : []));
  return { figures: Object.fromEntries(Object.keys(all[0]).map((key) => [key, median(all.map((one) => one[key]))])) };
}

/**
 * The contenders take turns here too, with a process for each sample.
 * @param {Task} task @param {Variant} variant @param {number} rounds @param {() => void} onSample
 */
async function coldRows(task, variant, rounds, onSample) {
  /** @type {Row[][]} */
  const samples = [];
  for (let round = 0; round < rounds; round++) {
    for (const name of task.contenders)
      samples.push(await inNewProcess({ ...task, contenders: [name], isChecked: round > 0 }, variant, onSample));
  }
  return samples[0].map((row, place) => {
    /** @param {string} name */
    const outcomeOf = (name) => medianOutcome(samples.flatMap((rows) => rows[place].outcomes[name] ?? []));
    return { ...row, outcomes: Object.fromEntries(task.contenders.map((name) => [name, outcomeOf(name)])) };
  });
}

/** @param {Run} run @param {Options} options @param {(done: number, total: number) => void} onProgress @returns {Promise<Result>} */
export async function measure({ workload, variant, inputs, contenders }, { library, quick }, onProgress) {
  const task = { workload: workload.name, inputs, contenders, library, quick };
  const rounds = Math.ceil((workload.cold ?? 0) / (quick ? 2 : 1));
  const total = inputs.length * (workload.cold ? rounds * contenders.length : 1);
  let done = 0;
  const step = () => onProgress(++done, total);
  onProgress(0, total);
  /** @type {Row[]} */
  let rows = [];
  if (workload.cold) {
    for (const some of workload.together ? [inputs] : inputs.map((input) => [input])) {
      rows.push(...(await coldRows({ ...task, inputs: some }, variant, rounds, step)));
    }
  } else if (workload.apart) rows = await apartRows(workload, task, variant, step);
  else rows = await inNewProcess(task, variant, step);
  return { workload: workload.name, ...variant, node: versionOf(variant.node), rows };
}
