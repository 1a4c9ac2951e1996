// Caps the resources of the running process. It needs Linux and prlimit, which util-linux has.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');

const prlimit = (...limits) => execFileSync('prlimit', [`--pid=${process.pid}`, ...limits]);

/** AddressSanitizer maps terabytes, and ends the process when a mapping fails. WebAssembly maps all in advance. */
exports.canCap =
  process.platform === 'linux' && !process.env.SKIMJSON_SANITIZED && process.env.SKIMJSON_KERNEL !== 'wasm';

/** Runs `action` with `mebibytes` more of memory than is now mapped, and `seconds` more of processor time. */
exports.withCap = async ({ mebibytes, seconds }, action) => {
  globalThis.gc?.();
  const mapped = Number(/VmSize:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024;
  const { user, system } = process.cpuUsage();
  prlimit(`--as=${mapped + mebibytes * 2 ** 20}:`, `--cpu=${Math.ceil((user + system) / 1e6) + seconds}:`);
  try {
    return await action();
  } finally {
    prlimit('--as=unlimited:', '--cpu=unlimited:');
  }
};

/** The code of the error that `action` ends with, or 'no error'. */
exports.codeOf = async (action) => {
  try {
    await action();
    return 'no error';
  } catch (error) {
    return error.code ?? String(error);
  }
};
