// Times the contenders of a job: on an input that is met once, and on one that is repeated.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { contendersOf, type Task } from './jobs.js';

/** The contenders take turns for about this long, so that all meet the same machine. */
const TIMING_MS = 2000;
/** A sample repeats its job for at least this long, since the clock is too coarse for one small parse. */
const SAMPLE_MS = 2;

/** A process that has this variable is a sample of `timesOnce`. It holds the task and the place of a contender. */
const SAMPLE = 'SKIMJSON_BENCH_SAMPLE';

/** The median of each sampler's results. */
function race(samplers: readonly (() => number)[]): number[] {
  const samples = samplers.map((): number[] => []);
  const end = performance.now() + TIMING_MS;
  do {
    for (const [index, sample] of samplers.entries()) samples[index].push(sample());
  } while (performance.now() < end);
  return samples.map((times) => times.sort((a, b) => a - b)[times.length >> 1]);
}

function sampleMs(action: () => unknown): number {
  const start = performance.now();
  for (let calls = 1; ; calls *= 2) {
    for (let call = 0; call < calls; call++) action();
    const elapsed = performance.now() - start;
    if (elapsed >= SAMPLE_MS) return elapsed / (2 * calls - 1);
  }
}

/** The milliseconds of each action when it comes again and again. */
export function timesRepeated(actions: readonly (() => unknown)[]): number[] {
  return race(actions.map((action) => () => sampleMs(action)));
}

/**
 * The milliseconds of the first `count` contenders at their first call. Each sample takes a new process, since the
 * engine remembers the keys that any of them has met. Returns undefined where no process can be started.
 */
export function timesOnce(task: Task, bytes: Buffer, count: number): number[] | undefined {
  const sampler = (place: number) => (): number => {
    const env = { ...process.env, [SAMPLE]: JSON.stringify([task, place]) };
    const { status, stdout } = spawnSync(process.execPath, [...process.execArgv, __filename], { input: bytes, env });
    if (status !== 0) throw new Error('The sample failed');
    return Number.parseFloat(String(stdout));
  };
  try {
    return race(Array.from({ length: count }, (_, place) => sampler(place)));
  } catch {
    return undefined;
  }
}

/** If this process is a sample, takes it and returns the text to print. */
export function takeSample(): string | undefined {
  const asked = process.env[SAMPLE];
  if (asked === undefined) return undefined;
  const [task, place]: [Task, number] = JSON.parse(asked);
  const { run } = contendersOf(task, readFileSync(0))[place];
  // The clock's own first call loads a module.
  performance.now();
  const start = performance.now();
  run();
  return String(performance.now() - start);
}
