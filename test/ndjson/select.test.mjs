// Generated documents and paths against an oracle, on every kernel.
import { t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { randomChunks, randomDocument, randomEdit } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { ALL, matchesOf, pathText, valuesOf } from '../support/tokens.mjs';
import { JOINS } from './generated.mjs';
import { inChunks, values, whole } from './ways.mjs';

const SEQUENCES = {
  ...JOINS,
  sse: (texts) => [
    texts.map((text) => `data: ${text.replaceAll(/\r\n?|\n/g, '\ndata:')}\n\n`).join(''),
    { format: 'sse' },
  ],
};
const FORMATS = Object.keys(SEQUENCES).filter((format) => format !== 'arrayAt');

/** Paths of one length that differ in their last step cannot overlap. Most lead to values of the document. */
function randomPaths(random, text) {
  const all = valuesOf(text).filter(({ steps }) => steps.every((step) => String(step).isWellFormed()));
  const blur = (step) => (random.chance(0.5) ? ALL : step);
  const { steps } = random.pick(all);
  if (steps.length === 0 || random.chance(0.5)) return [steps.map(blur)];
  const others = all.filter((value) => value.steps.length === steps.length).slice(0, 4);
  const byLastStep = new Map(others.map((value) => [value.steps.at(-1), value.steps]));
  return [...byLastStep].map(([last, path]) => [...path.slice(0, -1).map(blur), last]);
}

const brief = (seen) =>
  seen.map(({ value, ...rest }) => (value ? { value: value.value, pointer: value.pointer, key: value.key } : rest));

test.each(FORMATS)(
  '%s: matches, pointers and keys are those of the oracle, however the input is cut',
  async (format) => {
    const random = new Random(FORMATS.indexOf(format));
    for (let round = 0; round < 30; round++) {
      const size = round % 10 === 0 ? 3000 : 25;
      const texts = times(random.between(1, 4), () =>
        randomDocument(random, { values: size, spaces: format !== 'lines' }),
      );
      const paths = randomPaths(random, texts[0]);
      const [text, framing] = SEQUENCES[format](texts);
      const options = { ...framing, select: paths.map(pathText), tolerant: random.chance(0.3) };
      const matches = texts.flatMap((document) => matchesOf(document, paths));
      const located = matches.map(({ text, pointer, key }) => ({ value: JSON.parse(text), pointer, key }));
      const plain = values(...located.map(({ value }) => value));
      const chunks = randomChunks(random, Buffer.from(text), random.pick([size / 8, 4 * size]));
      assertSame(await whole(text, options), plain);
      assertSame(await inChunks(chunks, { ...options, schema: t.unknown() }), plain);
      assertSame(brief(await inChunks(chunks, { ...options, locate: true })), located);
      if (format === 'sse') continue;
      const raw = await inChunks(chunks, { ...options, as: 'raw' });
      expect(raw.map(({ value }) => value.toString())).toEqual(matches.map((match) => match.text));
    }
  },
);

test.each(FORMATS)('%s: an edited stream has the faults that it has without select', async (format) => {
  const random = new Random(10 + FORMATS.indexOf(format));
  const faults = (seen) =>
    seen.flatMap(({ thrown, reported }) => ((thrown ?? reported) ? [{ ...(thrown ?? reported), record: 0 }] : []));
  for (let round = 0; round < 60; round++) {
    const texts = times(random.between(1, 5), () => randomDocument(random, { values: 8, spaces: format !== 'lines' }));
    const paths = randomPaths(random, texts[0]);
    const [text, framing] = SEQUENCES[format](texts);
    const bytes = randomEdit(random, Buffer.from(text));
    if (bytes.subarray(0, 4).includes(0)) continue;
    for (const tolerant of [false, true]) {
      const options = { ...framing, select: paths.map(pathText), tolerant };
      const documents = await whole(bytes, { ...framing, as: 'raw', tolerant });
      const seen = await whole(bytes, options);
      expect(faults(seen), bytes.toString()).toEqual(faults(documents));
      assertSame(await inChunks(randomChunks(random, bytes, random.pick([1, 30])), options), seen);
      const good = documents.flatMap(({ value }) => (value ? matchesOf(value.toString(), paths) : []));
      const delivered = seen.filter((event) => 'value' in event);
      // Without onError, the bad document gives the matches before its fault too.
      assertSame(
        tolerant ? delivered : delivered.slice(0, good.length),
        values(...good.map((match) => JSON.parse(match.text))),
      );
    }
  }
});

test('a fault at any place of a long document comes after exactly the matches before it', async () => {
  const rows = times(700, (id) => `{"skip":[1.5e3,"é\\"",{"id":0}],"id":${id},"on":true}`);
  const text = `{"rows":[${rows}]}`;
  const random = new Random(20);
  for (const { start, steps } of times(40, () => random.pick(valuesOf(text)))) {
    const before = matchesOf(text, [['rows', ALL, 'id']]).filter((match) => match.start < start);
    const seen = await whole(`${text.slice(0, start)}@${text.slice(start)}`, { select: '$.rows[*].id' });
    const thrown = { code: 'UNEXPECTED_TOKEN', record: before.length, line: 1, column: start + 1, offset: start };
    expect(seen, String(steps)).toEqual([...values(...before.map((match) => Number(match.text))), { thrown }]);
  }
});
