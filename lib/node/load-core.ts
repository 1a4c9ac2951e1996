// Chooses the core: the addon, or WebAssembly if that is asked for or the addon cannot be had.
import { type Core, type KernelName, randomSeed } from '../engine/core.js';
import { loadAddon, NO_BINARY } from './load-addon.js';
import { loadWasm } from './load-wasm.js'; // Loads at first use.

/**
 * Loads WebAssembly in place of the addon, with a warning. `problem` says why there is no addon, and how to get one.
 */
function fallBack(problem: Error): Core {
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

export function loadCore(): [core: Core, active: KernelName] {
  const wanted = process.env.SKIMJSON_KERNEL as KernelName | '' | undefined;
  if (wanted === 'wasm') return [loadWasm(), 'wasm'];
  const addon = loadAddon();
  if (addon instanceof Error) return [fallBack(addon), 'wasm'];
  const active = wanted || addon.kernels[0];
  if (!addon.kernels.includes(active)) {
    const supported = [...addon.kernels, 'wasm'].join(', ');
    throw new Error(`SKIMJSON_KERNEL is ${JSON.stringify(active)}, but this machine supports only: ${supported}`);
  }
  addon.configure(addon.kernels.indexOf(active), randomSeed());
  // The addon's exports were added one by one, so V8 keeps them in a hash table. In a copy, a call needs no search.
  return [{ ...addon }, active];
}
