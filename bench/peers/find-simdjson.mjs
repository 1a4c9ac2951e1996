// Finds the C++ simdjson that is installed on this system.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** @param {string} variable */
const fromPkgConfig = (variable) =>
  spawnSync('pkg-config', [`--variable=${variable}`, 'simdjson'], { encoding: 'utf8' }).stdout?.trim();

function find() {
  const prefix = process.env.SIMDJSON_PREFIX;
  const include = prefix ? resolve(prefix, 'include') : fromPkgConfig('includedir');
  const lib = prefix ? resolve(prefix, 'lib') : fromPkgConfig('libdir');
  if (!include || !lib || !existsSync(join(include, 'simdjson.h'))) {
    if (prefix) throw new Error(`SIMDJSON_PREFIX is ${prefix}, which has no include/simdjson.h`);
    return undefined;
  }
  const header = readFileSync(join(include, 'simdjson.h'), 'latin1');
  return { include, lib, version: /#define SIMDJSON_VERSION "?([\d.]+)/.exec(header)?.[1] };
}

/** The folders of its header and its library, and its version. Undefined if there is none. */
export const SIMDJSON = find();
