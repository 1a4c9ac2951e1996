// The cases of engine-text.test.mjs. They run in a process of their own, which has the hand-over on.
import assert from 'node:assert/strict';
import { isJsonError, kernels, parse } from 'skimjson';
import { assertSame, thrownBy, withInput } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { randomDocument, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random } from '../support/random.mjs';

const misreadsKeys = process.versions.node === '26.10.0';
const counts = { byEngine: 0, byReader: 0, refused: 0, misread: 0 };

const STRINGS = /"(?:[^"\\]|\\.)*"(\s*:)?/gs;
const escapedKeys = (text) => [...text.matchAll(STRINGS)].filter(([string, colon]) => colon && string.includes('\\'));
const engine = JSON.parse;
const keyOf = ([string, colon]) => engine(string.slice(0, -colon.length));

/** Gives a text as V8 may see it: one key with an escape has become the start of itself as it is written. */
function misread(text) {
  const keys = escapedKeys(text);
  if (keys.length === 0) return text;
  const key = keys[counts.misread++ % keys.length];
  const wrong = JSON.stringify(key[0].slice(1, 1 + keyOf(key).length));
  return `${text.slice(0, key.index)}${wrong}:${text.slice(key.index + key[0].length)}`;
}

function depthOf(text) {
  let [depth, most] = [0, 0];
  for (const character of text.replace(STRINGS, '')) {
    if ('[{'.includes(character)) most = Math.max(most, ++depth);
    if (']}'.includes(character)) depth--;
  }
  return most;
}

/** The value of `parse`, and the text that the engine made it from, if it did. */
function watched(input, options, asSeen = String) {
  const made = new Map();
  JSON.parse = (text) => made.set(text, engine(asSeen(text))).get(text);
  try {
    const value = parse(input, options);
    return { value, given: [...made].find(([, result]) => Object.is(result, value))?.[0] };
  } finally {
    JSON.parse = engine;
  }
}

/** Returns the text that the engine was given. */
function check(input, maxDepth = 1024) {
  let seen;
  withInput('the hand-over', input, () => {
    const { ok, value, text } = oracle(input);
    if (!ok || depthOf(text) > maxDepth) {
      counts.refused++;
      const error = thrownBy(() => parse(input, { maxDepth }));
      return assert(ok ? error.code === 'DEPTH' : isJsonError(error));
    }
    const { value: made, given } = watched(input, { maxDepth });
    assertSame(made, value);
    counts[given === undefined ? 'byReader' : 'byEngine']++;
    if (misreadsKeys) assertSame(watched(input, { maxDepth }, misread).value, value);
    // A document of 512 bytes or more may have become familiar, and a key with a backslash may look like a misread one.
    const isSuspect = misreadsKeys && escapedKeys(text).some((key) => keyOf(key).includes('\\'));
    if (input.length < 512 && String(input) === text && !isSuspect) assert.notEqual(given, undefined);
    seen = given;
  });
  return seen;
}

const SEQUENCES = [
  ...[
    '"\\""',
    '"\\\\"',
    '"\\\\\\""',
    '"\\u0061"',
    '"é"',
    '"Ā"',
    '"語"',
    '"🚀"',
    '"\\\\語"',
    '"[[{\\":"',
    '"]]}"',
  ].flatMap((string) => [
    string,
    `{${string}:1}`,
    `{"a":${string},"b" :${string}\n}`,
    `{${string} \n:1}`,
    `[${string},[[]]]`,
  ]),
  `{"\\n${'k'.repeat(130)}":1}`,
  '{"a\\tb":{"c":[{"\\\\":1,"\\n":2}]},"^x\\\\.y$":[]}',
  `{"語${'k'.repeat(130)}":1}`,
  `{"a":"\\n${'v'.repeat(130)}","b":1}`,
  // Written with an escape, the first three would become JSON.
  ...['"\\é"', '"\\語"', '"\\🚀"', '語', '"\\u00語"'],
  ...[[0xc3], [0x80], [0xc0, 0xaf], [0xe2, 0x82], [0xed, 0xa0, 0x80], [0xf4, 0x90, 0x80, 0x80]].map((bytes) =>
    bytesOf('"', ...bytes, '"'),
  ),
];

/** Few characters beyond Latin-1 become escapes, and many become UTF-16. The sequences meet both, at every offset. */
function slide() {
  for (const sequence of SEQUENCES) {
    for (let offset = 0; offset <= 66; offset++) {
      const rest = offset % 3 === 0 ? ' '.repeat(1100) : '';
      for (const bytes of [bytesOf(' '.repeat(offset), sequence, rest), bytesOf(' '.repeat(64 + offset), sequence)]) {
        check(bytes, 2);
        check(bytes);
        if (typeof sequence === 'string') check(bytes.toString(), 2);
      }
    }
  }
}

/** A long string is checked in pieces of 16,384 units. Plain text in front keeps it from becoming familiar. */
function acrossPieces() {
  const texts = [...SEQUENCES.filter((sequence) => typeof sequence === 'string'), `{"\\n"${' '.repeat(100)}:1}`];
  for (const text of texts) {
    for (let before = 0; before <= Math.min(text.length, 14); before++) {
      const head = `["${'x'.repeat(16_384 - 4 - before)}",`;
      for (const tail of [']', `,"${'y'.repeat(100)}"]`]) check(head + text + tail, 2 + (before % 3));
    }
  }
  for (let before = 0; before < 14; before++) {
    const text = `["${'x'.repeat(16_384 - 4 - before)}",{"__proto__":1}]`;
    assert.equal(thrownBy(() => parse(text, { protoKeys: 'error' })).code, 'FORBIDDEN_KEY');
  }
}

function generated() {
  const random = new Random(25);
  for (let round = 0; round < 1500; round++) {
    const text = randomDocument(random, { values: random.pick([3, 20, 80]) });
    const bytes = Buffer.from(text);
    for (const input of [text, bytes, randomEdit(random, bytes)]) check(input, random.pick([1024, random.below(6)]));
  }
}

function widths() {
  const textFor = (content) => check(Buffer.from(JSON.stringify([content])))?.trimEnd();
  const padding = 'x'.repeat(2000);
  assert.equal(textFor('éÿ'), '["éÿ"]');
  assert.equal(textFor('語🚀'), '["語🚀"]');
  const narrow = kernels.active === 'wasm' ? '語🚀é' : '\\u8a9e\\ud83d\\ude80é';
  for (const rest of [padding, padding.repeat(200)]) assert.equal(textFor(`語🚀é${rest}`), `["${narrow}${rest}"]`);
  for (const same of ['語', 'é', 'x'].map((one) => one.repeat(150_000))) assert.equal(textFor(same), `["${same}"]`);
}

/** Keys that have backslashes of their own, as paths and namespaces do, are no reason to read a document twice. */
function backslashes() {
  const text = JSON.stringify(
    Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`C:\\${n}\\`, { 'App\\': '\n' }])),
  );
  for (const input of [text, bytesOf(text), bytesOf('\ufeff', text)]) assert.equal(check(input), text);
}

export function checkAll() {
  backslashes();
  widths();
  generated();
  slide();
  acrossPieces();
  return counts;
}
