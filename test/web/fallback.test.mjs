// The main entry where the addon cannot be loaded.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import webpack from 'webpack';
import { newProject, PLATFORM } from '../packaging/project.mjs';
import { runNode } from '../support/child.mjs';

const APP = `import { kernels, minify, ndjson, parseAsync } from 'skimjson';
ndjson.parseFile('records.ndjson', { threads: 2 }).forEach(async (record) => {
  const large = await parseAsync(Buffer.from(JSON.stringify(Array(200000).fill(1))));
  console.log(kernels.active, record.a, minify(Buffer.from('[ ' + large.pop() + ' ]')).toString());
});`;

function newApp() {
  const folders = newProject();
  writeFileSync(join(folders.project, 'app.mjs'), APP);
  writeFileSync(join(folders.project, 'records.ndjson'), '{"a":"é"}\n');
  return folders;
}

/** Runs the application, which must work on WebAssembly with one warning. Returns the warning. */
function warningOf(project, args = ['app.mjs']) {
  const { status, stdout, stderr } = runNode(args, { cwd: project });
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: 'wasm é [1]\n' });
  expect(stderr.match(/\[ERR_SKIMJSON_NO_BINARY\] Warning: skimjson /g)).toHaveLength(1);
  return stderr;
}

describe('one warning gives the cause and the cure', () => {
  test('when there is no binary', () => {
    const { project, installed, binaries } = newApp();
    rmSync(binaries, { recursive: true });
    const warning = warningOf(project);
    expect(warning).toContain(`has no native binary for ${PLATFORM}`);
    expect(warning).toContain(`node "${join(installed, 'scripts', 'build-addon.mjs')}"`);
  });

  test('when the binary does not load', () => {
    const { project, binaries } = newApp();
    writeFileSync(join(binaries, 'skimjson.node'), 'not a library');
    const warning = warningOf(project);
    expect(warning).toContain(`could not load ${join(binaries, 'skimjson.node')} on ${PLATFORM}`);
    expect(warning).toContain('build-addon.mjs');
  });

  test('under --no-addons', () => {
    expect(warningOf(newApp().project, ['--no-addons', 'app.mjs'])).toContain('Run Node without --no-addons.');
  });

  test('under the permission model', () => {
    const { project } = newApp();
    const model = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    expect(warningOf(project, [model, `--allow-fs-read=${project}`, 'app.mjs'])).toContain('with --allow-addons.');
  });
});

test('SKIMJSON_KERNEL=wasm gives no warning', () => {
  const outcome = runNode(['app.mjs'], { cwd: newApp().project, env: { SKIMJSON_KERNEL: 'wasm' } });
  expect(outcome).toMatchObject({ status: 0, stdout: 'wasm é [1]\n', stderr: '' });
});

describe('a plain bundle runs without node_modules', () => {
  const esbuild = (project, format, outfile) =>
    buildSync({ absWorkingDir: project, entryPoints: ['app.mjs'], bundle: true, platform: 'node', format, outfile });

  function expectFallback(project, file) {
    rmSync(join(project, 'node_modules'), { recursive: true });
    expect(warningOf(project, [file])).toContain('was bundled without its native binary');
  }

  test('from esbuild', () => {
    const { project } = newApp();
    expect(esbuild(project, 'cjs', 'out/app.cjs').warnings).toEqual([]);
    expectFallback(project, 'out/app.cjs');
  });

  test.runIf(process.getBuiltinModule)('from esbuild, as an ES module', () => {
    const { project } = newApp();
    expect(esbuild(project, 'esm', 'out/app.mjs').warnings).toEqual([]);
    expectFallback(project, 'out/app.mjs');
  });

  test('from webpack', async () => {
    const { project } = newApp();
    const stats = await promisify(webpack)({
      context: project,
      entry: './app.mjs',
      target: 'node',
      mode: 'production',
      output: { path: join(project, 'dist') },
    });
    expect(stats.toJson()).toMatchObject({ errors: [], warnings: [] });
    expectFallback(project, 'dist/main.js');
  });
});
