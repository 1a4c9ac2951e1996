// Starts a measuring process.
import { fork } from 'node:child_process';

/** @param {string} script @param {import('../types.js').Task} task @param {import('../types.js').Variant} variant */
export function startChild(script, task, { node, kernel, handover }) {
  return fork(new URL(script, import.meta.url), [JSON.stringify(task)], {
    execPath: node,
    execArgv: [...process.execArgv, '--expose-gc'],
    env: { ...process.env, SKIMJSON_KERNEL: kernel, SKIMJSON_HANDOVER: handover ? undefined : '0' },
  });
}
