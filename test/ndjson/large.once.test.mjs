// Large generated streams against JSON.parse, in random chunks, with and without threads.
import { t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { randomChunks, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';
import { documents, FORMATS, JOINS } from './generated.mjs';
import { fileWith, fromFile, inChunks, values } from './ways.mjs';

test.each(FORMATS)('%s: over a megabyte of good records', async (format) => {
  const random = new Random(FORMATS.indexOf(format));
  const some = documents(random, 300, format);
  const long = `[${times(4000, () => random.pick(some))}]`;
  const texts = [...times(2000, () => random.pick(some)), long, ...times(2000, () => random.pick(some)), long];
  const [text, options] = JOINS[format](texts);
  const bytes = Buffer.from(text);
  expect(bytes.length).toBeGreaterThan(2 ** 20);
  const expected = values(...texts.map((record) => JSON.parse(record)));
  assertSame(await inChunks(randomChunks(random, bytes, 400_000), { ...options, threads: 1 }), expected);
  assertSame(
    await inChunks(randomChunks(random, bytes, 5000), { ...options, schema: t.unknown(), threads: 0 }),
    expected,
  );
  assertSame(await fromFile(fileWith(bytes), { ...options, threads: 2 }), expected);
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
