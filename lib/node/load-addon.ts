// Finds and opens the native addon, or says exactly how to get one.
import { basename, dirname, join, toNamespacedPath } from 'node:path';

// Prefers build/Release to prebuilds/, unless PREBUILDS_ONLY is set.
const finder: { resolve(root: string): string } = require('node-gyp-build');

/** The folder of this file or of the bundle that it was copied into. An ES module bundle has no `__dirname`. */
const here = typeof __dirname === 'string' ? __dirname : dirname(process.argv[1] ?? '.');

/** The installed package's folder, as seen from here. It differs from the parent folder only in a bundle. */
function installedRoot(): string | undefined {
  const { createRequire }: typeof import('node:module') = require('node:module');
  try {
    return dirname(createRequire(join(here, 'index.js')).resolve('skimjson/package.json'));
  } catch {
    return undefined;
  }
}

function findBinary(root: string | undefined): string | undefined {
  if (root === undefined) return undefined;
  try {
    const file = finder.resolve(root);
    // Around a bundle the folders are the application's, and may hold some other addon.
    return basename(file).startsWith('skimjson.') ? file : undefined;
  } catch {
    return undefined;
  }
}

function open(file: string): unknown {
  const addon = { exports: {} };
  process.dlopen(addon, toNamespacedPath(file));
  return addon.exports;
}

function platformName(): string {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform !== 'linux') return name;
  const report = process.report?.getReport() as { header?: { glibcVersionRuntime?: string } } | undefined;
  const glibc = report?.header?.glibcVersionRuntime;
  return `${name} (${glibc ? `glibc ${glibc}` : 'musl'})`;
}

function loadError(problem: string, cause?: unknown): Error {
  const bundled = installedRoot() !== dirname(here);
  const fix = bundled
    ? [
        'skimjson was bundled, and the bundle needs its native binary. Do one of these:',
        '  - keep the package out of the bundle (esbuild: --external:skimjson) and ship node_modules/skimjson;',
        `  - copy node_modules/skimjson/prebuilds to ${join(here, 'prebuilds')}.`,
      ]
    : [
        'If node_modules was installed on another machine or pruned, install it again here.',
        'Otherwise build from source, which needs CMake and GCC or Clang:',
        '  npm install-scripts approve skimjson   (only on npm 12 and later)',
        '  npm rebuild skimjson --ignore-scripts=false',
      ];
  const error = new Error([`skimjson ${problem}`, ...fix].join('\n'), cause === undefined ? {} : { cause });
  return Object.assign(error, { code: 'ERR_SKIMJSON_NO_BINARY' });
}

/** Returns the addon's exports, or throws an error that names the platform and the fix. */
export function loadAddon(): unknown {
  const file = findBinary(dirname(here)) ?? findBinary(here) ?? findBinary(installedRoot());
  if (file === undefined) throw loadError(`has no native binary for ${platformName()}.`);
  try {
    return open(file);
  } catch (cause) {
    // node-gyp-build takes Alpine for musl and every other Linux for glibc, which is only usually right.
    const otherLibc = file.replace(/(glibc|musl)(?=\.node$)/, (libc) => (libc === 'musl' ? 'glibc' : 'musl'));
    try {
      if (otherLibc !== file) return open(otherLibc);
    } catch {
      // The first failure is the one that explains the problem.
    }
    throw loadError(`could not load ${file} on ${platformName()}: ${(cause as Error).message}`, cause);
  }
}
