// Turns the options into a list of runs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumPath } from '../../test/support/chromium.mjs';
import { isHeldOut } from '../inputs/index.mjs';
import { NEWEST_NODE } from '../paths.mjs';
import { SIMDJSON } from '../peers/find-simdjson.mjs';
import { WORKLOADS } from '../workloads/index.mjs';

/** @import { Library, Variant, Workload } from '../types.js' */
/** @import { Options } from './options.mjs' */
/** @typedef {{ workload: Workload, variant: Variant, inputs: string[], contenders: string[] }} Run */

/** @param {string} filter */
function matching(filter) {
  const exact = WORKLOADS.filter(({ name }) => name === filter);
  const pattern = new RegExp(filter.includes('*') ? `^${filter.replaceAll('*', '.*')}$` : filter);
  const found = exact.length > 0 ? exact : WORKLOADS.filter(({ name }) => pattern.test(name));
  if (found.length === 0) throw new Error(`No workload matches '${filter}'; --list names them`);
  return found;
}

/** @param {string[]} filters */
export function chooseWorkloads(filters) {
  return filters.length === 0 ? WORKLOADS : [...new Set(filters.flatMap(matching))];
}

/** Most x86-64 processors have AVX2, so the headline figures are its own. @param {Library['kernels']} kernels */
const headlineKernel = ({ active, supported }) =>
  !process.env.SKIMJSON_KERNEL && supported.includes('avx2') ? 'avx2' : active;

/** @param {Workload} workload @param {Options} options @param {Library['kernels']} kernels @returns {Variant[]} */
function variantsOf({ also = [] }, options, kernels) {
  const nodes = (options.node ?? [process.execPath]).map((node) => (node === 'newest' ? NEWEST_NODE : node));
  const asked = nodes.flatMap((node) =>
    (options.kernel ?? [headlineKernel(kernels)]).map((kernel) => ({ node, kernel, handover: options.handover })),
  );
  if (options.quick || options.file || options.node || options.kernel || !options.handover) return asked;

  const [base] = asked;
  const others = kernels.supported.filter((kernel) => kernel !== base.kernel && kernel !== 'scalar');
  const variants = [base];
  if (also.includes('kernels')) variants.push(...others.map((kernel) => ({ ...base, kernel })));
  if (also.includes('node') && existsSync(NEWEST_NODE)) variants.push({ ...base, node: NEWEST_NODE });
  if (also.includes('handover')) variants.push({ ...base, handover: false });
  return variants;
}

/** @param {Workload} workload @param {Options} options */
function inputsOf(workload, { file, input, heldOut }) {
  if (file) return workload.accepts === (/\.(ndjson|jsonl|log)$/i.test(file) ? 'ndjson' : 'json') ? [file] : [];
  return workload.inputs.filter((name) => (!input || input.includes(name)) && (heldOut || !isHeldOut(name)));
}

/** @param {Workload} workload @param {Options} options */
function contendersOf({ ours, peers, comparisons }, { only, quick, baseline }) {
  const targeted = comparisons
    .filter(({ atLeast, atMost }) => atLeast !== undefined || atMost !== undefined)
    .flatMap(({ of, against = [] }) => [of, against].flat());
  return Object.keys(baseline ? ours : { ...ours, ...peers }).filter((name) => {
    if (only) return only.some((text) => name.includes(text));
    return !quick || targeted.length === 0 || targeted.includes(name);
  });
}

/** Says so if a workload cannot run here. @param {Workload} workload @param {Options} options */
function canRun({ name, needs = [] }, { library, baseline }) {
  /** @type {Record<string, unknown>} */
  const lacks = {
    simdjson: !SIMDJSON && !baseline && 'C++ simdjson is not installed. bench/README.md says how to get it.',
    wasm: !existsSync(join(library, 'dist', 'skimjson.wasm')) && 'the WebAssembly module has not been built.',
    chromium: !chromiumPath && 'Chromium is not installed.',
  };
  const lack = needs.map((need) => lacks[need]).find(Boolean);
  if (lack) console.log(`${name} SKIPPED: ${lack}`);
  return !lack;
}

/** @param {Options} options @param {Library['kernels']} kernels @returns {Run[]} */
export function plan(options, kernels) {
  const unsupported = options.kernel?.find((kernel) => !kernels.supported.some((name) => name === kernel));
  if (unsupported) throw new Error(`This CPU has the kernels ${kernels.supported.join(', ')}, not ${unsupported}`);
  const runs = chooseWorkloads(options.filters)
    .flatMap((workload) =>
      variantsOf(workload, options, kernels).map((variant) => ({
        workload,
        variant,
        inputs: inputsOf(workload, options),
        contenders: contendersOf(workload, options),
      })),
    )
    .filter(({ inputs, contenders }) => inputs.length > 0 && contenders.length > 0);
  if (runs.length === 0) throw new Error('No chosen workload has such an input and such a contender');
  const possible = [...new Set(runs.map(({ workload }) => workload))].filter((workload) => canRun(workload, options));
  return runs.filter(({ workload }) => possible.includes(workload));
}
