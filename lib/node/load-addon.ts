// Finds and opens the native addon.
import { existsSync } from 'node:fs';
import { dirname, join, toNamespacedPath } from 'node:path';
import type { Core } from '../engine/core.js';

export const PLATFORM = `${process.platform}-${process.arch}`;

/** The folder of this file or of the bundle that it was copied into. An ES module bundle has no `__dirname`. */
export const here = typeof __dirname === 'string' ? __dirname : dirname(process.argv[1] ?? '.');

/** Under Node's and Deno's permissions, a look at a path that is not allowed throws. */
function exists(path: string): boolean {
  try {
    return existsSync(path);
  } catch {
    return false;
  }
}

/** The folder of the package that this file, or else the program, would import. It is not our own only in a bundle. */
export function installedRoot(): string | undefined {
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

/** Why a binary did not load. It is undefined if none was found. */
export type Failure = [file: string, error: Error] | undefined;

export function loadAddon(): Core | { failure: Failure } {
  let failure: Failure;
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
  return { failure };
}
