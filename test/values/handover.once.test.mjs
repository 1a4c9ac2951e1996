// Which inputs `parse` leaves to `JSON.parse`, and that the values, limits and errors are the same when it does.
import { kernels } from 'skimjson';
import { expect, test } from 'vitest';
import { inChild, runNode } from '../support/child.mjs';

/** Runs in the child. For each input, whether the engine built it, and a digest of the value or the error. */
function outcomes({ parse }, isWarm) {
  const { createHash } = require('node:crypto');
  const engine = JSON.parse;
  let built;
  JSON.parse = (text) => {
    built = engine(text);
    return built;
  };
  const map = (count, value) => `{${Array.from({ length: count }, (_, n) => `"name ${n}":${value}`)}}`;
  const prose = map(300, `"${'plain words '.repeat(30)}"`);
  const nested = (depth, inner) => `${'['.repeat(depth)}${inner}${']'.repeat(depth)}`;
  const padded = `"${'x'.repeat(400)}",`;
  const cases = {
    'short string': ['{"a":[1,2],"__proto__":3}'],
    'short string, cut off': ['{"a":[1,2'],
    'short string with a mark': ['\ufeff[1]'],
    'short string, too deep': ['[[[1]]]', { maxDepth: 2 }],
    'short string, too large': ['["語語語"]', { maxBytes: 12 }],
    'short string with a forbidden key': ['{"__proto__":1}', { protoKeys: 'error' }],
    'short string with a comment': ['[1,/**/2]', { syntax: 'jsonc' }],
    'short string with a bigint': ['[9007199254740993]', { numbers: 'bigint' }],
    'plain text': [prose],
    'plain text with a fault': [`${prose},`],
    'plain text, as deep as allowed': [`${`[${padded}`.repeat(1024)}0${']'.repeat(1024)}`],
    'plain text, too deep': [`${`[${padded}`.repeat(1025)}0${']'.repeat(1025)}`],
    'plain text, too deep under a repeated key': [`{"a":${nested(4, prose)},"a":1}`, { maxDepth: 5 }],
    'string of records': [`[${Array(2000).fill('{"id":1,"name":"x"}')}]`],
    'string of numbers': [`[${Array(9000).fill('1.25')}]`],
    bytes: [Buffer.from(prose)],
    'bytes in a plain view': [new Uint8Array(Buffer.from(' ["é"] ')).subarray(1, 7)],
    'bytes that are not UTF-8': [Buffer.from('["\xff"]', 'latin1')],
    'bytes in another encoding': [Buffer.from('["é"]'), { encoding: 'latin1' }],
    'short bytes, too deep': [Buffer.from('[[[1]]]'), { maxDepth: 2 }],
    'short bytes with a mark': [Buffer.from('\ufeff[1]')],
    'bytes, too deep': [Buffer.from(nested(1025, 0))],
    'bytes with harmless keys': [Buffer.from('{"a":1}'), { protoKeys: 'remove' }],
    'bytes with a key to remove': [Buffer.from('{"\\u005f_proto__":1}'), { protoKeys: 'remove' }],
    'bytes with a repeated key': [Buffer.from('{"a":1,"a":2}'), { duplicateKeys: 'error' }],
    'large bytes': [Buffer.from(map(200_000, '{"a":[1,2,3,4]}'))],
    'bytes after those': [Buffer.from('[1]')],
  };
  for (let call = 0; isWarm && call < 300; call++) parse(Buffer.from('0'.padEnd(3000)));
  return Object.entries(cases).map(([name, [input, options]]) => {
    try {
      const value = parse(input, options);
      const text = JSON.stringify(value, (_, inner) => (typeof inner === 'bigint' ? `${inner}n` : inner));
      return { name, byEngine: value === built, outcome: createHash('sha1').update(text).digest('hex') };
    } catch ({ code, message, offset }) {
      return { name, byEngine: false, outcome: { code, message, offset } };
    }
  });
}

const run = (handsOver, isWarm) => inChild(outcomes, { args: [isWarm], env: { SKIMJSON_HANDOVER: handsOver } });
const byEngine = (results) => results.filter((result) => result.byEngine).map(({ name }) => name);
const withoutWho = (results) => results.map(({ name, outcome }) => ({ name, outcome }));

test('the engine builds early documents of any size, and later only strings that are short or plain', () => {
  const [own, cold, warm] = [run('0', false), run('1', false), run('1', true)];
  expect(byEngine(own)).toEqual([]);
  const always = ['short string', 'plain text', 'plain text, as deep as allowed'];
  const shortBytes = kernels.active === 'wasm' ? ['bytes in a plain view', 'bytes after those'] : [];
  expect(byEngine(warm)).toEqual([...always, ...shortBytes]);
  expect(byEngine(cold)).toEqual([
    ...always,
    ...['string of records', 'string of numbers', 'bytes', 'bytes in a plain view', 'bytes with harmless keys'],
    'large bytes',
    ...shortBytes.slice(1),
  ]);
  expect(withoutWho(cold)).toEqual(withoutWho(own));
  expect(withoutWho(warm)).toEqual(withoutWho(own));
  expect(own.flatMap(({ outcome }) => outcome.code ?? [])).toEqual([
    ...['TRUNCATED', 'DEPTH', 'CAPACITY', 'FORBIDDEN_KEY', 'TRAILING_CONTENT', 'DEPTH', 'DEPTH'],
    ...['INVALID_UTF8', 'DEPTH', 'DEPTH', 'DUPLICATE_KEY'],
  ]);
});

const TOO_MANY_OBJECTS = `
  try {
    require('skimjson').parse(Buffer.from('[' + '{},'.repeat(1_500_000) + '0]'));
  } catch (error) {
    report(error.code);
  }`;

test.each([
  ['a flag', { flags: ['--max-old-space-size=48', '--max-semi-space-size=1'] }],
  ['NODE_OPTIONS', { env: { NODE_OPTIONS: '--max_old_space_size=48 --max_semi_space_size=1' } }],
])('a first document is not handed over if it would fill a heap that %s made small', (_, { flags, env }) => {
  const inMain = (_library, source) => new Promise((report) => Function('require', 'report', source)(require, report));
  expect(inChild(inMain, { args: [TOO_MANY_OBJECTS], flags, env: { ...env, SKIMJSON_HANDOVER: '1' } })).toBe(
    'OUT_OF_MEMORY',
  );
});

test('nor if it would fill the heap of a worker', () => {
  const inWorker = (_library, source) => {
    const { Worker } = require('node:worker_threads');
    const script = `const report = (code) => require('node:worker_threads').parentPort.postMessage(code);${source}`;
    const resourceLimits = { maxOldGenerationSizeMb: 48, maxYoungGenerationSizeMb: 3 };
    const worker = new Worker(script, { eval: true, resourceLimits, execArgv: [] });
    return require('node:events').once(worker, 'message');
  };
  expect(inChild(inWorker, { args: [TOO_MANY_OBJECTS], env: { SKIMJSON_HANDOVER: '1' } })).toEqual(['OUT_OF_MEMORY']);
});

test('an engine that may misread escaped keys gets only the texts that have none', () => {
  const texts = {
    '{"a":"\\\\","b":"\\":"}': true,
    '["\\"a\\":1",{"k":"\\n"}]': true,
    '{"\\u0061":1}': false,
    '{"a\\\\" \n:1}': false,
    '{"v":"\\\\","\\"":1}': false,
    '[{"\\":\\"x":1}]': false,
    [`{"a":"${'plain text '.repeat(2000)}\\n"}`]: true,
    [`{"a":"${'plain text '.repeat(2000)}","\\n":1}`]: false,
  };
  const source = `
    Object.defineProperty(process.versions, 'v8', { value: '14.6.202' });
    const engine = JSON.parse;
    const { parse } = require('skimjson');
    let given;
    JSON.parse = (text) => engine((given = text));
    const read = (input) => [(given = '') || parse(input), given === String(input)];
    console.log(JSON.stringify(${JSON.stringify(Object.keys(texts))}.flatMap((text) => [read(text), read(Buffer.from(text))])));`;
  const { stdout } = runNode(['--eval', source], { env: { SKIMJSON_HANDOVER: '1' } });
  expect(JSON.parse(stdout)).toEqual(
    Object.entries(texts).flatMap(([text, byEngine]) => Array(2).fill([JSON.parse(text), byEngine])),
  );
});
