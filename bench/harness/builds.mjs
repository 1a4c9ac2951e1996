// Compares two builds of the library. One process differs from the next by several percent, through the layout of its
// memory and the choices of V8's compiler. So each round takes a new pair of processes, and the spread of the rounds
// says how far the ratio can be trusted.
import { basename } from 'node:path';
import { sampleApart } from './apart.mjs';
import { inNewProcess } from './measure.mjs';
import { estimate, geometricMean, median, outcomeOf } from './statistics.mjs';
import { BASELINE } from './trial.mjs';

/** @import { Change, Figures, Pace, Task, Workload } from '../types.js' */
/** @import { Options } from './options.mjs' */
/** @import { Run } from './plan.mjs' */
/** @typedef {Figures[]} Round For each input, the baseline's figures divided by those of the build under test. */

/** Turns are short, so that both builds are measured under the same load of the machine. @type {Pace} */
const PACE = { warmUpMs: 80, sampleMs: 8, rounds: 12, leastRounds: 4, budgetMs: 150 };
/** On its first input a process also grows its heap and compiles the library. */
const FIRST_WARM_UP_MS = 350;

/** @param {Workload} workload @param {Task} task @param {boolean} isFirst @returns {Pace} */
function paceFor({ pace, garbageFree }, { inputs }, isFirst) {
  if (pace) return pace.quick;
  if (garbageFree) return { ...PACE, warmUpMs: 20, sampleMs: 3 };
  const warmUpMs = isFirst ? FIRST_WARM_UP_MS : PACE.warmUpMs;
  return inputs.length === 1 ? { ...PACE, warmUpMs, rounds: 20, budgetMs: 300 } : { ...PACE, warmUpMs };
}

/** @template T @param {Task} task @param {T[]} pair @returns {T[]} That of the build under test, and then the baseline's. */
const byBuild = ({ contenders }, pair) => (contenders[0].endsWith(BASELINE) ? pair.toReversed() : pair);

/** @param {Run} run @param {Task} task @returns {Promise<Round>} */
async function warmRound({ workload, variant }, task) {
  const round = [];
  const pace = (/** @type {boolean} */ isFirst) => paceFor(workload, task, isFirst);
  for await (const { input, entrants } of sampleApart(workload, task, variant, pace)) {
    const failed = entrants.find(({ error }) => error !== undefined);
    if (failed) throw new Error(`${failed.name} on ${input}: ${failed.error}`);
    const [ours, baseline] = byBuild(task, entrants);
    round.push({ ms: median(ours.samples.map((ms, turn) => baseline.samples[turn] / ms)) });
  }
  return round;
}

/** These figures may be next to nothing, where a ratio would be noise. A smaller one counts as this much. @type {Figures} */
const FLOORS = { addedMiB: 1, driftMiB: 1, leftMiB: 1 };

/** @param {Run} run @param {Task} task @returns {Promise<Round>} */
async function coldRound({ workload: { metrics = ['ms'] }, variant }, task) {
  const round = [];
  for (const input of task.inputs) {
    const pair = [];
    for (const name of task.contenders) {
      const [{ outcomes }] = await inNewProcess({ ...task, inputs: [input], contenders: [name] }, variant, () => {});
      const { figures, error } = outcomes[name];
      if (!figures) throw new Error(`${name} on ${input}: ${error}`);
      pair.push((/** @type {string} */ metric) => Math.max(figures[metric], FLOORS[metric] ?? 0));
    }
    const [ours, baseline] = byBuild(task, pair);
    round.push(Object.fromEntries(metrics.map((metric) => [metric, baseline(metric) / ours(metric)])));
  }
  return round;
}

/** @param {string} contender @param {string[]} inputs @param {Round[]} rounds @returns {Change[]} */
function changesOf(contender, inputs, rounds) {
  return Object.keys(rounds[0][0]).map((metric) => {
    const ratios = rounds.map((round) => round.map((figures) => figures[metric]));
    const byInput = inputs.map((input, at) => ({ input: basename(input), ...estimate(ratios.map((row) => row[at])) }));
    return { contender, metric, rounds: rounds.length, mean: estimate(ratios.map(geometricMean)), byInput };
  });
}

/** Adds rounds until it is clear whether the contender loses, or its time is up. @param {Run} run @param {string} contender @param {Options} options @param {(text: string) => void} onProgress */
async function compareContender(run, contender, { library, baseline, quick, rounds: least, seconds }, onProgress) {
  const { workload, inputs } = run;
  const end = performance.now() + 1000 * seconds;
  const task = {
    workload: workload.name,
    inputs,
    contenders: [contender, contender + BASELINE],
    library,
    baseline,
    quick,
  };
  /** @type {Round[]} */
  const rounds = [];
  for (;;) {
    onProgress(`${contender}, round ${rounds.length + 1}`);
    // The builds take turns at being started first.
    task.contenders.reverse();
    rounds.push(await (workload.cold ? coldRound : warmRound)(run, { ...task, isChecked: rounds.length > 0 }));
    if (rounds.length < least) continue;
    const changes = changesOf(contender, inputs, rounds);
    if (performance.now() >= end || changes.every(({ mean }) => outcomeOf(mean) !== 'undecided')) return changes;
  }
}

/** @param {Run} run @param {Options} options @param {(text: string) => void} onProgress */
export async function compareBuilds(run, options, onProgress) {
  const changes = [];
  for (const contender of run.contenders)
    changes.push(...(await compareContender(run, contender, options, onProgress)));
  return changes;
}
