// Runs the tests on an addon that is built with AddressSanitizer and UndefinedBehaviorSanitizer.
//
//   npm run test:sanitized [-- VITEST_ARGUMENTS...]
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD, buildSanitized, SANITIZED } from './sanitized-build.mjs';

buildSanitized(['skimjson']);

const [{ command }] = JSON.parse(readFileSync(join(BUILD, 'compile_commands.json'), 'utf8'));
const [compiler] = command.split(' ');
const library = `libclang_rt.asan-${process.arch === 'x64' ? 'x86_64' : 'aarch64'}.so`;
const env = {
  ...process.env,
  // Node is not built with the sanitizers, so their runtime must be loaded before it starts.
  LD_PRELOAD: execFileSync(compiler, [`-print-file-name=${library}`], { encoding: 'utf8' }).trim(),
  // Node leaves memory to the system at exit, and its own mismatches of new and delete are not ours to judge.
  ASAN_OPTIONS: [
    'detect_leaks=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0:allocator_may_return_null=1',
    'quarantine_size_mb=16:malloc_context_size=2',
  ].join(':'),
  SKIMJSON_PREBUILD: SANITIZED,
  SKIMJSON_SANITIZED: '1',
};

const probe = "require('skimjson'); fs.readFileSync('/proc/self/maps', 'utf8')";
if (!execFileSync(process.execPath, ['--print', probe], { env, encoding: 'utf8' }).includes(SANITIZED)) {
  throw new Error('The library did not load the sanitized addon');
}

const vitest = ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, vitest, { env, stdio: 'inherit' }).status ?? 1;
