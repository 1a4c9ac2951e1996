// Editing, writing, and JSON with comments.
import { createHash } from 'node:crypto';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CORPUS } from '../inputs/index.mjs';
import { documentsOf } from '../inputs/requests.mjs';
import { load } from '../paths.mjs';
import { meanAndWorst, parsed } from './common.mjs';

/** @import { Contender, Input, Library, Workload } from '../types.js' */

const REWRITE = 'JSON.parse, assign, JSON.stringify';
const EDITS = 10_000;

/** The way to a scalar through the middle child of each container. @param {any} root */
function middlePath(root) {
  /** @type {string[]} */
  const path = [];
  for (let value = root; typeof value === 'object' && value !== null; ) {
    const keys = Object.keys(value);
    if (keys.length === 0) break;
    path.push(keys[keys.length >> 1]);
    value = value[keys[keys.length >> 1]];
  }
  return path;
}

/** @param {Buffer} bytes @param {string[]} path */
function rewrite(bytes, path) {
  const root = JSON.parse(bytes.toString());
  path.slice(0, -1).reduce((value, key) => value[key], root)[path[path.length - 1]] = 'edited';
  return Buffer.from(JSON.stringify(root));
}

/**
 * One edit of each document of an input, from bytes to bytes.
 * @param {(input: Input) => Buffer[]} documents @param {number} atLeast
 * @returns {Pick<Workload, 'expected' | 'normalize' | 'ours' | 'peers' | 'comparisons'>}
 */
function oneEdit(documents, atLeast) {
  /** @param {Input} input */
  const jobsOf = (input) =>
    documents(input).map((bytes) => {
      const path = middlePath(JSON.parse(bytes.toString()));
      const pointer = path.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
      return { bytes, path, pointer };
    });
  return {
    expected: (input) => jobsOf(input).map(({ bytes, path }) => rewrite(bytes, path)),
    normalize: (/** @type {Buffer[]} */ outputs) => outputs.map((bytes) => JSON.stringify(JSON.parse(String(bytes)))),
    ours: {
      edit(input, { edit }) {
        const jobs = jobsOf(input);
        return () => jobs.map(({ bytes, pointer }) => edit(bytes).set(pointer, 'edited').toBuffer());
      },
    },
    peers: {
      [REWRITE](input) {
        const jobs = jobsOf(input);
        return () => jobs.map(({ bytes, path }) => rewrite(bytes, path));
      },
    },
    comparisons: meanAndWorst({ of: 'edit', against: REWRITE }, {}, { atLeast }),
  };
}

/** Insertions, removals and changes all over a ledger, which undo each other. @param {number} count @returns {Contender} */
const manyEdits =
  (count) =>
  ({ bytes }, { edit, ondemand }) => {
    const { size } = ondemand.parse(bytes).get('entries');
    const run = () => {
      const draft = edit(bytes);
      for (let done = 0; done < count; done += 4) {
        const entry = `/entries/${(done * 104_729) % size}`;
        draft.add(entry, done).remove(entry).set(`${entry}/seen`, true).remove(`${entry}/seen`);
      }
      return draft.toBuffer();
    };
    return { run, answer: (output) => output.equals(bytes) };
  };

/** A string that was built from pieces is not finished until something reads it. @param {string} text */
const finished = (text) => (/^\s/.test(text) ? '' : text);

/** @param {(library: Library) => (value: any) => string} writerOf @param {'double' | 'bigint'} numbers @returns {Contender} */
const writing =
  (writerOf, numbers) =>
  ({ bytes }, library) => {
    const value = numbers === 'double' ? JSON.parse(String(bytes)) : library.parse(bytes, { numbers });
    const write = writerOf(library);
    return () => finished(write(value));
  };

/** The first records of the log. @param {Input} input */
const recordsOf = ({ bytes }) =>
  bytes
    .toString('utf8', 0, bytes.lastIndexOf('\n', 4 << 20))
    .split('\n')
    .map((line) => JSON.parse(line));

/** @param {unknown[]} records @param {number} [copies] */
async function* oneByOne(records, copies = 1) {
  for (let copy = 0; copy < copies; copy++) for (const record of records) yield record;
}

/** @param {Iterable<unknown> | AsyncIterable<unknown>} source */
function streamOfLines(source) {
  /** @param {unknown} record */
  const line = (record) => `${JSON.stringify(record)}\n`;
  const lines =
    Symbol.iterator in source
      ? (function* () {
          for (const record of source) yield line(record);
        })()
      : (async function* () {
          for await (const record of source) yield line(record);
        })();
  return Readable.from(lines);
}

/** @param {AsyncIterable<Uint8Array | string>} chunks @param {(chunk: Buffer) => unknown} take */
const drain = (chunks, take) =>
  pipeline(
    chunks,
    new Writable({
      write(chunk, _encoding, done) {
        take(chunk);
        done();
      },
    }),
  );

/** @param {(records: unknown[], library: Library) => AsyncIterable<Uint8Array | string>} chunksOf @returns {Contender} */
const piped = (chunksOf) => (input, library) => {
  const records = recordsOf(input);
  return {
    run: () => drain(chunksOf(records, library), () => {}),
    async answer() {
      const hash = createHash('sha1');
      await drain(chunksOf(records, library), (chunk) => hash.update(chunk));
      return hash.digest('hex');
    },
  };
};

/** @param {Input} input */
const linesOf = (input) =>
  recordsOf(input)
    .map((record) => `${JSON.stringify(record)}\n`)
    .join('');

/** Those records so many times over, at 4 MiB each. @param {number} copies @returns {Contender} */
const writeCopies =
  (copies) =>
  (input, { ndjson }) => {
    const records = recordsOf(input);
    return async () => {
      let size = 0;
      await drain(ndjson.stringify(oneByOne(records, copies)), (chunk) => {
        size += chunk.length;
      });
      return size / copies;
    };
  };

/** @type {Workload[]} */
export default [
  {
    name: 'edit-large',
    title: 'One edit in the middle of a document of about 20 MB, from bytes to bytes',
    inputs: ['compat', 'ledger'],
    accepts: 'json',
    ...oneEdit(({ bytes }) => [bytes], 10),
  },
  {
    name: 'edit-body',
    title: 'One edit of each of some 10 KB bodies, from bytes to bytes',
    inputs: ['10KB'],
    ...oneEdit(documentsOf, 3),
  },
  {
    name: 'edit-many',
    title: 'Many edits of one document',
    inputs: ['ledger-1MB', 'ledger'],
    metrics: ['ms'],
    expected: () => true,
    ours: { '1,000 edits': manyEdits(EDITS / 10), '10,000 edits': manyEdits(EDITS) },
    comparisons: [{ of: '10,000 edits', against: '1,000 edits', atMost: 15, worst: true }],
  },
  {
    name: 'stringify',
    title: 'Plain values to text',
    inputs: [...CORPUS, 'small'],
    accepts: 'json',
    expected: (input) => JSON.stringify(parsed(input)),
    ours: { stringify: writing(({ stringify }) => stringify, 'double') },
    peers: { 'JSON.stringify': writing(() => JSON.stringify, 'double') },
    comparisons: meanAndWorst({ of: 'stringify', against: 'JSON.stringify' }, { atLeast: 0.95 }),
  },
  {
    name: 'stringify-bigint',
    title: 'Values with bigints to text',
    inputs: ['twitter', 'ledger-1MB', 'ledger-300B'],
    expected: ({ bytes }) => String(bytes),
    normalize: (text) =>
      load('lossless-json').parse(text, null, (/** @type {string} */ digits) => digits.replace(/\.0+$/, '')),
    ours: { stringify: writing(({ stringify }) => stringify, 'bigint') },
    peers: {
      'json-bigint': writing(() => load('json-bigint').stringify, 'bigint'),
      'lossless-json': writing(() => load('lossless-json').stringify, 'bigint'),
    },
    comparisons: meanAndWorst({ of: 'stringify', against: ['json-bigint', 'lossless-json'] }, { atLeast: 2 }),
  },
  {
    name: 'ndjson-stringify',
    title: 'The first 4 MiB of the log, from records into a Node stream',
    inputs: ['log'],
    metrics: ['ms'],
    expected: (input) => createHash('sha1').update(linesOf(input)).digest('hex'),
    ours: {
      'ndjson.stringify': piped((records, { ndjson }) => ndjson.stringify(records)),
      'ndjson.stringify, async source': piped((records, { ndjson }) => ndjson.stringify(oneByOne(records))),
    },
    peers: {
      'a stream of lines': piped(streamOfLines),
      'a stream of lines, async source': piped((records) => streamOfLines(oneByOne(records))),
    },
    comparisons: [
      { of: 'ndjson.stringify', against: 'a stream of lines', atLeast: 1.5 },
      { of: 'ndjson.stringify, async source', against: 'a stream of lines, async source', atLeast: 1.5 },
    ],
  },
  {
    name: 'ndjson-stringify-memory',
    title: 'The memory of writing 200 MB and 2 GB of records',
    inputs: ['log'],
    cold: 1,
    metrics: ['peakMiB', 'ms'],
    expected: (input) => Buffer.byteLength(linesOf(input)),
    ours: { '200 MB': writeCopies(48), '2 GB': writeCopies(480) },
    comparisons: [{ of: '2 GB', against: '200 MB', metric: 'peakMiB', atMost: 1.2 }],
  },
  {
    name: 'jsonc',
    title: 'A megabyte of JSON with comments, as plain values',
    inputs: ['settings'],
    expected: ({ bytes }) => load('jsonc-parser').parse(String(bytes)),
    ours: {
      'parse(bytes)':
        ({ bytes }, { parse }) =>
        () =>
          parse(bytes, { syntax: 'jsonc' }),
      'parse(string)'({ bytes }, { parse }) {
        const text = String(bytes);
        return () => parse(text, { syntax: 'jsonc' });
      },
    },
    peers: {
      'jsonc-parser'({ bytes }) {
        const [text, { parse }] = [String(bytes), load('jsonc-parser')];
        return () => parse(text);
      },
    },
    comparisons: [
      { of: 'parse(bytes)', against: 'jsonc-parser', atLeast: 5 },
      { of: 'parse(string)', against: 'jsonc-parser', atLeast: 5 },
    ],
  },
];
