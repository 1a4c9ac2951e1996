// What validate: 'used' still checks.
import { dom, minify, ondemand, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { forEachApi, walk } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';

const USED = { validate: 'used' };
const SYNTAX = { name: 'JsonSyntaxError' };

const field = (key) => ({ ...USED, schema: t.object({ [key]: t.unknown() }) });

describe.each([
  ['tru', 'asBoolean', t.boolean()],
  ['falsey', 'asBoolean', t.boolean()],
  ['nul', 'isNull', t.nullable(t.number())],
  ['01', 'asNumber', t.number()],
  ['1.', 'asNumber', t.number()],
  ['-', 'asInteger', t.integer()],
  ['12x', 'asBigInt', t.bigint()],
  ['"\\x"', 'asString', t.string()],
  ['"\\u12"', 'asString', t.string()],
  ['[1 2]', 'toJS', t.float64Array()],
  ['[1,]', 'toJS', t.array(t.number())],
  ['{"k" 1}', 'toJS', t.object({ k: t.number() })],
  ['{"k":1,}', 'toJS', t.record(t.number())],
  ['{1:2}', 'toJS', t.record(t.number())],
])('the bad value %s', (bad, accessor, schema) => {
  const input = bytesOf(`{"good":1,"bad":${bad}}`);

  test('is passed over when it is not read', () => {
    expect(ondemand.parse(input, USED).get('good').asNumber()).toBe(1);
    assertSame(parse(input, field('good')), { good: 1 });
  });

  test('is an error when it is read', () => {
    const value = () => ondemand.parse(input, USED).get('bad');
    assertFails(() => value()[accessor](), SYNTAX);
    assertFails(() => value().toJS(), SYNTAX);
    assertFails(() => walk(value()), SYNTAX);
    assertFails(() => parse(input, field('bad')), SYNTAX);
    assertFails(() => parse(input, { ...USED, schema: t.object({ bad: schema }) }), SYNTAX);
  });
});

// A search may come from either end, so a fault in another member stands on both sides.
test.each(['{"a" 1,"b":2,"c" 3}', '{"a":,"b":2,"c":}', '{"a":1 "b":2}', '{,"b":2}', '{"b",2}', '{"b":2 "b":3}'])(
  'the way to a value is checked in %s',
  (text) => {
    assertFails(() => ondemand.parse(bytesOf(text), USED).get('b').asNumber(), SYNTAX);
    assertFails(() => parse(bytesOf(text), field('b')), SYNTAX);
  },
);

test.each([
  ['bad UTF-8', bytesOf('{"a":1,"b":"', 0xff, '"}'), 'INVALID_UTF8'],
  ['an open string', bytesOf('{"a":1,"b":"x}'), 'TRUNCATED'],
  ['an open bracket', bytesOf('{"a":1,"b":[[]'), 'TRUNCATED'],
  ['a wrong bracket', bytesOf('{"a":1,"b":[}}'), 'UNEXPECTED_TOKEN'],
  ['an extra bracket', bytesOf('{"a":1}}'), 'TRAILING_CONTENT'],
  ['blank input', bytesOf('  '), 'EMPTY'],
])('%s is found at once', (_, input, code) => {
  const calls = {
    ondemand: () => ondemand.parse(input, USED),
    schema: () => parse(input, field('a')),
    minify: () => minify(input, USED),
  };
  forEachApi(calls, input, (call) => assertFails(call, { code }));
});

test.each([{ duplicateKeys: 'error' }, { protoKeys: 'error' }, { protoKeys: 'remove' }])(
  '%o checks everything',
  (options) => {
    const input = bytesOf('{"a":1,"b":tru}');
    assertFails(() => ondemand.parse(input, { ...USED, ...options }), SYNTAX);
    assertFails(() => parse(input, { ...field('a'), ...options }), SYNTAX);
  },
);

test('minify leaves tokens unchecked', () => {
  expect(minify('[ tru , 01 ]', USED)).toBe('[tru,01]');
});

test('parse and dom.parse read everything, so they check everything', () => {
  for (const read of [parse, dom.parse]) assertFails(() => read(bytesOf('{"a":1,"b":tru}'), USED), SYNTAX);
});
