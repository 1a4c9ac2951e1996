// Runs publint and "Are the types wrong?" on a tarball: the one named, or a new one.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from './tarball.mjs';
import { tool } from './tools.mjs';

function run(folder, ...args) {
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const script = join(folder, typeof bin === 'string' ? bin : Object.values(bin)[0]);
  if (spawnSync(process.execPath, [script, ...args], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

const tarball = process.argv[2] ?? pack();
run(tool('publint', '0.3.25'), 'run', tarball, '--strict');
const checkTypes = (...args) =>
  run(tool('@arethetypeswrong/cli', '0.18.5'), tarball, '--format', 'ascii', '--no-emoji', ...args);
checkTypes('--exclude-entrypoints', 'web', 'skimjson.wasm');
checkTypes('--profile', 'esm-only', '--entrypoints', 'web');
