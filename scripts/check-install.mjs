// Checks the two installs that compile: from a git URL (the last commit), and from the tarball's own sources.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installInNewProject } from './tarball.mjs';
import { root } from './targets.mjs';

function assertWorks(project) {
  const script = "require('skimjson').ondemand.parse('{\"a\":[1,42]}').at('/a/1').asNumber()";
  assert.equal(
    Number(execFileSync(process.execPath, ['-e', `process.stdout.write(String(${script}))`], { cwd: project })),
    42,
  );
}

const project = installInNewProject(`git+${pathToFileURL(root)}`, { scripts: true });
const installed = join(project, 'node_modules', 'skimjson');
assertWorks(project);
assert.ok(!existsSync(join(installed, 'build')), 'The install from git compiled twice.');
console.log('An install from git works.');

// This is now what a user has on a platform without a binary.
rmSync(join(installed, 'prebuilds'), { recursive: true });
assert.throws(
  () => execFileSync(process.execPath, ['-e', "require('skimjson')"], { cwd: project, stdio: 'pipe' }),
  /npm rebuild skimjson/,
);
execFileSync('npm rebuild skimjson --ignore-scripts=false', { cwd: project, shell: true, stdio: 'inherit' });
assertWorks(project);
console.log('Without a binary, the fix that the error gives works.');
