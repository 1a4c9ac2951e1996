import { isValid, minify } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertConforms, CHECKERS, forEachApi, READERS } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

function assertReads(input, options, expected) {
  forEachApi(READERS, input, (read) => assertSame(read(input, options), expected));
  expect(isValid(input, options)).toBe(true);
  assertSame(JSON.parse(minify(input, options).toString()), expected);
}

function assertRejects(input, options, properties) {
  forEachApi(CHECKERS, input, (check) => assertFails(() => check(input, options), properties));
  expect(isValid(input, options)).toBe(false);
}

describe.each(Object.entries(ENCODERS))('%s', (_, encode) => {
  describe.each([
    ['with a mark', '\ufeff'],
    ['without a mark', ''],
  ])('%s', (_title, mark) => {
    test('is recognised in the shortest documents', () => {
      for (const text of ['1', '12', '""', '[]', ' 1', '"一"', '"Ā"', '"🚀"', '"\u{10000}"', '\n{}']) {
        assertReads(encode(mark + text), undefined, JSON.parse(text));
      }
    });

    test('gives the values of generated documents', () => {
      const random = new Random(51);
      for (const values of [...times(15, () => 15), 1000]) {
        expect(assertConforms(encode(mark + randomDocument(random, { values })))).toBe(true);
      }
    });

    test('is read from a view at an odd address', () => {
      assertReads(bytesOf(0, encode(`${mark}["é🚀"]`)).subarray(1), undefined, ['é🚀']);
    });

    test('is rejected when its last byte is missing or one is added', () => {
      const bytes = encode(`${mark}["a"]`);
      for (const input of [bytes.subarray(0, -1), bytesOf(bytes, 0)])
        assertRejects(input, {}, { name: 'JsonSyntaxError' });
    });
  });

  test('has one mark skipped, and only at the start', () => {
    for (const text of ['\ufeff\ufeff1', ' \ufeff1', '[\ufeff1]']) {
      assertRejects(encode(text), {}, { name: 'JsonSyntaxError' });
    }
  });
});

test('a string may begin with a mark', () => {
  assertReads('\ufeff{"a":1}', undefined, { a: 1 });
  assertRejects('\ufeff\ufeff1', {}, { name: 'JsonSyntaxError' });
});

test('a string is never taken for UTF-16 bytes', () => {
  for (const text of ['1\0', '[\0]\0', '\x001']) assertRejects(text, {}, { name: 'JsonSyntaxError' });
});

test('UTF-32 past U+10FFFF is rejected', () => {
  const input = Buffer.from(Uint32Array.of(0x22, 0x110000, 0x22).buffer);
  assertRejects(input, {}, { name: 'JsonSyntaxError' });
});

describe('encoding', () => {
  test.each([
    ['latin1', [0x63, 0xe9], 'cé'],
    ['windows-1252', [0x80, 0x93, 0xe9], '€“é'],
    ['windows-1251', [0xc4, 0xe0], 'Да'],
    ['koi8-r', [0xe4, 0xc1], 'Да'],
    ['gbk', [0xd6, 0xd0], '中'],
    ['shift_jis', [0x95, 0x5c], '表'], // Its second byte is a backslash in ASCII.
  ])('%s is read when named, and never garbled when not', (encoding, bytes, text) => {
    const input = bytesOf('{"k":"', ...bytes, '"}');
    assertReads(input, { encoding }, { k: text });
    assertRejects(input, {}, { code: 'INVALID_UTF8', message: /encoding/ });
  });

  test.each(['utf-8', 'utf-16le', 'utf-16be'])('%s may be named, in either case', (encoding) => {
    for (const mark of ['', '\ufeff']) {
      assertReads(ENCODERS[encoding](`${mark}["é"]`), { encoding: encoding.toUpperCase() }, ['é']);
    }
  });

  test('naming UTF-8 keeps it strict and turns detection off', () => {
    assertRejects(bytesOf('"', 0xe9, '"'), { encoding: 'utf8' }, { code: 'INVALID_UTF8', offset: 1 });
    assertRejects(ENCODERS['utf-16le']('[1]'), { encoding: 'utf8' }, { name: 'JsonSyntaxError' });
  });

  test('offsets are in the bytes of the input', () => {
    assertRejects(bytesOf('["', 0xe9, 0xe9, '",?]'), { encoding: 'latin1' }, { offset: 6, column: 7 });
    assertRejects(bytesOf('["', 0x95, 0x5c, '",?]'), { encoding: 'shift_jis' }, { offset: 6, column: 6 });
  });

  test('bytes that the encoding does not have are rejected', () => {
    assertRejects(bytesOf('["', 0x81, ' "]'), { encoding: 'shift_jis' }, { name: 'JsonSyntaxError' });
  });

  test('does not apply to a string', () => {
    assertReads('["é€"]', { encoding: 'latin1' }, ['é€']);
  });
});

describe("invalidUtf8: 'replace'", () => {
  const options = { invalidUtf8: 'replace' };

  test('replaces as TextDecoder does, in keys and values', () => {
    const random = new Random(52);
    const pool = [0x41, 0x80, 0x9f, 0xa0, 0xbf, 0xc0, 0xc3, 0xe0, 0xe2, 0xed, 0xf0, 0xf4, 0xff];
    const noise = () => Buffer.from(times(random.between(1, 6), () => random.pick(pool)));
    for (let offset = 0; offset < 200; offset++) {
      const input = bytesOf(' '.repeat(offset), '{"', noise(), '":"', noise(), '"}');
      assertReads(input, options, JSON.parse(new TextDecoder().decode(input)));
    }
  });

  test('does not excuse a bad byte outside a string', () => {
    assertRejects(bytesOf('[1,', 0xff, ']'), options, { name: 'JsonSyntaxError', offset: 3 });
  });

  test('keeps offsets in the bytes of the input', () => {
    assertRejects(bytesOf('["', 0xff, 0xff, '",?]'), options, { code: 'UNEXPECTED_TOKEN', offset: 6 });
  });
});
