// Seeded documents, and edits of them, against JSON.parse. `effort` scales the number of cases.
import { ok } from 'node:assert';
import { isUtf8 as nodeIsUtf8 } from 'node:buffer';
import { isUtf8, minify, ondemand, parse, t } from 'skimjson';
import { assertConforms, isLibraryError, walk } from '../../support/apis.mjs';
import { assertSame, withInput } from '../../support/assert.mjs';
import { bytesOf } from '../../support/bytes.mjs';
import { randomDocument, randomEdit, randomString } from '../../support/generate.mjs';
import { oracle } from '../../support/oracle.mjs';
import { Random, times } from '../../support/random.mjs';

function checkDocuments(seed, count, values) {
  const random = new Random(seed);
  for (let index = 0; index < count; index++) {
    const text = randomDocument(random, { values, spaces: index % 3 > 0 });
    assertSame(assertConforms(index % 4 === 0 ? text : Buffer.from(text)), true);
  }
}

function forEachEdit(seed, documents, values, check) {
  const random = new Random(seed);
  for (let index = 0; index < documents; index++) {
    const bytes = Buffer.from(randomDocument(random, { values }));
    for (let edit = 0; edit < 10; edit++) check(randomEdit(random, bytes));
  }
}

function checkEdits(seed, documents, values) {
  const verdicts = new Set();
  forEachEdit(seed, documents, values, (edited) => verdicts.add(assertConforms(edited)));
  ok(verdicts.has(false), 'Some edits must break their document');
}

const USED = { validate: 'used' };
const PROBE = t.object({ a: t.optional(t.unknown()), id: t.optional(t.unknown()) });
const readProbe = (input) => parse(input, { ...USED, schema: PROBE });
const TRUSTING_READS = [
  (input) => walk(ondemand.parse(input, USED)),
  (input) => ondemand.parse(input, USED).toJS(),
  (input) => ondemand.parse(input, USED).toString(2),
  readProbe,
  (input) => minify(input, USED),
];

/** Broken input may pass or fail, by what a read happens to check. Input that an edit has left valid must pass. */
function checkTrustingReads(input) {
  const isValid = oracle(input).ok;
  for (const read of TRUSTING_READS) {
    withInput(String(read), input, () => {
      try {
        read(input);
      } catch (error) {
        const isNoObject = error.code === 'WRONG_TYPE' && read === readProbe && !/^\ufeff?\s*\{/.test(input);
        if (!isNoObject && (isValid || !isLibraryError(error))) throw error;
      }
    });
  }
}

/** Every sequence of `length` tokens, which covers each rule of the grammar in each context. */
function checkTokenSequences(tokens, length, prefix = '') {
  if (length === 0) return assertConforms(Buffer.from(prefix));
  for (const token of tokens) checkTokenSequences(tokens, length - 1, prefix + token);
}

const UTF8_EDGE_BYTES = [
  0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
];

function checkUtf8(bytes) {
  withInput('isUtf8', bytes, () => assertSame(isUtf8(bytes), nodeIsUtf8(bytes)));
}

export const generatedChecks = {
  'small documents': (effort) => checkDocuments(1, 1000 * effort, 12),
  'documents of several windows': (effort) => checkDocuments(2, 8 * effort, 2500),
  'one-byte edits of small documents': (effort) => checkEdits(3, 250 * effort, 10),
  'one-byte edits of documents of several windows': (effort) => checkEdits(4, 4 * effort, 1500),
  "broken input under validate: 'used' gives a value or one of the library's errors": (effort) =>
    forEachEdit(5, 200 * effort, 20, checkTrustingReads),
  'every short sequence of tokens': (effort) => {
    for (let length = 1; length <= (effort < 1 ? 3 : 4); length++) {
      checkTokenSequences(['{', '}', '[', ']', ':', ',', '"k"', '1 '], length);
    }
  },
  'every short spelling of a number': (effort) => {
    for (let length = 1; length <= (effort < 1 ? 3 : 4); length++) checkTokenSequences([...'-+.e01'], length);
  },
  'every byte between tokens, in a string and after a backslash': () => {
    for (let byte = 0; byte < 256; byte++) {
      assertConforms(bytesOf('[1, ', byte, ' 2]'));
      assertConforms(bytesOf('[100', byte, ']'));
      assertConforms(bytesOf('["ab', byte, '"]'));
      assertConforms(bytesOf('["a\\', byte, '"]'));
      assertConforms(bytesOf('["\\u00', byte, '0"]'));
    }
  },
  'isUtf8 on sequences of edge bytes at every block offset': (effort) => {
    const random = new Random(6);
    for (let index = 0; index < 20_000 * effort; index++) {
      const sequence = times(random.between(1, 4), () => random.pick(UTF8_EDGE_BYTES));
      checkUtf8(bytesOf('a'.repeat(index % 130), Buffer.from(sequence), 'a'.repeat(random.pick([0, 1, 70]))));
    }
  },
  'isUtf8 on text and edits of it': (effort) => {
    const random = new Random(7);
    for (let index = 0; index < 500 * effort; index++) {
      const bytes = Buffer.from(times(random.between(1, 30), () => randomString(random)).join(''));
      checkUtf8(bytes);
      checkUtf8(randomEdit(random, bytes));
      checkUtf8(bytes.subarray(random.below(4), random.below(bytes.length)));
    }
  },
};
