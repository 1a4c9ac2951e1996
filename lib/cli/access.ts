// Gives a new file the access of the one that it is to replace, or refuses.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';

/** The file is of a kind that cannot be replaced, or could be only with a loss. */
export class RefusedFile extends Error {}

const SET_USER_ID = 0o4000;

/** Runs a program of the system's. Returns what it prints, or undefined if it fails. */
function outputOf(program: string, ...args: string[]): string | undefined {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH}`, LC_ALL: 'C' };
  const { status, stdout } = spawnSync(program, args, { env, encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

/** Node has no call that reads an access control list. `ls` marks one with a plus, and on macOS lists its entries. */
function hasAccessList(...paths: string[]): boolean {
  if (process.platform === 'win32') return false;
  const listing = outputOf('ls', process.platform === 'darwin' ? '-ledn' : '-ldn', '--', ...paths);
  return /^(\S{10}\+| *0: )/m.test(listing ?? '');
}

/** `handle` is open on the file at `path`. `stats` are those of the file at `original`. */
export async function copyAccess(original: string, stats: Stats, path: string, handle: FileHandle): Promise<void> {
  // Only root may give a file away, but any member of a group may give a file to it. Some file systems have no owners.
  await handle
    .chown(stats.uid, stats.gid)
    .catch(() => handle.chown(-1, stats.gid))
    .catch(() => {});
  const { uid, gid } = await handle.stat();
  if (gid !== stats.gid) throw new RefusedFile('Left as it was, since a new file cannot be given its group');
  if (uid !== stats.uid && (stats.mode & SET_USER_ID) !== 0) {
    throw new RefusedFile('Left as it was, since a new file cannot be given its owner');
  }
  // With a list, the group's bits of the mode are its mask. The new file may also have inherited one from its folder.
  if (
    hasAccessList(original, path) &&
    outputOf('cp', '--attributes-only', '--preserve=mode', '--', original, path) === undefined
  ) {
    throw new RefusedFile('Left as it was, since a new file cannot be given its access control list');
  }
  await handle.chmod(stats.mode);
}
