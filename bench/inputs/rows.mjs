// Arrays of rows, and the one column that the benchmark sums in each.
import { createRandom, shuffleKeys } from './generate.mjs';

/**
 * @typedef {object} RowSet
 * @property {string} kind
 * @property {{ from: string, file: string }} [source] A file of a package that package.json in this folder pins.
 * @property {string} [under] The key of the array, if that is not the whole document.
 * @property {string[]} column The keys that lead from a row to the number.
 * @property {boolean} [nullable]
 * @property {boolean} [heldOut] It is not measured while row templates are tuned.
 */

/** peers/simdjson/rows.h has the same columns. @type {Record<string, RowSet>} */
export const ROW_SETS = {
  flights: {
    source: { from: 'vega-datasets', file: 'data/flights-200k.json' },
    kind: 'Three short numbers',
    column: ['distance'],
  },
  films: {
    source: { from: 'vega-datasets', file: 'data/movies.json' },
    kind: 'Sixteen fields, many of them null at times',
    column: ['Production Budget'],
    nullable: true,
  },
  emojibase: {
    source: { from: 'emojibase-data', file: 'en/data.json' },
    kind: 'Optional fields, arrays of varying length and nested rows: the least regular',
    column: ['version'],
  },
  earthquakes: {
    source: { from: 'vega-datasets', file: 'data/earthquakes.json' },
    kind: 'GeoJSON features',
    under: 'features',
    column: ['properties', 'mag'],
    heldOut: true,
  },
  football: {
    source: { from: 'vega-datasets', file: 'data/football.json' },
    kind: 'Indented, with names that are not ASCII',
    column: ['home_score'],
    nullable: true,
    heldOut: true,
  },
  sprites: {
    source: { from: 'emoji-datasource', file: 'emoji.json' },
    kind: 'Escapes, nulls, and optional maps of nested rows',
    column: ['sort_order'],
    heldOut: true,
  },
  jumble: { kind: 'Generated: no two rows have the same keys, order or spacing', column: ['value'] },
};

const LINES_BYTES = 32e6;

/** @param {RowSet} set @param {string} text @returns {any[]} */
export const rowsOf = ({ under }, text) => (under ? JSON.parse(text)[under] : JSON.parse(text));

/** @param {RowSet} set @param {any[]} rows */
export const columnTotal = ({ column }, rows) =>
  rows.reduce((total, row) => total + column.reduce((value, key) => value[key], row), 0);

/** The rows, one a line, repeated until the file is long enough to stream. @param {RowSet} set @param {string} text */
export function asLines(set, text) {
  const rows = rowsOf(set, text);
  const once = rows.map((row) => `${JSON.stringify(row)}\n`).join('');
  const copies = Math.ceil(LINES_BYTES / once.length);
  return { text: once.repeat(copies), facts: { total: columnTotal(set, rows) * copies } };
}

/** Rows from which nothing can be learnt. */
export function jumble() {
  const random = createRandom();
  const word = () => random.word('abcdefghijklmnopqrstu', 2 + random.below(10));
  /** @type {(() => unknown)[]} */
  const makers = [word, word, () => random.below(1e6), () => random.below(1e4) / 100, () => null, () => [word(), 1]];
  const rows = Array.from({ length: 60_000 }, () => {
    const members = Array.from({ length: 2 + random.below(10) }, () => [word(), random.pick(makers)()]);
    const row = shuffleKeys({ ...Object.fromEntries(members), value: random.below(1000) }, random);
    return JSON.stringify(row, null, random.below(3));
  });
  return { text: `[${rows}]`, facts: {} };
}
