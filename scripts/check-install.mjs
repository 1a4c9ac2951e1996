// Checks the two installs that compile: from a git URL (the last commit), and from the tarball's own sources.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installInNewProject } from './tarball.mjs';
import { root } from './targets.mjs';

function assertWorks(project) {
  const script = "require('skimjson').ondemand.parse('{\"a\":[1,42]}').at('/a/1').asNumber()";
  const options = { cwd: project, encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, ['-e', `process.stdout.write(String(${script}))`], options);
  // There would be a warning if WebAssembly were standing in.
  assert.deepEqual({ stdout, stderr }, { stdout: '42', stderr: '' });
}

const project = installInNewProject(`git+${pathToFileURL(root)}`, { scripts: true });
const installed = join(project, 'node_modules', 'skimjson');
assertWorks(project);
assert.ok(!existsSync(join(installed, 'build')), 'The install from git compiled twice.');
console.log('An install from git works.');

// This is now what a user has on a platform without a binary.
rmSync(join(installed, 'prebuilds'), { recursive: true });
const { stderr } = spawnSync(process.execPath, ['-e', "require('skimjson')"], { cwd: project, encoding: 'utf8' });
const [, script] = /^ {2}node "(.+)"$/m.exec(stderr);
execFileSync(process.execPath, [script], { cwd: project, stdio: 'inherit' });
assertWorks(project);
console.log('Without a binary, the fix that the warning gives works.');
