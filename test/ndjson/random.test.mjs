// Generated streams against JSON.parse, in random chunks, with and without threads.
import { t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { randomChunks, randomDocument, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';
import { fileWith, fromFile, inChunks, values, whole } from './ways.mjs';

const JOINS = {
  concatenated: (texts) => [texts.join('\n'), {}],
  lines: (texts) => [texts.join('\r\n'), { format: 'lines' }],
  'json-seq': (texts) => [texts.map((text) => `\x1e${text}\n`).join(''), { format: 'json-seq' }],
  comma: (texts) => [texts.join(','), { format: 'comma' }],
  arrayAt: (texts) => [`{"a":[${texts[0]}],"r":[${texts}],"z":${texts[0]}}`, { arrayAt: '/r' }],
};
const FORMATS = Object.keys(JOINS);

const documents = (random, count, format) =>
  times(count, () => randomDocument(random, { values: 6, spaces: format !== 'lines' }));

/** A tape, a schema and bytes each take their own way through the core. */
const MODES = [{}, { schema: t.unknown() }, { as: 'raw' }];
const decoded = (seen, { as }) =>
  seen.map((event) => (as && 'value' in event ? { value: JSON.parse(event.value) } : event));

test.each(FORMATS)('%s: over a megabyte of good records', async (format) => {
  const random = new Random(FORMATS.indexOf(format));
  const some = documents(random, 300, format);
  const long = `[${times(4000, () => random.pick(some))}]`;
  const texts = [...times(2000, () => random.pick(some)), long, ...times(2000, () => random.pick(some)), long];
  const [text, options] = JOINS[format](texts);
  const bytes = Buffer.from(text);
  expect(bytes.length).toBeGreaterThan(2 ** 20);
  const expected = values(...texts.map((record) => JSON.parse(record)));
  assertSame(await inChunks(randomChunks(random, bytes, 200_000), { ...options, threads: 1 }), expected);
  assertSame(await inChunks(randomChunks(random, bytes, 5000), { ...options, ...MODES[1], threads: 0 }), expected);
  assertSame(await fromFile(fileWith(bytes), { ...options, threads: 2 }), expected);
});

test.each(FORMATS)('%s: an edited stream gives the same events in every mode, however it is cut', async (format) => {
  const random = new Random(10 + FORMATS.indexOf(format));
  for (let round = 0; round < 100; round++) {
    const [text, options] = JOINS[format](documents(random, random.between(1, 12), format));
    const bytes = randomEdit(random, randomEdit(random, Buffer.from(text)));
    if (bytes.subarray(0, 4).includes(0)) continue;
    const given = { ...options, tolerant: true };
    const expected = await inChunks(randomChunks(random, bytes, 1), given);
    for (const mode of MODES) {
      assertSame(decoded(await whole(bytes, { ...given, ...mode }), mode), expected);
      assertSame(decoded(await inChunks(randomChunks(random, bytes, 90), { ...given, ...mode }), mode), expected);
    }
    if (format !== 'arrayAt') continue;
    const { ok, value } = oracle(bytes);
    if (ok && Array.isArray(value.r)) assertSame(expected, values(...value.r));
    else expect(expected.at(-1)).toHaveProperty('thrown');
  }
});

test.each([0, 2])(
  'with %i threads, each line is delivered or reported as JSON.parse would have it',
  async (threads) => {
    const random = new Random(20);
    const some = documents(random, 300, 'lines').map((text) => Buffer.from(text));
    const isEdited = (line) => (line > 9000 && line < 9500 ? random.chance(0.5) : line % 11_000 === 10_999);
    const lines = times(24_000, (line) =>
      isEdited(line) ? randomEdit(random, random.pick(some)) : random.pick(some),
    ).filter((line) => !line.includes('\n') && line.toString().trim() !== '');
    const bytes = Buffer.concat(lines.flatMap((line) => [line, Buffer.from('\n')]));
    const expected = lines.map((line, record) => {
      const { ok, value } = oracle(Buffer.concat([Buffer.from('  '), line]));
      return ok ? { value } : { record, line: record + 1 };
    });
    const seen = await fromFile(fileWith(bytes), { format: 'lines', tolerant: true, threads });
    assertSame(
      seen.map(({ reported, value }) => (reported ? { record: reported.record, line: reported.line } : { value })),
      expected,
    );
  },
);
