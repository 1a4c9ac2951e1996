// Runs under Bun: reads the file with Bun.JSONL once for each line of its input, and prints the totals.
import { closeSync, openSync, readSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { TALLIES, total } from '../inputs/tallies.mjs';

const { JSONL } = /** @type {any} */ (globalThis).Bun;
const [path, tally] = /** @type {[string, keyof typeof TALLIES]} */ (process.argv.slice(2));
let window = Buffer.alloc(256 * 1024);

/** @param {(record: unknown) => void} add */
function readAll(add) {
  const file = openSync(path, 'r');
  let held = 0;
  for (;;) {
    if (held === window.length) window = Buffer.concat([window], held * 2);
    const count = readSync(file, window, held, window.length - held, null);
    held += count;
    const end = count === 0 ? held : window.lastIndexOf(10, held - 1) + 1;
    if (end > 0) for (const record of JSONL.parse(window.subarray(0, end))) add(record);
    if (count === 0) return closeSync(file);
    window.copyWithin(0, end, held);
    held -= end;
  }
}

for await (const _ of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await total(TALLIES[tally], readAll)));
}
