// The generated sections of the performance page.
import { MOSTLY_FLOATS } from '../inputs/index.mjs';
import { load } from '../paths.mjs';
import { GROUPS, workloadNamed } from '../workloads/index.mjs';
import { conditions, describe, figure, figureTables, verdictCells } from './format.mjs';
import { failuresOf, isCost, verdictsOf } from './verdicts.mjs';

/** @import { Published, Workload } from '../types.js' */

/** A ratio above this is a draw: runs differ by as much. */
const LOSS_BELOW = 0.95;

/** @param {string} text */
const code = (text) => `\`${text}\``;

/** @param {string[][]} rows @param {(column: number) => boolean} [isFigure] */
function table([heading, ...rows], isFigure = () => false) {
  const rule = heading.map((_, column) => (isFigure(column) ? '--:' : '---'));
  return [heading, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** @param {Published[]} results */
function environment(results) {
  /** @param {(result: Published) => string} read */
  const distinct = (read) => [...new Set(results.map(read))].join('; ');
  const { dependencies, optionalDependencies } = load('./package.json');
  const peers = Object.entries({ ...dependencies, Bun: optionalDependencies['@oven/bun-linux-x64'] })
    .filter(([name]) => name !== '@nozbe/simdjson')
    .map((peer) => peer.join(' '));
  return table([
    ['Part', 'Measured on'],
    ...Object.keys(results[0].environment).map((key) => [key, distinct((result) => result.environment[key])]),
    ['Node', distinct(({ node }) => node)],
    ['Other peers', peers.join(', ')],
  ]);
}

/** @param {Published[]} results */
function allVerdicts(results) {
  return results.flatMap((result) => {
    const workload = workloadNamed(result.workload);
    return verdictsOf(workload, result).map((verdict) => ({ ...verdict, result, workload }));
  });
}

/** @param {string} name */
const link = (name) => `[${name}](#${name})`;

/** @param {Published[]} results */
function missed(results) {
  const targets = allVerdicts(results).filter(({ met }) => met !== undefined);
  const rows = targets
    .filter(({ met }) => !met)
    .map((verdict) => [
      link(verdict.workload.name),
      describe(verdict.comparison, code),
      conditions(verdict.result),
      ...verdictCells(verdict).slice(0, 2),
    ]);
  const count = `${targets.length - rows.length} of the project's ${targets.length} targets are met.`;
  const heading = ['Workload', 'Comparison', 'Run', 'Measured', 'Target'];
  return rows.length === 0 ? count : `${count} These are missed:\n\n${table([heading, ...rows])}`;
}

/** @param {Published[]} results */
function losses(results) {
  const rows = allVerdicts(results).flatMap(({ comparison, byInput, result, workload }) => {
    const { against, input, worst } = comparison;
    const isAgainstOurselves = typeof against === 'string' && against in workload.ours;
    if (isCost(comparison) || isAgainstOurselves || input || worst) return [];
    const lost = byInput.filter(({ value }) => value < LOSS_BELOW).map((on) => `${on.input} ${figure(on.value)}×`);
    return lost.length === 0
      ? []
      : [[link(workload.name), describe(comparison, code), conditions(result), lost.join(', ')]];
  });
  if (rows.length === 0) return 'There are none in the published results.';
  return table([['Workload', 'Comparison', 'Run', 'Our speed'], ...rows]);
}

/** The tables of all runs of a workload, joined into one for each heading. @param {Workload} workload @param {Published[]} runs */
function figures(workload, runs) {
  const perRun = runs.map((run) => figureTables(workload, run));
  /** @param {string} cell */
  const marked = (cell) => (MOSTLY_FLOATS.includes(cell) ? `${cell} †` : cell);
  return perRun[0].map(([heading], index) => {
    const rows = runs.flatMap((run, at) =>
      perRun[at][index].slice(1).map(([name, ...cells]) => [code(name), conditions(run), ...cells]),
    );
    return table([[marked(heading[0]), 'Run', ...heading.slice(1).map(marked)], ...rows], (column) => column > 1);
  });
}

/** @param {Workload} workload @param {Published[]} runs */
function section(workload, runs) {
  const comparisons = allVerdicts(runs).map((verdict) => {
    const [value, target, status] = verdictCells(verdict);
    return [describe(verdict.comparison, code), conditions(verdict.result), value, target && `${target}: ${status}`];
  });
  const leftOut = (workload.fallible ?? []).flatMap((peer) => {
    const inputs = failuresOf(workload, runs[0]).flatMap(({ name, input }) => (name === peer ? [input] : []));
    return inputs.length === 0 ? [] : [`${code(peer)} cannot read ${inputs.join(', ')}.`];
  });
  return [
    `#### ${workload.name}`,
    `${workload.title}.`,
    table([['Comparison', 'Run', 'Measured', 'Target'], ...comparisons], (column) => column === 2),
    ...figures(workload, runs),
    ...leftOut,
  ];
}

/** @param {Published[]} results */
function tables(results) {
  const groups = Object.entries(GROUPS).flatMap(([heading, workloads]) => {
    const sections = workloads.flatMap((workload) => {
      const runs = results.filter((result) => result.workload === workload.name);
      return runs.length === 0 ? [] : section(workload, runs);
    });
    return sections.length === 0 ? [] : [`### ${heading}`, ...sections];
  });
  return groups.join('\n\n');
}

/** By the name in their markers. */
export const SECTIONS = { environment, losses, missed, results: tables };
