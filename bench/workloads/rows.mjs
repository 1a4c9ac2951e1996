// One column of real rows, in an array and as lines, beside C++ simdjson.
import { columnTotal, ROW_SETS, rowsOf } from '../inputs/rows.mjs';
import { simdjson } from '../peers/simdjson.mjs';
import { meanAndWorst, sum } from './common.mjs';

/** @import { Contender, Library, Workload } from '../types.js' */
/** @import { RowSet } from '../inputs/rows.mjs' */

const REAL = Object.keys(ROW_SETS).filter((name) => ROW_SETS[name].source);

/** @param {string} input */
const setOf = (input) => ROW_SETS[input.replace(/-lines$/, '')];

/** A null counts as 0, as it does in the peer. @param {RowSet} set @param {Library['t']} t */
function columnsOf({ column: [first, ...inner], nullable }, t) {
  /** @type {any} */
  const number = nullable ? t.nullable(t.number(), 0) : t.number();
  return t.columns({ [first]: inner.reduceRight((schema, key) => t.object({ [key]: schema }), number) });
}

/** @param {RowSet} set @param {any} columns */
const sumOf = ({ column }, columns) => sum(column.reduce((value, key) => value[key], columns));

/** @type {Contender} */
const inArray = ({ name, bytes }, { Parser, t }) => {
  const set = setOf(name);
  const { under } = set;
  const options = { schema: under ? t.object({ [under]: columnsOf(set, t) }) : columnsOf(set, t) };
  const parser = new Parser();
  return () => {
    /** @type {any} */
    const result = parser.parse(bytes, /** @type {any} */ (options));
    return sumOf(set, under ? result[under] : result);
  };
};

/** One native thread reads and scans, and the main thread only adds. @type {Contender} */
const inLines = ({ name, path }, { ndjson, t }) => {
  const set = setOf(name);
  const options = { schema: columnsOf(set, t), format: /** @type {const} */ ('lines'), threads: 1 };
  return async () => {
    let total = 0;
    await ndjson.parseFile(path, options).forEach((columns) => {
      total += sumOf(set, columns);
    });
    return total;
  };
};

/** Sums differ in their last bits with the order of addition. @param {number} value */
const tenDigits = (value) => value.toPrecision(10);

/** @type {Pick<Workload, 'needs' | 'expected' | 'normalize' | 'ours' | 'peers'>} */
const ARRAYS = {
  needs: ['simdjson'],
  expected: ({ name, bytes }) => columnTotal(setOf(name), rowsOf(setOf(name), bytes.toString())),
  normalize: tenDigits,
  ours: { columns: inArray },
  peers: { 'simdjson On Demand': (input, ...rest) => simdjson(input.name)(input, ...rest) },
};

/** @type {Workload[]} */
export default [
  {
    name: 'rows',
    title: 'The sum of one column of real rows, through `t.columns`',
    inputs: REAL,
    ...ARRAYS,
    also: ['kernels'],
    comparisons: meanAndWorst(
      { of: 'columns', against: 'simdjson On Demand' },
      { atLeast: { avx2: 1.1 }, chart: 'A column of real rows' },
      { atLeast: { avx2: 1 } },
    ),
  },
  {
    name: 'rows-lines',
    title: 'The sum of one column of real rows that are the lines of a file',
    inputs: REAL.map((name) => `${name}-lines`),
    needs: ['simdjson'],
    expected: ({ facts }) => facts.total,
    normalize: tenDigits,
    ours: { columns: inLines },
    peers: {
      'simdjson iterate_many': (input, ...rest) => simdjson(input.name, { fromFile: true })(input, ...rest),
    },
    comparisons: meanAndWorst(
      { of: 'columns', against: 'simdjson iterate_many' },
      { atLeast: { avx2: 1.1 } },
      { atLeast: { avx2: 1 } },
    ),
  },
  {
    name: 'rows-jumble',
    title: 'The sum of one column of rows that have nothing else in common',
    inputs: ['jumble'],
    ...ARRAYS,
    comparisons: [{ of: 'columns', against: 'simdjson On Demand' }],
  },
];
