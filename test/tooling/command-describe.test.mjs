// `skimjson describe`, and the schemas that it writes.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ondemand, parse } from 'skimjson';
import { expect, test } from 'vitest';
import { ROOT, runNode } from '../support/child.mjs';
import { dataPath, hasData } from '../support/data.mjs';
import { randomObject } from '../support/filters.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { randomRows } from '../support/rows.mjs';
import { COMMAND, folderWith, printed, run } from './command.mjs';

const rowsOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(/ {2,}/));
const describeText = (text, ...flags) => run(['describe', ...flags], { '-': text });
const UNPRINTABLE = /[\p{Cc}\p{Cf}]/u;

test('each path has its types, its share, its range and an example', () => {
  const files = {
    a: '{"n":-2,"s":"é😀\\n","a":[1.5,true],"x y":{}}\n{"n":40,"n":3,"s":null,"a":[]}',
    b: '{"n":9007199254740993,"s":""}',
  };
  expect(run(['describe', 'a', 'b'], files)).toEqual(
    printed(`\
PATH      TYPE                     COUNT  PRESENT  RANGE               EXAMPLE
$         object                       3
$.n       integer                      4     100%  -2 to 9.0072e+15    -2
$.s       string 67%, null 33%         3     100%  up to 3 characters  "é😀\\n"
$.a       array                        2      67%  up to 2 elements
$.a[*]    number 50%, boolean 50%      2           1.5                 1.5
$['x y']  object                       1      33%
`),
  );
});

test('counts and ranges are right across the pieces of a long document', () => {
  const random = new Random(1);
  const rows = times(30_000, (id) => ({
    id,
    ...(id % 4 === 0 && { f: [random.float() - 0.5] }),
    text: 'x'.repeat(id % 50),
  }));
  const floats = rows.flatMap(({ f }) => f ?? []);
  expect(rowsOf(describeText(JSON.stringify(rows, null, 1))).map((row) => row.slice(0, 5))).toEqual([
    ['$', 'array', '1', 'up to 30000 elements'],
    ['$[*]', 'object', '30000'],
    ['$[*].id', 'integer', '30000', '100%', '0 to 29999'],
    ['$[*].f', 'array', '7500', '25%', 'up to 1 element'],
    ['$[*].f[*]', 'number', '7500', `${Math.min(...floats)} to ${Math.max(...floats)}`, String(floats[0])],
    ['$[*].text', 'string', '30000', '100%', 'up to 49 characters'],
  ]);
});

test('members whose keys are data become one path', () => {
  const users = Object.fromEntries(times(20, (n) => [`user-${1000 + n}`, { age: n }]));
  expect(rowsOf(describeText(JSON.stringify({ version: 1, users }))).map((row) => [row[0], row[2]])).toEqual([
    ['$', '1'],
    ['$.version', '1'],
    ['$.users', '1'],
    ['$.users.*', '20'],
    ['$.users.*.age', '20'],
  ]);
});

test('names are kept beside a very long key, and beside objects that are alike', () => {
  const alike = times(9, (n) => `"${'abcdefghi'[n]}":{"x":1}`);
  const text = `{"long":{"${'k'.repeat(300)}":1,"id":2},"alike":{${alike},"version":"1"},"sums":{"sha256":1,"sha384":1,"sha512":1}}`;
  expect(rowsOf(describeText(text)).map(([path]) => path)).toEqual(
    expect.arrayContaining(['$.long.id', '$.long.*', '$.alike.version', '$.alike.*.x', '$.sums.sha256']),
  );
});

const word = (n) => n.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);
/** No object has many keys, but there are 4 ** depth paths. */
const bush = (depth, n = 1) =>
  depth === 0 ? '0' : `{${times(4, (k) => `"${word(4 * n + k)}":${bush(depth - 1, 4 * n + k)}`)}}`;

test.each([
  ['one object', () => `{${times(400_000, (n) => `"${word(n)}":{"${word(n + 1)}":1}`)}}`],
  ['a tree', () => bush(9)],
])('memory and output are bounded for distinct keys in %s', (_, make) => {
  const path = join(folderWith({ a: make() }), 'a');
  for (const [flags, mostLines] of [
    [[], 302],
    [['--schema'], 10_000],
  ]) {
    const { status, stdout } = runNode(['--max-old-space-size=64', COMMAND, 'describe', ...flags, path]);
    expect(status).toBe(0);
    expect(stdout.split('\n').length - 1).toBeLessThanOrEqual(mostLines);
  }
});

const HOSTILE_KEYS = [
  '__proto__',
  'constructor',
  '',
  '0',
  '"]); throw 1; //',
  `\`\${x}\``,
  '*/',
  '\\',
  "'",
  '\x1b[2J',
  '\x9b',
  '\u2028',
  '\u202e',
  '\ud800',
];
const HOSTILE = HOSTILE_KEYS.map((key) => `{${JSON.stringify(key)}:${JSON.stringify(key)}}`);

test("a file's control characters are never printed raw, and each path can be queried", () => {
  const files = { a: HOSTILE.join('\n') };
  const listing = run(['describe', 'a'], files);
  for (const { stdout } of [listing, run(['describe', '--schema', 'a'], files)]) {
    expect(stdout.replaceAll('\n', '')).not.toMatch(UNPRINTABLE);
  }
  // A JSONPath cannot name a lone surrogate.
  for (const [place, [path]] of rowsOf(listing).slice(1, -1).entries()) {
    expect(ondemand.parse(HOSTILE[place]).query(path), path).toHaveLength(1);
  }
});

test('each schema compiles under strict TypeScript, and accepts the documents that it was made from', () => {
  const random = new Random(2);
  const sets = [
    HOSTILE,
    [`${'[{"a":'.repeat(40)}1${'}]'.repeat(40)}`, 'null'],
    ['{"id":18446744073709551615}', '{"id":-1}', '{"f":1e400,"big":123456789012345678901234567890}'],
    [bush(7)],
    ...times(4, () => times(30, () => randomDocument(random, { values: 30 }))),
    ...times(2, () => times(50, () => randomObject(random))),
    ...times(2, () => randomRows(random, 50)),
    ...(hasData ? ['twitter', 'citm_catalog'] : []).map((name) => [
      readFileSync(dataPath(`corpus/${name}.json`), 'utf8'),
    ]),
  ];
  const folder = folderWith({ 'package.json': '{}' });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/skimjson'), 'junction');
  const files = sets.map((texts, number) => {
    const { status, stdout } = describeText(texts.join('\n'), '--schema');
    expect(status).toBe(0);
    writeFileSync(join(folder, `${number}.ts`), stdout);
    return `${number}.ts`;
  });
  const compilerOptions = { strict: true, module: 'node16', target: 'es2022', skipLibCheck: true, types: [] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  expect(runNode([join(ROOT, 'node_modules/typescript/bin/tsc'), '--project', folder])).toMatchObject({
    status: 0,
    stdout: '',
  });
  for (const [number, texts] of sets.entries()) {
    const { schema } = createRequire(import.meta.url)(join(folder, `${number}.js`));
    for (const text of texts) expect(() => parse(text, { schema }), text.slice(0, 200)).not.toThrow();
  }
});

test('--skip-bad describes the good records', () => {
  const result = describeText('{"a":1}\n{"b":NaN}\n{"c":tru}\n{"a":2}\n', '--skip-bad', '--allow-non-finite');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^<stdin>:3:\d+: .*\n$/) });
  expect(rowsOf(result).map((row) => row.slice(0, 3))).toEqual([
    ['$', 'object', '3'],
    ['$.a', 'integer', '2'],
    ['$.b', 'number', '1'],
  ]);
});
