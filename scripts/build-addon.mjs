// Builds the addon of an installed package, on a platform that has no binary. It uses plain CMake, which spares every
// user the dependencies of cmake-js. It is not an install script, since installers warn of those or block them.
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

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
      'Then run this script again.',
  );
  process.exit(1);
}

// CMake's default on Windows is Visual Studio, whose compiler cannot build the core.
const generator = process.platform === 'win32' ? ['-G', 'Ninja'] : [];
cmake('-S', '.', '-B', 'build', ...generator, '-DCMAKE_BUILD_TYPE=Release', `-DSKIMJSON_NODE=${process.execPath}`);
cmake('--build', 'build', '--config', 'Release', '--parallel', String(availableParallelism()));
