// Builds dist/. Each entry for Node gets a CommonJS bundle, its declarations, and an ES module that re-exports it, so
// that `import` and `require` share one set of classes. The web entry is one ES module.
import { execSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import './generate-layout.mjs';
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

/** When a user bundles us into an ES module, `require` throws there. Node 20.16 and later have another way. */
const builtinsWithoutRequire = {
  name: 'builtins without require',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, namespace }) =>
      namespace === 'builtin' ? { path, external: true } : { path, namespace: 'builtin' },
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `try { module.exports = require('${path}'); } catch (error) {
        if (!(module.exports = process.getBuiltinModule?.('${path}'))) throw error;
      }`,
    }));
  },
};

/** The packed module is a file of its own, which is read only where the addon is not used. */
const packedModuleApart = {
  name: 'packed module apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/wasm\/packed\.js$/ }, () => ({ path: './packed.js', external: true }));
  },
};

/** File tracers read the code without running it, and copy what a path of this plain form names. */
const FOR_TRACERS = `
// This is never called. It shows file tracers, such as that of Next.js, which files the package opens.
function filesToTrace(folder, name) {
  const path = require('node:path');
  return [path.join(__dirname, '..', 'package.json'), path.join(__dirname, '..', 'prebuilds', folder, name + '.node')];
}`;

const namespaces = readFileSync('lib/index.ts', 'utf8').match(/(?<=^export \* as )\w+/gm);

/** The getters cost the benchmark `small-field` about 4%. */
const PLAIN_EXPORTS = `
// The bundler exports through getters, which V8 finds in a hash table and calls at every use. These are read-only values.
function withoutGetters(exported) {
  const plain = {};
  for (const [name, member] of Object.entries(exported)) {
    const value = ${JSON.stringify(namespaces)}.includes(name) ? withoutGetters(member) : member;
    Object.defineProperty(plain, name, { value, enumerable: true, configurable: true });
  }
  return plain;
}
module.exports = Object.defineProperty(withoutGetters(module.exports), '__esModule', { value: true });
`;

const forNode = { bundle: true, platform: 'node', target: 'node20', packages: 'external', define };

// Node reads and compiles the main bundle at every start, and that is quicker without whitespace and comments. Names
// stay, for stack traces, and lines stay short, because Node prints the line of an uncaught error.
const compact = { minifyWhitespace: true, lineLimit: 120 };

async function buildEntry(name, settings) {
  const plugins = [builtinsWithoutRequire, packedModuleApart];
  const options = { ...forNode, ...settings, entryPoints: [`lib/${name}.ts`], plugins };
  await build({ ...options, format: 'cjs', outfile: `dist/${name}.js` });
  // Node searches a CommonJS file that is imported for its exports, which takes longer than running it.
  writeFileSync(`dist/${name}.cjs`, `const library = require('./${name}.js');\nmodule.exports = library;\n`);
  const { metafile } = await build({ ...options, format: 'esm', write: false, metafile: true });
  const { exports } = Object.values(metafile.outputs)[0];
  const names = exports.filter((exported) => exported !== 'default').join(', ');
  const head = (extension) => `import library from './${name}.${extension}';\n`;
  const tail = exports.includes('default') ? 'export default library;\n' : '';
  writeFileSync(`dist/${name}.mjs`, `${head('cjs')}export const { ${names} } = library;\n${tail}`);
  writeFileSync(`dist/${name}.d.mts`, `${tail && head('js')}export * from './${name}.js';\n${tail}`);
}

await buildEntry('index', compact);
appendFileSync('dist/index.js', PLAIN_EXPORTS + FOR_TRACERS);
await buildEntry('simdjson', { external: ['./index.js'] });
await build({ ...forNode, entryPoints: ['lib/wasm/packed.ts'], format: 'cjs', outfile: 'dist/packed.js' });

// The command has its own copy of the library, since it also reads files through parts that the entry does not export.
await build({
  ...forNode,
  entryPoints: ['lib/cli/main.ts'],
  format: 'cjs',
  outfile: 'dist/cli.js',
  plugins: [packedModuleApart],
  banner: { js: '#!/usr/bin/env node' },
  define: { ...define, SKIMJSON_VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version) },
});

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
const portable = readdirSync('dist').filter((name) => name === 'web.d.ts' || !(name.includes('.') || name === 'node'));
for (const name of portable) cpSync(`dist/${name}`, `dist/web/${name}`, { recursive: true });
for (const name of ['web.d.ts', 'browser']) rmSync(`dist/${name}`, { recursive: true });
const hostTypes = readFileSync('dist/web/engine/host.d.ts', 'utf8');
const plainBytes = hostTypes.replace(/^export type Bytes = .*?Uint8Array;$/ms, 'export type Bytes = Uint8Array;');
writeFileSync('dist/web/engine/host.d.ts', plainBytes);
