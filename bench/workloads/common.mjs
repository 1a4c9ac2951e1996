// Contenders and answers that many workloads share.

/** @import { Comparison, Contender, Input } from '../types.js' */

export const FROM_BYTES = 'JSON.parse(bytes.toString())';
export const FROM_STRING = 'JSON.parse(string)';

export const USED = /** @type {const} */ ({ validate: 'used' });

/** @param {Input} input */
export const parsed = ({ bytes }) => JSON.parse(bytes.toString().replace(/^\ufeff/, ''));

/**
 * JSON.parse followed by a job, both from bytes and from a string that was decoded beforehand.
 * @param {(value: any) => unknown} [job] @param {(result: any) => unknown} [answer]
 * @returns {Record<string, Contender>}
 */
export function jsonParse(job = (value) => value, answer = undefined) {
  return {
    [FROM_BYTES]: ({ bytes }) => ({ run: () => job(JSON.parse(bytes.toString())), answer }),
    [FROM_STRING]: ({ bytes }) => {
      const text = bytes.toString();
      return { run: () => job(JSON.parse(text)), answer };
    },
  };
}

/**
 * One comparison twice: as the geometric mean over the inputs, and on the worst of them.
 * @param {Comparison} both @param {Partial<Comparison>} [mean] @param {Partial<Comparison>} [worst] @returns {Comparison[]}
 */
export const meanAndWorst = (both, mean, worst) => [
  { ...both, ...mean },
  { ...both, ...worst, worst: true },
];

/**
 * For peers that round large integers to doubles, or whose objects have no prototype.
 * @param {unknown} answer
 */
export const rounded = (answer) =>
  JSON.stringify(answer, (_, value) => (typeof value === 'bigint' ? Number(value) : value));

/** @param {ArrayLike<number>} values */
export function sum(values) {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** Strings, and runs of whatever else is not white space or punctuation: numbers and literals. */
export const SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"{}[\],:]+/g;
