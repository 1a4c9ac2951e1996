// Feeds every API with good, bad and now and then huge input, and checks that resident memory stays where it was after
// the first minute. Memory is read after each huge input and a garbage collection. A minute's figure is the mean of its
// readings, because glibc keeps up to 64 MiB of freed memory at one moment and none at the next.
//
//   npm run soak [-- --minutes 10] [--seed N]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import {
  dom,
  edit,
  events,
  ndjson,
  ondemand,
  Parser,
  parse,
  parseAsync,
  parseFile,
  parsePartial,
  stringify,
} from 'skimjson';
import { Differential } from '../test/fuzz/differential/index.mjs';
import { ROWS, rowsText, USES } from '../test/misuse/exercise.mjs';
import { times } from '../test/support/random.mjs';

const { values: options } = parseArgs({
  options: { minutes: { type: 'string', default: '10' }, seed: { type: 'string', default: '1' } },
});

const MOST_GROWTH = 0.1;
/** Rounds of small documents between two huge ones. */
const ROUNDS = 10;
const MIB = 2 ** 20;

const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
const path = join(folder, 'huge.json');
/** Larger than any buffer that the library keeps. */
const huge = Buffer.from(`[${Array(250).fill(rowsText(1000).slice(1, -1))}]`);
writeFileSync(path, huge);

const parser = new Parser();
const IN_ARRAY = { arrayAt: '' };
const ignore = () => {};

async function drain(items) {
  for await (const _ of items);
}

const HUGE_USES = [
  ...['parse', 'parse with options', 'parse with a schema', 'parse with comments', 'validate', 'minify', 'events'].map(
    (name) => USES[name],
  ),
  (input) => parse(input, { schema: ROWS, threads: 2 }),
  (input) => edit(input).set('/7/x', 1).remove('/9').toBuffer(),
  (input) => stringify([1n, ondemand.parse(input)]),
  (input) => parse(input.toString()),
  (input) => ondemand.parse(input).query('$[*].x'),
  (input) => dom.parse(input).get(7).toJS(),
  (input) => {
    try {
      return [parser.ondemand(input).size, parser.dom(input).size];
    } finally {
      parser.shrink();
    }
  },
  (input) => parseAsync(input, { schema: ROWS }),
  (input) => ondemand.parseAsync(input),
  (input) => dom.parseAsync(input, { signal: AbortSignal.timeout(5) }),
  () => parseFile(path),
  (input) => ndjson.parse(input, { schema: ROWS, ...IN_ARRAY }).next(),
  (input) => ndjson.parseStream([input], { as: 'ondemand' }).forEach(ignore),
  () => ndjson.parseFile(path, IN_ARRAY).forEach(ignore),
  (input) => ndjson.parseStream([input], { select: '$[*].name', locate: true }).forEach(ignore),
  (input) =>
    ndjson
      .parseStream([Buffer.from('data: '), input, Buffer.from('\n\n')], { format: 'sse', select: '$[*].x' })
      .forEach(ignore),
  () => events.parseFile(path, { value: ignore }),
  (input) => drain(parsePartial([input])),
  (input) => drain(ndjson.stringify(ndjson.parse(input, IN_ARRAY))),
  // These are abandoned in the middle.
  (input) => parsePartial([input.subarray(0, 4096), input.subarray(4096)]).next(),
  (input) => ndjson.parseStream([input], IN_ARRAY)[Symbol.asyncIterator]().next(),
];

let hugeInputs = 0;

/** Every third input is cut off. */
async function useHuge() {
  const input = hugeInputs % 3 === 2 ? huge.subarray(0, -9) : huge;
  try {
    await HUGE_USES[hugeInputs++ % HUGE_USES.length](input);
  } catch (error) {
    if (error.name !== 'TimeoutError' && (input === huge || error.code !== 'TRUNCATED')) throw error;
  }
}

let fresh = 0;

/** Keys, pointers and paths that never repeat, against the caches of shapes, generated code and queries. */
function useNewNames() {
  const keys = times(20, () => `key ${fresh++}`);
  const input = Buffer.from(JSON.stringify(keys.flatMap((key) => times(40, () => ({ [key]: 'a' })))));
  const root = ondemand.parse(input);
  for (const key of keys.slice(0, 3)) root.tryAt(`/0/${key}`) ?? root.query(`$[?match(@['${key}'], 'a|${key}')]`);
  parse(input);
}

async function resident() {
  for (let turn = 0; turn < 3; turn++) {
    gc();
    // Buffers are freed on another thread.
    await setTimeout(20);
  }
  return process.memoryUsage.rss() / MIB;
}

const small = new Differential(Number(options.seed));
const samples = [];
try {
  while (hugeInputs < HUGE_USES.length) await useHuge();
  for (let minute = 1; minute <= Number(options.minutes); minute++) {
    const readings = [];
    do {
      for (let round = 0; round < ROUNDS; round++) {
        await small.round();
        useNewNames();
      }
      await useHuge();
      readings.push(await resident());
    } while (process.uptime() < 60 * minute);
    samples.push(readings.reduce((total, reading) => total + reading) / readings.length);
    const { heapUsed, heapTotal, arrayBuffers } = process.memoryUsage();
    const [live, heap, buffers] = [heapUsed, heapTotal, arrayBuffers].map((bytes) => (bytes / MIB).toFixed(0));
    const parts = `heap ${heap} (${live} live), buffers ${buffers}`;
    console.log(`minute ${minute}: ${samples.at(-1).toFixed(1)} MiB resident; ${parts}; ${hugeInputs} huge inputs`);
  }
} finally {
  small.close();
  rmSync(folder, { recursive: true, force: true });
}

const growth = samples.at(-1) / samples[0] - 1;
const { user, system } = process.cpuUsage();
console.log(
  `${small.documents} small documents and ${hugeInputs} of ${Math.round(huge.length / MIB)} MiB,`,
  `in ${Math.round(process.uptime())} s and ${Math.round((user + system) / 1e6)} s of processor time.`,
  `Resident memory changed by ${(100 * growth).toFixed(1)}%.`,
);
if (growth > MOST_GROWTH) process.exitCode = 1;
