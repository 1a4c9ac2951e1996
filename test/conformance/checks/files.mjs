// Public test files against JSON.parse.
import { assertConforms, forEachApi, READERS } from '../../support/apis.mjs';
import { assertSame, withInput } from '../../support/assert.mjs';
import { CORPUS, jsonTestSuite, readData } from '../../support/data.mjs';

/** Of the files that the standard leaves open, those that are not UTF-8, UTF-16 or UTF-32 at all. */
const BADLY_ENCODED = new Set([
  'i_string_UTF-8_invalid_sequence.json',
  'i_string_UTF8_surrogate_U+D800.json',
  'i_string_invalid_utf-8.json',
  'i_string_iso_latin_1.json',
  'i_string_lone_utf8_continuation_byte.json',
  'i_string_not_in_unicode_range.json',
  'i_string_overlong_sequence_2_bytes.json',
  'i_string_overlong_sequence_6_bytes.json',
  'i_string_overlong_sequence_6_bytes_null.json',
  'i_string_truncated-utf-8.json',
]);

function checkSuite(prefix, isAccepted) {
  for (const { name, bytes } of jsonTestSuite(prefix)) {
    withInput(name, bytes, () => assertSame(assertConforms(bytes), isAccepted(name)));
    assertConforms(bytes.toString());
  }
}

function doubleOf(hexBits) {
  return Buffer.from(hexBits, 'hex').readDoubleBE();
}

function checkNumbers(file) {
  const valid = [];
  for (const line of readData(`numbers/${file}.txt`).toString().trim().split('\n')) {
    const [, , bits, text] = line.split(' ');
    if (/^(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text)) valid.push({ text, value: doubleOf(bits) });
    else assertSame(assertConforms(Buffer.from(text)), false);
  }
  for (const { text, value } of valid) {
    const pair = Buffer.from(`[${text},-${text}]`);
    forEachApi(READERS, pair, (read) => assertSame(read(pair), [value, -value]));
  }
  assertSame(assertConforms(Buffer.from(`[${valid.map(({ text }) => text)}]`)), true);
}

export const fileChecks = {
  'JSONTestSuite: y_ files are accepted': () => checkSuite('y_', () => true),
  'JSONTestSuite: n_ files are rejected': () => checkSuite('n_', () => false),
  'JSONTestSuite: i_ files are accepted unless badly encoded': () =>
    checkSuite('i_', (name) => !BADLY_ENCODED.has(name)),
  ...Object.fromEntries(
    ['freetype-2-7', 'lemire-fast-float', 'more-test-cases'].map((file) => [
      `numbers, bit for bit: ${file}`,
      () => checkNumbers(file),
    ]),
  ),
};

export const corpusChecks = Object.fromEntries(
  [...CORPUS, 'smalldemo', 'twitter_api_compact_response'].map((name) => [
    `corpus: ${name}`,
    () => assertSame(assertConforms(readData(`corpus/${name}.json`)), true),
  ]),
);
