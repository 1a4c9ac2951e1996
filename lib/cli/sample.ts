// One sample of `bench`: the first call of a contender, in a process that has only imported the package. It takes a
// task and the contender's place as its arguments, and the document on its standard input.
import { readFileSync } from 'node:fs';
import { contendersOf } from './jobs.js';

const { run } = contendersOf(JSON.parse(process.argv[2]), readFileSync(0))[Number(process.argv[3])];
// The clock's own first call loads a module.
performance.now();
const start = performance.now();
run();
const ms = performance.now() - start;
process.stdout.write(`\nms=${ms}\n`);
