// Cold measurements: one call of one contender, in a process that has done nothing else.
import { peakMiB } from './peak.cjs';
import { createCheck, failure, setUp } from './trial.mjs';

/** @import { Input, Outcome, Task, Workload } from '../types.js' */

export const MIB = 2 ** 20;

/** @param {Workload} workload @param {Input} input @param {Task} task @returns {Promise<Record<string, Outcome>>} */
export async function measureCold(workload, input, task) {
  const [name] = task.contenders;
  try {
    const trial = await setUp(workload, name, input, task);
    // The clock's own first call loads a module.
    performance.now();
    const beforeMiB = process.memoryUsage.rss() / MIB;
    const start = performance.now();
    let result = trial.run();
    if (result instanceof Promise) result = await result;
    const ms = performance.now() - start;
    const peak = peakMiB();
    const addedMiB = Math.max(0, peak - beforeMiB);
    const addedShare = (100 * addedMiB * MIB) / input.size;
    const figures = { ms, peakMiB: peak, addedMiB, addedShare, ...(await trial.figures?.(result)) };
    if (!task.isChecked) await createCheck(workload, input)(trial, result);
    return { [name]: { figures } };
  } catch (error) {
    return { [name]: failure(error) };
  }
}
