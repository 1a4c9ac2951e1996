// The fetching of public test files, from a repository that the test makes.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { fetchPinned } from '../../scripts/pinned-files.mjs';

const folder = mkdtempSync(join(tmpdir(), 'skimjson-pinned-'));
afterAll(() => rmSync(folder, { recursive: true }));

const upstream = join(folder, 'upstream');
const git = (...args) => execFileSync('git', args, { cwd: upstream, encoding: 'utf8', stdio: 'pipe' }).trim();

function commitFiles(files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(upstream, path)), { recursive: true });
    writeFileSync(join(upstream, path), text, 'latin1');
  }
  git('add', '.');
  git(
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgSign=false',
    'commit',
    '-m',
    'Files',
  );
  return git('rev-parse', 'HEAD');
}

mkdirSync(upstream);
git('init');
git('config', 'uploadpack.allowFilter', 'true');
git('config', 'uploadpack.allowAnySHA1InWant', 'true');
const commit = commitFiles({
  '.gitattributes': '*.json eol=crlf\n',
  'cases/a.json': '[1]\n',
  'cases/b #.json': '"\xff"',
  LICENSE: 'Free',
  'other.txt': 'Not wanted',
});
commitFiles({ 'cases/a.json': '[2]\n', 'cases/later.json': '3' });

const sha256 = { 'a.json': createHash('sha256').update('[1]\n').digest('hex') };
const source = { url: pathToFileURL(upstream).href, commit, paths: ['cases', 'LICENSE'], sha256 };

test('the named files of the pinned commit arrive byte for byte', () => {
  expect(fetchPinned({ ...source, into: 'good' }, folder)).toBe(3);
  const read = (name) => [name, readFileSync(join(folder, 'good', name), 'latin1')];
  const files = Object.fromEntries(readdirSync(join(folder, 'good')).map(read));
  expect(files).toEqual({ 'a.json': '[1]\n', 'b #.json': '"\xff"', LICENSE: 'Free' });
});

test.each([
  ['a wrong checksum', { sha256: { 'a.json': '00' } }, /a\.json .* SHA-256 00 but found/],
  ['a path that the commit lacks', { paths: ['cases/a.json', 'cases/later.json'] }, /git ls-files/],
  ['a commit that the repository lacks', { commit: '1'.repeat(40) }, /git fetch/],
])('%s fails, and nothing is written', (_, change, message) => {
  expect(() => fetchPinned({ ...source, into: 'bad', ...change }, folder)).toThrow(message);
  expect(existsSync(join(folder, 'bad'))).toBe(false);
});
