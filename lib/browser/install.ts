// Makes any runtime with the Web standards the library's host. The web entry imports this before all else.
import { type Core, core, installCore, type Kernels } from '../engine/core.js';
import { type Bytes, type Host, installHost, lazily } from '../engine/host.js';
import { argumentError, outOfMemory } from '../errors/classes.js';
import { createWasmCore } from '../wasm/core.js';
import { packedModule } from '../wasm/packed.js';
import { decodeUtf8, encodeLatin1, textMakers } from './text.js';

function allocate(size: number): Bytes {
  try {
    return new Uint8Array(size) as Bytes;
  } catch {
    core.discard();
    throw outOfMemory();
  }
}

/** Browsers make a chain of timers wait 4 ms for each, and slow them further in a hidden tab. */
function nextTurn(callback: () => void): void {
  if (typeof MessageChannel !== 'function') return void setTimeout(callback);
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    callback();
  });
  port1.start();
  port2.postMessage(0);
}

function idleTimer(callback: () => void, ms: number): ReturnType<Host['idleTimer']> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const refresh = (): void => {
    clearTimeout(timer);
    timer = setTimeout(callback, ms);
    (timer as { unref?(): void }).unref?.();
  };
  refresh();
  return { refresh };
}

/** Only Chromium states its limit, and its figure for what is in use may be minutes old. */
const measure = lazily(() => {
  const { memory } = performance as { memory?: { jsHeapSizeLimit: number } };
  return { used: 0, limit: memory?.jsHeapSizeLimit ?? Number.POSITIVE_INFINITY };
});

const webHost: Host = {
  allocate,
  allocatePooled: allocate,
  allocateToFill: allocate,
  view: (buffer, offset, size) => new Uint8Array(buffer, offset, size) as Bytes,
  decodeUtf8,
  encodeLatin1,
  nextTurn,
  idleTimer,
  coreCount: () => 1,
  heap: { surelyHolds: () => false, measure, collect: () => false, wordBytes: () => 4 },
  handsOver: true,
  hasTinyPages: false,
  readsEscapedKeys: false,
  seedsDigitHashes: false,
  keepsExternalText: false,
  isWasm: true,
};
installHost(webHost);

const notReady = new Proxy({} as Core, {
  get() {
    const error = new Error("skimjson/web is not ready. Import init from it, and 'await init()' before the first call");
    throw Object.assign(error, { code: 'ERR_SKIMJSON_NOT_READY' });
  },
});
installCore(notReady);

async function compileOwnModule(): Promise<WebAssembly.Module> {
  if (packedModule === '') throw new Error('This copy of skimjson was built without its WebAssembly module');
  const deflated = encodeLatin1(atob(packedModule));
  const inflated = new Blob([deflated]).stream().pipeThrough(new DecompressionStream('deflate'));
  const bytes = await new Response(inflated).arrayBuffer();
  try {
    return await WebAssembly.compile(bytes);
  } catch (cause) {
    const cure =
      "It needs WebAssembly SIMD, and 'wasm-unsafe-eval' in a Content Security Policy's script-src. " +
      'Where compiling is forbidden, import skimjson/skimjson.wasm as a module and pass that to init()';
    throw new Error(`skimjson/web could not compile its core: ${cause}. ${cure}`, { cause });
  }
}

/** A compiled `WebAssembly.Module`. That name is not used, since Node's type declarations lack it. */
type CompiledModule = object;

let compiling: Promise<WebAssembly.Module> | undefined;

/**
 * Makes the library ready, in this thread. Later calls do nothing more. Where WebAssembly may not be compiled at run
 * time, pass the `WebAssembly.Module` of `skimjson/skimjson.wasm`.
 */
export async function init(module?: CompiledModule): Promise<void> {
  if (module !== undefined && Object.prototype.toString.call(module) !== '[object WebAssembly.Module]') {
    throw argumentError('the module', 'a compiled WebAssembly.Module', module);
  }
  if (core !== notReady) return;
  if (module === undefined) compiling ??= compileOwnModule();
  const compiled = (module ?? (await compiling)) as WebAssembly.Module;
  if (core === notReady) installCore(createWasmCore(compiled, textMakers));
}

/** The core here is always WebAssembly. */
export const kernels: Kernels = Object.freeze({ active: 'wasm', supported: Object.freeze(['wasm'] as const) });
