// Makes Node the library's host, and the addon or WebAssembly its core. The main entry imports this before all else.
import './needs-node.js';
import { setImmediate, setTimeout } from 'node:timers';
import { core, installCore, type Kernels } from '../engine/core.js';
import { type Host, installHost, lazily } from '../engine/host.js';
import { outOfMemory } from '../errors/classes.js';
import { countCores } from './cores.js'; // Loads at first use.
import { heap } from './heap.js';
import { loadCore } from './load-core.js';

const { node, v8, electron, deno, bun } = process.versions;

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

/** Node mended this in its own copy of V8: in 20.20.2, 22.22.2, 24.14.1 and 25.8.2. */
function seedsDigitHashes(): boolean {
  const [major, minor, patch] = node.split('.').map(Number);
  const firstMended = major > 25 ? 0 : { 20: 2002, 22: 2202, 24: 1401, 25: 802 }[major];
  return !electron && !deno && firstMended !== undefined && 100 * minor + patch >= firstMended;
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
  // Node 22 has V8 12.4, and Node 24 has the fault.
  readsEscapedKeys: /^(11\.|12\.[0-4]\.)/.test(v8),
  seedsDigitHashes: seedsDigitHashes(),
  keepsExternalText: !(electron || deno || bun),
  isWasm: active === 'wasm',
};
installHost(nodeHost);

/** The instruction sets that the core can use. */
export const kernels: Kernels = Object.freeze({ active, supported: Object.freeze(loaded.kernels) });
