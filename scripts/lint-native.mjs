// Runs clang-format and clang-tidy on all C++, after `npm run build` has written the compile commands.
//
//   npm run lint:native [-- PATH_PREFIX...]
import { execFile, execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { SIMDJSON } from '../bench/peers/find-simdjson.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const prefixes = process.argv.slice(2);
const files = execFileSync('git', ['ls-files', '*.c', '*.cpp', '*.h'], { encoding: 'utf8' })
  .trim()
  .split('\n')
  .filter((file) => prefixes.length === 0 || prefixes.some((prefix) => file.startsWith(prefix)));

function peerFlags() {
  const includes = [SIMDJSON.include, 'node_modules/node-addon-api', 'node_modules/node-api-headers/include'];
  return [
    '-DNAPI_CPP_EXCEPTIONS',
    '-DSIMDJSON_THREADS_ENABLED=1',
    ...includes.flatMap((folder) => ['-isystem', folder]),
  ];
}

/** The build has no command for another architecture or for the benchmark's peer, so their flags are given here. */
function tidyArguments(file) {
  // Without threads, that check takes every constant in a header for a fault.
  if (/\bwasm\b/.test(file)) return [file, '-p', 'build-wasm', '--checks=-bugprone-dynamic-static-initializers'];
  if (file.endsWith('/neon.cpp')) return [file, '--', '-std=c++20', '--target=aarch64-linux-gnu', '-Inative'];
  if (file.startsWith('bench/peers/')) return [file, '--', '-std=c++20', ...peerFlags()];
  return [file, '-p', 'build'];
}

async function report(command, args) {
  try {
    await promisify(execFile)(command, args, { maxBuffer: 2 ** 26 });
  } catch (error) {
    console.error(error.stdout || error.message);
    process.exitCode = 1;
  }
}

await report('clang-format-19', ['--dry-run', '--Werror', ...files]);

// Headers are checked through the sources that include them.
const waiting = files.filter((file) => file.endsWith('.cpp') && (SIMDJSON || !file.startsWith('bench/peers/')));
if (!SIMDJSON) console.log('clang-tidy skips bench/peers/, because C++ simdjson is not installed.');
const work = async () => {
  while (waiting.length > 0) await report('clang-tidy-19', ['--quiet', ...tidyArguments(waiting.pop())]);
};
await Promise.all(Array.from({ length: availableParallelism() }, work));
if (!process.exitCode) console.log(`${files.length} C and C++ files are clean.`);
