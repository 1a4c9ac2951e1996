// Times the contenders of a job: on an input that is met once, and on one that is repeated.
import { join } from 'node:path';
import type { Task } from './jobs.js';

/** The contenders take turns for about this long, so that all meet the same machine. */
const TIMING_MS = 2000;
/** A sample repeats its job for at least this long, since the clock is too coarse for one small parse. */
const SAMPLE_MS = 2;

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
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const flags = process.execArgv.filter((flag) => !flag.startsWith('--inspect'));
  const sampler = (place: number) => (): number => {
    const script = [join(__dirname, 'sample.js'), JSON.stringify(task), String(place)];
    const { stdout } = spawnSync(process.execPath, [...flags, ...script], { input: bytes });
    // A preloaded module may print too.
    const found = /^ms=(.+)$/m.exec(String(stdout));
    if (found === null) throw new Error('The sample failed');
    return Number(found[1]);
  };
  try {
    return race(Array.from({ length: count }, (_, place) => sampler(place)));
  } catch {
    return undefined;
  }
}
