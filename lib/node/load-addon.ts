// Finds and opens the native addon, or says exactly how to get one.
import { existsSync } from 'node:fs';
import { dirname, join, toNamespacedPath } from 'node:path';
import type { Core } from '../engine/core.js';

/** The code of the warning, and of the error where WebAssembly cannot stand in. */
export const NO_BINARY = 'ERR_SKIMJSON_NO_BINARY';

const PLATFORM = `${process.platform}-${process.arch}`;

/** The folder of this file or of the bundle that it was copied into. An ES module bundle has no `__dirname`. */
const here = typeof __dirname === 'string' ? __dirname : dirname(process.argv[1] ?? '.');

/** Under Node's and Deno's permissions, a look at a path that is not allowed throws. */
function exists(path: string): boolean {
  try {
    return existsSync(path);
  } catch {
    return false;
  }
}

/** The folder of the package that this file, or else the program, would import. It is not our own only in a bundle. */
function installedRoot(): string | undefined {
  // Some bundlers make up a `__dirname`.
  for (const importer of [join(here, 'index.js'), process.argv[1]]) {
    try {
      const { createRequire }: typeof import('node:module') = require('node:module');
      return dirname(createRequire(importer).resolve('skimjson/package.json'));
    } catch {
      // It is not installed there.
    }
  }
  return undefined;
}

/** What follows `skimjson` in the names of this platform's binaries, the likeliest first. */
function tags(): string[] {
  if (process.platform !== 'linux') return ['', '.local'];
  // Taking Alpine for musl and every other Linux for glibc is only usually right, so the other one is tried too.
  const isMusl = process.env.LIBC ? process.env.LIBC === 'musl' : exists('/etc/alpine-release');
  return [isMusl ? '.musl' : '.glibc', '.local', '', isMusl ? '.glibc' : '.musl'];
}

function* binariesIn(root: string | undefined): Generator<string> {
  if (root === undefined) return;
  if (!process.env.PREBUILDS_ONLY) yield join(root, 'build', 'Release', 'skimjson.node');
  for (const tag of tags()) yield join(root, 'prebuilds', PLATFORM, `skimjson${tag}.node`);
}

/** Where a binary may be, in order: in this package, beside a bundle, and in the package that a bundle was made from. */
function* places(): Generator<string> {
  if (process.env.SKIMJSON_PREBUILD) return yield* binariesIn(process.env.SKIMJSON_PREBUILD);
  yield* binariesIn(dirname(here));
  yield* binariesIn(here);
  yield* binariesIn(installedRoot());
}

function platformName(): string {
  if (process.platform !== 'linux') return PLATFORM;
  try {
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return `${PLATFORM} (${header.glibcVersionRuntime ? `glibc ${header.glibcVersionRuntime}` : 'musl'})`;
  } catch {
    return PLATFORM;
  }
}

/** The cure for an error that only says that addons are not allowed. */
function flagFor({ code, name }: NodeJS.ErrnoException): string | undefined {
  if (process.versions.deno !== undefined && /NotCapable|PermissionDenied/.test(name))
    return 'Run Deno with --allow-ffi.';
  if (code !== 'ERR_DLOPEN_DISABLED') return undefined;
  return 'permission' in process && process.permission
    ? 'Run Node with --allow-addons.'
    : 'Run Node without --no-addons.';
}

function howToGetBinary(): string {
  const lines =
    installedRoot() !== dirname(here)
      ? [
          'skimjson was bundled without its native binary. Do one of these:',
          '  - keep the package out of the bundle (esbuild: --external:skimjson) and ship node_modules/skimjson;',
          `  - copy node_modules/skimjson/prebuilds to ${join(here, 'prebuilds')}.`,
        ]
      : [
          'If node_modules was installed on another machine or pruned, install it again here.',
          'Otherwise build the addon from source, which needs CMake and GCC or Clang:',
          `  node "${join(dirname(here), 'scripts', 'build-addon.mjs')}"`,
        ];
  if (process.versions.deno !== undefined) lines.push('Deno also needs --allow-read and --allow-ffi.');
  return lines.join('\n');
}

function loadError(message: string, cause?: unknown): Error {
  return Object.assign(new Error(`skimjson ${message}`, cause === undefined ? {} : { cause }), { code: NO_BINARY });
}

/** Returns the addon, or an error that names the cause and the cure. */
export function loadAddon(): Core | Error {
  let failure: [file: string, error: Error] | undefined;
  for (const file of places()) {
    if (!exists(file)) continue;
    const addon = { exports: {} };
    try {
      process.dlopen(addon, toNamespacedPath(file));
      return addon.exports as Core;
    } catch (error) {
      // The first failure is the one that explains the problem.
      failure ??= [file, error as Error];
    }
  }
  if (failure === undefined) return loadError(`has no native binary for ${platformName()}.\n${howToGetBinary()}`);
  const [file, cause] = failure;
  const flag = flagFor(cause);
  if (flag !== undefined) return loadError(`is not allowed to load its native addon. ${flag}`, cause);
  return loadError(`could not load ${file} on ${platformName()}: ${cause.message}\n${howToGetBinary()}`, cause);
}
