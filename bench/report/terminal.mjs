// What the runner prints.
import { conditions, describe, describeVerdict, figure, figureTables, verdictCells } from './format.mjs';
import { failuresOf, verdictsOf } from './verdicts.mjs';

/** @import { Result, Workload } from '../types.js' */

/** @param {string[][]} rows @param {(column: number) => boolean} [isText] Text is aligned left, figures right. */
export function printTable(rows, isText = (column) => column === 0) {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows) {
    const cells = row.map((text, column) =>
      isText(column) ? text.padEnd(widths[column]) : text.padStart(widths[column]),
    );
    console.log(`  ${cells.join('  ')}`.trimEnd());
  }
}

/** Rewrites one line of a terminal; elsewhere the results, printed as they come, are the progress. @param {string} text */
export function showProgress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** @param {string} position @param {Workload} workload @param {Result} result */
export function printResult(position, workload, result) {
  console.log(`\n${position} ${workload.name} (${conditions(result)})`);
  const verdicts = verdictsOf(workload, result);
  const tables = figureTables(workload, result);
  for (const { comparison, byInput } of verdicts) {
    if (result.rows.length === 1 || comparison.input || comparison.worst) continue;
    const values = new Map(byInput.map(({ input, value }) => [input, `${figure(value)}×`]));
    tables.at(-1)?.push([`  ${describe(comparison)}`, ...result.rows.map(({ input }) => values.get(input) ?? '')]);
  }
  for (const table of tables) printTable(table);
  const lines = verdicts.map((verdict) => [`→ ${describeVerdict(verdict)}`, ...verdictCells(verdict)]);
  printTable(lines, (column) => column !== 1);
  for (const { name, input, error, excused } of failuresOf(workload, result)) {
    console.log(`  ${excused ? 'left out:' : 'FAILED:'} ${name} on ${input}: ${error}`);
  }
}

/** @param {{ workload: Workload, result: Result }[]} measured @param {number} seconds */
export function printSummary(measured, seconds) {
  const targets = measured.flatMap(({ workload, result }) =>
    verdictsOf(workload, result)
      .filter(({ met }) => met !== undefined)
      .map((verdict) => ({ verdict, where: `${workload.name} (${conditions(result)})` })),
  );
  const missed = targets.filter(({ verdict }) => !verdict.met);
  const count = targets.length > 0 ? `${targets.length - missed.length} of ${targets.length} targets met` : 'Done';
  console.log(`\n${count} in ${seconds.toFixed(0)} s.`);
  if (measured.length === 1 || missed.length === 0) return;
  console.log('Missed:');
  const lines = missed.map(({ verdict, where }) => [
    where,
    describeVerdict(verdict),
    ...verdictCells(verdict).slice(0, 2),
  ]);
  printTable(lines, (column) => column !== 2);
}
