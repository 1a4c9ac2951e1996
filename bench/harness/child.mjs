// A measuring process. It takes a task as its argument and sends one row per input to the runner.
import { openInput } from '../inputs/index.mjs';
import { workloadNamed } from '../workloads/index.mjs';
import { measureCold } from './cold.mjs';
import { measureWarm } from './warm.mjs';

/** @type {import('../types.js').Task} */
const task = JSON.parse(process.argv[2]);
const workload = workloadNamed(task.workload);

for (const name of task.inputs) {
  const input = openInput(name);
  const outcomes = await (workload.cold ? measureCold : measureWarm)(workload, input, task);
  await new Promise((sent) => process.send?.({ input: input.name, size: input.size, outcomes }, sent));
}
process.exit();
