// Builds dist/. Each entry for Node gets a CommonJS file, its declarations, and an ES module that re-exports it, so
// that `import` and `require` share one set of classes. The web entry is one ES module.
import { execSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildParts } from './build-parts.mjs';
import './generate-layout.mjs';
import { LOADED_WHEN_NAMED } from './parts.mjs';
import { pruneDeclarations } from './prune-declarations.mjs';
import { deflatedModule, hasCurrentModule, sourcesNumber, wasmModule } from './wasm-module.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

// A module from other sources would give wrong answers, so it is left out as a missing one is.
const wasm = hasCurrentModule() ? readFileSync(wasmModule.file) : undefined;
const define = {
  SKIMJSON_SOURCES: String(sourcesNumber),
  SKIMJSON_PACKED_MODULE: JSON.stringify(wasm ? readFileSync(deflatedModule, 'base64') : ''),
};
const SKIMJSON_VERSION = JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version);

/** File tracers read the code without running it, and copy what a path of this plain form names. */
const FOR_TRACERS = `
// This is never called. It shows file tracers, such as that of Next.js, which files the package opens.
function filesToTrace(folder, name) {
  const path = require('node:path');
  return [path.join(__dirname, '..', 'package.json'), path.join(__dirname, '..', 'prebuilds', folder, name + '.node')];
}`;

const { names, command } = await buildParts({ ...define, SKIMJSON_VERSION }, FOR_TRACERS);

writeFileSync(
  'dist/index.js',
  `const link = require('./main.js');
const library = link.expose({}, link('main'), ${JSON.stringify(LOADED_WHEN_NAMED)});
module.exports = Object.defineProperty(library, '__esModule', { value: true });\n`,
);
// An ES module reads every export at once, so it must get them without those getters.
writeFileSync('dist/index.cjs', "const library = require('./main.js')('main');\nmodule.exports = library;\n");
writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${command}`, { mode: 0o755 });

const mainEntryApart = {
  name: 'main entry apart',
  setup: (bundler) => bundler.onResolve({ filter: /\/index\.js$/ }, () => ({ path: './index.js', external: true })),
};
const forNode = { bundle: true, platform: 'node', target: 'node20', format: 'cjs', plugins: [mainEntryApart] };
await build({ ...forNode, entryPoints: ['lib/simdjson.ts'], outfile: 'dist/simdjson.js' });
await build({ ...forNode, entryPoints: ['lib/cli/sample.ts'], outfile: 'dist/sample.js' });

/** Writes the ES module of an entry, which passes on what a CommonJS file exports. */
function writeModule(entry, file, exported, hasDefault) {
  const head = `import library from './${file}';\n`;
  const tail = hasDefault ? 'export default library;\n' : '';
  writeFileSync(`dist/${entry}.mjs`, `${head}export const { ${exported.join(', ')} } = library;\n${tail}`);
  writeFileSync(`dist/${entry}.d.mts`, `${tail && head}export * from './${entry}.js';\n${tail}`);
}

writeModule('index', 'index.cjs', names, false);
writeModule(
  'simdjson',
  'simdjson.js',
  readFileSync('lib/simdjson.ts', 'utf8').match(/(?<=^export function )\w+/gm),
  true,
);

const forWeb = { bundle: true, platform: 'neutral', target: 'es2022', format: 'esm', define };
const [{ text: web }] = (await build({ ...forWeb, entryPoints: ['lib/web.ts'], write: false })).outputFiles;
// esbuild fills each namespace by a call, which a user's bundler would have to keep even if the namespace is not used.
const NAMESPACE = /^var (\w+) = \{\};\n__export\(\1, /gm;
const makeNamespace = 'function __namespace(members) { const all = {}; __export(all, members); return all; }\n';
writeFileSync('dist/web.mjs', makeNamespace + web.replace(NAMESPACE, 'var $1 = /* @__PURE__ */ __namespace('));
writeFileSync('dist/web.d.mts', "export * from './web/web.js';\n");
if (wasm) writeFileSync('dist/skimjson.wasm', wasm);

execSync('npx tsc --emitDeclarationOnly', { stdio: 'inherit' });
pruneDeclarations(['dist/index.d.ts', 'dist/simdjson.d.ts', 'dist/web.d.ts'], 'dist');
// Since version 6, TypeScript loads Node's types only where they are asked for.
writeFileSync('dist/index.d.ts', `/// <reference types="node" />\n${readFileSync('dist/index.d.ts', 'utf8')}`);

// The web entry has declarations of its own, so that its bytes are not called `Buffer` where Node's types are present.
const portable = readdirSync('dist').filter(
  (name) => name === 'web.d.ts' || !(name.includes('.') || ['node', 'parts'].includes(name)),
);
for (const name of portable) cpSync(`dist/${name}`, `dist/web/${name}`, { recursive: true });
for (const name of ['web.d.ts', 'browser']) rmSync(`dist/${name}`, { recursive: true });
const hostTypes = readFileSync('dist/web/engine/host.d.ts', 'utf8');
const plainBytes = hostTypes.replace(/^export type Bytes = .*?Uint8Array;$/ms, 'export type Bytes = Uint8Array;');
writeFileSync('dist/web/engine/host.d.ts', plainBytes);
