// Keeps published results in results.json, and writes the performance page and its chart from them.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { join } from 'node:path';
import { BENCH, load, ROOT } from '../paths.mjs';
import { COMPILER, simdjsonVersion } from '../peers/simdjson.mjs';
import { WORKLOADS } from '../workloads/index.mjs';
import { drawChart } from './chart.mjs';
import { conditions } from './format.mjs';
import { SECTIONS } from './page.mjs';

/** @import { Published, Result } from '../types.js' */

const RESULTS = join(BENCH, 'results.json');
const PAGE = join(ROOT, 'docs/performance.md');
const CHART = join(ROOT, 'docs/performance.svg');
const KERNELS = ['avx512', 'avx2', 'sse42', 'neon', 'scalar'];

/** @returns {Published[]} */
const readResults = () => (existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : []);

/** Virtual machines often give only a vendor's name, so the family and model numbers go with it. */
function processor() {
  const info = process.platform === 'linux' ? readFileSync('/proc/cpuinfo', 'latin1') : '';
  const [, family, model] = /cpu family\s*: (\d+)\nmodel\s*: (\d+)/.exec(info) ?? [];
  const virtual = /\bhypervisor\b/.test(info) ? ' virtual' : '';
  return `${cpus()[0].model.trim()}${family ? ` (family ${family}, model ${model})` : ''}, ${availableParallelism()}${virtual} cores`;
}

/** @param {string} library @returns {Record<string, string>} */
function environment(library) {
  const compiler = execFileSync(COMPILER, ['--version'], { encoding: 'utf8' }).split('\n')[0];
  const binary =
    existsSync(join(library, 'build/Release')) && !process.env.PREBUILDS_ONLY ? 'built locally' : 'the prebuilt binary';
  return {
    Processor: processor(),
    System: `${type()} ${process.arch}`,
    skimjson: `${load(join(library, 'package.json')).version}, ${binary}`,
    'C++ simdjson': `${simdjsonVersion()}, compiled by ${compiler} at -O3`,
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

/** Replaces any earlier result of this workload under the same conditions. @param {Result} result @param {string} library */
export function publish(result, library) {
  const others = readResults()
    .filter(({ workload }) => WORKLOADS.some(({ name }) => name === workload))
    .filter((old) => old.workload !== result.workload || conditions(old) !== conditions(result));
  const all = [...others, { ...result, environment: environment(library) }].sort(inPageOrder);
  /** @type {(key: string, value: unknown) => unknown} */
  const shorten = (key, value) => (typeof value === 'number' && key !== 'size' ? Number(value.toPrecision(5)) : value);
  writeFileSync(RESULTS, `[\n${all.map((one) => JSON.stringify(one, shorten)).join(',\n')}\n]\n`);
  render();
}

export function render() {
  const results = readResults();
  if (results.length === 0) throw new Error('No results have been published: run with --write first');
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, write] of Object.entries(SECTIONS)) {
    const section = new RegExp(`(<!-- bench:${name} -->\n)[^]*?(<!-- /bench:${name} -->)`);
    if (!section.test(page)) throw new Error(`${PAGE} has no section marked <!-- bench:${name} -->`);
    page = page.replace(section, (_, open, close) => `${open}\n${write(results)}\n\n${close}`);
  }
  writeFileSync(PAGE, page);
  writeFileSync(CHART, drawChart(results));
}
