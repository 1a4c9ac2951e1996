// Starts the WebAssembly core in Node.
import type { Core } from '../engine/core.js';
import { createWasmCore } from '../wasm/core.js';
import type { TextMakers } from '../wasm/instance.js';
import { packedModule } from '../wasm/packed.js';

function textMaker(encoding: 'latin1' | 'utf16le'): TextMakers['latin1'] {
  return (bytes, start, end) => {
    try {
      return Buffer.isBuffer(bytes)
        ? bytes.toString(encoding, start, end)
        : Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString(encoding);
    } catch (error) {
      const { constants }: typeof import('node:buffer') = require('node:buffer');
      if (end - start > constants.MAX_STRING_LENGTH) return null;
      throw error;
    }
  };
}

export function loadWasm(): Core {
  if (packedModule === '') throw new Error('This copy of skimjson was built without its WebAssembly module');
  const { inflateSync }: typeof import('node:zlib') = require('node:zlib');
  const module = new WebAssembly.Module(inflateSync(Buffer.from(packedModule, 'base64')));
  return createWasmCore(module, { latin1: textMaker('latin1'), utf16: textMaker('utf16le') });
}
