// Makes Node the library's host, and the addon or WebAssembly its core. The main entry imports this before all else.
import './needs-node.js';
import { setImmediate, setTimeout } from 'node:timers';
import { core, installCore, type Kernels } from '../engine/core.js';
import { type Host, installHost, lazily } from '../engine/host.js';
import { outOfMemory } from '../errors/classes.js';
import { countCores } from './cores.js'; // Loads at first use.
import { heap } from './heap.js';
import { loadCore } from './load-core.js';

const { node, electron, deno, bun } = process.versions;
const [major, minor, patch] = node.split('.').map(Number);
const isNode = !(electron || deno || bun);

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

/** The ends of a buffer lie in small pages, which take four times as long to touch. So this one has no such ends. */
function allocateToFill(size: number): Buffer {
  if (size > 32 * HUGE_PAGE || process.platform !== 'linux') return allocate(size);
  const room = allocate((Math.ceil(size / HUGE_PAGE) + 1) * HUGE_PAGE);
  const start = core.advise(room);
  return room.subarray(start, start + size);
}

/** `toString` calls this method, which is not documented. Going straight to it saves making a `Buffer`. */
const { utf8Slice } = Buffer.prototype as { utf8Slice?(this: Uint8Array, start: number, end: number): string };

function decodeUtf8(bytes: Uint8Array): string {
  return (
    utf8Slice?.call(bytes, 0, bytes.length) ?? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
  );
}

/** Whether this is Node itself, in a release that has some fault of V8 mended. `first` has such a release of each line. */
function isMended(first: Record<number, [minor: number, patch: number]>): boolean {
  const mended = first[major];
  return isNode && mended !== undefined && (minor - mended[0] || patch - mended[1]) >= 0;
}

const [loaded, active] = loadCore();
installCore(loaded);

// It has a name because the minifier of webpack 5.114 drops functions from a literal that is passed straight on.
const nodeHost: Host = {
  allocate,
  allocatePooled: (size) => (size < Buffer.poolSize ? Buffer.allocUnsafe(size) : allocate(size)),
  allocateToFill,
  view: (buffer, offset, size) => Buffer.from(buffer, offset, size),
  decodeUtf8,
  encodeLatin1: (text) => Buffer.from(text, 'latin1'),
  nextTurn: (callback) => void setImmediate(callback),
  idleTimer: (callback, ms) => setTimeout(callback, ms).unref(),
  coreCount: lazily(countCores),
  heap,
  handsOver: process.env.SKIMJSON_HANDOVER !== '0',
  hasTinyPages: process.env.SKIMJSON_TEST_PAGES === 'tiny',
  // Node 20 and 22 never had the fault. For the other lines, these are the first releases that were tried and found sound.
  readsEscapedKeys: isMended({ 20: [0, 0], 22: [0, 0], 24: [24, 0], 26: [15, 1] }),
  seedsDigitHashes: (isNode && major > 25) || isMended({ 20: [20, 2], 22: [22, 2], 24: [14, 1], 25: [8, 2] }),
  keepsExternalText: isNode,
  isWasm: active === 'wasm',
};
installHost(nodeHost);

/** The instruction sets that the core can use. */
export const kernels: Kernels = Object.freeze({ active, supported: Object.freeze(loaded.kernels) });
