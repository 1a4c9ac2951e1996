// What the streaming contenders do with each record: add it to a few totals, which are their answer.

/** @typedef {{ width: number, add(totals: Float64Array, record: any): void }} Tally */

/** @satisfies {Record<string, Tally>} */
export const TALLIES = {
  log: {
    width: 3,
    add(totals, { responseTime, msg }) {
      totals[0]++;
      totals[1] += responseTime;
      totals[2] += msg.length;
    },
  },
  points: {
    width: 4,
    add(totals, { x, y, z }) {
      totals[0]++;
      totals[1] += x;
      totals[2] += y;
      totals[3] += z;
    },
  },
  /** For records of any shape. Of a ring it takes the length and the first coordinate. */
  any: {
    width: 3,
    add(totals, record) {
      totals[0]++;
      if (!Array.isArray(record)) return;
      totals[1] += record.length;
      if (typeof record[0]?.[0] === 'number') totals[2] += record[0][0];
    },
  },
};

/** A test that one record of the log in a hundred passes, as a filter and as code. */
export const RARE = {
  where: '@.level >= 50 && @.res.bytes < 3000',
  passes: (/** @type {any} */ { level, res }) => level >= 50 && res.bytes < 3000,
};

/** The tally of only the records that pass a test. @param {Tally} tally @param {(record: any) => boolean} passes @returns {Tally} */
export const only = ({ width, add }, passes) => ({
  width,
  add: (totals, record) => passes(record) && add(totals, record),
});

/** @param {Tally} tally @param {(add: (record: unknown) => void) => unknown} read Hands over every record, then resolves. */
export async function total({ width, add }, read) {
  const totals = new Float64Array(width);
  await read((record) => add(totals, record));
  return [...totals];
}

/** The right totals. @param {Tally} tally @param {Buffer} bytes */
export function totalOfLines({ width, add }, bytes) {
  const totals = new Float64Array(width);
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf('\n', start);
    if (end === -1) end = bytes.length;
    const line = bytes.toString('utf8', start, end).trim();
    if (line !== '') add(totals, JSON.parse(line));
  }
  return [...totals];
}
