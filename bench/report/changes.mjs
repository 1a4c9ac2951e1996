// What the runner prints when it compares two builds.

import { versionOf } from '../harness/start.mjs';
import { LEAST_RATIO, outcomeOf } from '../harness/statistics.mjs';
import { conditions, nameOfMetric } from './format.mjs';
import { printTable } from './terminal.mjs';

/** @import { Change, Estimate, Variant } from '../types.js' */

/** @param {Estimate} ratio */
const withRange = ({ value, low, high }) => `${value.toFixed(3)}× (${low.toFixed(3)} to ${high.toFixed(3)})`;

/** A mean can hide the loss of one input, so the worst is always named, and so is any other that loses. @param {Change} change */
function worstInputs({ byInput }) {
  if (byInput.length === 1) return '';
  const named = byInput
    .toSorted((a, b) => a.value - b.value)
    .filter((ratio, rank) => rank === 0 || outcomeOf(ratio) === 'loses');
  return `worst: ${named.map((ratio) => `${ratio.input} ${withRange(ratio)}`).join(', ')}`;
}

/** @param {string} title @param {Variant} variant @param {Change[]} changes */
export function printChanges(title, variant, changes) {
  console.log(`\n${title} (${conditions({ ...variant, node: versionOf(variant.node) })})`);
  const lines = changes.map((change) => [
    `${change.contender}: ${nameOfMetric(change.metric)}`,
    withRange(change.mean),
    `${change.rounds} rounds`,
    outcomeOf(change.mean),
    worstInputs(change),
  ]);
  printTable(lines, (column) => column !== 2);
}

/** @param {Change[]} changes @param {number} seconds */
export function printChangesSummary(changes, seconds) {
  /** @param {ReturnType<typeof outcomeOf>} outcome */
  const count = (outcome) => changes.filter(({ mean }) => outcomeOf(mean) === outcome).length;
  console.log(
    `\nAgainst ${LEAST_RATIO}× of the baseline: ${count('holds')} hold, ${count('loses')} lose, ${count('undecided')} undecided, in ${seconds.toFixed(0)} s.`,
  );
}
