// Reads values from a document on demand, and times that beside JSON.parse.
//
//   npm start                          a generated document
//   npm start -- FILE [POINTER...]     your own, with RFC 6901 pointers such as /users/0/name
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { kernels, ondemand } from 'skimjson';

/** The contenders take turns for about this long, so that both meet the same machine. */
const TIMING_MS = 1500;
/** A sample repeats its job for at least this long, since the clock is too coarse for one small parse. */
const SAMPLE_MS = 2;

function generatedJob() {
  const cities = ['Lisboa', 'Zürich', 'Kraków', '東京', 'Nairobi'];
  const orders = Array.from({ length: 10_000 }, (_, index) => ({
    id: 100_000 + index,
    customer: { name: `Customer ${index}`, city: cities[index % cities.length] },
    items: [1, 2, 3].map((line) => ({ sku: `SKU-${(index * line) % 977}`, price: ((index * line) % 9973) / 100 })),
    paid: index % 7 > 0,
    note: 'Leave the parcel at the door marked "B".',
  }));
  return {
    name: 'a generated document',
    bytes: Buffer.from(JSON.stringify({ orders, summary: { count: orders.length } })),
    pointers: ['/summary/count', '/orders/4243/customer', '/orders/9999/items/2/price'],
  };
}

function fileJob(file, pointers) {
  // npm runs scripts in the package's folder, and keeps the caller's in INIT_CWD.
  const bytes = readFileSync(resolve(process.env.INIT_CWD ?? '', file));
  return { name: file, bytes, pointers: pointers.length > 0 ? pointers : [''] };
}

function readOnDemand({ bytes, pointers }) {
  const root = ondemand.parse(bytes);
  return pointers.map((pointer) => root.at(pointer).toJS());
}

function readWithJsonParse({ bytes, pointers }) {
  const root = JSON.parse(bytes.toString());
  const step = (value, key) => value[key.replaceAll('~1', '/').replaceAll('~0', '~')];
  return pointers.map((pointer) => pointer.split('/').slice(1).reduce(step, root));
}

function sampleMs(action) {
  const start = performance.now();
  for (let calls = 1; ; calls *= 2) {
    for (let call = 0; call < calls; call++) action();
    const elapsed = performance.now() - start;
    if (elapsed >= SAMPLE_MS) return elapsed / (2 * calls - 1);
  }
}

/** The median time of each action, in milliseconds. */
function race(actions) {
  const samples = actions.map(() => []);
  const end = performance.now() + TIMING_MS;
  while (performance.now() < end) {
    for (const [index, action] of actions.entries()) samples[index].push(sampleMs(action));
  }
  return samples.map((times) => times.sort((a, b) => a - b)[times.length >> 1]);
}

function printTime(label, ms, job) {
  const speed = Math.round(job.bytes.length / ms / 1000).toLocaleString('en');
  console.log(`${label.padEnd(30)}${ms.toPrecision(3).padStart(10)} ms${speed.padStart(9)} MB/s`);
}

function run(job) {
  const values = readOnDemand(job);
  console.log(
    `Validated ${job.name}, ${job.bytes.length.toLocaleString('en')} bytes, on the ${kernels.active} kernel.\n`,
  );
  for (const [index, pointer] of job.pointers.entries()) {
    console.log(
      `${pointer || '(root)'} = ${inspect(values[index], { depth: 1, maxArrayLength: 5, maxStringLength: 400 })}`,
    );
  }
  console.log();

  let expected;
  try {
    expected = readWithJsonParse(job);
  } catch (error) {
    printTime('ondemand.parse(bytes)', race([() => readOnDemand(job)])[0], job);
    console.log(`JSON.parse cannot read this file: ${error.message.split('\n')[0]}`);
    return;
  }
  if (!isDeepStrictEqual(values, expected)) throw new Error('JSON.parse gives other values. Please report this.');
  const [ours, theirs] = race([() => readOnDemand(job), () => readWithJsonParse(job)]);
  printTime('ondemand.parse(bytes)', ours, job);
  printTime('JSON.parse(bytes.toString())', theirs, job);
  console.log(`\nThe same values, at ${(theirs / ours).toFixed(1)} times the speed of JSON.parse.`);
}

const [file, ...pointers] = process.argv.slice(2);
try {
  run(file === undefined ? generatedJob() : fileJob(file, pointers));
} catch (error) {
  if (error.code === undefined) throw error;
  console.error(error.message.startsWith(error.code) ? error.message : `${error.code}: ${error.message}`);
  console.error('Usage: npm start -- FILE [POINTER...]');
  process.exitCode = 1;
}
