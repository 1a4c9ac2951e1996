// Installs the packed library outside the checkout, without install scripts, and runs the conformance checks on it.
//   npm run test:runtimes                            every runtime below (Linux x64, with qemu-user, wine, musl and micromamba)
//   npm run test:runtimes -- node-20 bun             those whose names begin so
//   npm run test:runtimes -- --tarball FILE current  a given tarball, on the Node that runs this script, on any system
import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, cpSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { installInNewProject, pack, scratchFolder } from './tarball.mjs';
import { root } from './targets.mjs';
import { condaProgram, select, tool, toolsFolder } from './tools.mjs';

/** With the hand-over to JSON.parse off, so that every case reaches the binary. `effort` scales the generated cases. */
const conformance = (effort, ...flags) => ({
  args: [...flags, 'test/conformance/standalone.mjs', '--effort', effort],
  env: { SKIMJSON_HANDOVER: '0' },
});
const RUNTIME_CHECKS = { args: ['test/packaging/runtime.mjs'] };
const SUITES = [conformance('1'), RUNTIME_CHECKS];
/** For an engine whose JSON.parse misreads escaped keys, and so has to be mended before it can be the oracle. */
const withMendedOracle = (flag) => [conformance('1', `${flag}=./test/packaging/mend-json-parse.mjs`), RUNTIME_CHECKS];
// Writing is for the checks' own files; the library needs only the others.
const DENO_PERMISSIONS = ['ffi', 'read', 'env', 'sys', 'write'].map((name) => `--allow-${name}`);
const TIMEOUT_MS = 15 * 60_000;

const node = (version, platform = 'linux-x64') => join(tool(`node-${platform}`, version), 'bin', 'node');
const bun = (platform) => join(tool(`@oven/bun-${platform}`, '1.5.0'), 'bin', 'bun');

/** The executable has another name than node.exe, as Electron's has. */
function windowsNode() {
  const env = { WINEPREFIX: join(toolsFolder, 'wine'), WINEDEBUG: '-all' };
  mkdirSync(toolsFolder, { recursive: true });
  execFileSync('winecfg', ['-v', 'win10'], { env: { ...process.env, ...env }, stdio: 'ignore' });
  const renamed = join(scratchFolder(), 'application.exe');
  cpSync(`${node('22.24.0', 'win-x64')}.exe`, renamed);
  return { command: ['wine', renamed], env };
}

/** npm has no Node for musl, but it has Bun. */
function muslBun() {
  const folder = scratchFolder();
  const stub = join(root, 'test', 'packaging', 'musl-stub.c');
  execFileSync('cc', ['-shared', '-fPIC', '-nostdlib', '-o', join(folder, 'ld-linux-x86-64.so.2'), stub]);
  const env = { LD_LIBRARY_PATH: `${folder}:/usr/lib/x86_64-linux-gnu`, LIBC: 'musl' };
  return { command: [bun('linux-x64-musl')], env };
}

/** An older processor, on which dispatch must choose `kernel`. The kernels themselves are tested natively. */
const olderProcessor = (cpu, kernel) => ({
  command: ['qemu-x86_64', '-cpu', cpu, node('20.20.2')],
  env: { SKIMJSON_EXPECT_KERNEL: kernel },
  suites: [RUNTIME_CHECKS],
});

const runtimes = Object.entries({
  current: () => ({ command: [process.execPath] }),
  'node-20.0': () => ({ command: [node('20.0.0')] }),
  'node-20.20': () => ({ command: [node('20.20.2')] }),
  'node-22': () => ({ command: [node('22.24.0')] }),
  'node-24': () => ({ command: [node('24.24.0')] }),
  'node-26': () => ({ command: [node('26.15.1')] }),
  'conda-26.10': () => ({ command: [condaProgram('node', 'nodejs=26.10')], suites: withMendedOracle('--import') }),
  'no-codegen': () => ({ command: [process.execPath, '--disallow-code-generation-from-strings'] }),
  wasm: () => ({ command: [process.execPath], env: { SKIMJSON_KERNEL: 'wasm' } }),
  bun: () => ({ command: [bun('linux-x64')] }),
  deno: () => ({
    command: [join(tool('@deno/linux-x64-glibc', '2.9.6'), 'deno'), 'run', ...DENO_PERMISSIONS],
    suites: withMendedOracle('--preload'),
  }),
  musl: muslBun,
  windows: windowsNode,
  arm64: () => ({
    command: ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', node('22.24.0', 'linux-arm64')],
    env: { SKIMJSON_EXPECT_KERNEL: 'neon' },
    suites: [conformance('0.1'), RUNTIME_CHECKS],
  }),
  'cpu-haswell': () => olderProcessor('Haswell', 'avx2'),
  'cpu-westmere': () => olderProcessor('Westmere', 'sse42'),
  'cpu-baseline': () => olderProcessor('qemu64', 'scalar'),
}).map(([name, prepare]) => ({ name, prepare }));

/** Electron's installer downloads its binary from outside npm, so it runs only by name, from wherever it is installed. */
const electron = {
  name: 'electron',
  prepare: () => ({
    command: [createRequire(import.meta.url)('electron')],
    env: { ELECTRON_RUN_AS_NODE: '1' },
  }),
};

/** Output goes to a file, because Node under wine cannot write to a pipe. */
function runSuite(project, { command: [program, ...args], env }, suite) {
  const logPath = join(project, 'output.log');
  const log = openSync(logPath, 'w');
  const { status, signal, error } = spawnSync(program, [...args, ...suite.args], {
    cwd: project,
    env: { ...process.env, ...env, ...suite.env },
    stdio: ['ignore', log, log],
    timeout: TIMEOUT_MS,
  });
  closeSync(log);
  const output = readFileSync(logPath, 'utf8').trim();
  // A suite whose event loop runs dry also exits with 0, so its closing line is required.
  const summary = output.match(/^.*\d+ passed, 0 failed.*$/m)?.[0];
  if (status === 0 && summary) return summary;
  throw new Error(`${suite.args.join(' ')} ended with ${error?.message ?? signal ?? `status ${status}`}\n${output}`);
}

const { values, positionals } = parseArgs({ options: { tarball: { type: 'string' } }, allowPositionals: true });
const chosen = positionals.length === 0 ? runtimes.slice(1) : select([...runtimes, electron], positionals);
const project = installInNewProject(values.tarball ? resolve(values.tarball) : pack());
cpSync(join(root, 'test'), join(project, 'test'), { recursive: true });

let failed = 0;
for (const { name, prepare } of chosen) {
  try {
    const runtime = prepare();
    const started = Date.now();
    const summaries = (runtime.suites ?? SUITES).map((suite) => runSuite(project, runtime, suite));
    console.log(`ok     ${name} (${Math.round((Date.now() - started) / 1000)} s): ${summaries.join(' | ')}`);
  } catch (error) {
    failed++;
    console.log(`FAILED ${name}: ${error.message}`);
  }
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
