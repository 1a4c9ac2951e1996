// Warm measurements: the contenders take turns in one process.
import { basename } from 'node:path';
import { median } from './statistics.mjs';
import { createCheck, failure, setUp } from './trial.mjs';

/** @import { Input, Outcome, Task, Trial, Workload } from '../types.js' */

/**
 * Per contender and input. A contender too slow to take part in every round within `budgetMs` sits some out,
 * but gives at least `samples` samples.
 */
const PACE = {
  full: { warmUpMs: 80, sampleMs: 10, rounds: 15, budgetMs: 600, samples: 3 },
  quick: { warmUpMs: 50, sampleMs: 6, rounds: 9, budgetMs: 300, samples: 2 },
};

/** The warm-up on a process's first input. Until then the heap grows into fresh memory, and `parse` is not optimised. */
const FIRST_WARM_UP_MS = 350;

/** A first call this long has warmed itself up, and counts as a sample. */
const LONG_CALL_MS = 1000;

/** @param {Workload} workload @param {Task} task @param {boolean} isFirst */
function paceFor({ garbageFree }, { quick, inputs }, isFirst) {
  const pace = quick ? PACE.quick : PACE.full;
  if (garbageFree) return { ...pace, warmUpMs: pace.warmUpMs / 4, sampleMs: pace.sampleMs / 3 };
  // A single input can afford longer samples, which take in more garbage collections.
  const sampleMs = pace.sampleMs * (inputs.length === 1 ? 2 : 1);
  return { ...pace, sampleMs, warmUpMs: isFirst ? FIRST_WARM_UP_MS : pace.warmUpMs };
}

/** From this size on, the heap is collected before each sample, so that nobody pays for another's garbage. */
const LARGE_INPUT_BYTES = 16e6;

/** @typedef {{ name: string, trial: Trial, isAsync: boolean, calls: number, spentMs: number, samples: number[] }} Entrant */

/** Holds the latest result, so that the optimiser cannot drop the work. @type {unknown[]} */
const sink = [];

/** Milliseconds a call. @param {Entrant} entrant */
async function time({ trial: { run }, isAsync, calls }) {
  const start = performance.now();
  if (isAsync) for (let call = 0; call < calls; call++) sink[0] = await run();
  else repeat(run, calls);
  return (performance.now() - start) / calls;
}

/** @param {() => unknown} run @param {number} calls */
function repeat(run, calls) {
  for (let call = 0; call < calls; call++) sink[0] = run();
}

/**
 * Runs until the JIT has settled, finds how many calls fill a sample, and gives the last call's result.
 * @param {Entrant} entrant @param {typeof PACE.full} pace
 */
async function warmUp(entrant, { warmUpMs, sampleMs }) {
  const end = performance.now() + warmUpMs;
  do {
    const each = await time(entrant);
    entrant.calls = Math.min(entrant.calls * 4, Math.ceil(sampleMs / each));
  } while (performance.now() < end);
  return sink.pop();
}

/** @param {Entrant[]} entrants @param {typeof PACE.full} pace @param {boolean} collect */
async function takeTurns(entrants, { rounds, budgetMs, samples }, collect) {
  for (let round = 0; round < rounds; round++) {
    const share = (round + 1) / rounds;
    // The order turns, so that nobody always follows the same neighbour.
    for (const entrant of round % 2 === 0 ? entrants : entrants.toReversed()) {
      if (entrant.spentMs > budgetMs * share && entrant.samples.length >= samples * share) continue;
      const start = performance.now();
      if (collect) globalThis.gc?.();
      entrant.samples.push(await time(entrant));
      sink.pop();
      entrant.spentMs += performance.now() - start;
    }
  }
}

/** @param {Workload} workload @param {Input} input @param {Task} task @returns {Promise<Record<string, Outcome>>} */
export async function measureWarm(workload, input, task) {
  const pace = paceFor(workload, task, input.name === basename(task.inputs[0]));
  const check = createCheck(workload, input);
  /** @type {Record<string, Outcome>} */
  const outcomes = {};
  /** @type {Entrant[]} */
  const entrants = [];

  for (const name of task.contenders) {
    try {
      const trial = await setUp(workload, name, input, task);
      const start = performance.now();
      const first = trial.run();
      const result = await first;
      const firstMs = performance.now() - start;
      await check(trial, result);
      /** @type {Entrant} */
      const entrant = { name, trial, isAsync: first instanceof Promise, calls: 1, spentMs: 0, samples: [] };
      if (firstMs >= LONG_CALL_MS) {
        entrant.samples.push(firstMs);
        entrant.spentMs = firstMs;
      } else {
        // Warm code takes other paths than cold code, so its answer is checked too.
        await check(trial, await warmUp(entrant, pace));
      }
      entrants.push(entrant);
    } catch (error) {
      outcomes[name] = failure(error);
    }
  }

  await takeTurns(entrants, pace, input.size >= LARGE_INPUT_BYTES);
  for (const { name, trial, samples } of entrants) {
    outcomes[name] = { figures: { ms: median(samples) } };
    await trial.close?.();
  }
  return outcomes;
}
