// The package's install script. With a binary that loads it does nothing, so skipping it is safe on every released
// platform. Elsewhere it builds the addon with plain CMake, which spares every user the dependencies of cmake-js.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Asks a child process, because a binary for the wrong system can crash whoever loads it. */
function hasWorkingBinary() {
  const env = { ...process.env, SKIMJSON_KERNEL: undefined };
  return spawnSync(process.execPath, ['-e', "require('./').parse('[1]')"], { env, stdio: 'ignore' }).status === 0;
}

function cmake(...args) {
  const { status, error } = spawnSync('cmake', args, { stdio: 'inherit' });
  if (status === 0) return;
  console.error(
    `skimjson could not be built for ${process.platform}-${process.arch}: ` +
      `${error ? 'cmake was not found' : 'see the messages above'}.\n` +
      'It needs CMake 3.18 or later, and GCC 11 or Clang 14 or later:\n' +
      '  Debian, Ubuntu: apt-get install cmake g++ make\n' +
      '  Alpine:         apk add cmake g++ make\n' +
      '  macOS:          xcode-select --install && brew install cmake\n' +
      '  Windows:        CMake, Ninja and llvm-mingw on the PATH\n' +
      'Then run the install again.',
  );
  process.exit(1);
}

// A checkout is built by prepare.mjs, and a second build here would be wasted.
const isCheckout = existsSync('lib');
if (!isCheckout && (process.env.SKIMJSON_BUILD_FROM_SOURCE || !hasWorkingBinary())) {
  // CMake's default on Windows is Visual Studio, whose compiler cannot build the core.
  const generator = process.platform === 'win32' ? ['-G', 'Ninja'] : [];
  cmake('-S', '.', '-B', 'build', ...generator, '-DCMAKE_BUILD_TYPE=Release', `-DSKIMJSON_NODE=${process.execPath}`);
  cmake('--build', 'build', '--config', 'Release', '--parallel', String(availableParallelism()));
}
