// Copies a few files out of one commit of a Git repository, without cloning the rest of it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

/** The files at `paths`, as a map from each one's name to its bytes. */
function download({ url, commit, paths }) {
  const clone = mkdtempSync(join(tmpdir(), 'skimjson-data-'));
  const git = (...args) => execFileSync('git', args, { cwd: clone, encoding: 'utf8', stdio: 'pipe' });
  try {
    git('init', '--template=');
    // The files must arrive byte for byte, whatever the repository and the user have set for line endings.
    mkdirSync(join(clone, '.git/info'), { recursive: true });
    writeFileSync(join(clone, '.git/info/attributes'), '* -text -ident -filter -working-tree-encoding\n');
    git('remote', 'add', 'origin', url);
    git('fetch', '--depth=1', '--filter=blob:none', 'origin', commit);
    // A sparse checkout asks for the contents of all its files in one request.
    writeFileSync(join(clone, '.git/info/sparse-checkout'), paths.map((path) => `/${path}\n`).join(''));
    git('-c', 'core.sparseCheckout=true', 'checkout', '--detach', commit);
    const files = git('ls-files', '-z', '--error-unmatch', '--', ...paths)
      .split('\0')
      .slice(0, -1);
    return new Map(files.map((file) => [basename(file), readFileSync(join(clone, file))]));
  } finally {
    rmSync(clone, { recursive: true, force: true });
  }
}

/**
 * Writes the files of `source.paths` side by side into the folder `source.into` of `root`, and returns their number. A
 * path to a folder stands for all of its files. Git checks the contents against the commit's id, and `source.sha256`
 * may give checksums too, by the files' names. Nothing is written unless all is right.
 */
export function fetchPinned(source, root) {
  const files = download(source);
  for (const [name, expected] of Object.entries(source.sha256 ?? {})) {
    const found = createHash('sha256').update(files.get(name)).digest('hex');
    if (found !== expected)
      throw new Error(`Expected ${name} of ${source.url} to have SHA-256 ${expected} but found ${found}`);
  }
  mkdirSync(join(root, source.into), { recursive: true });
  for (const [name, bytes] of files) writeFileSync(join(root, source.into, name), bytes);
  return files.size;
}
