// Runs the `skimjson` command as users run it.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ROOT } from '../support/child.mjs';

export const { bin, version } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
export const COMMAND = join(ROOT, bin.skimjson);
export const top = fs.mkdtempSync(join(tmpdir(), 'skimjson-command-'));
afterAll(() => fs.rmSync(top, { recursive: true }));

export function folderWith(files) {
  const folder = fs.mkdtempSync(join(top, 'case-'));
  for (const [name, contents] of Object.entries(files)) fs.writeFileSync(join(folder, name), contents);
  return folder;
}

/** Runs the command in a folder, or in a new one with these files. The file `-` is standard input. */
export function run(args, files = {}) {
  const cwd = typeof files === 'string' ? files : folderWith(files);
  const options = { cwd, input: files['-'] ?? '', encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
  return { status, stdout, stderr };
}

export const printed = (stdout) => ({ status: 0, stdout, stderr: '' });
