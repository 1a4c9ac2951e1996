// Chooses the core: the addon, or WebAssembly if that is asked for or the addon cannot be had.
import { type Core, type KernelName, randomSeed } from '../engine/core.js';
import { fallBack } from './fall-back.js'; // Loads at first use.
import { loadAddon } from './load-addon.js';
import { loadWasm } from './load-wasm.js'; // Loads at first use.

export function loadCore(): [core: Core, active: KernelName] {
  const wanted = process.env.SKIMJSON_KERNEL as KernelName | '' | undefined;
  if (wanted === 'wasm') return [loadWasm(), 'wasm'];
  const addon = loadAddon();
  if ('failure' in addon) return [fallBack(addon.failure), 'wasm'];
  const active = wanted || addon.kernels[0];
  if (!addon.kernels.includes(active)) {
    const supported = [...addon.kernels, 'wasm'].join(', ');
    throw new Error(`SKIMJSON_KERNEL is ${JSON.stringify(active)}, but this machine supports only: ${supported}`);
  }
  addon.configure(addon.kernels.indexOf(active), randomSeed());
  // The addon's exports were added one by one, so V8 keeps them in a hash table. In a copy, a call needs no search.
  return [{ ...addon }, active];
}
