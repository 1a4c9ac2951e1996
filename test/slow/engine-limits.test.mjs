// Results that V8 cannot hold. Each case is a process with a few gigabytes, which must live.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const settings = { flags: ['--max-old-space-size=4096'], timeout: 1_000_000 };

test('a string past the longest is CAPACITY, and its neighbours can be read', () => {
  const outcome = inChild(async ({ parse, parseAsync, ondemand, dom, ndjson, t }) => {
    const { codeOf } = require('./test/support/cap.cjs');
    const input = Buffer.alloc(require('node:buffer').constants.MAX_STRING_LENGTH + 20, 'a');
    input.write('["');
    input.write('",7]', input.length - 4);
    const roots = [ondemand.parse(input), dom.parse(input)];
    const calls = [
      () => parse(input),
      () => parse(input, { schema: t.tuple([t.string(), t.number()]) }),
      () => parseAsync(input),
      () => [...ndjson.parse(input, { maxBytes: input.length })],
      ...roots.flatMap((root) => [() => root.get(0).asString(), () => root.toString()]),
    ];
    const codes = [];
    for (const call of calls) codes.push(await codeOf(call));
    return { codes, neighbours: roots.map((root) => root.get(1).asNumber()) };
  }, settings);
  expect(outcome).toEqual({ codes: Array(8).fill('CAPACITY'), neighbours: [7, 7] });
});

test('text that is too long only once it is indented is CAPACITY', () => {
  const code = inChild(({ ondemand }) => {
    const { codeOf } = require('./test/support/cap.cjs');
    return codeOf(() => ondemand.parse('['.repeat(20_000) + ']'.repeat(20_000), { maxDepth: 20_000 }).toString(4));
  }, settings);
  expect(code).toBe('CAPACITY');
});

test.each(['0', '""'])('an array of more than 100 million elements is CAPACITY: %s first', (first) => {
  const outcome = inChild(
    async ({ parse, parsePartial, t }, head) => {
      const { codeOf } = require('./test/support/cap.cjs');
      const input = Buffer.concat([Buffer.from(`[${head}`), Buffer.alloc(2e8, ',0'), Buffer.from(']')]);
      const code = await codeOf(() => parse(input));
      const partial = await codeOf(() =>
        require('node:stream')
          .Readable.from(parsePartial([input]))
          .toArray(),
      );
      return head === '0' ? [code, partial, parse(input, { schema: t.float32Array() }).length] : [code, partial];
    },
    { ...settings, args: [first] },
  );
  expect(outcome).toEqual(first === '0' ? ['CAPACITY', 'CAPACITY', 100_000_001] : ['CAPACITY', 'CAPACITY']);
});

test('an object of more than eight million keys is CAPACITY, unless they repeat', () => {
  const outcome = inChild(async ({ parse, parsePartial, ondemand }) => {
    const { codeOf } = require('./test/support/cap.cjs');
    const block = (high) => Buffer.from(Array.from({ length: 1000 }, (_, low) => `"${high} ${low}":0,`).join(''));
    const objectOf = (blocks) => Buffer.concat([Buffer.from('{'), ...blocks, Buffer.from('"last":7}')]);
    const distinct = objectOf(Array.from({ length: 8400 }, (_, high) => block(high)));
    return {
      code: await codeOf(() => parse(distinct)),
      partial: await codeOf(() =>
        require('node:stream')
          .Readable.from(parsePartial([distinct]))
          .toArray(),
      ),
      last: ondemand.parse(distinct).get('last').asNumber(),
      repeated: Object.keys(parse(objectOf(Array(8400).fill(block(0))))).length,
    };
  }, settings);
  expect(outcome).toEqual({ code: 'CAPACITY', partial: 'CAPACITY', last: 7, repeated: 1001 });
});
