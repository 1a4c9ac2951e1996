// Builds the core as WebAssembly, in build-wasm/, for build-lib.mjs to embed. Without the toolchain it says so and
// succeeds, unless it is given --required.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zlibAsync } from '@gfx/zopfli';
import { recordSources, root } from './targets.mjs';
import { deflatedModule, digest, hasCurrentModule, sourcesNumber, wasmFolder, wasmModule } from './wasm-module.mjs';

const COMPILERS = ['clang++-22', 'clang++-21', 'clang++-20', 'clang++-19', 'clang++'];
const PACKAGES = 'clang-19 lld-19 wasi-libc libc++-19-dev-wasm32 libclang-rt-19-dev-wasm32';

/** Clang is often installed without the linker, the headers or the libraries for this target. */
function canBuild(compiler) {
  const flags = ['--target=wasm32-wasi', '-std=c++20', '-msimd128', '-mexec-model=reactor', '-nostdlib++'];
  const input = '#include <optional>\n#include <wasm_simd128.h>\n';
  return spawnSync(compiler, [...flags, '-xc++', '-', '-o', join(wasmFolder, 'probe.wasm')], { input }).status === 0;
}

async function build(compiler) {
  // Flags that are meant for this machine's own target would not suit this one.
  const env = { ...process.env, CXXFLAGS: undefined, LDFLAGS: undefined };
  const cmake = (stdout, ...args) => execFileSync('cmake', args, { cwd: root, env, stdio: ['ignore', stdout, 2] });
  const settings = {
    CMAKE_TOOLCHAIN_FILE: join(root, 'cmake', 'wasm-toolchain.cmake'),
    CMAKE_CXX_COMPILER: compiler,
    SKIMJSON_SOURCES: sourcesNumber,
  };
  const definitions = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  const generator = process.platform === 'win32' ? ['-G', 'Ninja'] : [];
  cmake('ignore', '-B', wasmFolder, '--no-warn-unused-cli', ...generator, ...definitions);
  cmake(2, '--build', wasmFolder, '--parallel', process.env.CMAKE_BUILD_PARALLEL_LEVEL ?? '2');
  // Zopfli writes zlib's own format, 5% smaller.
  writeFileSync(deflatedModule, await zlibAsync(readFileSync(wasmModule.file), { numiterations: 5 }));
  recordSources(wasmModule, digest);
}

if (!hasCurrentModule()) {
  mkdirSync(wasmFolder, { recursive: true });
  const compiler = (process.env.SKIMJSON_WASM_CXX ? [process.env.SKIMJSON_WASM_CXX] : COMPILERS).find(canBuild);
  if (compiler !== undefined) {
    await build(compiler);
  } else {
    const isRequired = process.argv.includes('--required');
    console.error(
      `${isRequired ? 'Cannot build' : 'Skipping'} the WebAssembly module: no Clang here can build for wasm32-wasi.\n` +
        `Only skimjson/web and the fallback need it. On Debian: apt-get install ${PACKAGES}`,
    );
    if (isRequired) process.exitCode = 1;
  }
}
