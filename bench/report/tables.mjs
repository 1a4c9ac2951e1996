// results.md: every published figure.
import { MOSTLY_FLOATS } from '../inputs/index.mjs';
import { REAL_FILES, versionOf } from '../inputs/real.mjs';
import { load } from '../paths.mjs';
import { GROUPS } from '../workloads/index.mjs';
import { describe, describeVerdict, figure, figureTables, inputKindOf, withUnit } from './format.mjs';
import { allLosses, allVerdicts, code, machineTable, runOf, table } from './markdown.mjs';
import { failuresOf, isCost } from './verdicts.mjs';

/** @import { Workload } from '../types.js' */
/** @import { Labelled } from './markdown.mjs' */

const INTRODUCTION = `\`node bench/run.mjs --render\` writes this file from results.json. [Performance](../docs/performance.md) has the summary,
and [method.md](method.md) the method and the inputs. \`npm run bench -- NAME\` measures one workload again.

A run is named by its machine, its kernel and its version of Node. A † marks the inputs that are mostly floats, on which
number conversion sets the pace.`;

function peers() {
  const { dependencies, optionalDependencies } = load('./package.json');
  const versions = Object.entries({ ...dependencies, Bun: optionalDependencies['@oven/bun-linux-x64'] }).map((peer) =>
    peer.join(' '),
  );
  return `The other peers are ${versions.join(', ')}.`;
}

function realFiles() {
  const rows = Object.entries(REAL_FILES).map(([name, { from, file, kind, heldOut }]) => [
    name,
    `${code(from)} ${versionOf(from)}`,
    code(file),
    kind,
    heldOut ? 'Yes' : 'No',
  ]);
  return table([['Input', 'npm package', 'File', 'Content', 'Held out of tuning'], ...rows]);
}

/** @param {Labelled[]} results */
function losses(results) {
  const rows = allLosses(results).map(({ comparison, lost, result, workload: { name } }) => [
    `[${name}](#${name})`,
    describe(comparison, code),
    runOf(result),
    lost.map(({ input, value }) => `${input} ${figure(value)}×`).join(', '),
  ]);
  return table([['Workload', 'Comparison', 'Run', 'Our speed'], ...rows]);
}

/** The tables of all runs of a workload, joined into one for each heading. @param {Workload} workload @param {Labelled[]} runs */
function figures(workload, runs) {
  const perRun = runs.map((run) => figureTables(workload, run));
  /** @param {string} cell */
  const marked = (cell) => (MOSTLY_FLOATS.includes(cell) ? `${cell} †` : cell);
  return perRun[0].map(([heading], index) => {
    const rows = runs.flatMap((run, at) =>
      perRun[at][index].slice(1).map(([name, ...cells]) => [code(name), runOf(run), ...cells]),
    );
    return table([[marked(heading[0]), 'Run', ...heading.slice(1).map(marked)], ...rows], (column) => column > 1);
  });
}

/** @param {Workload} workload @param {Labelled[]} runs */
function section(workload, runs) {
  const comparisons = allVerdicts(runs).map((verdict) => [
    describeVerdict(verdict, code),
    runOf(verdict.result),
    withUnit(verdict.comparison, figure(verdict.value)),
    isCost(verdict.comparison) ? 'Lower' : 'Higher',
  ]);
  const leftOut = (workload.fallible ?? []).flatMap((peer) => {
    const inputs = failuresOf(workload, runs[0]).flatMap(({ name, input }) => (name === peer ? [input] : []));
    return inputs.length === 0 ? [] : [`${code(peer)} cannot read ${inputs.join(', ')}.`];
  });
  return [
    `### ${workload.name}`,
    `${workload.title}. Input: ${inputKindOf(workload).toLowerCase()}.`,
    table([['Comparison', 'Run', 'Measured', 'Better is'], ...comparisons], (column) => column === 2),
    ...figures(workload, runs),
    ...leftOut,
  ];
}

/** @param {Labelled[]} results */
export function writeTables(results) {
  const groups = Object.entries(GROUPS).flatMap(([heading, workloads]) => {
    const sections = workloads.flatMap((workload) => {
      const runs = results.filter((result) => result.workload === workload.name);
      return runs.length === 0 ? [] : section(workload, runs);
    });
    return sections.length === 0 ? [] : [`## ${heading}`, ...sections];
  });
  const blocks = [
    ['# Benchmark results', INTRODUCTION],
    ['## Machines', machineTable(results), peers()],
    ['## The real files', realFiles()],
    ['## Losses', 'Every input on which a peer was more than 5% faster:', losses(results)],
    groups,
  ];
  return `${blocks.flat().join('\n\n')}\n`;
}
