// Seeded JSON texts. They are made as text, not through JSON.stringify, to reach every spelling of a value.
import { times } from './random.mjs';

const SHORT_ESCAPES = ['\\"', '\\\\', '\\/', '\\b', '\\f', '\\n', '\\r', '\\t'];
const STRING_PIECES = [
  () => 'a',
  (random) => random.pick(['word', 'two words', 'true', '12.5', 'u0041', '\x7f', 'a rather longer run of plain text']),
  (random) => random.pick([...'{}[]:, /']),
  (random) => random.pick(SHORT_ESCAPES),
  (random) => '\\\\'.repeat(random.between(1, 4)),
  (random) => unicodeEscape(random, random.below(random.pick([0x20, 0x100, 0x800, 0x10000]))),
  (random) => unicodeEscape(random, random.between(0xd800, 0xdfff)),
  (random) =>
    unicodeEscape(random, random.between(0xd800, 0xdbff)) + unicodeEscape(random, random.between(0xdc00, 0xdfff)),
  (random) => String.fromCodePoint(random.between(0x80, 0xff)),
  (random) => String.fromCodePoint(random.between(0x100, 0x7ff)),
  (random) => String.fromCodePoint(random.pick([random.between(0x800, 0xd7ff), random.between(0xe000, 0xffff)])),
  (random) => String.fromCodePoint(random.between(0x10000, 0x10ffff)),
  (random) => random.pick(['\u2028', '\u2029', '\ufeff', '\ufffd', '\uffff', '\u{10ffff}']),
];

/** Few enough to repeat, so that documents have duplicates and shapes become hot. Some differ only in spelling. */
const COMMON_KEYS = [
  ...['a', 'b', 'c', 'id', 'name', 'value', '', 'a/b', 'm~n', 'é', '日本', '0', '1', '7', '01', '-1', '4294967295'],
  ...['__proto__', 'constructor', 'prototype', 'toString', 'length', '\\u0061', '\\u00e9', 'a\\/b', '\\"', '\\\\'],
].map((key) => `"${key}"`);

const EDGE_NUMBERS = [
  ...['0', '-0', '-0.0', '0e0', '1e999', '-1e999', '1e-999', '5e-324', '1.7976931348623157e308', '1e22', '1e23'],
  ...[27n, 28n, 29n, 30n, 31n, 32n, 53n, 63n, 64n].flatMap((power) =>
    [-1n, 0n, 1n].flatMap((step) => [`${2n ** power + step}`, `-${2n ** power + step}`]),
  ),
];

/** The bytes most likely to turn one document into another, or into a near miss. */
const TELLING_BYTES = [...Buffer.from('{}[]:,"\\/ \n\t\f-+.eE019tfnula'), 0, 0x1f, 0x7f, 0x80, 0xbf, 0xc0, 0xed, 0xf4];

function unicodeEscape(random, unit) {
  const hex = unit.toString(16).padStart(4, '0');
  return `\\u${random.chance(0.5) ? hex : hex.toUpperCase()}`;
}

export function randomDigits(random, count) {
  return times(count, () => random.below(10)).join('');
}

/** The text of a JSON number. */
export function randomNumber(random) {
  if (random.chance(0.1)) return random.pick(EDGE_NUMBERS);
  if (random.chance(0.3)) return String(random.below(1000));
  const length = () => random.below(random.pick([3, 10, 25]));
  let text = random.chance(0.3) ? '-' : '';
  text += random.chance(0.2) ? '0' : random.between(1, 9) + randomDigits(random, length());
  if (random.chance(0.5)) text += `.${randomDigits(random, length() + 1)}`;
  if (random.chance(0.3)) {
    text += random.pick(['e', 'E']) + random.pick(['', '+', '-']) + randomDigits(random, random.between(1, 3));
  }
  return text;
}

/** The text of a JSON string, quotes included: ASCII, escapes, or every width of character. */
export function randomString(random) {
  const pieces = STRING_PIECES.slice(0, random.pick([3, 5, 9, STRING_PIECES.length]));
  const count = random.below(random.chance(0.03) ? 200 : 8);
  return `"${times(count, () => random.pick(pieces)(random)).join('')}"`;
}

export function randomKey(random) {
  return random.chance(0.85) ? random.pick(COMMON_KEYS) : randomString(random);
}

export function randomSpace(random) {
  if (random.chance(0.75)) return '';
  return random.pick([' ', '\n', '\t', '\r\n', '\n    ']).repeat(random.chance(0.02) ? random.below(80) : 1);
}

function randomScalar(random) {
  if (random.chance(0.2)) return random.pick(['true', 'false', 'null']);
  return random.chance(0.5) ? randomNumber(random) : randomString(random);
}

/**
 * A valid JSON text of about `values` values, nested at most `depth` deep.
 * With `spaces: false` it has no white space between tokens, so it fits on one line.
 */
export function randomDocument(random, { values = 20, depth = 8, spaces = true } = {}) {
  const pad = (text) => (spaces ? randomSpace(random) + text + randomSpace(random) : text);
  const value = (budget, levels) => {
    if (levels === 0 || (budget < 2 && random.chance(0.9))) return pad(randomScalar(random));
    const count = budget < 2 ? 0 : random.between(1, Math.min(budget, random.pick([3, 8, 40])));
    const items = times(count, () => value(random.below((2 * budget) / count), levels - 1));
    if (random.chance(0.5)) return pad(`[${items.join(',') || pad('')}]`);
    return pad(`{${items.map((item) => `${pad(randomKey(random))}:${item}`).join(',') || pad('')}}`);
  };
  return value(values, depth);
}

const KEY_FAMILIES = [
  randomKey,
  (random) => `"key ${random.below(2000)}"`,
  (random) => `"${random.below(random.pick([12, 300, 2 ** 33]))}${random.pick(['', '', '', '.5'])}"`,
  (random) => `"${'long '.repeat(random.between(5, 55))}${random.below(3)}"`,
];

/**
 * A valid JSON text of about `members` members, in objects that are alike. Their sequences of keys are variations on one,
 * and may be long or have indexes. Most values come from a small pool, so they repeat.
 */
export function randomRecords(random, members) {
  const families = times(2, () => random.pick(KEY_FAMILIES));
  const key = () => random.pick(families)(random);
  const width = random.between(1, Math.min(members, random.pick([4, 12, 30, 140, 1100])));
  const sequences = [times(width, key)];
  for (let count = random.below(5); count > 0; count--) {
    const keys = [...random.pick(sequences)];
    keys.splice(random.below(keys.length + 1), random.pick([0, 1, 1, width]), ...times(random.below(3), key));
    sequences.push(keys);
  }
  const pool = times(random.pick([2, 20]), () => randomScalar(random));
  let left = members;
  const value = (levels) => {
    if (levels > 0 && left > 0 && random.chance(0.5 / width)) return record(levels - 1);
    return random.chance(0.9) ? random.pick(pool) : randomDocument(random, { values: 2 });
  };
  const record = (levels) => {
    const keys = random.pick(sequences);
    left -= keys.length + 1;
    return `{${keys.map((name) => `${name}:${value(levels)}`)}}`;
  };
  const records = [];
  while (left > 0) records.push(record(3));
  return random.chance(0.5) ? `[${records}]` : `{${records.map((item) => `${key()}:${item}`)}}`;
}

/** A copy of `bytes` with one byte replaced, inserted or removed. */
export function randomEdit(random, bytes) {
  const at = random.below(bytes.length);
  const byte = random.chance(0.8) ? random.pick(TELLING_BYTES) : random.below(256);
  const [added, removed] = random.pick([
    [[byte], 1],
    [[byte], 0],
    [[], 1],
  ]);
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]);
}

/** `bytes` cut into consecutive chunks of 1 to `longest` bytes. */
export function randomChunks(random, bytes, longest) {
  const chunks = [];
  for (let start = 0; start < bytes.length; start += chunks.at(-1).length) {
    chunks.push(bytes.subarray(start, start + random.between(1, longest)));
  }
  return chunks;
}
