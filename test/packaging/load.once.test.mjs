import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';
import { newProject, PLATFORM } from './project.mjs';

const SCRIPT = "process.stdout.write(require('skimjson').ondemand.parse('[\"loaded\"]').get(0).asString())";
const load = (cwd, env) => runNode(['--eval', SCRIPT], { cwd, env });

describe('importing', () => {
  test('finds the binary under prebuilds/', () => {
    expect(load(newProject().project)).toMatchObject({ stdout: 'loaded', stderr: '' });
  });

  test('names the platform and the fix when there is no binary', () => {
    const { project, binaries } = newProject();
    rmSync(binaries, { recursive: true });
    const { stderr } = load(project);
    expect(stderr).toContain(`skimjson has no native binary for ${PLATFORM}`);
    expect(stderr).toContain('npm rebuild skimjson');
    expect(stderr).toContain('ERR_SKIMJSON_NO_BINARY');
  });

  test('names the file and the fix when the binary does not load', () => {
    const { project, binaries } = newProject();
    writeFileSync(join(binaries, 'skimjson.node'), 'not a library');
    const { stderr } = load(project);
    expect(stderr).toContain(`skimjson could not load ${join(binaries, 'skimjson.node')} on ${PLATFORM}`);
    expect(stderr).toContain('npm rebuild skimjson');
  });

  test.each([
    ['glibc', 'musl'],
    ['musl', 'glibc'],
  ])('recovers when the system is taken for %s and is %s', (guess, actual) => {
    const { project, binaries } = newProject();
    renameSync(join(binaries, 'skimjson.node'), join(binaries, `skimjson.${actual}.node`));
    writeFileSync(join(binaries, `skimjson.${guess}.node`), 'not a library');
    expect(load(project, { LIBC: guess })).toMatchObject({ stdout: 'loaded', stderr: '' });
  });
});

describe('the install script', () => {
  // Windows spells the variable Path, and would keep both.
  const withoutTools = { PATH: '', Path: '' };
  const install = (cwd, env) => runNode(['scripts/install.mjs'], { cwd, env: { ...withoutTools, ...env } });

  test('needs no tools when a binary loads', () => {
    const { installed } = newProject();
    expect(install(installed, { SKIMJSON_KERNEL: 'unknown' })).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(existsSync(join(installed, 'build'))).toBe(false);
  });

  test('says which tools to install when there is no binary', () => {
    const { installed, binaries } = newProject();
    rmSync(binaries, { recursive: true });
    const { status, stderr } = install(installed);
    expect(status).toBe(1);
    expect(stderr).toContain(`could not be built for ${PLATFORM}: cmake was not found`);
  });

  test('builds on request', () => {
    const { stderr } = install(newProject().installed, { SKIMJSON_BUILD_FROM_SOURCE: '1' });
    expect(stderr).toContain('cmake was not found');
  });
});
