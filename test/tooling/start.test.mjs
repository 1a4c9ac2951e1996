import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { kernels } from 'skimjson';
import { afterAll, expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';

const folder = mkdtempSync(join(tmpdir(), 'skimjson-start-'));
afterAll(() => rmSync(folder, { recursive: true }));

function start(contents, ...args) {
  writeFileSync(join(folder, 'input.json'), contents);
  return runNode(['scripts/start.mjs', ...args], { env: { INIT_CWD: folder, FORCE_COLOR: '0' } });
}

test('with no arguments it prints values, the kernel and both times', () => {
  const { status, stdout } = start('');
  for (const part of ['/summary/count = 10000', kernels.active]) expect(stdout).toContain(part);
  const rows = String.raw`(.* ms.*\n){3}ondemand\.parse.* ms.*\nJSON\.parse.* ms.*\n`;
  expect(stdout).toMatch(new RegExp(`Met once.*\n${rows}\nRepeated.*\n${rows}`));
  expect(status).toBe(0);
});

test("it reads a file from the caller's folder, also one that JSON.parse cannot", () => {
  const { status, stdout } = start('\ufeff{"a/b":[7,100]}', 'input.json', '/a~1b/1');
  for (const part of ['/a~1b/1 = 100', 'JSON.parse cannot read']) expect(stdout).toContain(part);
  expect(status).toBe(0);
});

test.each([
  ['{}', 'absent.json', '', /ENOENT/, 2],
  ['{"a":1,}', 'input.json', '/a', /input.json:1:8: .*UNEXPECTED_TOKEN/, 1],
  ['{"a":1}', 'input.json', '/b', /NO_SUCH_FIELD/, 1],
  ['{"a":1}', 'input.json', 'a', /INVALID_PATH/, 2],
])('%s as %s at %j fails with a message and no stack', (contents, file, pointer, message, expected) => {
  const { status, stderr } = start(contents, file, pointer);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(expected);
});

test('it runs the command', () => {
  expect(start('', '--help').stdout).toMatch(/^Usage: skimjson/);
  expect(start('{"a":"b"}', '-r', 'query', '/a', 'input.json').stdout).toBe('b\n');
});
