import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, expect, test, vi } from 'vitest';
import { killIfStuck } from '../../bench/harness/start.mjs';

afterEach(() => vi.useRealTimers());

function watch(script) {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const child = spawn(process.execPath, ['--eval', script]);
  killIfStuck(child);
  return child;
}

test('a measuring process that does not end is killed', async () => {
  const child = watch('setInterval(() => {}, 1000)');
  vi.runAllTimers();
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
});

test('a measuring process that fails in time is not taken for a stuck one', async () => {
  const child = watch('process.exitCode = 3');
  expect(await once(child, 'exit')).toEqual([3, null]);
  vi.runAllTimers();
  expect(child.killed).toBe(false);
});
