// Keeps published results in results.json, and writes the tables and the chart from them.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { join } from 'node:path';
import { BENCH, load, ROOT } from '../paths.mjs';
import { SIMDJSON } from '../peers/find-simdjson.mjs';
import { COMPILER } from '../peers/simdjson.mjs';
import { WORKLOADS } from '../workloads/index.mjs';
import { drawChart } from './chart.mjs';
import { labelMachines } from './markdown.mjs';
import { SECTIONS } from './summaries.mjs';
import { writeTables } from './tables.mjs';

/** @import { Published, Result, Workload } from '../types.js' */

const RESULTS = join(BENCH, 'results.json');
const TABLES = join(BENCH, 'results.md');
const CHART = join(ROOT, 'docs/performance.svg');
const KERNELS = ['avx2', 'avx512', 'sse42', 'neon', 'scalar'];

/** @returns {Published[]} */
const readResults = () => (existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : []);

/** Virtual machines often give only a vendor's name, so the family and model numbers go with it. */
function processor() {
  const info = process.platform === 'linux' ? readFileSync('/proc/cpuinfo', 'latin1') : '';
  const [, family, model] = /cpu family\s*: (\d+)\nmodel\s*: (\d+)/.exec(info) ?? [];
  const virtual = /\bhypervisor\b/.test(info) ? ' virtual' : '';
  return `${cpus()[0].model.trim()}${family ? ` (family ${family}, model ${model})` : ''}, ${availableParallelism()}${virtual} cores`;
}

function simdjsonBuild() {
  const compiler = execFileSync(COMPILER, ['--version'], { encoding: 'utf8' }).split('\n')[0];
  return `${SIMDJSON?.version}, its jobs compiled by ${compiler} at -O3`;
}

/** @param {Workload} workload @param {string} library @returns {Record<string, string>} */
function environmentOf({ needs }, library) {
  const binary =
    existsSync(join(library, 'build/Release')) && !process.env.PREBUILDS_ONLY ? 'built locally' : 'the prebuilt binary';
  return {
    Processor: processor(),
    System: `${type()} ${process.arch}`,
    skimjson: `${load(join(library, 'package.json')).version}, ${binary}`,
    ...(needs?.includes('simdjson') && { 'C++ simdjson': simdjsonBuild() }),
  };
}

/** Workloads in their declared order; within one, the default conditions first. @param {Published} a @param {Published} b */
function inPageOrder(a, b) {
  /** @param {Published} result */
  const rank = ({ workload, handover, node, kernel }) => [
    WORKLOADS.findIndex(({ name }) => name === workload),
    Number(!handover),
    Number.parseInt(node, 10),
    KERNELS.indexOf(kernel),
  ];
  const other = rank(b);
  return rank(a).reduce((order, value, index) => order || value - other[index], 0);
}

/** Replaces every earlier result of this workload, from whatever machine. @param {Workload} workload @param {Result[]} results @param {string} library */
export function publish(workload, results, library) {
  const others = readResults().filter(
    (old) => old.workload !== workload.name && WORKLOADS.some(({ name }) => name === old.workload),
  );
  const environment = environmentOf(workload, library);
  const all = [...others, ...results.map((result) => ({ ...result, environment }))].sort(inPageOrder);
  /** @type {(key: string, value: unknown) => unknown} */
  const shorten = (key, value) => (typeof value === 'number' && key !== 'size' ? Number(value.toPrecision(5)) : value);
  writeFileSync(RESULTS, `[\n${all.map((one) => JSON.stringify(one, shorten)).join(',\n')}\n]\n`);
  render();
}

export function render() {
  const results = labelMachines(readResults());
  if (results.length === 0) throw new Error('No results have been published: run with --write first');
  for (const [file, sections] of Object.entries(SECTIONS)) {
    let page = readFileSync(join(ROOT, file), 'utf8');
    for (const [name, write] of Object.entries(sections)) {
      const section = new RegExp(`(<!-- bench:${name} -->\n)[^]*?(<!-- /bench:${name} -->)`);
      if (!section.test(page)) throw new Error(`${file} has no section marked <!-- bench:${name} -->`);
      page = page.replace(section, (_, open, close) => `${open}\n${write(results)}\n\n${close}`);
    }
    writeFileSync(join(ROOT, file), page);
  }
  writeFileSync(TABLES, writeTables(results));
  writeFileSync(CHART, drawChart(results));
}
