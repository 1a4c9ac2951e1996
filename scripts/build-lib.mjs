// Builds dist/: for each entry a CommonJS bundle, its declarations, and an ES module that re-exports it,
// so that `import` and `require` share one set of classes.
import { execSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import './generate-layout.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const common = { bundle: true, platform: 'node', target: 'node20', packages: 'external' };

async function buildEntry(name, external = []) {
  const options = { ...common, entryPoints: [`lib/${name}.ts`], external };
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

await buildEntry('index');
await buildEntry('simdjson', ['./index.js']);
execSync('npx tsc --emitDeclarationOnly', { stdio: 'inherit' });
