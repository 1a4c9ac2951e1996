// Builds dist/: one CommonJS bundle, its declarations, and an ES module that re-exports it,
// so that `import` and `require` share one set of classes.
import { execSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import './generate-layout.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const common = { bundle: true, platform: 'node', target: 'node20', packages: 'external' };

async function buildEntry(name) {
  const entryPoints = [`lib/${name}.ts`];
  await build({ ...common, entryPoints, format: 'cjs', outfile: `dist/${name}.js` });
  const { metafile } = await build({ ...common, entryPoints, format: 'esm', write: false, metafile: true });
  const names = Object.values(metafile.outputs)[0].exports.join(', ');
  writeFileSync(`dist/${name}.mjs`, `import library from './${name}.js';\nexport const { ${names} } = library;\n`);
  writeFileSync(`dist/${name}.d.mts`, `export * from './${name}.js';\n`);
}

await buildEntry('index');
execSync('npx tsc --emitDeclarationOnly', { stdio: 'inherit' });
