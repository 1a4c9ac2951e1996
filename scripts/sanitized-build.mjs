// The build with AddressSanitizer and UndefinedBehaviorSanitizer. The fuzzers and the addon share its core, because
// the kernels are slow to compile this way. Needs Linux, Clang and its runtimes (Debian: libclang-rt-19-dev).
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** With this in SKIMJSON_PREBUILD, the library loads the sanitized addon. */
export const SANITIZED = join(process.cwd(), 'build-sanitized');
export const BUILD = join(SANITIZED, 'build');

const FLAGS = [
  '-O1 -gline-tables-only -fno-omit-frame-pointer',
  '-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=vptr,function -fno-sanitize-recover=all',
  // Tracing comparisons slows every loop, and the dictionary already has the few words of JSON.
  '-fno-sanitize-coverage=trace-cmp,stack-depth',
].join(' ');

export function buildSanitized(targets) {
  const cmake = (...args) => execFileSync('cmake', args, { stdio: ['ignore', 'ignore', 'inherit'] });
  const flags = ['-DCMAKE_BUILD_TYPE=Release', `-DCMAKE_CXX_FLAGS_RELEASE=${FLAGS}`];
  cmake('-B', BUILD, ...flags);
  cmake('--build', BUILD, '--parallel', '2', '--target', ...targets);
}
