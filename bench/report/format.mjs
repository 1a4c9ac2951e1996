// Figures and verdicts as text, for the terminal and for the page alike.
import { isCost } from './verdicts.mjs';

/** @import { Comparison, Result, Row, Verdict, Workload } from '../types.js' */

/** Each metric's name and unit. @type {Record<string, [string, string]>} */
const METRICS = {
  speed: ['throughput', 'MB/s'],
  ms: ['time', 'ms'],
  ns: ['time', 'ns'],
  requests: ['throughput', 'requests/s'],
  cpuMicros: ['processor time a request', 'µs'],
  keptMiB: ['memory that a result holds', 'MiB'],
  leftMiB: ['memory left behind', 'MiB'],
  peakMiB: ['peak resident memory', 'MiB'],
  addedMiB: ['memory beyond the input', 'MiB'],
  addedShare: ['memory beyond the input', '% of it'],
  driftMiB: ['growth in the second half', 'MiB'],
  tokenBytes: ['index per token', 'bytes'],
  stallMs: ['longest stall', 'ms'],
  ownStallMs: ['longest stall, less garbage collection', 'ms'],
};

/** How many requests one call of a server contender makes. */
export const REQUESTS_PER_CALL = 200;

/** Three significant digits, or all of a larger number's. @param {number} value */
export function figure(value) {
  return value >= 100 ? Math.round(value).toLocaleString('en-US') : value < 0.005 ? '0' : value.toPrecision(3);
}

/** @param {string} metric */
export const nameOfMetric = (metric) => METRICS[metric][0];

/** @param {Pick<Result, 'kernel' | 'node' | 'handover'>} result */
export function conditions({ kernel, node, handover }) {
  return `${kernel}, Node ${node.split('.')[0]}${handover ? '' : ', no hand-over'}`;
}

/** Whether a workload's process has met the input before. @param {Workload} workload */
export function inputKindOf({ cold, together, metrics }) {
  if (together) return 'First ten passes';
  // The memory that a result holds is measured in a new process too, but after that has been warmed up.
  return cold && !metrics?.includes('keptMiB') ? 'Met once' : 'Repeated';
}

/** @param {Row} row @param {string} name @param {string} metric */
function cell({ outcomes, size }, name, metric) {
  const figures = outcomes[name]?.figures;
  if (!figures) return 'failed';
  const { ms } = figures;
  const derived = {
    speed: size / 1000 / ms,
    ns: ms * 1e6,
    cpuMicros: ms * 1000,
    requests: (REQUESTS_PER_CALL * 1000) / ms,
  };
  const value = { ...derived, ...figures }[metric];
  return value === undefined ? '' : figure(value);
}

/**
 * Tables of text, a heading row first, with a row per contender. The columns are the metrics when there is one input,
 * and otherwise the inputs, in a table for each metric.
 * @param {Workload} workload @param {Result} result @returns {string[][][]}
 */
export function figureTables({ ours, peers, metrics = ['speed'] }, { rows }) {
  const names = Object.keys({ ...ours, ...peers }).filter((name) => name in rows[0].outcomes);
  if (rows.length === 1) {
    const heading = [rows[0].input, ...metrics.map((metric) => METRICS[metric].join(', '))];
    return [[heading, ...names.map((name) => [name, ...metrics.map((metric) => cell(rows[0], name, metric))])]];
  }
  return metrics.map((metric) => [
    [METRICS[metric].join(', '), ...rows.map(({ input }) => input)],
    ...names.map((name) => [name, ...rows.map((row) => cell(row, name, metric))]),
  ]);
}

/** @param {Comparison} comparison @param {(name: string) => string} [quote] */
export function describe(comparison, quote = (name) => name) {
  const { of, against, metric, input, worst } = comparison;
  const peer = Array.isArray(against) ? `the fastest of ${against.length}` : against && quote(against);
  const subject = metric || isCost(comparison) ? `${quote(of)}: ${METRICS[metric ?? 'ms'][0]}` : quote(of);
  return `${subject}${peer ? ` vs ${peer}` : ''}${input ? `, on ${input}` : ''}${worst ? ', worst input' : ''}`;
}

/** Also says which input was the worst, or that the value is a mean. @param {Verdict} verdict @param {(name: string) => string} [quote] */
export function describeVerdict({ comparison, byInput, worst }, quote) {
  const text = describe(comparison, quote);
  if (comparison.worst) return `${text} (${worst.input})`;
  return byInput.length > 1 ? `${text}, geometric mean` : text;
}

/** @param {Comparison} comparison @param {number | string} value */
export function withUnit({ against, metric = 'ms' }, value) {
  return against === undefined ? `${value} ${METRICS[metric][1]}` : `${value}×`;
}

/** The value, the target and whether it is met. @param {Verdict} verdict */
export function verdictCells({ comparison, value, bound, stretch, met }) {
  const target = bound === undefined ? '' : `${isCost(comparison) ? '≤' : '≥'} ${withUnit(comparison, bound)}`;
  const status = met === undefined ? '' : met ? 'met' : 'missed';
  const further = stretch === undefined ? '' : `; stretch ${stretch}× ${value >= stretch ? 'met' : 'missed'}`;
  return [withUnit(comparison, figure(value)), target, status + further];
}
