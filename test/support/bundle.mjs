// Bundles a file of lib/ from its source, for tests of what the package does not export.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { deflatedModule, sourcesNumber } from '../../scripts/wasm-module.mjs';
import { ROOT } from './child.mjs';

/** Returns the file's exports. The bundle finds the core from its own place, which must be one folder down, as dist/ is. */
export async function bundleOf(file, plugins = []) {
  const outfile = join(ROOT, 'build', `${basename(file)}-${process.pid}.cjs`);
  const packed = existsSync(deflatedModule) ? readFileSync(deflatedModule, 'base64') : '';
  await build({
    stdin: { contents: `import './node/install.js'; export * from './${file}.js';`, resolveDir: join(ROOT, 'lib') },
    bundle: true,
    define: { SKIMJSON_SOURCES: String(sourcesNumber), SKIMJSON_PACKED_MODULE: JSON.stringify(packed) },
    platform: 'node',
    packages: 'external',
    plugins,
    outfile,
  });
  try {
    return createRequire(import.meta.url)(outfile);
  } finally {
    rmSync(outfile);
  }
}
