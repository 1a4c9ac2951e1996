// Measures the processor time of each worst case at one and ten times its size, and prints a Markdown table.
//
//   npm run worst-cases [-- NAME_PREFIX...]
import { select } from './tools.mjs';

process.env.SKIMJSON_HANDOVER ??= '0';
const { WORST_CASES } = await import('../test/limits/worst-cases.mjs');

/** Linear work grows 10 times and quadratic work 100. The caches and the garbage collector account for the margin. */
const MOST_GROWTH = 35;
/** Other work on the machine only adds time, so a case that grows too much is measured again, and its least time counts. */
const MOST_TRIES = 3;

async function milliseconds({ name, text, use }, count) {
  const input = Buffer.from(text(count));
  gc();
  const before = process.cpuUsage();
  const seen = await use(input, count);
  const { user, system } = process.cpuUsage(before);
  if (seen !== count) throw new Error(`${name}: expected ${count}, got ${seen}`);
  return (user + system) / 1000;
}

console.log('| Input | Larger size | ms at a tenth | ms | Growth |\n|---|---|---:|---:|---:|');
for (const entry of select(WORST_CASES, process.argv.slice(2))) {
  const { name, unit, count } = entry;
  // The first run warms the code up, at another size so that it leaves no shapes for the second.
  await milliseconds(entry, count / 2);
  const small = await milliseconds(entry, count);
  let large = await milliseconds(entry, 10 * count);
  for (let tries = 1; tries < MOST_TRIES && large / small > MOST_GROWTH; tries++) {
    large = Math.min(large, await milliseconds(entry, 10 * count));
  }
  const figures = [small.toFixed(0), large.toFixed(0), `${(large / small).toFixed(1)}×`];
  console.log(`| ${[name, `${(10 * count).toLocaleString('en')} ${unit}`, ...figures].join(' | ')} |`);
  if (large / small > MOST_GROWTH) process.exitCode = 1;
}
if (process.exitCode) console.error(`Some case grew more than ${MOST_GROWTH} times.`);
