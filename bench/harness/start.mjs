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

/** @param {string} node The path of a Node binary. */
export const versionOf = (node) => execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1);
