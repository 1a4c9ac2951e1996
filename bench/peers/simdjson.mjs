// Builds and loads the addon that calls the system's C++ simdjson, once for each kernel.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { padded } from '../inputs/index.mjs';
import { BENCH, CACHE, ROOT } from '../paths.mjs';
import { SIMDJSON } from './find-simdjson.mjs';

/** @import { Contender, Input } from '../types.js' */

/** simdjson's name for each of our kernels, and the flags that compile On Demand for it. @type {Record<string, string[]>} */
const KERNELS = {
  avx512: ['icelake', '-march=icelake-server'],
  avx2: ['haswell', '-march=haswell'],
  sse42: ['westmere', '-march=westmere'],
  neon: ['arm64'],
  scalar: ['fallback', '-DSIMDJSON_BUILTIN_IMPLEMENTATION=fallback', '-DSIMDJSON_IMPLEMENTATION_FALLBACK=1'],
};

const SOURCES = join(BENCH, 'peers/simdjson');
export const COMPILER = process.env.CXX ?? 'c++';

function installed() {
  if (!SIMDJSON) throw new Error('C++ simdjson is not installed');
  return SIMDJSON;
}

/** @param {string} kernel */
function flagsFor(kernel) {
  return [
    ...'-std=c++17 -O3 -DNDEBUG -shared -fPIC -pthread -fvisibility=hidden -DSIMDJSON_THREADS_ENABLED=1'.split(' '),
    ...'-DNAPI_VERSION=8 -DNAPI_CPP_EXCEPTIONS -DNODE_ADDON_API_CPP_EXCEPTIONS_ALL'.split(' '),
    process.platform === 'darwin' ? '-Wl,-undefined,dynamic_lookup' : '-Wl,-Bsymbolic',
    ...KERNELS[kernel].slice(1),
  ];
}

/** The addon's name is a hash of all that goes into it. @param {string} kernel */
function addonPath(kernel) {
  const hash = createHash('sha256').update([COMPILER, ...flagsFor(kernel), installed().lib].join(' '));
  for (const file of readdirSync(SOURCES).sort()) hash.update(readFileSync(join(SOURCES, file)));
  hash.update(readFileSync(join(installed().include, 'simdjson.h')));
  return join(CACHE, `simdjson-${KERNELS[kernel][0]}-${hash.digest('hex').slice(0, 12)}.node`);
}

/** @param {string} kernel @param {(step: string) => void} announce */
export function ensureSimdjson(kernel, announce) {
  const path = addonPath(kernel);
  if (existsSync(path)) return;
  announce(`compiling the jobs of C++ simdjson for ${KERNELS[kernel][0]}`);
  // The library's own headers: among the peers there is a much older node-addon-api.
  const includes = [join(ROOT, 'node_modules/node-addon-api'), join(ROOT, 'node_modules/node-api-headers/include')];
  const { include, lib } = installed();
  const library = [`-I${include}`, `-L${lib}`, `-Wl,-rpath,${lib}`, '-lsimdjson'];
  const output = `${path}.${process.pid}`;
  const flags = [...flagsFor(kernel), ...includes.flatMap((folder) => ['-isystem', folder])];
  execFileSync(COMPILER, [...flags, join(SOURCES, 'addon.cpp'), ...library, '-o', output], { stdio: 'inherit' });
  renameSync(output, path);
}

/** @param {string} kernel */
function loadSimdjson(kernel) {
  // Newer versions of Node export a simdjson of their own, which must not stand in for the library.
  const { RTLD_LAZY, RTLD_DEEPBIND = 0 } = constants.dlopen;
  /** @type {any} */
  const addon = {};
  process.dlopen({ exports: addon }, addonPath(kernel), RTLD_LAZY | RTLD_DEEPBIND);
  if (addon.kernel !== KERNELS[kernel][0]) throw new Error(`simdjson runs ${addon.kernel}, not ${KERNELS[kernel][0]}`);
  return addon;
}

/**
 * A job of addon.cpp as a contender, on the kernel that matches ours.
 * @param {string} name
 * @param {{ answer?: (value: any) => unknown, fromFile?: boolean, wanted?: (input: Input) => bigint | string }} [options]
 * @returns {Contender}
 */
export function simdjson(name, { answer = (value) => value, fromFile = false, wanted } = {}) {
  return (input, { kernels }) => {
    const bytes = fromFile ? padded(input.path) : input.bytes;
    const job = loadSimdjson(kernels.active).createJob(name, bytes, wanted?.(input));
    return { run: job.run, answer: () => answer(JSON.parse(job.answer())) };
  };
}

/** simdjson's minify as a function of JavaScript would have to be: it returns a new Buffer. @type {Contender} */
export const simdjsonToBuffer = ({ bytes }, { kernels }) => {
  const { minifyInto } = loadSimdjson(kernels.active);
  return () => {
    const output = Buffer.allocUnsafeSlow(bytes.length + 64);
    return output.subarray(0, minifyInto(bytes, output));
  };
};
