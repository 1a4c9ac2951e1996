// Works out a workload's comparisons on a result.
import { geometricMean } from '../harness/statistics.mjs';
import { isHeldOut } from '../inputs/index.mjs';

/** @import { Bound, Comparison, Result, Row, Verdict, Workload } from '../types.js' */

/** Whether a comparison's value is a cost, so that lower is better. @param {Comparison} comparison */
export const isCost = ({ against, atMost }) => against === undefined || atMost !== undefined;

/** @param {Comparison} comparison @param {Row} row @returns {number | undefined} */
function valueOn(comparison, { outcomes }) {
  const { of, against, metric = 'ms' } = comparison;
  const ours = outcomes[of]?.figures?.[metric];
  if (ours === undefined || against === undefined) return ours;
  const theirs = [against].flat().flatMap((name) => outcomes[name]?.figures?.[metric] ?? []);
  if (theirs.length === 0) return undefined;
  return isCost(comparison) ? ours / Math.min(...theirs) : Math.min(...theirs) / ours;
}

/** @param {Comparison} comparison @param {Workload} workload @param {Result} result @returns {Verdict[]} */
function judge(comparison, workload, { rows, kernel, node, handover }) {
  const byInput = rows
    .filter(({ input }) => (comparison.input ?? input) === input)
    .flatMap((row) => {
      const value = valueOn(comparison, row);
      return value === undefined ? [] : [{ input: row.input, value }];
    });
  if (byInput.length === 0) return [];

  const values = byInput.map(({ value }) => value);
  const worst = byInput[values.indexOf(isCost(comparison) ? Math.max(...values) : Math.min(...values))];
  const value = comparison.worst ? worst.value : geometricMean(values);

  // Targets hold for the library as it ships, on all the inputs that they name, with or without those held out.
  const named = comparison.input ? [comparison.input] : workload.inputs.filter((name) => !isHeldOut(name));
  const complete = named.every((name) =>
    rows.some(({ input, outcomes }) => input === name && outcomes[comparison.of]?.figures),
  );
  /** @param {Bound | undefined} bound */
  const here = (bound) => {
    if (!handover || !complete) return undefined;
    if (typeof bound === 'function') return bound(Number.parseInt(node, 10));
    return typeof bound === 'object' ? bound[kernel] : bound;
  };
  const bound = here(comparison.atLeast ?? comparison.atMost);
  const met = bound === undefined ? undefined : isCost(comparison) ? value <= bound : value >= bound;
  return [{ comparison, value, byInput, worst, bound, stretch: here(comparison.stretch), met }];
}

/** @param {Workload} workload @param {Result} result @returns {Verdict[]} */
export function verdictsOf(workload, result) {
  return workload.comparisons.flatMap((comparison) => judge(comparison, workload, result));
}

/** Contenders that gave no answer or a wrong one. @param {Workload} workload @param {Result} result */
export function failuresOf({ fallible = [] }, { rows }) {
  return rows.flatMap(({ input, outcomes }) =>
    Object.entries(outcomes).flatMap(([name, { error }]) =>
      error === undefined ? [] : [{ input, name, error, excused: fallible.includes(name) }],
    ),
  );
}
