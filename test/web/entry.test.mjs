// `skimjson/web` as a module: its exports, its size, and `init`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import * as main from 'skimjson';
import * as web from 'skimjson/web';
import { expect, test } from 'vitest';
import { pageAt } from '../docs/pages.mjs';
import { ROOT, runScript } from '../support/child.mjs';
import { runChecks } from './app/checks.mjs';
import { EXPECTED, serve } from './served.mjs';

/** The exports, and the members of those that are namespaces. */
function namesOf(entry) {
  return Object.entries(entry).flatMap(([name, value]) => [
    name,
    ...(typeof value === 'object' ? Object.keys(value).map((member) => `${name}.${member}`) : []),
  ]);
}

const missingFrom = (entry, other) => namesOf(other).filter((name) => !namesOf(entry).includes(name));

test('it has every export of the main entry but those that the manual lists, and init', () => {
  const [, list] = /^Only the main entry has (.*?)\.\s/ms.exec(pageAt('docs/web.md').prose);
  const documented = Array.from(list.matchAll(/`([\w.]+)`/g), ([, name]) => name);
  expect(missingFrom(web, main).sort()).toEqual(documented.sort());
  expect(documented.filter((name) => !name.endsWith('parseFile'))).toEqual(['ndjson.transform']);
  expect(missingFrom(main, web)).toEqual(['init']);
});

test('it imports nothing, and names no global of Node', () => {
  const options = { entryPoints: [join(ROOT, 'dist', 'web.mjs')], bundle: true, format: 'esm', minify: true };
  const define = Object.fromEntries(['Buffer', 'process', 'setImmediate'].map((name) => [name, 'NODE_GLOBAL']));
  const { outputFiles, metafile } = buildSync({ ...options, define, write: false, metafile: true });
  expect(Object.values(metafile.inputs).map(({ imports }) => imports.length)).toEqual([0]);
  expect(outputFiles[0].text.includes('NODE_GLOBAL')).toBe(false);
});

test('a page that uses plain values, documents and schemas gets under 150 KB gzipped', () => {
  const stdin = { contents: "export { init, ondemand, parse, t } from './dist/web.mjs';", resolveDir: ROOT };
  const { outputFiles } = buildSync({ stdin, bundle: true, format: 'esm', minify: true, write: false });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(150_000);
});

test('a bundle leaves out the namespaces that it does not use', () => {
  const bundleOf = (name) => {
    const stdin = { contents: `export { init, ${name} } from './dist/web.mjs';`, resolveDir: ROOT };
    return buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles[0].text;
  };
  expect(['ndjson', 'parse'].map((name) => bundleOf(name).includes('function parseStream'))).toEqual([true, false]);
});

test('it passes the checks of a page in Node', async () => {
  expect(await runChecks(await serve())).toEqual(EXPECTED);
});

test('init takes a compiled module, and then compiles nothing', () => {
  const { stdout, stderr } = runScript(`
    import { readFileSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { dom, init } from 'skimjson/web';
    const module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('skimjson/skimjson.wasm')));
    WebAssembly.compile = undefined;
    await init(module);
    await init();
    console.log(dom.parse('["ready"]').get(0).asString());`);
  expect({ stdout, stderr }).toEqual({ stdout: 'ready\n', stderr: '' });
});

test('init refuses anything else, and may be called again', () => {
  const { stdout } = runScript(`
    import { init, isValid } from 'skimjson/web';
    const empty = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]);
    for (const wrong of [empty, new WebAssembly.Module(empty)]) await init(wrong).catch((error) => console.log(String(error)));
    await init();
    console.log(isValid('1'));`);
  expect(stdout.split('\n')).toEqual([
    'TypeError: Expected the module to be a compiled WebAssembly.Module, but received [object Uint8Array]',
    'TypeError: Expected the skimjson.wasm of this version of skimjson, but received another module',
    'true',
    '',
  ]);
});

test('the module needs no WASI', () => {
  const module = new WebAssembly.Module(readFileSync(join(ROOT, 'dist', 'skimjson.wasm')));
  expect(new Set(WebAssembly.Module.imports(module).map((entry) => entry.module))).toEqual(new Set(['host']));
});
