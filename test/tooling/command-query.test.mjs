// The options of `skimjson query` that filter and shape its results, beside jq and a reader of CSV.
import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { parse as parseCsv } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { Random, times } from '../support/random.mjs';
import { folderWith, printed, run } from './command.mjs';

const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const hasJq = Boolean(process.env.SKIMJSON_ALL_CHECKS) || spawnSync('jq', ['--version']).status === 0;

describe.skipIf(!hasJq)('beside jq', () => {
  const random = new Random(1);
  // The log is long enough for threads to read it.
  const records = times(20_000, (id) => ({
    id,
    level: random.pick(['info', 'warn', 'error', null, 50]),
    req: {
      url: random.pick(['/health', '/é', '/a"b']),
      ms: random.below(1000) / 8,
      tags: times(random.below(3), String),
    },
  }));
  const log = linesOf(records);
  const folder = folderWith({ log, 'log.gz': gzipSync(log), array: JSON.stringify({ rows: records }, null, 1) });

  test.each([
    [['--where', "@.level == 'error'", 'log'], 'select(.level == "error")'],
    [
      ['--where', "@.req.ms > 120 && @.req.url != '/health'", 'log.gz'],
      'select(.req.ms > 120 and .req.url != "/health")',
    ],
    [
      ['$.req', '--where', 'length(@.tags) == 2', '--where', '@.ms < 1', 'log'],
      '.req | select((.tags | length) == 2 and .ms < 1)',
    ],
    [
      ['--where', '@.level == null', '--fields', 'id,req.url', 'log'],
      'select(.level == null) | {id, req: {url: .req.url}}',
    ],
    [['$.rows[?@.level == 50].req', 'array'], '.rows[] | select(.level == 50) | .req'],
    [['$..req', '--where', '@.ms == 0', 'array'], '.rows[].req | select(.ms == 0)'],
    [['$.rows[*]', '--where', '@.id < 77', '--count', 'array'], '[.rows[] | select(.id < 77)] | length'],
  ])('%j', (args, filter) => {
    const options = { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 };
    const { stdout } = spawnSync('jq', ['-c', filter, args.at(-1).replace('.gz', '')], options);
    expect(stdout).not.toBe('');
    expect(run(['query', ...args], folder)).toEqual(printed(stdout));
  });
});

test('--fields keeps digits and nesting, and leaves out what is missing', () => {
  const input = '{"a":{"b":1.50,"c":[ 7, 8 ]},"x.y":9007199254740993}\n{"a":1}\n3';
  expect(run(['query', '--fields', "a.b,a.c[1],['x.y']"], { '-': input })).toEqual(
    printed('{"a":{"b":1.50,"c":{"1":8}},"x.y":9007199254740993}\n{}\n{}\n'),
  );
});

describe('--csv', () => {
  const TEXTS = ['plain', '', 'a,b', '"', 'say "é"', 'two\nlines', 'cr\r\nlf', ' space ', '😀'];
  const FORMULAS = ['=1+1', '+1', '-1', '@SUM(A1)', '\tx', '\rx', '＝1', '=",'];

  test('another reader gets the cells back', () => {
    const rest = '{"s":null,"n":{"v":-1.50e400}}\n{"s":[1, "a"],"n":{"v":9007199254740993}}\n{"s":true}';
    const input = linesOf([...TEXTS, ...FORMULAS].map((s) => ({ s, n: { v: -1 } }))) + rest;
    const rowsWith = (...flags) =>
      parseCsv(run(['query', '--fields', 's,n.v', '--csv', ...flags], { '-': input }).stdout);
    const expected = (mark) => [
      ['s', 'n.v'],
      ...TEXTS.map((text) => [text, '-1']),
      ...FORMULAS.map((text) => [mark + text, '-1']),
      ['', '-1.50e400'],
      ['[1,"a"]', '9007199254740993'],
      ['true', ''],
    ];
    expect(rowsWith()).toEqual(expected("'"));
    expect(rowsWith('--no-escape-formulas')).toEqual(expected(''));
  });

  test('several files have one header, and a row is never a blank line', () => {
    const files = { a: '{"=k":1}', b: '{}' };
    expect(run(['query', '--fields', '=k', '--csv', 'a', 'b'], files)).toEqual(printed('\'=k\r\n1\r\n""\r\n'));
  });
});

test('a bad record ends the input, unless --skip-bad is given', () => {
  const files = { 'a.log': '{"n":2}\n{"n":1,}\n{"n":NaN}\n{"n":3}\n' };
  const args = ['query', '--where', '@.n > 1', 'a.log'];
  expect(run(args, files)).toMatchObject({
    status: 1,
    stdout: '{"n":2}\n',
    stderr: expect.stringMatching(/^a.log:2:8: /),
  });
  expect(run([...args, '--skip-bad', '--allow-non-finite'], files)).toEqual({
    status: 1,
    stdout: '{"n":2}\n{"n":3}\n',
    stderr: expect.stringMatching(/^a.log:2:8: .*\(UNEXPECTED_TOKEN\)\n$/),
  });
});

test.each([
  [['$[?@.n == 1]'], '{"n":1}\n{"n":2}\n', /use --where/],
  [['--where', '@.n == 1'], '[{"n":1}]', /'\$\[\*\]'/],
  [['$.a', '--where', '@.n == 1'], '{"a":[{"n":1}]}', /'\$\.a\[\*\]'/],
  [['$[?@.n == 3]'], '[{"n":1}]\n[{"n":2}]\n', /^$/],
  [['--where', '@.n == 3'], '{"n":1}\n{"n":2}\n', /^$/],
])('%j matches nothing in %j, and hints only at a likely mistake', (args, input, hint) => {
  expect(run(['query', ...args], { '-': input })).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(hint),
  });
});

test('one array gets its hint even under the name of JSON Lines', () => {
  expect(run(['query', '--where', '@.a', 'a.jsonl'], { 'a.jsonl': '[{"a":1}]' }).stderr).toContain("'$[*]'");
});

test('--fields of one array hints at its elements', () => {
  expect(run(['query', '--fields', 'a'], { '-': '[{"a":1}]' }).stderr).toContain("'$[*]'");
  expect(run(['query', '--fields', '[0].a'], { '-': '[{"a":1}]' })).toEqual(printed('{"0":{"a":1}}\n'));
});

test.each([
  [['--where', '.level == "error"'], /INVALID_PATH/],
  [['--where', '@.a) || (@.b', '--where', '@.c'], /INVALID_PATH/],
  [['$', '--csv'], /--csv needs --fields/],
  [['--where', '@', '/no/such.log'], /ENOENT/],
  [['--fields', 'a.*'], /--fields takes names/],
  [['--fields', 'a,,b'], /--fields takes names/],
  [['--fields', 'a', '--count'], /does not go with/],
])('%j is wrong usage', (args, message) => {
  expect(run(['query', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
