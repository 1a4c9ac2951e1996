// Runs the conformance checks with no test runner, for emulators and other runtimes.
//
//   node test/conformance/standalone.mjs [--kernel NAME] [--effort N]
//
// --kernel  fail unless this kernel is the one that the library chose
// --effort  scales the number of generated cases; below 1, the large files are left out
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { kernels } from 'skimjson';
import { hasData } from '../support/data.mjs';
import { GROUPS } from './checks/index.mjs';

const { values } = parseArgs({ options: { kernel: { type: 'string' }, effort: { type: 'string', default: '1' } } });
const effort = Number(values.effort);
assert(effort > 0, '--effort takes a positive number');
if (values.kernel) assert.equal(kernels.active, values.kernel);

let passed = 0;
let failed = 0;
for (const { title, checks, needsData, large } of GROUPS) {
  if ((needsData && !hasData) || (large && effort < 1)) {
    console.log(`${kernels.active}: ${title}: skipped`);
    continue;
  }
  const start = performance.now();
  for (const [name, check] of Object.entries(checks)) {
    try {
      check(effort);
      passed++;
    } catch (error) {
      console.error(`${kernels.active}: ${name}: ${error.stack}`);
      failed++;
    }
  }
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${kernels.active}: ${title}: ${seconds} s`);
}
console.log(`${kernels.active}: ${passed} passed, ${failed} failed`);
if (failed > 0) process.exitCode = 1;
