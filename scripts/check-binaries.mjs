// The gate before a release: every platform has a binary, built from these sources and fit to ship. Needs LLVM's tools.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { root, sourceDigest, stateOf, targets } from './targets.mjs';
import { hasCurrentModule } from './wasm-module.mjs';

const MAX_BYTES = 1_500_000;
const NEWEST_GLIBC_MINOR = 28;
const ENTRY_POINTS = ['napi_register_module_v1', 'node_api_module_get_api_version_v1'];
/** Marks that zig's Mach-O linker puts in every library. */
const LINKER_SYMBOLS = ['__dso_handle', '_mh_dylib_header'];

/** The libraries that every system of each kind has. Node's own executable is not one: Electron has another name. */
const SYSTEM_LIBRARIES = {
  glibc: /^(lib(c|m|dl|rt|pthread)\.so\.\d|ld-linux.*)$/,
  musl: /^libc\.so$/,
  darwin: /^(\/usr\/lib\/libSystem\.B\.dylib|@rpath\/skimjson\.node)$/,
  win32: /^(kernel32|api-ms-win-.*)\.dll$/i,
};

const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });
const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

function exportsOf({ platform, file }) {
  if (platform === 'win32') return captures(output('llvm-readobj', '--coff-exports', file), /Name: (\S+)/g);
  if (platform === 'linux') return captures(output('llvm-nm', '--dynamic', '--defined-only', file), /(\S+)$/gm);
  const names = captures(output('llvm-objdump', '--macho', '--exports-trie', file), /^0x\w+ +_(\S+)/gm);
  return names.filter((name) => !LINKER_SYMBOLS.includes(name));
}

function* faultsOf(target) {
  const { file, platform, libc } = target;
  const contents = readFileSync(file, 'latin1');
  if (contents.length >= MAX_BYTES) yield `it has ${contents.length} bytes`;
  if (contents.includes(root)) yield 'it contains the path of this checkout';

  const exported = exportsOf(target).sort().join(', ');
  if (exported !== ENTRY_POINTS.join(', ')) yield `it exports ${exported}`;

  for (const library of captures(output('llvm-readobj', '--needed-libs', file), /^ +(\S+)$/gm)) {
    if (!SYSTEM_LIBRARIES[libc ?? platform].test(library)) yield `it needs ${library}`;
  }
  if (platform === 'darwin') {
    // Node-API is looked up at run time, which would let any other undefined symbol through the linker as well.
    const bindings = output('llvm-objdump', '--macho', '--bind', '--lazy-bind', file);
    const unresolved = captures(bindings, /flat-namespace +_(?!napi_|node_api_)(\S+)/g);
    if (unresolved.length > 0) yield `it leaves ${unresolved.join(', ')} undefined`;
  }
  const glibcMinor = Math.max(...captures(contents, /GLIBC_2\.(\d+)/g));
  if (glibcMinor > NEWEST_GLIBC_MINOR) yield `it needs glibc 2.${glibcMinor}`;

  // The Windows binary names every Node-API function, used or not. It is built from the same sources.
  if (platform !== 'win32' && /napi_create_external_(array)?buffer/.test(contents)) yield 'it makes external buffers';
}

const digest = sourceDigest();
for (const target of targets) {
  const state = stateOf(target, digest);
  const faults = state === 'current' ? [...faultsOf(target)] : [`${state}; run \`npm run prebuilds\``];
  if (faults.length > 0) process.exitCode = 1;
  const verdict = faults.join('; ') || `ok, ${Math.round(readFileSync(target.file).length / 1000)} kB`;
  console.log(`${target.name.padEnd(18)} ${verdict}`);
}
if (!hasCurrentModule()) process.exitCode = 1;
console.log(`${'wasm'.padEnd(18)} ${hasCurrentModule() ? 'ok' : 'missing or stale; run `npm run build:wasm`'}`);
if (process.exitCode) console.error('Refusing to release until every platform has a good binary.');
