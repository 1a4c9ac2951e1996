// `skimjson format --write` loses no data, and gives nobody access that they did not have.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { COMMAND, folderWith, printed, run, top } from './command.mjs';

const [OLD, NEW] = ['[ 1 ]', '[\n  1\n]\n'];

test.each([[[]], [['--minify']], [['--jsonc']]])('lone surrogates in UTF-16 stay what they are, with %j', (flags) => {
  const text = '{"\ud800":"\udc00 😀","\ud801":2}';
  const folder = folderWith({ a: Buffer.from(`\ufeff${text}`, 'utf16le') });
  expect(JSON.parse(run(['format', ...flags, 'a'], folder).stdout)).toEqual(JSON.parse(text));
  expect(run(['format', '--write', ...flags, 'a'], folder)).toEqual(printed(''));
  expect(JSON.parse(fs.readFileSync(join(folder, 'a'), 'utf16le').slice(1))).toEqual(JSON.parse(text));
});

test('a file that another process appends to is left alone', async () => {
  const records = '{ "a": 1 }\n'.repeat(200_000);
  const folder = folderWith({ 'a.ndjson': records });
  const child = spawn(process.execPath, [COMMAND, 'format', '--write', 'a.ndjson'], { cwd: folder });
  while (child.exitCode === null && fs.readdirSync(folder).length === 1) await setImmediate();
  fs.appendFileSync(join(folder, 'a.ndjson'), '{ "late": 1 }\n');
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
  expect([status, stderr.join('')]).toEqual([2, expect.stringMatching(/^a\.ndjson: Left as it was, since it changed/)]);
  expect(fs.readdirSync(folder)).toEqual(['a.ndjson']);
  expect(fs.readFileSync(join(folder, 'a.ndjson'), 'utf8') === `${records}{ "late": 1 }\n`).toBe(true);
});

describe.runIf(process.getuid?.() === 0)('as a user who does not own the file', () => {
  const [OWNER, USER, GROUP] = [61_001, 61_002, 61_003];

  /** The command is read before the process gives up its rights, so the checkout need not be readable by all. */
  function formatAs(groups, mode) {
    const folder = folderWith({ a: OLD });
    const file = join(folder, 'a');
    for (const path of [top, folder]) fs.chmodSync(path, 0o777);
    fs.chownSync(file, OWNER, GROUP);
    fs.chmodSync(file, mode);
    const script = `
      process.argv = ['node', 'skimjson', 'format', '--write', 'a'];
      require(${JSON.stringify(COMMAND)});
      process.setgroups(${JSON.stringify(groups)});
      process.setgid(${USER});
      process.setuid(${USER});`;
    const { status, stderr } = spawnSync(process.execPath, ['--eval', script], { cwd: folder, encoding: 'utf8' });
    const { gid, mode: now } = fs.statSync(file);
    expect([gid, now & 0o7777, fs.readdirSync(folder)]).toEqual([GROUP, mode, ['a']]);
    return { status, stderr, text: fs.readFileSync(file, 'utf8') };
  }

  test('a member of its group keeps the group', () => {
    expect(formatAs([GROUP], 0o660)).toEqual({ status: 0, stderr: '', text: NEW });
  });

  test('another user leaves it alone', () => {
    expect(formatAs([], 0o606)).toEqual({ status: 2, stderr: expect.stringContaining('its group'), text: OLD });
  });

  test('so does a member, if it runs as its owner', () => {
    expect(formatAs([GROUP], 0o4770)).toEqual({ status: 2, stderr: expect.stringContaining('its owner'), text: OLD });
  });
});

const hasLists = spawnSync('setfacl', ['-m', 'u:61002:r', join(folderWith({ a: '' }), 'a')]).status === 0;

describe.runIf(hasLists)('an access control list', () => {
  const listOf = (file) => execFileSync('getfacl', ['-np', file], { encoding: 'utf8' });

  test.each([
    ['of the file is kept', (_, file) => ['-m', 'u:61002:rw,g::-', file]],
    ['of its folder is not inherited', (folder) => ['-d', '-m', 'u:61002:rw', folder]],
  ])('%s', (_, argsFor) => {
    const folder = folderWith({ a: OLD });
    const file = join(folder, 'a');
    fs.chmodSync(file, 0o640);
    execFileSync('setfacl', argsFor(folder, file));
    const before = listOf(file);
    expect(run(['format', '--write', 'a'], folder)).toEqual(printed(''));
    expect([listOf(file), fs.readFileSync(file, 'utf8')]).toEqual([before, NEW]);
  });
});
