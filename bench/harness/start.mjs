// Starts a measuring process.
import { execFileSync, fork } from 'node:child_process';

/** @param {string} script @param {import('../types.js').Task} task @param {import('../types.js').Variant} variant */
export function startChild(script, task, { node, kernel, handover }) {
  return fork(new URL(script, import.meta.url), [JSON.stringify(task)], {
    execPath: node,
    execArgv: [...process.execArgv, '--expose-gc'],
    env: { ...process.env, SKIMJSON_KERNEL: kernel, SKIMJSON_HANDOVER: handover ? undefined : '0' },
  });
}

/** Long enough for a process to write a profile as it exits. */
const EXIT_MS = 10_000;

/**
 * Kills a process that has done its work, unless it ends soon. Node 26.10 can hang in `process.exit`, where the main
 * thread waits for a compiler's thread, which waits for the main thread to collect garbage.
 * @param {import('node:child_process').ChildProcess} child
 */
export function killIfStuck(child) {
  setTimeout(() => child.kill('SIGKILL'), EXIT_MS).unref();
}

/** @param {string} node The path of a Node binary. */
export const versionOf = (node) => execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1);
