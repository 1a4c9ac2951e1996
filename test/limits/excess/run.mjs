import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

const CHILD = fileURLToPath(new URL('child.mjs', import.meta.url));
const ALLOWED = ['value', 'CAPACITY', 'DEPTH', 'NUMBER_TOO_LONG', 'OUT_OF_MEMORY'];

/**
 * Puts an excess to every call, in a heap of `mebibytes` of which its plain value would take about `share`. Each call must
 * give the right value or a `JsonLimitError`. Returns the outcomes by the names of the calls.
 */
export async function assertSurvives({ name, heapBytes }, mebibytes, share) {
  const count = Math.round((mebibytes * 2 ** 20 * share) / heapBytes);
  const args = [`--max-old-space-size=${mebibytes}`, CHILD, name, count];
  const env = { ...process.env, SKIMJSON_HANDOVER: '1' };
  const { error, stdout } = await new Promise((resolve) => {
    execFile(process.execPath, args, { env }, (failure, output) => resolve({ error: failure, stdout: output }));
  });
  const outcomes = stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t'));
  expect(
    outcomes.filter(([, outcome]) => !ALLOWED.includes(outcome)),
    error?.message,
  ).toEqual([]);
  expect(error).toBe(null);
  return Object.fromEntries(outcomes);
}
