// Makes Node the library's host, and the addon its core. The main entry imports this before all else.
import { setImmediate, setTimeout } from 'node:timers';
import { type Core, core, installCore, type KernelName } from '../engine/core.js';
import { type Host, installHost, lazily } from '../engine/host.js';
import { outOfMemory } from '../errors/classes.js';
import { countCores } from './cores.js';
import { loadAddon } from './load-addon.js';

const HUGE_PAGE = 2 << 20;

function allocate(size: number): Buffer {
  let bytes: Buffer;
  try {
    bytes = Buffer.allocUnsafeSlow(size);
  } catch {
    core.discard();
    throw outOfMemory();
  }
  if (size >= 2 * HUGE_PAGE) core.advise(bytes);
  return bytes;
}

function describeHeap(): ReturnType<Host['heap']> {
  const { getHeapStatistics }: typeof import('node:v8') = require('node:v8');
  const variables: Record<string, unknown> | undefined = process.config?.variables;
  return {
    // Bun has no such limit, and reports a guess.
    limit: process.versions.bun === undefined ? getHeapStatistics().heap_size_limit : Number.POSITIVE_INFINITY,
    wordBytes: variables?.v8_enable_pointer_compression || process.versions.electron ? 4 : 8,
  };
}

installHost({
  allocate,
  allocatePooled: (size) => (size < Buffer.poolSize ? Buffer.allocUnsafe(size) : allocate(size)),
  view: (buffer, offset, size) => Buffer.from(buffer, offset, size),
  decodeUtf8: (bytes) => bytes.toString(),
  nextTurn: (callback) => void setImmediate(callback),
  idleTimer: (callback, ms) => setTimeout(callback, ms).unref(),
  coreCount: lazily(countCores),
  heap: lazily(describeHeap),
  handsOver: process.env.SKIMJSON_HANDOVER !== '0',
});

const addon = loadAddon() as Core;
const active = (process.env.SKIMJSON_KERNEL || addon.kernels[0]) as KernelName;
if (!addon.kernels.includes(active)) {
  const supported = addon.kernels.join(', ');
  throw new Error(`SKIMJSON_KERNEL is ${JSON.stringify(active)}, but this machine supports only: ${supported}`);
}
installCore(addon, active);

/** The instruction sets that the core can use. */
export const kernels: {
  /** The one in use. `SKIMJSON_KERNEL` forces one. */
  readonly active: KernelName;
  /** Those that this machine can run, the fastest first. */
  readonly supported: readonly KernelName[];
} = Object.freeze({
  active,
  supported: Object.freeze(addon.kernels),
});
