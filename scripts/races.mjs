// Runs test/native/races.mjs on an addon that is built with ThreadSanitizer. Needs Linux, Clang and its runtimes.
//
//   npm run test:races
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const folder = join(process.cwd(), 'build-races');
const build = join(folder, 'build');

const cmake = (...args) => execFileSync('cmake', args, { stdio: ['ignore', 'ignore', 'inherit'] });
cmake('-B', build, '-DCMAKE_BUILD_TYPE=Release', '-DCMAKE_CXX_FLAGS_RELEASE=-O1 -gline-tables-only -fsanitize=thread');
cmake('--build', build, '--parallel', '2', '--target', 'skimjson');

const [compiler] = JSON.parse(readFileSync(join(build, 'compile_commands.json'), 'utf8'))[0].command.split(' ');
const library = `libclang_rt.tsan-${process.arch === 'x64' ? 'x86_64' : 'aarch64'}.so`;
const env = {
  ...process.env,
  // Node is not built with the sanitizer, so its runtime must be loaded first, and must not judge Node's own threads.
  LD_PRELOAD: execFileSync(compiler, [`-print-file-name=${library}`], { encoding: 'utf8' }).trim(),
  TSAN_OPTIONS: 'ignore_noninstrumented_modules=1:halt_on_error=1:detect_deadlocks=0',
  SKIMJSON_PREBUILD: folder,
};
process.exitCode = spawnSync(process.execPath, ['test/native/races.mjs'], { env, stdio: 'inherit' }).status ?? 1;
