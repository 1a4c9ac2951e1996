// The platforms that a release has binaries for, and the record of which sources each binary was built from.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Everything that a binary is built from. */
export const nativeSources = ['CMakeLists.txt', 'cmake', 'native'];

function target(platform, arch, libc, triple) {
  const name = [platform, arch, libc].filter(Boolean).join('-');
  const file = join(root, 'prebuilds', `${platform}-${arch}`, libc ? `skimjson.${libc}.node` : 'skimjson.node');
  return { name, platform, arch, libc, triple, file };
}

export const targets = [
  target('linux', 'x64', 'glibc', 'x86_64-linux-gnu.2.17'),
  target('linux', 'x64', 'musl', 'x86_64-linux-musl'),
  target('linux', 'arm64', 'glibc', 'aarch64-linux-gnu.2.17'),
  target('linux', 'arm64', 'musl', 'aarch64-linux-musl'),
  target('darwin', 'x64', undefined, 'x86_64-macos.11.0'),
  target('darwin', 'arm64', undefined, 'aarch64-macos.11.0'),
  target('win32', 'x64', undefined, 'x86_64-windows-gnu'),
  target('win32', 'arm64', undefined, 'aarch64-windows-gnu'),
];

/** Where `npm pack` puts this machine's own build when there is no release binary for it. */
export const localBinary = join(root, 'prebuilds', `${process.platform}-${process.arch}`, 'skimjson.local.node');

/** A digest of the native sources under `folder`, the same on every platform. */
export function sourceDigest(folder = root) {
  const list = (path) =>
    statSync(join(folder, path)).isDirectory()
      ? readdirSync(join(folder, path))
          .sort()
          .flatMap((name) => list(`${path}/${name}`))
      : [path];
  const hash = createHash('sha256');
  for (const path of nativeSources.flatMap(list).filter((file) => !file.endsWith('.md'))) {
    hash.update(`${path}\0${readFileSync(join(folder, path), 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  return hash.digest('hex');
}

// JavaScript reads the addon's buffers directly, so a binary from other sources gives wrong answers, not an error.
const stampOf = ({ file }) => `${file}.source`;

export function recordSources(target, digest) {
  writeFileSync(stampOf(target), digest);
}

/** `'missing'`, `'stale'` (built from other sources than `digest`) or `'current'`. */
export function stateOf(target, digest) {
  if (!existsSync(target.file)) return 'missing';
  return existsSync(stampOf(target)) && readFileSync(stampOf(target), 'utf8') === digest ? 'current' : 'stale';
}
