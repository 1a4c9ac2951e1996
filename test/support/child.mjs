import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The package's folder. Scripts that run here can import 'skimjson'. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs Node with `args`, and returns `{ status, signal, stdout, stderr }`. The child inherits the kernel under test. */
export function runNode(args, { env = {}, timeout = 100_000, cwd = ROOT } = {}) {
  return spawnSync(process.execPath, args, { cwd, timeout, env: { ...process.env, ...env }, encoding: 'utf8' });
}

/** Runs `source` as an ES module in a new process, with Node's `flags`. */
export function runScript(source, { flags = [], ...options } = {}) {
  return runNode([...flags, '--input-type=module', '--eval', source], options);
}

/**
 * Calls `action(skimjson, ...args)` in a new process and returns its (awaited) result. The function travels as
 * text, so it can use nothing from its surroundings; `args` and the result travel as JSON. It loads other
 * modules with `require`, since the test runner rewrites `import()`.
 */
export function inChild(action, { args = [], flags = [], ...options } = {}) {
  const source = `Promise.resolve((${action})(require('skimjson'), ...${JSON.stringify(args)}))
    .then((result) => console.log(JSON.stringify(result ?? null)));`;
  const { status, signal, stdout, stderr } = runNode([...flags, '--eval', source], options);
  if (status !== 0) throw new Error(`The child process ended with ${signal ?? `status ${status}`}:\n${stderr}`);
  return JSON.parse(stdout);
}
