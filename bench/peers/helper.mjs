// A second process that a contender talks to in lines of JSON: another runtime, or a server.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { killIfStuck } from '../harness/start.mjs';

/**
 * The script must exit when its input ends, so that it never outlives the benchmark.
 * @param {string} runtime @param {string} script @param {string[]} args @param {Record<string, string>} [env]
 */
export function startHelper(runtime, script, args, env) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const child = spawn(runtime, [path, ...args], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, ...env },
  });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    send: () => child.stdin.write('\n'),
    async receive() {
      const { value, done } = await replies.next();
      if (done) throw new Error(`${script} ended early`);
      return JSON.parse(value);
    },
    close() {
      child.stdin.end();
      killIfStuck(child);
    },
  };
}
