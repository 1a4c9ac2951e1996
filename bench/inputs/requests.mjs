// What a server is sent: real bodies, and histories that come before them. Each input has one document a line.
import { readFileSync } from 'node:fs';
import { createRandom, inRandomOrder, shuffleKeys } from './generate.mjs';
import { REAL_FILES, unpack } from './real.mjs';

/** Begins a line of a history whose document is not JSON. */
export const REJECTED = '!';

/** @param {string} name @param {string} file */
const read = (name, file) => JSON.parse(readFileSync(unpack(name, file), 'utf8'));

/** @template T @param {number} length @param {(index: number) => T} make */
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** @param {unknown} value */
const write = (value) => JSON.stringify(value);

/** GitHub's webhook payloads, 329 of 58 kinds, in a fixed random order. @returns {object[]} */
function webhooks() {
  /** @type {{ examples: object[] }[]} */
  const kinds = read('@octokit/webhooks-examples', 'api.github.com/index.json');
  return inRandomOrder(kinds.flatMap(({ examples }) => examples));
}

/** @param {number} least @param {number} most */
const webhooksOfSize = (least, most) =>
  webhooks()
    .map(write)
    .filter(({ length }) => length >= least && length <= most);

/** By their size. @type {Record<string, () => string[]>} */
export const BODIES = {
  '1KB': () => webhooksOfSize(500, 2000),
  '10KB': () => webhooksOfSize(9000, 11_000),
  '100KB': () =>
    [
      read('vega-datasets', 'data/countries.json'),
      read('vega-datasets', 'datapackage.json'),
      read('world-atlas', 'countries-110m.json'),
      webhooks().slice(0, 10),
    ].map(write),
  '1MB': () =>
    [
      read('vega-datasets', 'data/movies.json'),
      read('emojibase-data', 'en/data.json'),
      read('@geo-maps/countries-land-10km', 'map.geo.json'),
      webhooks().slice(0, 100),
    ].map(write),
};

/** Every distinct object of 150 to 250 bytes inside some real documents, in a fixed random order. */
function smallBodies() {
  const found = new Set();
  const sources = [
    webhooks(),
    ...['openapi', 'lockfile', 'emoji'].map((name) => read(REAL_FILES[name].from, REAL_FILES[name].file)),
  ];
  JSON.stringify(sources, (_, value) => {
    const text = value?.constructor === Object ? write(value) : '';
    if (text.length >= 150 && text.length <= 250) found.add(text);
    return value;
  });
  return inRandomOrder(found);
}

/** Arrays of 50 objects that share their first key and differ in the second. @param {number} count */
function oddKeys(count) {
  const firstKeys = ['id', 'action', 'login', 'url', 'name'];
  return times(count, (document) =>
    write(times(50, (index) => ({ [firstKeys[document % firstKeys.length]]: 0, [`k${document * 50 + index}`]: 0 }))),
  );
}

/** The webhooks with every object changed. @param {(object: object) => object} change */
const alteredWebhooks = (change) =>
  webhooks().map((payload) =>
    JSON.stringify(payload, (_, value) => (value?.constructor === Object ? change(value) : value)),
  );

function oddOrders() {
  const random = createRandom();
  return alteredWebhooks((object) => shuffleKeys(object, random));
}

function oddTypes() {
  const random = createRandom();
  /** @param {[string, unknown]} entry */
  const retype = ([key, value]) => [key, Object(value) === value ? value : random.pick([null, 1, 0.5, 'é', true, []])];
  return alteredWebhooks((object) => Object.fromEntries(Object.entries(object).map(retype)));
}

/** Each is faulty only at its end, when a parser has seen all of its keys. @param {string[]} texts */
function spoil(texts) {
  const faults = ['', ',]', ' x', '}]'];
  return texts.map((text, index) => REJECTED + text.slice(0, -1) + faults[index % faults.length]);
}

/** 100,000 keys and as many short strings, none of which comes twice. */
function keyFlood() {
  const random = createRandom();
  const word = () => random.word('abcdefghijklmnopqrstuvwxyz', 8);
  return times(500, () => write(Object.fromEntries(times(200, () => [word(), word()]))));
}

/** 5,000 sequences of keys, each repeated often enough to seem worth learning. */
function shapeFlood() {
  const random = createRandom();
  const object = () => Object.fromEntries(times(2 + random.below(8), (index) => [`f${random.below(500)}`, index]));
  return times(500, () => write(times(10, object).flatMap((one) => times(20, () => one))));
}

function hostile() {
  return times(40, (round) => [
    `${`{"d${round}":[`.repeat(400)}0${']}'.repeat(400)}`,
    `[${times(50, (index) => `{"__proto__":{"p${index}":${round}},"constructor":{"prototype":0},"toString":0}`)}]`,
    write(times(20, (index) => ({ [`${'k'.repeat(1000)}${round}.${index}${'k'.repeat(1000)}`]: 0 }))),
    write(times(20, () => Object.fromEntries(times(50, (index) => [index * 2 ** 24 + round, index])))),
    write(times(20, () => Object.fromEntries(times(300, (index) => [`w${round}.${index}`, index])))),
    write(times(50, (index) => ({ [`"\\\n\ud800${index % 5}`]: '\u0000\udfff😀', '': round }))),
    REJECTED + '['.repeat(10_000),
  ]).flat();
}

/** What a process parses before the mix. The results of those named `kept-` stay alive for a while. @type {Record<string, () => string[]>} */
export const HISTORIES = {
  'odd-keys': () => oddKeys(60),
  'odd-orders': oddOrders,
  'odd-types': oddTypes,
  rejected: () => spoil(oddKeys(60)),
  'rejected-flood': () => spoil([...oddKeys(200), ...oddOrders()]),
  'key-flood': keyFlood,
  'shape-flood': shapeFlood,
  hostile,
  'kept-batch': () => [write(times(8, webhooks).flat())],
  'kept-files': () => ['compat', 'caniuse'].map((name) => write(read(REAL_FILES[name].from, REAL_FILES[name].file))),
};

/** @type {Record<string, () => { text: string, facts: object }>} */
export const REQUEST_GENERATORS = Object.fromEntries(
  Object.entries({ webhooks: () => webhooks().map(write), '200B': smallBodies, ...BODIES, ...HISTORIES }).map(
    ([name, documents]) => [name, () => ({ text: `${documents().join('\n')}\n`, facts: {} })],
  ),
);

/** Each line in a buffer of its own, as a server gets it. @param {import('../types.js').Input} input */
export function documentsOf({ bytes }) {
  const documents = [];
  for (let start = 0; start < bytes.length; ) {
    const newline = bytes.indexOf('\n', start);
    const end = newline < 0 ? bytes.length : newline;
    if (end > start) documents.push(Buffer.from(bytes.subarray(start, end)));
    start = end + 1;
  }
  return documents;
}
