// The `skimjson` command, run as users run it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { randomDocument } from '../support/generate.mjs';
import { withoutSpace } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';
import { COMMAND, folderWith, printed, run, version } from './command.mjs';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

/** Ways in which a file is saved, with the ending of its name. */
const SAVED = {
  'UTF-8': ['', (text) => Buffer.from(text)],
  'a mark and CRLF': ['', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  "PowerShell's UTF-16": ['', (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  'UTF-16BE with no mark': ['', (text) => utf16(text).swap16()],
  'UTF-32': ['', (text) => utf32(`\ufeff${text}`)],
  gzip: ['.gz', (text) => gzipSync(text), gunzipSync],
  Brotli: ['.br', (text) => brotliCompressSync(text), brotliDecompressSync],
};

test('--help and --version', () => {
  expect(run(['--version'])).toEqual(printed(`${version}\n`));
  expect(run(['query', '-h'])).toEqual(printed(expect.stringMatching(/^Usage: skimjson .*--minify/s)));
});

test.each([
  [[], /Expected a command/],
  [['constructor'], /found 'constructor'/],
  [['check', '--nope'], /Unknown option '--nope'/],
  [['check', '--write'], /check has no option --write/],
  [['query'], /Expected a JSON Pointer/],
  [['query', '.a'], /found '\.a'/],
  [['query', '$.a['], /offset 4/],
  [['query', '/a~2'], /~/],
  [['format', '--indent', 'x'], /from 0 to 10/],
  [['format', '--indent', '2', '--minify'], /does not go with/],
  [['format', '--write'], /needs files/],
])('%j is wrong usage', (args, message) => {
  expect(run(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

describe('check', () => {
  test('is silent about good files of each kind', () => {
    const files = { 'a.json': '[1]', 'b.jsonl.gz': gzipSync('1\n\n{}\n'), 'c.JSONC': '[1,] // c', '-': '"in"' };
    expect(run(['check', ...Object.keys(files)], files)).toEqual(printed(''));
    expect(run(['check'], { '-': '['.repeat(5000) + ']'.repeat(5000) })).toEqual(printed(''));
  });

  test('reports each bad file, and goes on after one that cannot be read', () => {
    const files = { 'a.json': '{\n\t"名": [1,]\n}', 'good.json': '1', 'b.ndjson': '1\n{"a":\n{}\n', 'empty.json': '' };
    const { status, stdout, stderr } = run(['check', 'absent.json', '.', ...Object.keys(files)], files);
    expect(stderr.split('\n')).toEqual([
      'absent.json: no such file or directory (ENOENT)',
      '.: illegal operation on a directory (EISDIR)',
      expect.stringMatching(/^a\.json:2:10: Expected a value but found '\]'\. .* Pass --jsonc .*\(UNEXPECTED_TOKEN\)$/),
      '   "名": [1,]',
      '            ^',
      expect.stringMatching(/^b\.ndjson:2:6: .*\(TRUNCATED\)$/),
      '  {"a":',
      '       ^',
      expect.stringMatching(/^empty\.json:1:1: .*\(EMPTY\)$/),
      '  ',
      '  ^',
      '',
    ]);
    expect([status, stdout]).toEqual([2, '']);
  });

  test.each(Object.entries(SAVED))('shows a fault far into a long line, in %s', (_, [ending, save]) => {
    const bytes = save(`[\n${'"é",'.repeat(200_000)}oops,${'1,'.repeat(50)}1]\n`);
    for (const name of ending === '.br' ? ['a.br'] : [`a${ending}`, '-']) {
      const { status, stderr } = run(['check', name], { [name]: bytes });
      expect(stderr.split('\n')).toEqual([
        expect.stringContaining(`${name === '-' ? '<stdin>' : name}:2:800001: `),
        `  ...${'"é",'.repeat(14)}oops,1,1,1,1,1,1,1,1...`,
        `${' '.repeat(61)}^`,
        '',
      ]);
      expect(status).toBe(1);
    }
  });

  test("never prints the control characters of a file, or of a file's name", () => {
    const files = { 'a\x1b[31m.json': '["\x9b\u202e\x7f", \x1b[2J\x07\r]' };
    const { stderr } = run(['check', ...Object.keys(files)], files);
    expect(stderr.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    const [, line, caret] = stderr.split('\n');
    expect(line.slice(caret.indexOf('^'))).toBe('\\u{1b}[2J\\u{7}\\u{d}]');
  });

  test.each([
    [[], '1\n2', 'Pass --lines'],
    [[], '[1] // c', 'Pass --jsonc'],
    [['--lines'], '{\n}', 'inside its record (TRUNCATED)'],
    [[], '{},{}', 'need brackets'],
    [[], '\x1e{}', 'tr -d'],
    [[], Buffer.from('"\xe9"', 'latin1'), 'iconv'],
    [[], '[NaN]', 'Pass --allow-non-finite'],
    [[], gzipSync(gzipSync('1')), 'gzip'],
    [['--lines'], '{} {}', 'several documents (TRAILING_CONTENT)'],
    [['--lines'], '{},\n{}', 'need brackets'],
  ])('%j of %j gives advice that can be followed from a shell', (flags, input, advice) => {
    const { status, stderr } = run(['check', ...flags], { '-': input });
    expect(stderr).toContain(advice);
    expect(stderr).not.toMatch(/ndjson|parseFile|option|\w+: ['t]/);
    expect(status).toBe(1);
  });

  test('a damaged compressed file is a bad file', () => {
    const { status, stderr } = run(['check', 'a.gz'], { 'a.gz': gzipSync('[1]').subarray(0, -3) });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^a\.gz: .*cut off/)]);
  });
});

describe('query', () => {
  const text =
    '{"a": [{"n": 1.50, "s": "x\\n\\u00e9"}, {"n": 12345678901234567890, "s": "y"}], "m": {"0": [1, 2], "a/b": 3}}';

  test.each([
    [['$.a[*].n'], '1.50\n12345678901234567890\n'],
    [['$.a[*].s'], '"x\\n\\u00e9"\n"y"\n'],
    [['-r', '$.a[*].*'], '1.50\nx\né\n12345678901234567890\ny\n'],
    [['/a/1/s'], '"y"\n'],
    [['/m/0'], '[1,2]\n'],
    [['/m/a~1b'], '3\n'],
    [['/absent'], ''],
    [[''], `${withoutSpace(text)}\n`],
    [['$.a[?@.n > 2]'], '{"n":12345678901234567890,"s":"y"}\n'],
    [['-r', '$..s'], 'x\né\ny\n'],
  ])('%j of each document, and of one with comments', (args, result) => {
    const files = { 'two.json': `${text}\n${text}`, 'one.jsonc': text.replace('[1,', '[1, /* c */') };
    expect(run(['query', ...args, 'two.json', 'one.jsonc'], files)).toEqual(printed(result.repeat(3)));
  });

  test.each(['$[*]', '$[0:]'])('%s gives generated values as they are written', (path) => {
    const random = new Random(1);
    const values = [...times(9000, () => randomDocument(random, { values: 4 })), `"${'long'.repeat(100_000)}"`, '0'];
    const expected = values.map((value) => `${withoutSpace(value)}\n`).join('');
    expect(run(['query', path], { '-': `[${values}]` })).toEqual(printed(expected));
    expect(run(['query', path], { '-': `[{},${values.map(withoutSpace)}]` })).toEqual(printed(`{}\n${expected}`));
  });

  test('escapes a lone surrogate of UTF-16', () => {
    expect(run(['query', '$[*]'], { '-': utf16('["\ud800",[ 1 ]]') })).toEqual(printed('"\\ud800"\n[1]\n'));
  });

  test('prints what comes before a fault', () => {
    const { status, stdout, stderr } = run(['query', '/a'], { '-': '{"a":1}\n{"a":2}\n{"b":x}' });
    expect([status, stdout, stderr]).toEqual([1, '1\n2\n', expect.stringMatching(/^<stdin>:3:6: /)]);
  });

  test('answers each line as it comes, and ends quietly when its reader has gone', async () => {
    const child = spawn(process.execPath, [COMMAND, 'query', '/a']);
    const stderr = child.stderr.toArray();
    child.stdin.write('{"a":1}\n');
    expect(String(await once(child.stdout, 'data'))).toBe('1\n');
    child.stdout.destroy();
    await once(child.stdout, 'close');
    child.stdin.write('{"a":2}\n');
    expect([await once(child, 'exit'), await stderr]).toEqual([[0, null], []]);
  });

  test('streams 200 MB in a fraction of that memory', async () => {
    const atExit = 'process.on("exit", () => console.error(process.memoryUsage.rss()))';
    const child = spawn(process.execPath, [`--import=data:text/javascript,${atExit}`, COMMAND, 'query', '/last']);
    const rows = Buffer.alloc(1e6, '{"id":1234567,"text":"of a row"},       ');
    child.stdin.write('{"rows":[');
    for (let count = 0; count < 200; count++) if (!child.stdin.write(rows)) await once(child.stdin, 'drain');
    child.stdin.end('0],"last":true}');
    const [stdout, stderr] = await Promise.all([child.stdout.toArray(), child.stderr.toArray()]);
    expect(stdout.join('')).toBe('true\n');
    expect(Number(stderr.join(''))).toBeLessThan(150e6);
  });
});

describe('format', () => {
  test('--check names each file that --write would change, and changes none', () => {
    const files = { 'tabs.json': '[\n\t1\n]\n', 'spaces.json': '[\n  1\n]\n', 'a.jsonc': '[NaN // c\n]' };
    const folder = folderWith(files);
    const flags = ['--indent', 'tab', '--allow-non-finite', ...Object.keys(files)];
    expect(run(['format', '--check', ...flags], folder)).toEqual({
      status: 1,
      stdout: 'spaces.json\na.jsonc\n',
      stderr: '',
    });
    expect(run(['format', '--check', 'spaces.json'], folder)).toEqual(printed(''));
    expect(run(['format', '--write', ...flags], folder)).toEqual(printed(''));
    expect(run(['format', '--check', ...flags], folder)).toEqual(printed(''));
  });

  const minified = '{"a":[1.50,1E400,{}],"a":"\\u00e9😀"}\n[]\n';
  const indented = '{\n  "a": [\n    1.50,\n    1E400,\n    {}\n  ],\n  "a": "\\u00e9😀"\n}\n[]\n';

  test('keeps numbers, escapes and repeated keys as they are written', () => {
    expect(run(['format'], { '-': minified })).toEqual(printed(indented));
    expect(run(['format', '--indent', '4'], { '-': minified })).toEqual(printed(indented.replace(/^ +/gm, '$&$&')));
    expect(run(['format', '--minify'], { '-': indented })).toEqual(printed(minified));
  });

  test.each(Object.entries(SAVED))('--write keeps a file in %s', (_, [ending, save, open = (bytes) => bytes]) => {
    const commented = (text) => `/* one\n   two */\n${text.slice(0, -3)}`;
    const names = [`a.json${ending}`, `b.jsonc${ending}`];
    const folder = folderWith({ [names[0]]: save(minified), [names[1]]: save(commented(minified)) });
    expect(run(['format', '--write', ...names], folder)).toEqual(printed(''));
    const written = names.map((name) => open(fs.readFileSync(join(folder, name))));
    expect(written).toEqual([indented, commented(indented)].map((text) => open(save(text))));
  });

  test('--write leaves a bad file as it was, keeps links and modes, and keeps NDJSON to a record a line', () => {
    const bad = `${'{ "a": 1 }\n'.repeat(100_000)}{`;
    const folder = folderWith({ 'bad.json': bad, 'comments.json': '[1] // c', real: '[ 1 ]', 'a.ndjson': indented });
    fs.chmodSync(join(folder, 'real'), 0o640);
    fs.symlinkSync('real', join(folder, 'link'));
    expect(run(['format', '--write', 'bad.json', 'comments.json', 'link', 'a.ndjson'], folder).status).toBe(1);
    const files = fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]);
    expect(Object.fromEntries(files)).toEqual({
      'bad.json': bad,
      'comments.json': '[1] // c',
      'a.ndjson': minified,
      real: '[\n  1\n]\n',
      link: '[\n  1\n]\n',
    });
    expect(fs.lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
    expect(fs.statSync(join(folder, 'real')).mode & 0o777).toBe(0o640);
  });
});

describe.each([['check'], ['query', '/a'], ['query', '$..a'], ['format']])('%s %s', (...command) => {
  test.each([
    ['a.json', '{"a":[1,]}', /trailing comma\. Pass --jsonc to accept it \(/],
    ['a.json', '{\n"a":1,\n}', /trailing comma\. Pass --jsonc to accept it \(/],
    ['a.json', '{\n// c\n"a":1}', /no comments\. Pass --jsonc to accept it \(/],
    ['a.json', "{name: 'x'}", /JSON5 or JavaScript/],
    ['a.json', '// c\n{name: 1,}', /^(?!.*--jsonc).*JSON5 or JavaScript/],
    ['a.json5', `// c\n[${'1,'.repeat(5000)}{name: 1}]`, /^(?!.*--jsonc).*JSON5 or JavaScript/],
  ])('names the cause in %s (%#)', (name, text, message) => {
    expect(run([...command, name], { [name]: text })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });

  test.runIf(command[0] !== 'check').each(['', '\ufeff \n'])('says that %j has no document', (text) => {
    const stderr = 'a.json: Found no document. The input is empty\n';
    expect(run([...command, 'a.json'], { 'a.json': text })).toEqual({ status: 0, stdout: '', stderr });
  });
});

test('format takes JSON with comments as deep as check does', () => {
  const nested = `${'['.repeat(2000)}/**/${']'.repeat(2000)}`;
  expect(run(['format', '--jsonc', '--minify'], { '-': nested })).toEqual(printed(`${nested}\n`));
  expect(run(['format', '--jsonc'], { '-': nested }).stdout.replace(/\s/g, '')).toBe(nested);
});

test.each([
  ['one gap', `[1,${'//\n'.repeat(2_000_000)}2]`],
  ['every gap', `[${'1/**/,'.repeat(1_500_000)}2]`],
])('format reports a heap that is too small for the comments in %s', (_, input) => {
  const args = ['--max-old-space-size=32', COMMAND, 'format', '--jsonc'];
  const { status, stderr } = spawnSync(process.execPath, args, { input, encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringContaining('(OUT_OF_MEMORY)')]);
});

test.each([['check'], ['describe'], ['query', '$[?@ > 0]'], ['format']])('%s takes --allow-non-finite', (...args) => {
  const files = { '-': '[NaN, Infinity]' };
  expect(run(args, files).status).toBe(1);
  expect(run([...args, '--allow-non-finite'], files)).toMatchObject({ status: 0, stderr: '' });
});

test('bench reads a compressed sequence', () => {
  const { status, stdout } = run(['bench', 'a.gz', '/id'], { 'a.gz': gzipSync('{"id":1}\n{"id":2}\n') });
  expect(stdout).toMatch(/2 records.*\/id = 1\n.*ndjson\.parse.* ms.*JSON\.parse of each line.* ms/s);
  expect(status).toBe(0);
});

// util-linux's `script` gives a command a terminal.
test.skipIf(spawnSync('script', ['--version']).status !== 0)(
  'long work shows progress on a terminal, and erases it',
  () => {
    const slowInput = `(printf '[1,'; sleep 1.6; printf '2]')`;
    const line = `${slowInput} | '${process.execPath}' '${COMMAND}' query /1`;
    const { stdout } = spawnSync('script', ['-qec', line, '/dev/null'], {
      env: { ...process.env, TERM: 'xterm' },
      encoding: 'utf8',
    });
    expect(stdout).toBe('\r\x1b[K<stdin>: 0 MB\r\x1b[K2\r\n');
  },
);
