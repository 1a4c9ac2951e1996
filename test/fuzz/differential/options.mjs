// Each option, and what it must do to a text, worked out with JSON.parse, regular expressions and Node's decoders.
import { isUtf8 } from 'node:buffer';
import { plainJson, withComments } from '../../support/comments.mjs';
import { numberOrBigInt, oracle, parseWithNumbers } from '../../support/oracle.mjs';

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const STRINGS = new RegExp(STRING, 'gs');
const STRING_OR_KEY = new RegExp(`(${STRING})(\\s*:)?`, 'gs');
const STRING_OR_WORD = new RegExp(`${STRING}|(?<=^|[\\s[,:])(NaN|-?Infinity)(?=$|[\\s\\],}])`, 'gs');
const STRING_OR_INTEGER = new RegExp(`${STRING}|(?<=^|[\\s[,:])(\\d+)(?=$|[\\s\\],}])`, 'gs');
const STAND_INS = { NaN: '7e-77777', Infinity: '1e999', '-Infinity': '-1e999' };

const refused = (code) => ({ ok: false, code });

function depthOf(text) {
  let depth = 0;
  let deepest = 0;
  for (const character of text.replace(STRINGS, '')) {
    if (character === '[' || character === '{') deepest = Math.max(deepest, ++depth);
    if (character === ']' || character === '}') depth--;
  }
  return deepest;
}

/** Values in which each object is `{ pairs }`, with repeated keys kept. */
function withPairs(text) {
  let count = 0;
  const numbered = text.replace(STRING_OR_KEY, (all, key, colon) => (colon ? `"${count++} ${key.slice(1)}:` : all));
  return JSON.parse(numbered, (_, value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return { pairs: Object.entries(value).map(([key, child]) => [key.slice(key.indexOf(' ') + 1), child]) };
  });
}

function someObject(value, test) {
  if (Array.isArray(value)) return value.some((child) => someObject(child, test));
  return value?.pairs !== undefined && (test(value.pairs) || value.pairs.some(([, child]) => someObject(child, test)));
}

const isForbidden = ([key, value]) =>
  key === '__proto__' || (key === 'constructor' && value?.pairs?.some(([inner]) => inner === 'prototype'));
const hasRepeat = (pairs) => new Map(pairs).size < pairs.length;

function withoutForbidden(value) {
  if (Array.isArray(value)) return value.map(withoutForbidden);
  if (value?.pairs === undefined) return value;
  // As in JSON.parse the last duplicate wins, so a removed member takes the earlier ones of its key with it.
  const isRemoved = ([key], place) => value.pairs.slice(place).some((pair) => pair[0] === key && isForbidden(pair));
  const kept = value.pairs.filter((pair, place) => !isRemoved(pair, place));
  return Object.fromEntries(kept.map(([key, child]) => [key, withoutForbidden(child)]));
}

/** An option that changes nothing about invalid input. `change` gets the text and the value of valid input. */
function onValid(change) {
  return (input) => {
    const plain = oracle(input);
    return plain.ok ? change(plain.text, plain.value) : plain;
  };
}

const gives = (value) => ({ ok: true, value });
const reviver = (key, value) => (value === true ? undefined : typeof value === 'string' ? `${key}=${value}` : value);
const tagged = (text) => `number ${text}`;

function decodedAs(label) {
  return (bytes) => oracle(` ${new TextDecoder(label, { ignoreBOM: true }).decode(bytes, { stream: true })}`);
}

function withNonFinite(input) {
  const text = input.toString();
  if (typeof input !== 'string' && !Buffer.from(text).equals(input)) return refused();
  const plain = oracle(text.replace(STRING_OR_WORD, (all, word) => STAND_INS[word] ?? all));
  const convert = (digits) => (digits === STAND_INS.NaN ? Number.NaN : Number(digits));
  return plain.ok ? gives(parseWithNumbers(plain.text, convert)) : plain;
}

/**
 * `expect(input)` gives `{ ok: true, value }`, or `{ ok: false }` with a `code` where only one is right.
 * With `converts`, only plain values show the option. With `utf8Only`, the input must be bytes that are not detected as
 * anything else. `prepare` puts what the option is about into a text.
 */
export const DEFAULT = { options: undefined, expect: oracle };
export const SETTINGS = [
  { options: { validate: 'used' }, expect: oracle, lenient: true },
  {
    options: { numbers: 'bigint' },
    expect: onValid((text) => gives(parseWithNumbers(text, numberOrBigInt))),
    converts: true,
  },
  { options: { numbers: tagged }, expect: onValid((text) => gives(parseWithNumbers(text, tagged))), converts: true },
  { options: { reviver }, expect: onValid((text) => gives(JSON.parse(text, reviver))), converts: true },
  {
    options: { duplicateKeys: 'error' },
    expect: onValid((text, value) =>
      someObject(withPairs(text), hasRepeat) ? refused('DUPLICATE_KEY') : gives(value),
    ),
  },
  {
    options: { protoKeys: 'error' },
    expect: onValid((text, value) =>
      someObject(withPairs(text), (pairs) => pairs.some(isForbidden)) ? refused('FORBIDDEN_KEY') : gives(value),
    ),
  },
  { options: { protoKeys: 'remove' }, expect: onValid((text) => gives(withoutForbidden(withPairs(text)))) },
  {
    options: { allowNonFinite: true },
    prepare: (text) =>
      text.replace(STRING_OR_INTEGER, (all, digits) => (digits ? Object.keys(STAND_INS)[digits.length % 3] : all)),
    expect: withNonFinite,
    converts: true,
    utf8Only: true,
  },
  { options: { encoding: 'windows-1252' }, expect: decodedAs('windows-1252'), utf8Only: true },
  { options: { invalidUtf8: 'replace' }, expect: (bytes) => oracle(` ${bytes}`), utf8Only: true },
  { options: { maxDepth: 2 }, expect: onValid((text, value) => (depthOf(text) > 2 ? refused('DEPTH') : gives(value))) },
  {
    options: { maxBytes: 60 },
    expect: (input) => (Buffer.byteLength(input) > 60 ? refused('CAPACITY') : oracle(input)),
  },
];

function withoutComments(bytes) {
  const text = isUtf8(bytes) ? plainJson(bytes.toString()) : undefined;
  return text === undefined ? refused() : oracle(text);
}

/** Those above, and the options that streams do not take or that mean something else there. */
export const DOCUMENT_SETTINGS = [
  ...SETTINGS,
  { options: { threads: 2 }, expect: oracle },
  {
    options: { syntax: 'jsonc' },
    prepare: (text, random) => withComments(random, text),
    expect: withoutComments,
    utf8Only: true,
  },
];
