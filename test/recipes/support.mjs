// Runs the code that the docs show, so that a recipe cannot drift from its test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll } from 'vitest';
import { ROOT } from '../support/child.mjs';

/** Writes each code block of a page that begins with `// <name>.mjs` to that file in `folder`. */
export function writeRecipes(page, folder) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  for (const [, source, name] of text.matchAll(/^```js\r?\n(\/\/ (\S+\.mjs)\r?\n.*?)^```/gms)) {
    writeFileSync(join(folder, name), source);
  }
}

/** A folder with the server recipes, inside the checkout so that they find skimjson and the frameworks. */
export function serverRecipes() {
  const folder = mkdtempSync(join(ROOT, 'build-recipes-'));
  writeRecipes('servers.md', folder);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Keeps a recipe's server running for the enclosing suite. Its `url` is set once the tests begin. */
export function useServer(script) {
  const server = {};
  beforeAll(async () => {
    const child = spawn(process.execPath, [script], {
      env: { ...process.env, PORT: '0' },
      stdio: ['ignore', 'pipe', 2],
    });
    const exited = once(child, 'exit');
    const failed = exited.then(([status]) => Promise.reject(new Error(`${script} ended with status ${status}`)));
    [server.url] = await Promise.race([once(createInterface(child.stdout), 'line'), failed]);
    return async () => {
      child.kill();
      await exited;
    };
  });
  return server;
}
