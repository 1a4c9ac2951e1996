// The scanner: validating, indexing and minifying, and reading a little on demand.
import { isUtf8 } from 'node:buffer';
import { CORPUS } from '../inputs/index.mjs';
import { MEDIUM_FILES } from '../inputs/real.mjs';
import { documentsOf } from '../inputs/requests.mjs';
import { simdjson, simdjsonToBuffer } from '../peers/simdjson.mjs';
import { FROM_BYTES, FROM_STRING, jsonParse, parsed, rounded, SCALAR, USED } from './common.mjs';

/** @import { Contender, JsonValue, Library, Workload } from '../types.js' */

/** @param {{ validate?: 'used' }} options @returns {Contender} */
const index =
  (options) =>
  ({ bytes }, { Parser }) => {
    const parser = new Parser(options);
    return { run: () => parser.ondemand(bytes), answer: (root) => root.toJS() };
  };

/** @type {Pick<Workload, 'inputs' | 'accepts' | 'also' | 'needs'>} */
const BESIDE_SIMDJSON = { inputs: CORPUS, accepts: 'json', also: ['kernels'], needs: ['simdjson'] };

/** @type {Workload[]} */
export default [
  {
    name: 'validate',
    title: '`isValid`: checking a whole document',
    garbageFree: true,
    ...BESIDE_SIMDJSON,
    expected: () => true,
    ours: {
      isValid:
        ({ bytes }, { isValid }) =>
        () =>
          isValid(bytes),
    },
    peers: { 'simdjson DOM': simdjson('dom', { answer: () => true }) },
    comparisons: [
      {
        of: 'isValid',
        against: 'simdjson DOM',
        atLeast: { avx512: 2, avx2: 1.25, sse42: 1.25 },
        stretch: { avx512: 3 },
        chart: 'Validate a document',
      },
    ],
  },
  {
    name: 'index',
    title: '`Parser.ondemand`: checking a document, and indexing it if it has at most 1 MiB',
    garbageFree: true,
    ...BESIDE_SIMDJSON,
    expected: parsed,
    normalize: rounded,
    ours: { ondemand: index({}), "ondemand, 'used'": index(USED) },
    peers: { 'simdjson DOM': simdjson('dom'), 'simdjson iterate': simdjson('iterate') },
    comparisons: [
      {
        of: 'ondemand',
        against: 'simdjson DOM',
        atLeast: { avx512: 1.5, avx2: 1, sse42: 1 },
        chart: 'Open on demand',
      },
      { of: "ondemand, 'used'", against: 'simdjson iterate', atLeast: 0.8, chart: "Open on demand, validate: 'used'" },
    ],
  },
  {
    name: 'utf8',
    title: '`isUtf8`',
    garbageFree: true,
    inputs: CORPUS,
    accepts: 'json',
    expected: () => true,
    ours: {
      isUtf8:
        ({ bytes }, library) =>
        () =>
          library.isUtf8(bytes),
    },
    peers: {
      'buffer.isUtf8':
        ({ bytes }) =>
        () =>
          isUtf8(bytes),
    },
    comparisons: [{ of: 'isUtf8', against: 'buffer.isUtf8', atLeast: 1 }],
  },
  {
    name: 'minify',
    title: "`minify`, which returns a new `Buffer`, while simdjson's output buffer is reused",
    ...BESIDE_SIMDJSON,
    expected: ({ bytes }) =>
      bytes
        .toString()
        .match(new RegExp(`${SCALAR.source}|\\S`, 'g'))
        ?.join(''),
    normalize: String,
    ours: {
      minify:
        ({ bytes }, { minify }) =>
        () =>
          minify(bytes),
      "minify, 'used'":
        ({ bytes }, { minify }) =>
        () =>
          minify(bytes, USED),
    },
    peers: { 'simdjson minify': simdjson('minify'), 'simdjson minify, new Buffer': simdjsonToBuffer },
    comparisons: [
      { of: "minify, 'used'", against: 'simdjson minify', atLeast: 0.9 },
      { of: "minify, 'used'", against: 'simdjson minify, new Buffer' },
      { of: 'minify', against: 'simdjson minify' },
    ],
  },
  {
    name: 'screen-names',
    title: "Each tweet's `user.screen_name`, on demand",
    inputs: ['twitter'],
    also: ['node'],
    expected: (input) => screenNames(parsed(input)),
    ours: {
      'ondemand.parse':
        ({ bytes }, { ondemand }) =>
        () =>
          readScreenNames(ondemand.parse(bytes)),
      'Parser.ondemand': ({ bytes }, { Parser }) => {
        const parser = new Parser();
        return () => readScreenNames(parser.ondemand(bytes));
      },
    },
    peers: jsonParse(screenNames),
    comparisons: [
      { of: 'Parser.ondemand', against: FROM_STRING, atLeast: 8 },
      { of: 'ondemand.parse', against: FROM_STRING, atLeast: 8 },
      { of: 'ondemand.parse', against: FROM_BYTES, chart: 'One field of each tweet, on demand' },
    ],
  },
  {
    name: 'small-field',
    title: 'One field of a 200-byte `Buffer`',
    inputs: ['small'],
    metrics: ['ns'],
    also: ['node'],
    expected: () => 'order.created',
    ours: {
      'ondemand.parse':
        ({ bytes }, { ondemand }) =>
        () =>
          ondemand.parse(bytes).get('type').asString(),
    },
    peers: jsonParse((body) => body.type),
    comparisons: [
      { of: 'ondemand.parse', against: FROM_BYTES, atLeast: 2 },
      { of: 'ondemand.parse', against: FROM_STRING },
    ],
  },
  {
    name: 'medium-field',
    title: 'One value in the middle of a file of 65 to 110 KB, on demand',
    inputs: ['github_events', ...Object.keys(MEDIUM_FILES)],
    accepts: 'json',
    also: ['node'],
    expected: (input) => middleOf(parsed(input)).value,
    ours: {
      'ondemand.parse': (input, { ondemand }) => {
        const [bytes, { steps }] = [input.bytes, middleOf(parsed(input))];
        return () => steps.reduce((parent, step) => parent.get(step), ondemand.parse(bytes)).toJS();
      },
    },
    peers: {
      [FROM_BYTES]: (input) => {
        const [bytes, { steps }] = [input.bytes, middleOf(parsed(input))];
        return () => steps.reduce((parent, step) => parent[step], JSON.parse(bytes.toString()));
      },
    },
    comparisons: [{ of: 'ondemand.parse', against: FROM_BYTES }],
  },
  {
    name: 'mix-fields',
    title: "Three fields of each of a server's requests, of 1 to 30 KB, on demand",
    ...eachDocument(
      (root) => ['/action', '/sender/login', '/repository/full_name'].map((pointer) => root.tryAt(pointer)?.asString()),
      ({ action, sender, repository }) => [action, sender?.login, repository?.full_name],
    ),
  },
  {
    name: 'mix-walk',
    title: "Every value of each of a server's requests, one by one on demand",
    ...eachDocument(countOnDemand, countValues),
  },
];

/** @param {(root: JsonValue) => unknown} onDemand @param {(value: any) => unknown} onValues @returns {Omit<Workload, 'name' | 'title'>} */
function eachDocument(onDemand, onValues) {
  /** @param {(bytes: Buffer, library: Library) => unknown} read @returns {Contender} */
  const reading = (read) => (input, library) => {
    const documents = documentsOf(input);
    return () => documents.map((bytes) => read(bytes, library));
  };
  /** @param {Buffer} bytes */
  const afterJsonParse = (bytes) => onValues(JSON.parse(bytes.toString()));
  return {
    inputs: ['webhooks'],
    also: ['node'],
    expected: (input) => documentsOf(input).map(afterJsonParse),
    ours: { 'ondemand.parse': reading((bytes, { ondemand }) => onDemand(ondemand.parse(bytes))) },
    peers: { [FROM_BYTES]: reading(afterJsonParse) },
    comparisons: [{ of: 'ondemand.parse', against: FROM_BYTES }],
  };
}

/** Goes down to the middle child of each container, until there is none. @param {any} root */
function middleOf(root) {
  /** @type {(string | number)[]} */
  const steps = [];
  for (let value = root; ; value = value[steps[steps.length - 1]]) {
    const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
    if (keys.length === 0) return { steps, value };
    steps.push(Array.isArray(value) ? keys.length >> 1 : keys[keys.length >> 1]);
  }
}

/** Adds up the lengths of the keys and strings, and the numbers. @param {any} value @returns {number} */
function countValues(value) {
  if (typeof value !== 'object' || value === null) return typeof value === 'number' ? value : (value?.length ?? 0);
  if (Array.isArray(value)) return value.reduce((total, item) => total + countValues(item), 0);
  return Object.entries(value).reduce((total, [key, child]) => total + key.length + countValues(child), 0);
}

/** @param {JsonValue} value @returns {number} */
function countOnDemand(value) {
  const { type } = value;
  if (type === 'array') return [...value].reduce((total, item) => total + countOnDemand(item), 0);
  if (type === 'object')
    return value.entries().reduce((total, [key, child]) => total + key.length + countOnDemand(child), 0);
  return type === 'number' ? value.asNumber() : type === 'string' ? value.asString().length : 0;
}

/** @param {{ statuses: { user: { screen_name: string } }[] }} feed */
function screenNames(feed) {
  return feed.statuses.map((tweet) => tweet.user.screen_name);
}

/** @param {JsonValue} root */
function readScreenNames(root) {
  const names = [];
  for (const tweet of root.get('statuses')) names.push(tweet.get('user').get('screen_name').asString());
  return names;
}
