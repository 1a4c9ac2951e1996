// Makes a checkout ready to pack. npm runs it as `prepack` for `npm pack`, and as `preprepare` for `npm install` and for an
// install from a git URL. `prepare` would serve all three, but npm warns whoever installs a tarball that has that script.
// The tarball gets dist/, with the WebAssembly module if it can be built here, every release binary that is up to date,
// and failing that this machine's own build.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { localBinary, root, sourceDigest, stateOf, targets } from './targets.mjs';

// Standard output belongs to `npm pack`, and its --dry-run must not reach the commands below.
const env = { ...process.env, npm_config_dry_run: 'false', npm_config_json: 'false' };
const run = (command) => execSync(command, { cwd: root, env, stdio: ['ignore', 2, 2] });

if (!existsSync(join(root, 'node_modules'))) run('node scripts/setup.mjs');
run('npm run --silent build:wasm');
run('npm run --silent build:lib');

const digest = sourceDigest();
for (const { name, file } of targets.filter((target) => stateOf(target, digest) === 'stale')) {
  console.error(`Removing the ${name} binary, which was built from other sources.`);
  rmSync(file);
}

rmSync(localBinary, { force: true });
const forThisMachine = targets.filter(({ platform, arch }) => platform === process.platform && arch === process.arch);
const libc = process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
if (!forThisMachine.some((target) => (target.libc ?? libc) === libc && existsSync(target.file))) {
  run('npm run --silent build:native');
  cpSync(join(root, 'build', 'Release', 'skimjson.node'), localBinary);
}
