import { gzipSync } from 'node:zlib';
import { isJsonError, isValid, JsonLimitError, JsonSyntaxError, JsonTypeError, ondemand, parse } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { CHECKERS, forEachApi } from '../support/apis.mjs';
import { assertFails, thrownBy } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';

function assertAllFail(input, properties) {
  forEachApi(CHECKERS, input, (check) => assertFails(() => check(input), properties));
  expect(isValid(input)).toBe(false);
}

test.each([
  [JsonSyntaxError, SyntaxError, () => parse('[1,]')],
  [JsonTypeError, TypeError, () => ondemand.parse('1').asString()],
  [JsonLimitError, RangeError, () => parse('[[]]', { maxDepth: 1 })],
])('%o extends %o', (Class, Base, action) => {
  const error = thrownBy(action);
  expect(error).toBeInstanceOf(Class);
  expect(error).toBeInstanceOf(Base);
  expect(error.name).toBe(Class.name);
  expect(error.stack).toContain(`${Class.name}: ${error.message}`);
});

describe('code and offset', () => {
  test.each([
    ['[1,]', 'UNEXPECTED_TOKEN', 3],
    ['[,1]', 'UNEXPECTED_TOKEN', 1],
    ['[1 2]', 'UNEXPECTED_TOKEN', 3],
    ['[1}', 'UNEXPECTED_TOKEN', 2],
    [']', 'UNEXPECTED_TOKEN', 0],
    ['{"a" 1}', 'UNEXPECTED_TOKEN', 5],
    ['{"a":}', 'UNEXPECTED_TOKEN', 5],
    ['{a:1}', 'UNEXPECTED_TOKEN', 1],
    ['{"a":1 "b":2}', 'UNEXPECTED_TOKEN', 7],
    ['[1,\f2]', 'UNEXPECTED_TOKEN', 3],
    ['{} {}', 'TRAILING_CONTENT', 3],
    ['[1]]', 'TRAILING_CONTENT', 3],
    ['1,', 'TRAILING_CONTENT', 1],
    ['"a" "b', 'TRAILING_CONTENT', 4],
    ['["a\nb"]', 'INVALID_STRING', 3],
    ['["a\u0001"]', 'INVALID_STRING', 3],
  ])('%j is %s at %i', (text, code, offset) => {
    for (const input of [text, bytesOf(text)]) assertAllFail(input, { code, offset, line: 1, column: offset + 1 });
  });

  test.each([
    ...['01', '-', '-a', '1.', '1.e1', '1e', '1e+', '1.2.3'].map((token) => [token, 'INVALID_NUMBER']),
    ...['"\\x"', '"\\u12"', '"\\u12g4"', '"\\U0041"'].map((token) => [token, 'INVALID_STRING']),
    ...['tru', 'True', 'nulll', 'undefined'].map((token) => [token, 'UNEXPECTED_TOKEN']),
  ])('%s is %s, with an offset in that token', (token, code) => {
    const input = bytesOf(`[100, ${token}, 2]`);
    forEachApi(CHECKERS, input, (check) => {
      const { offset } = assertFails(() => check(input), { code });
      expect(offset).toBeGreaterThanOrEqual(6);
      expect(offset).toBeLessThanOrEqual(6 + token.length);
    });
  });

  test.each(['', ' ', '\r\n\t ', '\ufeff', '\ufeff\n', ' '.repeat(10_000)])('blank input %# is EMPTY', (text) => {
    for (const input of [text, bytesOf(text)]) assertAllFail(input, { code: 'EMPTY' });
  });

  test.each([
    ['a lone continuation byte', [0x80]],
    ['a missing continuation byte', [0xe2, 0x82]],
    ['an overlong form', [0xc0, 0xaf]],
    ['a surrogate', [0xed, 0xa0, 0x80]],
    ['a code point past U+10FFFF', [0xf4, 0x90, 0x80, 0x80]],
  ])('%s is INVALID_UTF8 where the sequence begins', (_, bytes) => {
    assertAllFail(bytesOf('["é', ...bytes, '"]'), { code: 'INVALID_UTF8', offset: 4, column: 4 });
  });

  test('the first of several faults is reported', () => {
    assertAllFail(bytesOf('[1 2,"', 0xff, '"]'), { code: 'UNEXPECTED_TOKEN', offset: 3 });
    assertAllFail(bytesOf('["', 0xff, '" 2]'), { code: 'INVALID_UTF8', offset: 2 });
    assertAllFail(bytesOf('[1 2,"open'), { code: 'UNEXPECTED_TOKEN', offset: 3 });
  });
});

describe('position', () => {
  const before = '{\n  "a": 1,\n  "é€": ';
  const text = `${before}?\n}`;

  test('is in bytes for bytes and in UTF-16 units for a string, and the column in characters', () => {
    assertAllFail(bytesOf(text), { offset: Buffer.byteLength(before), line: 3, column: 9 });
    assertAllFail(text, { offset: before.length, line: 3, column: 9 });
  });

  test('counts a character outside the basic plane as one column', () => {
    assertAllFail(bytesOf('["🚀",?]'), { offset: 8, column: 6 });
    assertAllFail('["🚀",?]', { offset: 6, column: 6 });
  });

  test('counts a lone surrogate as one unit', () => {
    assertAllFail('["\ud83d",?]', { offset: 5, column: 6 });
  });

  test.each(Object.entries(ENCODERS))('is in the bytes of %s input, mark included', (_, encode) => {
    for (const mark of ['', '\ufeff']) {
      assertAllFail(encode(mark + text), { offset: encode(mark + before).length, line: 3, column: 9 });
    }
  });

  test('counts CRLF as one line end', () => {
    assertAllFail(bytesOf('[\r\n1,\r\n ?]'), { offset: 8, line: 3, column: 2 });
  });

  test('is from the start of a view, not of its buffer', () => {
    assertAllFail(bytesOf('\n\n\n[1,?]').subarray(3), { offset: 3, line: 1, column: 4 });
  });

  test('is right far into a document', () => {
    assertAllFail(bytesOf(`[${'"é",\n'.repeat(50_000)}  ?]`), { offset: 300_003, line: 50_001, column: 3 });
  });
});

describe('the message', () => {
  test('says what was found, what was expected and where', () => {
    const { message } = thrownBy(() => parse('{\n"a" ; 1}'));
    for (const part of [/;/, /expected/i, /':'|":"|colon/, /line 2/, /column 5/]) expect(message).toMatch(part);
  });

  test('stays short when the input is long', () => {
    for (const text of ['x'.repeat(100_000), `[${'1'.repeat(100_000)}.]`, `["${'s'.repeat(100_000)}`]) {
      expect(thrownBy(() => parse(text)).message.length).toBeLessThan(500);
    }
  });

  test.each([
    ['[1,2,]', /trailing comma/i],
    ['{"a":1,\n}', /trailing comma/i],
    ['// note\n{}', /comment/i],
    ['{"a":1 /* note */}', /comment/i],
    ['{} // note', /comment/i],
    ["{'a':1}", /single quote/i],
    ["['a']", /single quote/i],
    ['[NaN]', /allowNonFinite/],
    ['[Infinity]', /allowNonFinite/],
    ['[-Infinity]', /allowNonFinite/],
    ['<!DOCTYPE html><html></html>', /HTML/],
    ['\n<html><body>502</body></html>', /HTML/],
    ['{"a":1}\n{"a":2}\n', /several documents|ndjson/i],
  ])('names the cause of %j', (text, message) => {
    for (const input of [text, bytesOf(text)]) assertAllFail(input, { message });
  });

  test('names gzip', () => {
    assertAllFail(gzipSync('{"a":1}'), { name: 'JsonSyntaxError', message: /gzip/ });
  });
});

describe('every prefix of a valid document is TRUNCATED at its end', () => {
  const sample = '{"é€🚀\\n\\u00e9": [true, false, null, -1.5e+10, 0, "\\ud83d\\ude80", {}, [[]]], "b" : {"c":"\\\\"}}';

  test.each([sample, '"a\\u00e9€"', 'true', 'false', 'null'])('%s', (text) => {
    const bytes = bytesOf(text);
    for (let end = 1; end < bytes.length; end++) {
      assertAllFail(bytes.subarray(0, end), { code: 'TRUNCATED', offset: end });
    }
    for (let end = 1; end < text.length; end++) assertAllFail(text.slice(0, end), { code: 'TRUNCATED', offset: end });
  });

  test.each(['-', '1.', '1e', '1e-'])('the number %s', (text) => {
    assertAllFail(bytesOf(text), { code: 'TRUNCATED', offset: text.length });
  });

  test('generated documents', () => {
    const random = new Random(21);
    const checks = Object.values(CHECKERS);
    for (let index = 0; index < 20; index++) {
      const bytes = bytesOf(`[${randomDocument(random)}]`);
      for (let end = 1; end < bytes.length; end++) {
        const prefix = bytes.subarray(0, end);
        forEachApi({ check: random.pick(checks) }, prefix, (check) =>
          assertFails(() => check(prefix), { code: 'TRUNCATED', offset: end }),
        );
      }
    }
  });
});

test('isJsonError knows the three classes of error, and nothing else', () => {
  const ours = [() => parse('['), () => parse('[]', { maxDepth: 0 }), () => ondemand.parse('1').asString()].map(
    thrownBy,
  );
  const others = [thrownBy(() => JSON.parse('[')), thrownBy(() => parse(1)), { ...ours[0] }, null, undefined, 'DEPTH'];
  expect([ours.map(isJsonError), others.some(isJsonError)]).toEqual([[true, true, true], false]);
});
