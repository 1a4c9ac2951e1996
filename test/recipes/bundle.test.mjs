import { cpSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeFileTrace } from '@vercel/nft';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { newProject, PLATFORM } from '../packaging/project.mjs';
import { ROOT, runNode } from '../support/child.mjs';
import { writeRecipes } from './support.mjs';

const APP = `import { ondemand } from 'skimjson';
console.log(ondemand.parse('{"a":["bundled"]}').at('/a/0').asString());`;
const WORKS = { stdout: 'bundled\n', stderr: '' };

function newApp() {
  const folders = newProject();
  writeFileSync(join(folders.project, 'app.js'), APP);
  return folders;
}

function bundle(project, options) {
  const entry = { absWorkingDir: project, entryPoints: ['app.js'], outfile: 'out/app.cjs' };
  buildSync({ ...entry, bundle: true, platform: 'node', logLevel: 'error', ...options });
}

const run = (project, script = 'out/app.cjs') => runNode([script], { cwd: project });
const removePackages = (project) => rmSync(join(project, 'node_modules'), { recursive: true });

test('the recipe in the docs gives a folder that runs by itself', () => {
  const { project } = newApp();
  writeRecipes('installing.md', project);
  symlinkSync(join(ROOT, 'node_modules', 'esbuild'), join(project, 'node_modules', 'esbuild'), 'junction');
  expect(run(project, 'bundle.mjs')).toMatchObject({ status: 0, stderr: '' });
  removePackages(project);
  expect(run(project, 'out/app.mjs')).toMatchObject(WORKS);
});

test('a bundle works with skimjson left external', () => {
  const { project } = newApp();
  bundle(project, { external: ['skimjson'] });
  expect(run(project)).toMatchObject(WORKS);
});

test('a bundle finds the binary of a package that is still installed', () => {
  const { project } = newApp();
  bundle(project, { minify: true });
  expect(run(project)).toMatchObject(WORKS);
});

test.runIf(process.getBuiltinModule)('a bundle that is an ES module needs no banner', () => {
  const { project } = newApp();
  bundle(project, { format: 'esm', outfile: 'out/app.mjs' });
  expect(run(project, 'out/app.mjs')).toMatchObject(WORKS);
});

test('a file tracer finds the binary', async () => {
  const { project } = newApp();
  renameSync(join(project, 'app.js'), join(project, 'app.mjs'));
  const { fileList } = await nodeFileTrace([join(project, 'app.mjs')], { base: project });
  for (const file of fileList) cpSync(join(project, file), join(project, 'traced', file));
  removePackages(project);
  expect(run(join(project, 'traced'), 'app.mjs')).toMatchObject(WORKS);
});

test('a bundle that left the binary behind says where to put it, and that works', () => {
  const { project, installed } = newApp();
  bundle(project);
  cpSync(join(installed, 'prebuilds'), join(project, 'saved'), { recursive: true });
  removePackages(project);
  // The application's own addon is not mistaken for ours.
  cpSync(join(project, 'app.js'), join(project, 'build', 'Release', 'other.node'));

  const wanted = join(project, 'out', 'prebuilds');
  const { stderr } = run(project);
  expect(stderr).toContain(`skimjson has no native binary for ${PLATFORM}`);
  expect(stderr).toContain(`copy node_modules/skimjson/prebuilds to ${wanted}`);

  cpSync(join(project, 'saved'), wanted, { recursive: true });
  expect(run(project)).toMatchObject(WORKS);
});
