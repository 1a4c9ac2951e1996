// Which inputs `parse` leaves to `JSON.parse`, and that the values, limits and errors are the same when it does.
import { describe, expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

/** Runs in the child. For each input, whether the engine built it, and a digest of the value or the error. */
function outcomes({ parse }) {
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
    'string with harmless keys': ['{"a":1}', { protoKeys: 'error' }],
    'an ArrayBuffer': [Uint8Array.of(0x5b, 0x5d).buffer],
    'bytes that are said to be UTF-8': [Buffer.from('["é"]'), { encoding: 'utf8' }],
    'bytes that are too many': [Buffer.from('[1,2]'), { maxBytes: 4 }],
    'a large map': [Buffer.from(map(200_000, '{"a":[1,2,3,4]}'))],
  };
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

const run = (handsOver) => inChild(outcomes, { env: { SKIMJSON_HANDOVER: handsOver } });
const byEngine = (results) => results.filter((result) => result.byEngine).map(({ name }) => name);
const withoutWho = (results) => results.map(({ name, outcome }) => ({ name, outcome }));

test('the engine builds each document that is met once, unless it may break a limit or needs our own options', () => {
  const [own, shared] = [run('0'), run('1')];
  expect(byEngine(own)).toEqual([]);
  expect(byEngine(shared)).toEqual([
    ...['short string', 'plain text', 'plain text, as deep as allowed', 'string of records', 'string of numbers'],
    ...[
      'bytes',
      'bytes in a plain view',
      'short bytes with a mark',
      'bytes with harmless keys',
      'string with harmless keys',
      'an ArrayBuffer',
    ],
    ...['bytes that are said to be UTF-8', 'a large map'],
  ]);
  expect(withoutWho(shared)).toEqual(withoutWho(own));
  expect(own.flatMap(({ outcome }) => outcome.code ?? [])).toEqual([
    ...['TRUNCATED', 'DEPTH', 'CAPACITY', 'FORBIDDEN_KEY', 'TRAILING_CONTENT', 'DEPTH', 'DEPTH'],
    ...['INVALID_UTF8', 'DEPTH', 'DEPTH', 'DUPLICATE_KEY', 'CAPACITY'],
  ]);
});

/** Runs in the child. Each step parses some documents of a kind, and gives how many of them the reader built. */
function byReader({ parse }, steps) {
  const engine = JSON.parse;
  let built;
  JSON.parse = (text) => {
    built = engine(text);
    return built;
  };
  let serial = 0;
  const word = () => (++serial * 2654435761).toString(36);
  const list = (size, make) => Array.from({ length: Math.ceil(size / (make().length + 1)) }, make).join();
  const KINDS = {
    rows: (size) => `[${list(size, () => `{"id":${++serial},"name":"${word()}","tags":[]}`)}]`,
    'other rows': (size) => `[${list(size, () => `{"x":${++serial},"label":"${word()}"}`)}]`,
    'new keys': (size) => `{${list(size, () => `"${word()}":{"id":1}`)}}`,
    text: (size) => `{"text":"${'plain words '.repeat(size / 12)}"}`,
  };
  return steps.map(([kind, size, count, { asString, options } = {}]) => {
    let read = 0;
    for (let call = 0; call < count; call++) {
      const text = KINDS[kind](size);
      if (parse(asString ? text : Buffer.from(text), options) !== built) read++;
    }
    return read;
  });
}

describe('the reader gets', () => {
  const shares = (...steps) => inChild(byReader, { args: [steps], env: { SKIMJSON_HANDOVER: '1' } });

  test('regular rows of 8 MiB at once, but not fewer, and not keys that are data', () => {
    expect(shares(['rows', 9e6, 1], ['other rows', 4e6, 1], ['new keys', 9e6, 2])).toEqual([1, 0, 0]);
  });

  test.each([{}, { asString: true }, { options: { protoKeys: 'error' } }])('a kind that keeps coming: %j', (way) => {
    const [early, , later, other] = shares(
      ...[
        ['rows', 50_000, 100],
        ['rows', 50_000, 100],
        ['rows', 50_000, 50],
        ['other rows', 50_000, 10],
      ].map((step) => [...step, way]),
    );
    expect({ early, later, other }).toEqual({ early: 0, later: 50, other: 0 });
  });

  test('small documents only after many, and the smallest never', () => {
    const [early, , later, , smallest] = shares(
      ['rows', 1000, 5000],
      ['rows', 1000, 20_000],
      ['rows', 1000, 100],
      ['rows', 300, 30_000],
      ['rows', 300, 100],
    );
    expect({ early, later, smallest }).toEqual({ early: 0, later: 100, smallest: 0 });
  });

  test('plain text that keeps coming as bytes, but not as a string', () => {
    expect(shares(['text', 1e6, 20], ['text', 1e6, 5], ['text', 1e6, 5, { asString: true }]).slice(1)).toEqual([5, 0]);
  });

  test('a kind again after a flood of other keys, and none of the flood for long', () => {
    const steps = [
      ['rows', 10_000, 1000],
      ['new keys', 10_000, 50],
      ['new keys', 10_000, 500],
      ['new keys', 1e6, 30],
    ];
    const [, , small, large, , again] = shares(...steps, ['rows', 10_000, 30], ['rows', 10_000, 50]);
    expect({ small, large, again }).toEqual({ small: 0, large: 0, again: 50 });
  });
});

test('options that come again are read anew when they have changed', () => {
  function codes({ parse }) {
    const options = { protoKeys: 'error' };
    const code = (given) => {
      try {
        return Object.keys(parse('{"__proto__":[]}', given)).length;
      } catch (error) {
        return error.code ?? error.name;
      }
    };
    return [
      ...[code(options), code(options), code(Object.create(options)), code(options), code({})],
      ...[code(Object.assign(options, { protoKeys: 'remove' })), code(Object.assign(options, { maxDepth: 1 }))],
      ...[code({ protoKeys: 'remove' }), code({ protoKey: 'remove' }), code({ protoKey: 'remove' })],
    ];
  }
  const forbidden = 'FORBIDDEN_KEY';
  expect(inChild(codes)).toEqual([forbidden, forbidden, 1, forbidden, 1, 0, 'DEPTH', 0, 'TypeError', 'TypeError']);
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
