// syntax: 'jsonc', against jsonc-parser.
import { isValid, minify, ondemand, parse, parseAsync } from 'skimjson';
import { expect, test } from 'vitest';
import { CHECKERS, forEachApi, READERS } from '../support/apis.mjs';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { plainJson, withComments } from '../support/comments.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';

const JSONC = { syntax: 'jsonc' };

test('generated documents give the same value in every API', () => {
  const random = new Random(1);
  for (let round = 0; round < 200; round++) {
    const plain = randomDocument(random);
    const text = withComments(random, plain);
    const input = round % 2 === 0 ? text : Buffer.from(text);
    forEachApi(READERS, input, (read) => assertSame(read(input, JSONC), JSON.parse(plain)));
    withInput('minify', input, () => assertSame(minify(input, JSONC).toString(), minify(plain)));
  }
});

test('after one character is changed, the verdict and the text are those of jsonc-parser', () => {
  const random = new Random(2);
  const verdicts = { true: 0, false: 0 };
  for (let round = 0; round < 2500; round++) {
    const characters = [...withComments(random, randomDocument(random, { values: 4 }), 0.3)];
    characters.splice(random.below(characters.length), random.below(2), random.pick([...'/*"\\,]}\n ', '']));
    const text = characters.join('');
    const expected = plainJson(text);
    withInput('minify', text, () => assertSame(isValid(text, JSONC) ? minify(text, JSONC) : undefined, expected));
    verdicts[expected !== undefined]++;
  }
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(500);
});

test.each([
  ['["\\"//", "\\\\", /* " */ "/*",]', ['"//', '\\', '/*']],
  ['[1, // ] \\\r2 /***/ , /*/ , */ ]', [1, 2]],
  ['{"a": [[],], /* é */ "b": {"c": ",]",},}//', { a: [[]], b: { c: ',]' } }],
])('%s at every offset of a block', (text, value) => {
  for (let shift = 0; shift < 130; shift++) {
    assertSame(parse(Buffer.from(' '.repeat(shift) + text), JSONC), value);
    assertSame(parse(Buffer.from(`/*${'*'.repeat(shift)}*/${text}`), JSONC), value);
    assertSame(parse(Buffer.from(`//${'/'.repeat(shift)}\n${text}`), JSONC), value);
  }
});

test('a pause of the blanking may fall in a string, an escape, a comment or before a closer', async () => {
  const tail = '"\\"/*\\\\", /* " */ "//", // ]\n]';
  for (let shift = 0; shift < tail.length + 2; shift++) {
    const input = Buffer.from(`[${' '.repeat((128 << 10) - shift)}${tail}`);
    assertSame(await parseAsync(input, JSONC), ['"/*\\', '//']);
  }
});

test.each([
  ['[,]', 'UNEXPECTED_TOKEN', 1, /found ','/],
  ['{/**/,}', 'UNEXPECTED_TOKEN', 5, /found ','/],
  ['[1,,]', 'UNEXPECTED_TOKEN', 3, /found ','/],
  ['{"a":,}', 'UNEXPECTED_TOKEN', 5, /found ','/],
  ['[1],', 'TRAILING_CONTENT', 3, /found ','/],
  ['[1/**/2]', 'UNEXPECTED_TOKEN', 6, /comma may be missing/],
  ['[tr/**/ue]', 'UNEXPECTED_TOKEN', 3, /found '\/'/],
  ['[1 / 2]', 'UNEXPECTED_TOKEN', 3, /found '\/'/],
  ['# note\n1', 'UNEXPECTED_TOKEN', 0, /begins with \/\/ or \/\*/],
  ['// nothing else', 'EMPTY', 15, /empty: it has only comments/],
  ['[1, // ]', 'TRUNCATED', 8, /cut off/],
  ['[1, /* ]', 'TRUNCATED', 8, /'\*\/'.*comment at line 1, column 5 .* not closed/],
  ['{} /*/', 'TRUNCATED', 6, /not closed/],
  [bytesOf('[ // é caf', 0xe9, '\n]'), 'INVALID_UTF8', 11, /encoding option/],
  [bytesOf('[] /* caf', 0xe9, ' */'), 'INVALID_UTF8', 9, /encoding option/],
])('%s is refused with %s', (text, code, offset, message) => {
  const input = Buffer.from(text);
  forEachApi(CHECKERS, input, (check) => assertFails(() => check(input, JSONC), { code, offset, message }));
});

test('the input is not written to, and raw() is plain JSON', () => {
  const text = '{"a": [1, /* é */ 2,]}';
  const input = Buffer.from(text);
  expect(ondemand.parse(input, JSONC).get('a').raw().toString()).toBe('[1,          2 ]');
  expect(input.toString()).toBe(text);
});
