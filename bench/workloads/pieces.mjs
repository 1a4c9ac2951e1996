// One document that is read as it passes: selections, events and partial values.
import { createReadStream } from 'node:fs';
import { SELECTORS, TOKENIZERS, TokenTally } from '../peers/tokenizers.mjs';
import { meanAndWorst, parsed } from './common.mjs';

/** @import { Contender, Input, Library, Workload } from '../types.js' */

const CHUNK_BYTES = 64 << 10;
const GIGABYTE = 1e9;
const MOST_MIB = 150;

/** @type {<T>(table: Record<string, T>, make: (entry: T) => Contender) => Record<string, Contender>} */
const contenders = (table, make) => Object.fromEntries(Object.entries(table).map(([name, one]) => [name, make(one)]));

/** The count and the downloads of some packages. @param {(add: (entry: any) => void) => Promise<unknown>} read */
async function totalsOf(read) {
  const totals = [0, 0];
  await read(({ downloads }) => {
    totals[0]++;
    totals[1] += downloads;
  });
  return totals;
}

/**
 * The members of a giant object are of little use without their keys, so those come with `locate`.
 * @param {string} name @param {(options: object) => import('../../dist/index.js').Records<any>} open
 */
const select = (name, open) =>
  totalsOf((add) =>
    name === 'registry'
      ? open({ select: '$.*', locate: true }).forEach(({ value }) => void add(value))
      : open({ select: '$.shards[*].rows[*].doc' }).forEach(add),
  );

/** One document with the items of the input so many times over, from a stream. @param {number} copies @returns {Contender} */
const selectFromCopies =
  (copies) =>
  ({ name, path, size, facts: { open, close } }, { ndjson }) => {
    async function* source() {
      for (let copy = 0; copy < copies; copy++) {
        yield Buffer.from(copy === 0 ? open : ',');
        yield* createReadStream(path, { start: open.length, end: size - close.length - 1 });
      }
      yield Buffer.from(close);
    }
    return {
      run: () => select(name, (options) => ndjson.parseStream(source(), options)),
      answer: (totals) => totals.map((/** @type {number} */ total) => total / copies),
    };
  };

/** @param {unknown} value @param {TokenTally} tally */
function tallyOf(value, tally = new TokenTally()) {
  if (typeof value !== 'object' || value === null) {
    tally.value(value);
    return tally;
  }
  tally.brackets += 2;
  for (const [key, child] of Object.entries(value)) {
    if (!Array.isArray(value)) tally.key(key);
    tallyOf(child, tally);
  }
  return tally;
}

/** @param {(tally: TokenTally) => Promise<unknown>} read */
async function tallied(read) {
  const tally = new TokenTally();
  await read(tally);
  return tally.totals;
}

/** The length of a string of a gigabyte, which is made as it is read. @type {Contender} */
const longString =
  (_, { events }) =>
  async () => {
    const unit = 'Lorem ipsum dolor sit amet, \\"consectetur\\" adipiscing élit.\\n';
    const units = Math.floor(CHUNK_BYTES / Buffer.byteLength(unit));
    const chunk = Buffer.from(unit.repeat(units));
    const chunks = Math.ceil(GIGABYTE / chunk.length);
    function* source() {
      yield Buffer.from('{"text":"');
      for (let count = 0; count < chunks; count++) yield Buffer.from(chunk);
      yield Buffer.from('"}');
    }
    let length = 0;
    await events.parseStream(source(), {
      stringPart(text) {
        length += text.length;
      },
    });
    return length === chunks * units * JSON.parse(`"${unit}"`).length;
  };

/**
 * The last of the values of a text that comes in chunks of 16 characters. Each of several copies is in one array.
 * @param {(library: Library) => Promise<(source: AsyncIterable<string>) => AsyncIterable<any>>} parserOf
 * @param {number} [copies] @returns {Contender}
 */
const partial =
  (parserOf, copies = 1) =>
  async ({ bytes }, library) => {
    const parse = await parserOf(library);
    const chunks = /** @type {string[]} */ (`[${Array(copies).fill(bytes.toString())}]`.match(/.{1,16}/gs));
    async function* source() {
      for (const chunk of chunks) yield chunk;
    }
    return async () => {
      let last;
      for await (const value of parse(source())) last = value;
      return last.at(-1);
    };
  };

/** @param {Library} library */
const ours = async ({ parsePartial }) => parsePartial;

/** @param {Input} input */
const packageTotals = ({ facts }) => facts.totals;

/** @type {Workload[]} */
export default [
  {
    name: 'select',
    title: 'The members of a giant object with their keys, and values under two wildcards, with `select`',
    inputs: ['registry', 'shards'],
    expected: packageTotals,
    ours: {
      select:
        ({ name, path }, { ndjson }) =>
        () =>
          select(name, (options) => ndjson.parseFile(path, options)),
    },
    peers: contenders(
      SELECTORS,
      (read) =>
        ({ name, path }) =>
        () =>
          totalsOf((add) => read(createReadStream(path), name, add)),
    ),
    comparisons: meanAndWorst({ of: 'select', against: Object.keys(SELECTORS) }, {}, { atLeast: 10 }),
  },
  {
    name: 'select-memory',
    title: 'The memory of a process that selects from one document of 200 MB and of 2 GB',
    inputs: ['registry', 'shards'],
    cold: 1,
    metrics: ['peakMiB'],
    expected: packageTotals,
    ours: { '200 MB': selectFromCopies(10), '2 GB': selectFromCopies(100) },
    comparisons: ['200 MB', '2 GB'].map((of) => ({ of, metric: 'peakMiB', atMost: MOST_MIB, worst: true })),
  },
  {
    name: 'events',
    title: 'Every token of a file, with `events`',
    inputs: ['twitter', 'citm_catalog', 'canada', 'gsoc-2018'],
    accepts: 'json',
    expected: (input) => tallyOf(parsed(input)).totals,
    ours: {
      events:
        ({ path }, { events }) =>
        () =>
          tallied((tally) => events.parseStream(createReadStream(path), tally)),
      'events.parseFile':
        ({ path }, { events }) =>
        () =>
          tallied((tally) => events.parseFile(path, tally)),
    },
    peers: contenders(
      TOKENIZERS,
      (read) =>
        ({ path }) =>
        () =>
          tallied((tally) => read(createReadStream(path), tally)),
    ),
    comparisons: [
      { of: 'events.parseFile', against: Object.keys(TOKENIZERS), atLeast: 5 },
      { of: 'events', against: Object.keys(TOKENIZERS) },
    ],
  },
  {
    name: 'events-memory',
    title: 'The memory of a process that reads a string of 1 GB through `stringPart`',
    inputs: ['small'],
    cold: 1,
    metrics: ['peakMiB'],
    expected: () => true,
    ours: { stringPart: longString },
    comparisons: [{ of: 'stringPart', metric: 'peakMiB', atMost: MOST_MIB }],
  },
  {
    name: 'partial',
    title: "Each value on the way through a model's answer of 100 KB, in chunks of 16 characters",
    inputs: ['answer'],
    metrics: ['ms'],
    expected: parsed,
    ours: { parsePartial: partial(ours), 'parsePartial, ten times the input': partial(ours, 10) },
    peers: { jsonriver: partial(async () => (await import(/** @type {string} */ ('jsonriver'))).parse) },
    comparisons: [
      { of: 'parsePartial', against: 'jsonriver', atLeast: 1 },
      { of: 'parsePartial, ten times the input', against: 'parsePartial', atMost: 12 },
    ],
  },
];
