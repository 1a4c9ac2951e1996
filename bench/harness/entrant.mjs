// The process of one contender, which carries out the steps that apart.mjs sends it.
import { openInput } from '../inputs/index.mjs';
import { workloadNamed } from '../workloads/index.mjs';
import { createCheck, failure, setUp } from './trial.mjs';

/** @import { Input, Pace, Task, Trial } from '../types.js' */
/** @typedef {keyof typeof STEPS} Step */

/** @type {Task} */
const task = JSON.parse(process.argv[2]);
const workload = workloadNamed(task.workload);

/** @type {{ input: Input, trial: Trial, calls: number }} */
let current;

/** Holds the latest result, so that the optimiser cannot drop the work. @type {unknown[]} */
const sink = [];

/** Milliseconds for some calls. Each result is let go before the next call. @param {Trial['run']} run @param {number} calls */
async function timeCalls(run, calls) {
  const start = performance.now();
  for (let call = 0; call < calls; call++) {
    sink[0] = undefined;
    sink[0] = run();
    if (sink[0] instanceof Promise) sink[0] = await sink[0];
  }
  return performance.now() - start;
}

/** Calls are timed together where they can be, since a look at the clock would show beside a short one. @param {Trial} trial @param {number} calls */
async function timeTrial({ prepare, run }, calls) {
  if (!prepare) return timeCalls(run, calls);
  let elapsed = 0;
  for (let call = 0; call < calls; call++) {
    prepare();
    elapsed += await timeCalls(run, 1);
  }
  return elapsed;
}

const STEPS = {
  /** @param {string} name */
  async open(name) {
    // The last input's check left garbage of JSON.parse's making.
    globalThis.gc?.();
    const input = openInput(name);
    current = { input, trial: await setUp(workload, task.contenders[0], input, task), calls: 1 };
  },

  /** Also finds how many calls fill a sample. @param {Pace} pace */
  async warmUp({ warmUpMs, sampleMs }) {
    const end = performance.now() + warmUpMs;
    let fastest = Infinity;
    do {
      const start = performance.now();
      await timeTrial(current.trial, current.calls);
      fastest = Math.min(fastest, (performance.now() - start) / current.calls);
      current.calls = Math.min(current.calls * 4, Math.ceil(sampleMs / fastest));
    } while (performance.now() < end);
    current.calls = Math.ceil(sampleMs / fastest);
    await current.trial.spentMs?.();
  },

  async sample() {
    const { trial, calls } = current;
    const elapsed = await timeTrial(trial, calls);
    return { ms: ((await trial.spentMs?.()) ?? elapsed) / calls };
  },

  /** Comes last, because working out the right answer calls JSON.parse in this heap. */
  async check() {
    const { input, trial } = current;
    const result = sink.pop();
    try {
      if (!task.isChecked) await createCheck(workload, input)(trial, result);
    } finally {
      await trial.close?.();
    }
  },
};

process.on('message', async (/** @type {{ step: Step, argument: never }} */ { step, argument }) => {
  const reply = await STEPS[step](argument).catch(failure);
  process.send?.(reply ?? {});
});
process.on('disconnect', () => process.exit());
