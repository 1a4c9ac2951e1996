// Sums up repeated measurements.

/** @import { Estimate } from '../types.js' */

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @param {number[]} values */
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** @param {number[]} values */
export const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));

/** The 95th percentile of Student's t distribution, for one to ten degrees of freedom. */
const STUDENT = [6.314, 2.92, 2.353, 2.132, 2.015, 1.943, 1.895, 1.86, 1.833, 1.812];

/** Beyond the table, the formula is within 0.01 of the true value, and above it. @param {number} freedom */
const student = (freedom) => STUDENT[freedom - 1] ?? 1.645 + 1.7 / freedom;

/** The geometric mean of two or more independent ratios, with its 90% confidence interval. @param {number[]} ratios @returns {Estimate} */
export function estimate(ratios) {
  const logs = ratios.map(Math.log);
  const centre = mean(logs);
  const freedom = logs.length - 1;
  const margin = student(freedom) * Math.sqrt(mean(logs.map((log) => (log - centre) ** 2)) / freedom);
  return { value: Math.exp(centre), low: Math.exp(centre - margin), high: Math.exp(centre + margin) };
}

/** A ratio below this is a loss. */
export const LEAST_RATIO = 0.97;

/** @param {Estimate} ratio @returns {'holds' | 'loses' | 'undecided'} */
export function outcomeOf({ low, high }) {
  if (low >= LEAST_RATIO) return 'holds';
  return high < LEAST_RATIO ? 'loses' : 'undecided';
}
