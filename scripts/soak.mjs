// Feeds every API with good, bad and now and then huge input, and checks that memory does not build up. The first
// quarter of the run is for warming up, while V8's heap and the library's caches reach their full size. A buffer may
// still double later on, but only a leak goes on: it makes each of the other quarters hold more than the one before.
// Memory is read after each huge input and a garbage collection.
//
//   npm run soak [-- --minutes 12] [--seed N] [--leak values|buffers|native]...
//
// --leak plants a small leak, which the check must find.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { getHeapStatistics, Serializer } from 'node:v8';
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
  view,
} from 'skimjson';
import { Differential } from '../test/fuzz/differential/index.mjs';
import { ROWS, rowsText, USES } from '../test/misuse/exercise.mjs';
import { times } from '../test/support/random.mjs';

const { values: options } = parseArgs({
  options: {
    minutes: { type: 'string', default: '12' },
    seed: { type: 'string', default: '1' },
    leak: { type: 'string', multiple: true, default: [] },
  },
});

/** With these, glibc gives freed memory back at once. By default it keeps more of it the longer a process runs. */
const PROMPT_MALLOC = { MALLOC_MMAP_THRESHOLD_: '131072', MALLOC_TRIM_THRESHOLD_: '131072', MALLOC_ARENA_MAX: '1' };
if (process.env.MALLOC_ARENA_MAX === undefined) {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  process.exit(
    spawnSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, ...PROMPT_MALLOC } }).status ?? 1,
  );
}

/**
 * What is read, and by how many MiB it may grow from quarter to quarter. What is alive in JavaScript is known exactly.
 * `native` is the resident memory outside V8's heap, which shows a leak of the core's, and moves with malloc's free lists.
 */
const MOST_GROWTH = { heap: 0.5, buffers: 0.5, native: 3 };
/** However short the time, there are enough passes for a quarter of them to warm the process up. */
const LEAST_PASSES = 16;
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
  (input) => view(input).filter((row) => row.x < 9),
  (input) => view.plain(Object.assign(view(input), { 7: 'changed' })),
  (input) => ndjson.parseStream([input], { as: 'view', ...IN_ARRAY }).forEach(ignore),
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

/** Every third input is cut off, and each use gets its turn at that. */
async function useHuge() {
  const input = (hugeInputs + Math.floor(hugeInputs / HUGE_USES.length)) % 3 === 2 ? huge.subarray(0, -9) : huge;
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

const bodies = [10, 100, 3000].map((rows) => Buffer.from(rowsText(rows)));
const views = [];

/** Views stay alive for a while, and are read after others have taken the memory that they were lent. */
function useViews() {
  for (const body of bodies) views.push(view(body));
  for (const old of views.splice(0, views.length - 60)) if (old[9].x !== 9.5) throw new Error('A view has changed');
}

const leaked = [];

/** Each keeps a few bytes for each small document, at the end of a round of this many. */
const LEAKS = {
  values: (documents) => parse(`[${'0,'.repeat(documents)}0]`),
  buffers: (documents) => Buffer.alloc(8 * documents),
  // V8 does not count the memory of a serializer, so only resident memory shows it.
  native(documents) {
    const serializer = new Serializer();
    serializer.writeRawBytes(Buffer.alloc(48 * documents, 1));
    return serializer;
  },
};
if (!options.leak.every((name) => Object.hasOwn(LEAKS, name))) {
  throw new Error(`--leak takes one of: ${Object.keys(LEAKS).join(', ')}`);
}

async function readMemory() {
  for (let turn = 0; turn < 3; turn++) {
    gc();
    // Buffers are freed on another thread.
    await setTimeout(20);
  }
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return {
    heap: heapUsed / MIB,
    buffers: arrayBuffers / MIB,
    native: (rss - getHeapStatistics().total_physical_size) / MIB,
  };
}

const small = new Differential(Number(options.seed));

/** Runs every use of huge input once, and returns the readings. So any two passes have done the same kinds of work. */
async function pass() {
  const readings = [];
  while (readings.length < HUGE_USES.length) {
    for (let round = 0; round < ROUNDS; round++) {
      const before = small.documents;
      await small.round();
      useNewNames();
      useViews();
      for (const name of options.leak) leaked.push(LEAKS[name](small.documents - before));
    }
    await useHuge();
    readings.push(await readMemory());
  }
  return readings;
}

/** Caches fill and are emptied, and malloc keeps freed memory for a while. A leak raises even the low readings. */
function levelOf(readings, name) {
  const sorted = readings.map((reading) => reading[name]).sort((a, b) => a - b);
  return sorted[sorted.length >> 2];
}

const names = Object.keys(MOST_GROWTH);
const passes = [];
try {
  while (passes.length < LEAST_PASSES || passes.length % 4 !== 0 || process.uptime() < 60 * Number(options.minutes)) {
    passes.push(await pass());
    const levels = names.map((name) => `${name} ${levelOf(passes.at(-1), name).toFixed(1)}`);
    console.log(`pass ${passes.length}, ${Math.round(process.uptime())} s: ${levels.join(', ')} MiB`);
  }
} finally {
  small.close();
  rmSync(folder, { recursive: true, force: true });
}

console.log(`${small.documents} small documents and ${hugeInputs} of ${Math.round(huge.length / MIB)} MiB.`);
const quarter = passes.length / 4;
for (const name of names) {
  const levels = [1, 2, 3].map((part) => levelOf(passes.slice(part * quarter, (part + 1) * quarter).flat(), name));
  const hasGrown = Math.min(levels[1] - levels[0], levels[2] - levels[1]) > MOST_GROWTH[name];
  console.log(
    `${name}: ${levels.map((level) => level.toFixed(1)).join(', ')} MiB${hasGrown ? ', which is a leak' : ''}`,
  );
  if (hasGrown) process.exitCode = 1;
}
