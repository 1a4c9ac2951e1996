// Cross-compiles the release binaries into prebuilds/, on Linux. Binaries that are up to date are kept.
//   npm run prebuilds                     every platform
//   npm run prebuilds -- linux-x64 win32  those whose names begin so
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import prebuildify from 'prebuildify';
import { localBinary, nativeSources, recordSources, root, sourceDigest, stateOf, targets } from './targets.mjs';
import { select } from './tools.mjs';

const zig = process.env.SKIMJSON_ZIG ?? 'zig';
const { stdout: zigVersion } = spawnSync(zig, ['version'], { encoding: 'utf8' });
if (!zigVersion) {
  console.error('The release binaries need zig 0.15 or later on the PATH, or named by SKIMJSON_ZIG.');
  process.exit(1);
}
console.log(`Building with zig ${zigVersion.trim()}`);
Object.assign(process.env, { CMAKE_TOOLCHAIN_FILE: join(root, 'cmake', 'zig.cmake'), SKIMJSON_ZIG: zig });
// Flags and launchers meant for this machine's compiler must not reach a release.
for (const name of ['CXXFLAGS', 'LDFLAGS', 'CMAKE_CXX_COMPILER_LAUNCHER']) delete process.env[name];

// prebuildify empties build/ in the folder where it runs, so it runs in a copy.
const stage = join(root, 'build-prebuilds');
rmSync(stage, { recursive: true, force: true });
for (const path of [...nativeSources, 'package.json']) cpSync(join(root, path), join(stage, path), { recursive: true });
const digest = sourceDigest(stage);

for (const target of select(targets, process.argv.slice(2))) {
  const started = Date.now();
  if (stateOf(target, digest) !== 'current') {
    const { platform, arch, libc, triple } = target;
    process.env.SKIMJSON_ZIG_TARGET = triple;
    await promisify(prebuildify)({
      cwd: stage,
      out: root,
      nodeGyp: 'cmake-js',
      // Passed on as --target, which cmake-js takes for the CMake target.
      targets: ['skimjson'],
      napi: true,
      platform,
      arch,
      libc,
      tagLibc: libc !== undefined,
    });
    recordSources(target, digest);
  }
  if (target.platform === process.platform && target.arch === process.arch) rmSync(localBinary, { force: true });
  console.log(`${target.name}: ready in ${Math.round((Date.now() - started) / 1000)} s`);
}
