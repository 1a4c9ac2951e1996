// Packs the checkout and installs packages the way users do, in scratch folders that are removed at exit.
import { execSync } from 'node:child_process';
import { mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from './targets.mjs';

export function scratchFolder() {
  // The space catches paths that a script forgot to quote.
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'skimjson check-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Runs `npm pack` and returns the tarball's path. */
export function pack() {
  const folder = scratchFolder();
  execSync(`npm pack --loglevel=error --pack-destination "${folder}"`, { cwd: root, stdio: ['ignore', 'ignore', 2] });
  return join(folder, readdirSync(folder)[0]);
}

/** Installs `source`, a tarball or a git URL, into a new project, and returns the project's folder. */
export function installInNewProject(source, { scripts = false } = {}) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{"private":true}\n');
  const flags = `--ignore-scripts=${!scripts} --prefer-offline --no-audit --no-fund --loglevel=error`;
  execSync(`npm install ${flags} "${source}"`, {
    cwd: project,
    stdio: ['ignore', 'ignore', 2],
  });
  return project;
}
