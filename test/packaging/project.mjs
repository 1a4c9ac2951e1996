// Lays out an application with skimjson installed, outside the checkout and without the network.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../support/child.mjs';

export const PLATFORM = `${process.platform}-${process.arch}`;
export const BINARY = join(ROOT, 'build', 'Release', 'skimjson.node');

/**
 * Returns the application's folder, the package's, and the one with this platform's binary. They last for one test, unless
 * `atEnd` is another hook.
 */
export function newProject(atEnd = onTestFinished) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'skimjson app-')));
  atEnd(() => rmSync(project, { recursive: true, force: true }));
  const installed = join(project, 'node_modules', 'skimjson');
  const binaries = join(installed, 'prebuilds', PLATFORM);
  mkdirSync(binaries, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{"name":"app"}');
  for (const path of ['package.json', 'dist', 'scripts/build-addon.mjs']) {
    cpSync(join(ROOT, path), join(installed, path), { recursive: true });
  }
  cpSync(BINARY, join(binaries, 'skimjson.node'));
  return { project, installed, binaries };
}
