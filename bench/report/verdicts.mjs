// Works out a workload's comparisons on a result.
import { BASELINE } from '../harness/trial.mjs';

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

/** @param {number[]} values */
const geometricMean = (values) => values.reduce((product, value) => product * value ** (1 / values.length), 1);

/** @param {Comparison} comparison @param {Workload} workload @param {Result} result @returns {Verdict[]} */
function judge(comparison, workload, { rows, kernel, handover }) {
  const byInput = rows
    .filter(({ input }) => (comparison.input ?? input) === input)
    .flatMap((row) => {
      const value = valueOn(comparison, row);
      return value === undefined ? [] : [{ input: row.input, value }];
    });
  if (byInput.length === 0) return [];

  const values = byInput.map(({ value }) => value);
  const worst = isCost(comparison) ? Math.max(...values) : Math.min(...values);
  const value = comparison.worst ? worst : geometricMean(values);

  // Targets hold for the library as it ships, on all the inputs that they name.
  const complete = (comparison.input ? [comparison.input] : workload.inputs).every((name) =>
    rows.some(({ input, outcomes }) => input === name && outcomes[comparison.of]?.figures),
  );
  /** @param {Bound | undefined} bound */
  const here = (bound) => (handover && complete ? (typeof bound === 'object' ? bound[kernel] : bound) : undefined);
  const bound = here(comparison.atLeast ?? comparison.atMost);
  const met = bound === undefined ? undefined : isCost(comparison) ? value <= bound : value >= bound;
  return [{ comparison, value, byInput, bound, stretch: here(comparison.stretch), met }];
}

/** @param {Workload} workload @param {Result} result @returns {Verdict[]} */
export function verdictsOf(workload, result) {
  const withBaseline = Object.keys(workload.ours).map((of) => ({ of, against: of + BASELINE }));
  return [...workload.comparisons, ...withBaseline].flatMap((comparison) => judge(comparison, workload, result));
}

/** Contenders that gave no answer or a wrong one. @param {Workload} workload @param {Result} result */
export function failuresOf({ fallible = [] }, { rows }) {
  return rows.flatMap(({ input, outcomes }) =>
    Object.entries(outcomes).flatMap(([name, { error }]) =>
      error === undefined ? [] : [{ input, name, error, excused: fallible.includes(name) }],
    ),
  );
}
