// Puts some records to one of the stream APIs, in one format and with random cuts.
import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { ndjson, t } from 'skimjson';
import { assertSame } from '../../support/assert.mjs';
import { bytesOf } from '../../support/bytes.mjs';
import { randomChunks, randomDocument, randomEdit } from '../../support/generate.mjs';
import { times } from '../../support/random.mjs';
import { checkError, hasPlainStart } from './documents.mjs';
import { DEFAULT, SETTINGS } from './options.mjs';

const joined = (records, separator) => records.flatMap((record, index) => (index ? [separator, record] : [record]));

/** Only in `'lines'` can a record that is not JSON be told from its neighbours, so only there are records edited. */
const FORMATS = [
  { options: { format: 'lines' }, join: (records) => joined(records, '\r\n'), isEdited: true },
  { options: { format: 'lines' }, join: (records) => joined(records, '\n\n'), isEdited: true },
  { options: {}, join: (records) => joined(records, '\n') },
  { options: { format: 'json-seq' }, join: (records) => records.flatMap((record) => ['\x1e', record, '\n']) },
  { options: { format: 'comma' }, join: (records) => joined(records, ',\n') },
  { options: { arrayAt: '/r' }, join: (records) => ['{"a":[{}],"r":[', ...joined(records, ','), '],"z":"]"}'] },
  {
    options: { format: 'sse' },
    join: (records) => records.flatMap((record) => [': ping\ndata: ', record, '\r\n\r\n']),
  },
  { options: { select: '$.r[*]' }, join: (records) => ['{"a":[{}],"r":[', ...joined(records, ' ,'), '],"z":"]"}'] },
  // Every record passes these filters.
  {
    options: { format: 'lines', where: '@.a == 1 || @.a != 1' },
    join: (records) => joined(records, '\n'),
    isEdited: true,
  },
  {
    options: { select: '$[?@.k > 0].v' },
    join: (records) => records.flatMap((record) => ['[{"v":0},{"v":', record, ',"k":1}]']),
  },
  {
    options: { select: '$.*.v' },
    join: (records) => records.flatMap((record) => ['{"k":{"w":[1],"v":', record, '}}\n']),
  },
];

const MODES = [
  { options: {}, read: (value) => value },
  { options: {}, read: (value) => value },
  { options: { schema: t.unknown() }, read: (value) => value },
  { options: { as: 'ondemand' }, read: (root) => root.toJS() },
  { options: { as: 'view' }, read: (value) => value, spaces: 1000 },
  { options: { as: 'raw' }, read: (bytes) => JSON.parse(bytes), literal: true },
];

/** Inside a document, a record past a limit can end the stream, and depth counts from the root. */
const suitsInnerValues = ({ options }) => options?.maxDepth === undefined && options?.maxBytes === undefined;

const readAll = async (records, visit) => {
  for await (const record of records) visit(record);
};

/** `({ chunks, path, options }, visit) => promise`. */
const WAYS = {
  'ndjson.parseStream': ({ chunks, options }, visit) => readAll(ndjson.parseStream(chunks, options), visit),
  'ndjson.parseStream: forEach': ({ chunks, options }, visit) => ndjson.parseStream(chunks, options).forEach(visit),
  'ndjson.parseStream: batches': ({ chunks, options }, visit) =>
    readAll(ndjson.parseStream(chunks, options).batches(), (batch) => batch.forEach(visit)),
  'ndjson.transform': ({ chunks, options }, visit) =>
    readAll(Readable.from(chunks).pipe(ndjson.transform(options)), visit),
  'ndjson.webTransform': ({ chunks, options }, visit) =>
    readAll(Readable.toWeb(Readable.from(chunks)).pipeThrough(ndjson.webTransform(options)), visit),
  'ndjson.parseFile': ({ path, options }, visit) => ndjson.parseFile(path, options).forEach(visit),
};

export class StreamCases {
  /** For a report of what failed. */
  current = undefined;
  #random;
  #path;
  #tally;

  constructor(random, path, tally) {
    this.#random = random;
    this.#path = path;
    this.#tally = tally;
  }

  synchronous() {
    const { bytes, options, visit, finish } = this.#make('ndjson.parse');
    for (const record of ndjson.parse(bytes, options)) visit(record);
    finish();
  }

  /** Now and then the stream is long enough for threads. */
  async asynchronous() {
    const random = this.#random;
    const name = random.pick(Object.keys(WAYS));
    const isLong = random.chance(0.004);
    const { bytes, options, visit, finish } = this.#make(name, isLong ? 1500 : 1);
    const chunks = randomChunks(random, bytes, isLong ? 100_000 : random.pick([12, 100, 1000]));
    if (name === 'ndjson.parseFile') writeFileSync(this.#path, random.chance(0.2) ? gzipSync(bytes) : bytes);
    await WAYS[name]({ chunks, path: this.#path, options: { ...options, threads: random.below(3) } }, visit);
    finish();
  }

  /** It has about `spaces` spaces after its first bracket, so that some records are too long to be made plain at once. */
  #record(setting, isEdited, spaces = 0) {
    const random = this.#random;
    const text = randomDocument(random, { values: random.pick([1, 4, 8]), spaces: false });
    const padding = spaces === 0 ? '' : ' '.repeat(random.below(2 * spaces));
    const bytes = Buffer.from((setting.prepare?.(text) ?? text).replace(/^[[{]/, `$&${padding}`));
    const edited = isEdited && random.chance(0.3) ? randomEdit(random, bytes) : bytes;
    // A zero byte ends a record, as a line feed does. The tests of damaged streams have the model for that.
    const isCut = edited.includes('\n') || edited.includes(0);
    const isOneRecord = hasPlainStart(edited) && !isCut && edited.toString().trim() === `${edited}`;
    return isOneRecord ? edited : bytes;
  }

  /** A long stream repeats its records, and they are counted once. */
  #make(name, repeats = 1) {
    const random = this.#random;
    const format = random.pick(FORMATS);
    const mode = random.pick(MODES);
    let setting = random.chance(0.5) ? DEFAULT : random.pick(SETTINGS);
    const isInner = 'arrayAt' in format.options || 'select' in format.options;
    const isRefused = mode.options.as === 'view' && setting.options?.reviver !== undefined;
    const clashes = isRefused || (mode.literal && setting.converts) || (isInner && !suitsInnerValues(setting));
    if (clashes) setting = DEFAULT;
    const distinct = times(random.between(1, 24), () =>
      this.#record(setting, format.isEdited && !setting.lenient, mode.spaces),
    );
    const outcomes = distinct.map((record) => setting.expect(record));
    for (const { ok } of outcomes) this.#tally(name, ok);

    const records = times(repeats, () => distinct).flat();
    const bytes = bytesOf(' ', Buffer.concat(format.join(records).map((part) => Buffer.from(part))));
    const seen = new Uint8Array(records.length);
    const expectation = (index) => {
      seen[index]++;
      return outcomes[index % outcomes.length];
    };
    let last = -1;
    const visit = ({ value, index }) => {
      const expected = expectation(index);
      if (!expected.ok || index <= last) throw new Error(`Record ${index} is delivered`);
      last = index;
      assertSame(mode.read(value), expected.value);
    };
    const onError = (error) => checkError(error, expectation(error.record));
    const finish = () => assertSame(seen, new Uint8Array(records.length).fill(1));
    const options = { ...format.options, ...mode.options, ...setting.options, locate: true, onError };
    this.current = { api: name, options, input: bytes };
    return { bytes, options, visit, finish };
  }
}
