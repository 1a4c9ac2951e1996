// The contract of `events`: answers, parts of strings, faults, options and sources.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { events } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { cutEvery, fileWith } from '../ndjson/ways.mjs';
import { assertFails } from '../support/assert.mjs';
import { cuts, eventsOf, inChunks, METHODS, record, whole } from './support.mjs';

const { SKIP, STOP } = events;
const WITH_PARTS = [...METHODS, 'stringPart'];

/** What a small input gives, which must be the same however it is cut. */
async function everyCut(text, options, how) {
  const expected = await whole(Buffer.from(text), options, how);
  for (const chunks of cuts(text)) expect(await inChunks(chunks, options, how)).toEqual(expected);
  return expected;
}

test.each(['{"b":[1,-0,"é\\n😀",true,null],"2":{},"b":[[]]}', ' 12 ', '1.5e3', '"a"', 'false'])(
  'the events of %s',
  async (text) => {
    const expected = { seen: eventsOf(text) };
    expect(await everyCut(text)).toEqual(expected);
    expect(await record((handler) => events.parseFile(fileWith(gzipSync(text)), handler))).toEqual(expected);
    expect(await whole(Buffer.from(`\ufeff${text}`, 'utf16le'))).toEqual(expected);
  },
);

test('methods are called on the handler, and none is needed', () => {
  class Sum {
    total = 0;
    value(number) {
      this.total += number;
    }
  }
  const sum = new Sum();
  events.parse('{"a":[1,2]}', sum);
  expect(sum.total).toBe(3);
  expect(events.parse('[1]', {})).toBeUndefined();
});

test('a handler may parse something else meanwhile', () => {
  const seen = [];
  events.parse('["[1]","[\\"b\\"]","c"]', {
    value: (text) => (text === 'c' ? seen.push(text) : events.parse(text, { value: (inner) => seen.push(inner) })),
  });
  expect(seen).toEqual([1, 'b', 'c']);
});

describe('answers', () => {
  const text = '{"a":"long text","b":{"c":[1]},"d":2,"e":[3]}';

  test('SKIP from a key, whichever methods there are', async () => {
    const answer = ([name, key]) => (name === 'key' && key !== 'e' ? SKIP : undefined);
    const keys = ['a', 'b', 'd', 'e'].map((key) => ['key', key]);
    expect(await everyCut(text, {}, { methods: ['key'], answer })).toEqual({ seen: keys });
    expect(await everyCut(text, {}, { methods: ['key', 'value', 'stringPart'], answer })).toEqual({
      seen: [...keys, ['value', 3]],
    });
  });

  test('a skipped value is still checked, and is not limited by maxBytes', async () => {
    const how = { answer: () => SKIP };
    const fault = { code: 'UNEXPECTED_TOKEN', offset: 7, line: 1, column: 8 };
    expect(await everyCut('[1,[tru]]', {}, how)).toEqual({ seen: [['startArray']], fault });
    expect(await everyCut(text, { maxBytes: 3 }, how)).toEqual({ seen: [['startObject']] });
  });

  test('a promise is awaited, and what it gives is the answer', async () => {
    let isWaiting = false;
    const answer = async ([, key]) => {
      expect(isWaiting).toBe(false);
      isWaiting = true;
      await setImmediate();
      isWaiting = false;
      return { a: SKIP, b: SKIP, d: STOP }[key];
    };
    const seen = [['startObject'], ['key', 'a'], ['key', 'b'], ['key', 'd']];
    expect(await inChunks([text], {}, { answer })).toEqual({ seen });
  });

  test('STOP ends the call before a later fault', async () => {
    const answer = ([name]) => name === 'value' && STOP;
    expect(await everyCut('[1,oops', {}, { answer })).toEqual({ seen: [['startArray'], ['value', 1]] });
  });
});

describe('stringPart', () => {
  test('takes string values, and neither keys nor other scalars', async () => {
    expect((await everyCut('{"a":["é","",1]}', {}, { methods: ['stringPart', 'key', 'value'] })).seen).toEqual([
      ['key', 'a'],
      ['stringPart', 'é', true],
      ['stringPart', '', true],
      ['value', 1],
    ]);
  });

  test.each([
    ['escaped pairs', '\\ud83d\\ude00'],
    ['raw pairs', 'a😀'],
    ['other escapes', '\\\\ud83d\\"é\\n'],
  ])('a long string of %s comes in bounded parts of whole characters', async (_, unit) => {
    const text = `["${unit.repeat(40_000)}",1]`;
    for (const chunks of [[text], cutEvery(Buffer.from(text), 10_007)]) {
      const { seen, fault } = await inChunks(chunks, { maxBytes: 10 }, { methods: ['stringPart', 'value'] });
      const parts = seen.slice(0, -1);
      expect([fault, seen.at(-1)]).toEqual([undefined, ['value', 1]]);
      expect(parts.map(([, part]) => part).join('') === JSON.parse(text)[0]).toBe(true);
      expect(parts.every(([, part]) => part.isWellFormed() && part.length <= 65_536)).toBe(true);
      expect(parts.map(([, , isLast]) => isLast)).toEqual(parts.map((__, at) => at === parts.length - 1));
    }
  });

  test('a long string that is bad or cut off has no last part', async () => {
    const start = `"${'x'.repeat(200_000)}`;
    for (const [rest, code] of [
      ['\\x"', 'INVALID_STRING'],
      ['\\', 'TRUNCATED'],
    ]) {
      const { seen, fault } = await whole(start + rest, {}, { methods: ['stringPart'] });
      expect(fault).toMatchObject({ code, offset: start.length + 1 });
      expect(seen.map(([, part, isLast]) => (isLast ? '!' : part)).join('') === start.slice(1)).toBe(true);
    }
  });

  test('without it, a long string is one value', async () => {
    const long = 'é'.repeat(300_000);
    const { seen } = await inChunks(cutEvery(Buffer.from(`{"${long}":"${long}"}`), 50_001));
    expect(seen.map(([name, text]) => text === long || name)).toEqual(['startObject', true, true, 'endObject']);
  });
});

test.each([
  ['[1,2', {}, '[1', 'TRUNCATED', 4],
  ['[1,2x]', {}, '[1', 'INVALID_NUMBER', 4],
  ['[1,true#]', {}, '[1', 'UNEXPECTED_TOKEN', 7],
  ['[1,"a\\x"]', {}, '[1', 'INVALID_STRING', 6],
  ['[1}', {}, '[1', 'UNEXPECTED_TOKEN', 2],
  ['[1] 2', {}, '[1]', 'TRAILING_CONTENT', 4],
  [' ', {}, '', 'EMPTY', 1],
  ['[[[]]]', { maxDepth: 2 }, '[[', 'DEPTH', 2],
  ['[1234,12345]', { maxBytes: 4 }, '[1234', 'CAPACITY', 6],
  ['[{"abc":1}]', { maxBytes: 4 }, '[{', 'CAPACITY', 2],
])(
  '%s with %j gives the events before its fault, and none for the bad token',
  async (text, options, before, code, offset) => {
    const fault = { code, offset, line: 1, column: offset + 1 };
    expect(await everyCut(text, options, { methods: WITH_PARTS })).toEqual({ seen: eventsOf(before), fault });
  },
);

test('the options about numbers', async () => {
  const scalars = async (text, options) =>
    (await everyCut(text, options, { methods: ['value'] })).seen.map(([, v]) => v);
  expect(await scalars('[1,9007199254740993,-1e2]', { numbers: 'bigint' })).toEqual([1, 9007199254740993n, -100]);
  expect(await scalars('[1.0,"a"]', { numbers: (text) => `#${text}` })).toEqual(['#1.0', 'a']);
  expect(await scalars('[NaN,-Infinity]', { allowNonFinite: true })).toEqual([Number.NaN, Number.NEGATIVE_INFINITY]);
  expect(await whole(`[1,${'9'.repeat(10_001)}]`, { numbers: 'bigint' })).toMatchObject({
    seen: eventsOf('[1'),
    fault: { code: 'NUMBER_TOO_LONG', offset: 3 },
  });
});

describe('sources', () => {
  const endless = () => {
    let pulled = 0;
    const source = new Readable({ read: () => source.push(pulled++ === 0 ? '[' : '1,'.repeat(10_000)) });
    return { source, pulled: () => pulled };
  };
  const reason = new Error('mine');

  test.each([
    ['STOP', () => STOP, undefined],
    ['a rejection', () => Promise.reject(reason), reason],
    ['an abort', (controller) => controller.abort(reason), reason],
  ])('%s closes the source, and no event follows', async (_, act, outcome) => {
    const { source } = endless();
    const controller = new AbortController();
    let calls = 0;
    const handler = { value: () => ++calls && act(controller) };
    expect(await events.parseStream(source, handler, { signal: controller.signal }).catch((error) => error)).toBe(
      outcome,
    );
    expect([source.destroyed, calls]).toEqual([true, 1]);
  });

  test('a slow handler holds the source back', async () => {
    const { source, pulled } = endless();
    let turns = 0;
    await events.parseStream(source, { value: () => (turns++ < 200 ? setImmediate() : STOP) });
    expect(pulled()).toBeLessThan(10);
  });

  test('an error of the source comes after the events before it', async () => {
    const seen = [];
    function* source() {
      yield '[1,2';
      throw reason;
    }
    await expect(events.parseStream(source(), { value: (number) => seen.push(number) })).rejects.toBe(reason);
    expect(seen).toEqual([1]);
  });
});

test.each([
  [null, undefined, /the handler/],
  [{ key: 1 }, undefined, /handler's key/],
  [{}, { duplicateKeys: 'error' }, /every key/],
  [{}, { reviver: String }, /no reviver/],
  [{}, { select: '$' }, /Unknown option/],
])('%j with %j is refused', async (handler, options, message) => {
  assertFails(() => events.parse('1', handler, options), { name: 'TypeError', message });
  await expect(events.parseStream(['1'], handler, options)).rejects.toThrow(message);
});
