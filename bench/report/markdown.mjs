// What the generated pages share.
import { workloadNamed } from '../workloads/index.mjs';
import { conditions } from './format.mjs';
import { isCost, verdictsOf } from './verdicts.mjs';

/** @import { Published } from '../types.js' */

/** A ratio above this is a draw: runs differ by as much. */
const LOSS_BELOW = 0.95;

/** @param {string} text */
export const code = (text) => `\`${text}\``;

/** Padded as the formatter pads it. @param {string[][]} rows @param {(column: number) => boolean} [isFigure] */
export function table([heading, ...rows], isFigure = () => false) {
  const widths = heading.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (isFigure(column) ? ':' : '-'));
  /** @param {string} cell @param {number} column */
  const pad = (cell, column) => (isFigure(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  return [heading, rule, ...rows].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}

/** @typedef {Published & { machine: string }} Labelled */

/** Gives each machine a letter, beginning with the one that has the most results. @param {Published[]} results @returns {Labelled[]} */
export function labelMachines(results) {
  /** @param {Published} result */
  const hardware = ({ environment }) => `${environment.Processor}; ${environment.System}`;
  /** @param {string} machine */
  const count = (machine) => results.filter((result) => hardware(result) === machine).length;
  const machines = [...new Set(results.map(hardware))].sort((a, b) => count(b) - count(a));
  return results.map((result) => ({
    ...result,
    machine: String.fromCharCode(65 + machines.indexOf(hardware(result))),
  }));
}

/** Each machine's letter and its results. @param {Labelled[]} results @returns {[string, Labelled[]][]} */
export function byMachine(results) {
  const letters = [...new Set(results.map(({ machine }) => machine))].sort();
  return letters.map((letter) => [letter, results.filter(({ machine }) => machine === letter)]);
}

/** @param {Labelled} result */
export const runOf = (result) => `${result.machine}, ${conditions(result)}`;

/** @param {Labelled[]} results */
export function machineTable(results) {
  const rows = byMachine(results).map(([letter, own]) => {
    /** @param {(result: Labelled) => string | undefined} read */
    const distinct = (read) => [...new Set(own.flatMap((result) => read(result) ?? []))].join('; ');
    const recorded = ['Processor', 'System', 'skimjson', 'C++ simdjson'].map((key) =>
      distinct(({ environment }) => environment[key]),
    );
    return [letter, ...recorded, distinct(({ node }) => node)];
  });
  return table([['Machine', 'Processor', 'System', 'skimjson', 'C++ simdjson', 'Node'], ...rows]);
}

/** @param {Labelled[]} results */
export function allVerdicts(results) {
  return results.flatMap((result) => {
    const workload = workloadNamed(result.workload);
    return verdictsOf(workload, result).map((verdict) => ({ ...verdict, result, workload }));
  });
}

/** The comparisons of our speed with a peer's that have a loss, each with the inputs that it `lost` on. @param {Labelled[]} results */
export function allLosses(results) {
  return allVerdicts(results).flatMap((verdict) => {
    const { comparison, byInput, workload } = verdict;
    const { of, against, input, worst } = comparison;
    const isBesidePeer = of in workload.ours && !(typeof against === 'string' && against in workload.ours);
    const lost = byInput.filter(({ value }) => value < LOSS_BELOW);
    return isBesidePeer && !isCost(comparison) && !input && !worst && lost.length > 0 ? [{ ...verdict, lost }] : [];
  });
}
