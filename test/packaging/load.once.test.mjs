import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kernels } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { pageAt } from '../docs/pages.mjs';
import { ROOT, runNode } from '../support/child.mjs';
import { newProject, PLATFORM } from './project.mjs';

const SCRIPT = "process.stdout.write(require('skimjson').ondemand.parse('[\"loaded\"]').get(0).asString())";
const load = (cwd, env) => runNode(['--eval', SCRIPT], { cwd, env });

describe('importing', () => {
  test('finds the binary under prebuilds/', () => {
    expect(load(newProject().project)).toMatchObject({ stdout: 'loaded', stderr: '' });
  });

  test('throws, and names the platform and the fix, when there is no binary and no WebAssembly', () => {
    const { project, installed, binaries } = newProject();
    rmSync(binaries, { recursive: true });
    const { status, stderr } = runNode(['--jitless', '--eval', SCRIPT], { cwd: project });
    expect(status).toBe(1);
    expect(stderr).toContain(`skimjson has no native binary for ${PLATFORM}`);
    expect(stderr).toContain(`node "${join(installed, 'scripts', 'build-addon.mjs')}"`);
    expect(stderr).toContain('WebAssembly could not take its place');
    expect(stderr).toContain("code: 'ERR_SKIMJSON_NO_BINARY'");
  });

  test('reads nothing outside the application under the permission model', () => {
    const { project } = newProject();
    const model = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const flags = [model, `--allow-fs-read=${project}`, '--allow-addons', '--no-warnings'];
    const script = "process.stdout.write(require('skimjson').kernels.active)";
    expect(runNode([...flags, '--eval', script], { cwd: project })).toMatchObject({
      stdout: kernels.active,
      stderr: '',
    });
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

test('the script that builds the addon says which tools to install', () => {
  // Windows spells the variable Path, and would keep both.
  const env = { PATH: '', Path: '' };
  const { status, stderr } = runNode(['scripts/build-addon.mjs'], { cwd: newProject().installed, env });
  expect(status).toBe(1);
  expect(stderr).toContain(`could not be built for ${PLATFORM}: cmake was not found`);
});

describe('the package', () => {
  const { scripts, files } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

  test('has no script that an installer would warn of', () => {
    expect(Object.keys(scripts).filter((name) => /^((pre|post)?install|prepare)$/.test(name))).toEqual([]);
    expect(existsSync(join(ROOT, 'binding.gyp'))).toBe(false);
  });

  test('has every page that its README links to', () => {
    const links = Array.from(pageAt('README.md').prose.matchAll(/\]\((?!\w+:)([^)#]+)/g), ([, path]) => path);
    expect(links).toContain('docs/installing.md');
    const isPacked = (path) => path === 'LICENSE' || files.some((entry) => `${path}/`.startsWith(`${entry}/`));
    expect(links.filter((path) => !isPacked(path))).toEqual([]);
  });
});
