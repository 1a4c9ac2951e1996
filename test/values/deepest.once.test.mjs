import { dom, ondemand, parse, validate } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { inChild } from '../support/child.mjs';

const maxDepth = 1_000_000;
const arrays = (depth) => Buffer.from('['.repeat(depth) + ']'.repeat(depth));

test.each([
  ['parse', (input) => parse(input, { maxDepth })],
  ['ondemand.parse', (input) => ondemand.parse(input, { maxDepth }).toJS()],
  ['dom.parse', (input) => dom.parse(input, { maxDepth }).toJS()],
])('%s reads a million levels', (_, read) => {
  let depth = 0;
  for (let value = read(arrays(maxDepth)); value !== undefined; value = value[0]) depth++;
  expect(depth).toBe(maxDepth);
});

test('the hand-over to JSON.parse reads a million levels too', () => {
  const depthOf = ({ parse }, maxDepth) => {
    let depth = 0;
    const input = Buffer.from('['.repeat(maxDepth) + ']'.repeat(maxDepth));
    for (let value = parse(input, { maxDepth }); value !== undefined; value = value[0]) depth++;
    return depth;
  };
  expect(inChild(depthOf, { args: [maxDepth], env: { SKIMJSON_HANDOVER: '1' } })).toBe(maxDepth);
});

test('one level more is DEPTH', () => {
  assertFails(() => validate(arrays(maxDepth + 1), { maxDepth }), { code: 'DEPTH', offset: maxDepth });
});
