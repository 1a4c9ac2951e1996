// The peers that read a file as a stream of records.
import { once } from 'node:events';
import { createReadStream, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { finished, pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { TALLIES, total } from '../inputs/tallies.mjs';
import { BUN, load } from '../paths.mjs';
import { startHelper } from './helper.mjs';

/** @import { Contender } from '../types.js' */
/** @import { Tally } from '../inputs/tallies.mjs' */

/** @param {string} line */
const parseLine = (line) => (line === '' ? undefined : JSON.parse(line));

/**
 * With 'data' events, which are faster than `for await`.
 * @param {Tally} tally
 * @param {number} [highWaterMark] Node's default suits short lines, and larger reads suit long ones.
 * @returns {Contender}
 */
export function split2(tally, highWaterMark) {
  return ({ path }) => {
    const split = load('split2');
    return () =>
      total(tally, (add) => pipeline(createReadStream(path, { highWaterMark }), split(parseLine).on('data', add)));
  };
}

/** @param {Tally} tally @returns {Contender} */
export function gunzipSplit2(tally) {
  return ({ path }) => {
    const split = load('split2');
    return () =>
      total(tally, (add) => pipeline(createReadStream(path), createGunzip(), split(parseLine).on('data', add)));
  };
}

/** With 'line' events, for the same reason. @param {Tally} tally @returns {Contender} */
export function readline(tally) {
  return ({ path }) =>
    () =>
      total(tally, (add) => {
        const lines = createInterface({ input: createReadStream(path), crlfDelay: Infinity });
        lines.on('line', (line) => line === '' || add(JSON.parse(line)));
        return once(lines, 'close');
      });
}

/** Bun.JSONL in a process of its own, where there is a Bun. @param {keyof typeof TALLIES} tally @returns {Record<string, Contender>} */
export function bunJsonl(tally) {
  /** @type {Contender} */
  const contender = ({ path }) => {
    const bun = startHelper(BUN, 'bun-jsonl.mjs', [path, tally]);
    return {
      run() {
        bun.send();
        return bun.receive();
      },
      close: bun.close,
    };
  };
  return existsSync(BUN) ? { 'Bun.JSONL': contender } : {};
}

/** DuckDB is told the format and the one column, so that it samples nothing. @param {number} threads @returns {Contender} */
export function duckdbSum(threads) {
  return async ({ path }) => {
    const settings = { threads: String(threads), autoinstall_known_extensions: 'false' };
    const database = await load('@duckdb/node-api').DuckDBInstance.create(':memory:', settings);
    const connection = await database.connect();
    const sql = `SELECT sum(responseTime)
      FROM read_json($1, format = 'newline_delimited', columns = {responseTime: 'DOUBLE'})`;
    return async () => (await connection.runAndReadAll(sql, [path])).getRows()[0][0];
  };
}

/** The points of the coordinates file, none of them kept. @param {string} path */
export function streamparser(path) {
  const { JSONParser } = load('@streamparser/json');
  return () =>
    total(TALLIES.points, (add) => {
      const parser = new JSONParser({ paths: ['$.coordinates.*'], keepStack: false });
      parser.onValue = (/** @type {{ value: unknown }} */ { value }) => add(value);
      return finished(createReadStream(path).on('data', (chunk) => parser.write(chunk)));
    });
}
