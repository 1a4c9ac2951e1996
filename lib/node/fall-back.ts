// Where the addon does not load: says exactly how to get one, and lets WebAssembly stand in.
import { dirname, join } from 'node:path';
import type { Core } from '../engine/core.js';
import { type Failure, here, installedRoot, PLATFORM } from './load-addon.js';
import { loadWasm } from './load-wasm.js';

/** The code of the warning, and of the error where WebAssembly cannot stand in. */
const NO_BINARY = 'ERR_SKIMJSON_NO_BINARY';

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

/** An error that names the cause and the cure. */
function explain(failure: Failure): Error {
  if (failure === undefined) return loadError(`has no native binary for ${platformName()}.\n${howToGetBinary()}`);
  const [file, cause] = failure;
  const flag = flagFor(cause);
  if (flag !== undefined) return loadError(`is not allowed to load its native addon. ${flag}`, cause);
  return loadError(`could not load ${file} on ${platformName()}: ${cause.message}\n${howToGetBinary()}`, cause);
}

/** Loads WebAssembly in place of the addon, with a warning. */
export function fallBack(failure: Failure): Core {
  const problem = explain(failure);
  let wasm: Core;
  try {
    wasm = loadWasm();
  } catch (error) {
    problem.message += `\nWebAssembly could not take its place: ${(error as Error).message}`;
    throw problem;
  }
  const rest =
    'Until then it runs on WebAssembly, which is slower. SKIMJSON_KERNEL=wasm chooses that without a warning.';
  process.emitWarning(`${problem.message}\n${rest}`, { code: NO_BINARY });
  return wasm;
}
