// Where the WebAssembly module is built, and whether it comes from the present sources.
import { join } from 'node:path';
import { root, sourceDigest, stateOf } from './targets.mjs';

export const wasmFolder = join(root, 'build-wasm');
export const wasmModule = { name: 'wasm', file: join(wasmFolder, 'skimjson.wasm') };
export const deflatedModule = `${wasmModule.file}.deflated`;

export const digest = sourceDigest();

/** The number by which the library knows a module that was built from its own sources. */
export const sourcesNumber = Number.parseInt(digest.slice(0, 12), 16);

export const hasCurrentModule = () => stateOf(wasmModule, digest) === 'current';
