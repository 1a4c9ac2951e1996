// Sets a contender up and checks its answer.
import { inspect, isDeepStrictEqual } from 'node:util';
import { load } from '../paths.mjs';

/** @import { Input, Task, Trial, Workload } from '../types.js' */

/** Ends the name of a contender that runs on the build given by --baseline. */
export const BASELINE = ' [baseline]';

/** @param {Workload} workload @param {string} name @param {Input} input @param {Task} task @returns {Promise<Trial>} */
export async function setUp(workload, name, input, task) {
  const path = (name.endsWith(BASELINE) && task.baseline) || task.library;
  const contender = { ...workload.ours, ...workload.peers }[name.replace(BASELINE, '')];
  const prepared = await contender(input, load(path), path, task.inputs);
  return typeof prepared === 'function' ? { run: prepared } : prepared;
}

/** Deep equality of JSON values that also holds the keys to their order. @param {any} a @param {any} b @returns {boolean} */
function isExactly(a, b) {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (Array.isArray(b)) return a.length === b.length && b.every((item, index) => isExactly(a[index], item));
  const [keys, rightKeys] = [Object.keys(a), Object.keys(b)];
  return (
    keys.length === rightKeys.length &&
    keys.every((key, index) => key === rightKeys[index] && isExactly(a[key], b[key]))
  );
}

/**
 * Gives a function that throws unless a trial's result is the right answer for this input.
 * @param {Workload} workload @param {Input} input
 * @returns {(trial: Trial, result: unknown) => Promise<void>}
 */
export function createCheck({ expected, exact, normalize = (answer) => answer }, input) {
  const right = normalize(expected(input));
  const isEqual = exact ? isExactly : isDeepStrictEqual;
  /** @param {unknown} value */
  const brief = (value) => inspect(value, { depth: 1, breakLength: Infinity }).slice(0, 100);
  return async (trial, result) => {
    const answer = normalize(trial.answer ? await trial.answer(result) : result);
    if (!isEqual(answer, right)) throw new Error(`wrong answer: ${brief(answer)}, not ${brief(right)}`);
  };
}

/** @param {unknown} error Some peers throw plain objects. */
export function failure(error) {
  return { error: String(Object(error).message ?? error).split('\n')[0] };
}
