// Streams of known records, of which known ones are damaged. Exactly the others must be delivered.
import { gzipSync } from 'node:zlib';
import { ndjson, t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame, withInput } from '../support/assert.mjs';
import { randomChunks, randomEdit } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { assertAccounted, claims } from './accounting.mjs';
import { fileWith, summary } from './ways.mjs';

const TEXTS = ['plain', 'é😀', '}{"id":-1}', '\n{"id":-1}\n', '\\', '"]', ''];
const MAX_DEPTH = 6;
const MAX_BYTES = 2000;

/** Its parts would fit the schemas too, so a piece that is taken for a record shows as an id of -1. */
function makeRecord(random, id) {
  const part = () => ({ id: -1, text: random.pick(TEXTS), list: times(random.below(3), (n) => n) });
  return { id, text: random.pick(TEXTS), hole: 777, parts: times(random.between(1, 3), part) };
}

const fill = (text) => (good) => good.replace('777', text);
const cutShort = (good, random) => good.slice(0, random.between(1, good.length - 1)).replace(/[\ud800-\udbff]$/, '');

/** These keep their brackets, so they may be glued to their neighbours. */
const BALANCED = [
  ...['NaN', '01', 'tru', '', "'a'", '"\\x"', '[1,]', '1 2'].map(fill),
  fill(`${'['.repeat(MAX_DEPTH)}${']'.repeat(MAX_DEPTH)}`),
  fill(`"${'long '.repeat(MAX_BYTES / 4)}"`),
];
const PROSE = [
  '3 workers started',
  '"GET /" 200 ok',
  'null pointer',
  '[INFO] 5',
  'got {"id":-1}',
  '17 [WARN] {"id":-1}',
];
/** These need a line of their own. */
const UNBALANCED = [cutShort, fill('[[1'), fill('"open'), (_, random) => random.pick(PROSE)];

const LAYOUTS = {
  minified: { write: JSON.stringify, separator: '\n', formats: ['concatenated', 'lines', 'json-seq', 'comma'] },
  indented: {
    write: (record, random) => JSON.stringify(record, null, random.pick([1, 2, '\t'])),
    separator: '\r\n',
    formats: ['concatenated', 'json-seq', 'comma'],
  },
  glued: { write: JSON.stringify, separator: '', formats: ['concatenated', 'json-seq', 'comma'] },
};

/** Returns the bytes, and for each record its range and either its value or nothing. */
function makeStream(random, layout, format, count, rate) {
  const { write, separator } = LAYOUTS[layout];
  const pieces = [];
  const known = [];
  let size = 0;
  const add = (text) => {
    pieces.push(text);
    size += Buffer.byteLength(text);
  };
  for (let id = 0; id < count; id++) {
    const record = makeRecord(random, id);
    const isDamaged = random.chance(rate);
    const damage = random.pick(layout === 'glued' || random.chance(0.5) ? BALANCED : UNBALANCED);
    const text = isDamaged ? damage(write(record, random), random).trimEnd() : write(record, random);
    const isOpen = isDamaged && UNBALANCED.includes(damage);
    if (format === 'json-seq') add('\x1e');
    known.push({ start: size, length: Buffer.byteLength(text), ...(!isDamaged && { value: record }) });
    add(text);
    add(format === 'comma' && !isOpen ? `,${separator}` : separator);
    if (format === 'json-seq' || layout === 'glued' || isOpen) continue;
    if (random.chance(rate / 4)) {
      known.push({ start: size, length: random.between(1, 9) });
      add('\0'.repeat(known.at(-1).length));
      // Zeros are one error with any prose that follows them, so a good record does.
      const next = makeRecord(random, id);
      known.push({ start: size, length: Buffer.byteLength(JSON.stringify(next)), value: next });
      add(JSON.stringify(next) + (format === 'comma' ? ',' : '') + separator);
    }
    if (random.chance(rate / 4)) add('\ufeff');
  }
  return { bytes: Buffer.from(pieces.join('')), known };
}

function randomWay(random, bytes) {
  const most = bytes.length > 100_000 ? 300_000 : random.pick([3, 100, 5000]);
  const members = () => Buffer.concat(randomChunks(random, bytes, 50 * most).map((chunk) => gzipSync(chunk)));
  return random.pick([
    (options) => ndjson.parse(bytes, options),
    (options) => ndjson.parseStream(randomChunks(random, bytes, most), options),
    (options) => ndjson.parseFile(fileWith(bytes), options),
    (options) => ndjson.parseFile(fileWith(members()), options),
  ]);
}

const MODES = [
  [{}, (value) => value],
  [{ as: 'raw' }, (bytes) => JSON.parse(bytes)],
  [{ as: 'ondemand' }, (root) => root.toJS()],
  [{ schema: t.record(t.unknown()) }, (value) => value],
];

const brief = (seen, read) =>
  seen.map(({ start, length, value }) => ({ start, length, ...(value && { value: read(value) }) }));

/** The hint in a message depends on how much of the input has come. */
const stable = ({ error, ...claim }) => ({ ...claim, error: error && summary(error) });

/** Columns cannot be located, so their ids and the errors are compared. */
async function assertColumns(open, options, known) {
  const seen = [];
  const onError = ({ start, length }) => seen.push({ start, length });
  const schema = t.columns({ id: t.number() });
  for await (const { id } of open({ ...options, schema, onError })) for (const one of id) seen.push(one);
  assertSame(
    seen,
    known.map((record) => record.value?.id ?? record),
  );
}

const KINDS = Object.entries(LAYOUTS).flatMap(([layout, { formats }]) => formats.map((format) => [layout, format]));

test.each(KINDS)('%s records in %s', async (layout, format) => {
  const random = new Random(100 * layout.length + format.length);
  const options = { format, maxDepth: MAX_DEPTH, maxBytes: MAX_BYTES };
  for (let round = 0; round < 20; round++) {
    const { bytes, known } = makeStream(random, layout, format, random.between(1, 12), 0.4);
    const [mode, read] = random.pick(MODES);
    const seen = await claims(randomWay(random, bytes), { ...options, ...mode });
    withInput(`round ${round}`, bytes, () => {
      expect(brief(seen, read)).toEqual(known);
      assertAccounted(bytes, seen, options);
    });
    await assertColumns(randomWay(random, bytes), options, known);
  }
  // Long enough for threads to share a file.
  const { bytes, known } = makeStream(random, layout, format, 8000, 0.002);
  await assertColumns((given) => ndjson.parseFile(fileWith(bytes), given), { ...options, threads: 2 }, known);
});

test.each(KINDS)('any edits of %s records in %s leave no byte unclaimed, however it is cut', async (layout, format) => {
  const random = new Random(200 * layout.length + format.length);
  for (let round = 0; round < 25; round++) {
    let { bytes } = makeStream(random, layout, format, 4, 0.3);
    for (let edits = random.between(1, 12); edits > 0; edits--) bytes = randomEdit(random, bytes);
    const options = { format, encoding: 'utf-8' };
    const seen = await claims((given) => ndjson.parse(bytes, given), options);
    const again = await claims(randomWay(random, bytes), options);
    withInput(`round ${round}`, bytes, () => {
      assertAccounted(bytes, seen, options);
      expect(again.map(stable)).toEqual(seen.map(stable));
    });
  }
});
