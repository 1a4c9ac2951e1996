// `where`, and filters in `select`, against `query` on each record, on every kernel.
import { kernels, ndjson, ondemand, parse } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame, withInput } from '../support/assert.mjs';
import { hasData, readData } from '../support/data.mjs';
import { passes, randomFilter, randomObject, randomValue } from '../support/filters.mjs';
import { randomChunks, randomEdit } from '../support/generate.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';
import { JOINS } from './generated.mjs';
import { inChunks, logRecords, toLines, values, whole } from './ways.mjs';

const SEQUENCES = {
  ...JOINS,
  sse: (texts) => [texts.map((text) => `data: ${text}\n\n`).join(''), { format: 'sse' }],
  select: (texts) => [`{"r":[${texts}]}`, { select: '$.r[*]' }],
};
const FORMATS = Object.keys(SEQUENCES);

const randomRecord = (random) => (random.chance(0.9) ? randomObject(random) : randomValue(random));

test.skipIf(!hasData)("the compliance suite's filters that mention only @", () => {
  let count = 0;
  for (const { name, selector, invalid_selector: isInvalid, document, result, results = [result] } of JSON.parse(
    readData('jsonpath/cts.json'),
  ).tests) {
    const [, where] = /^\$\[\?([^$]*)\]$/s.exec(selector) ?? [];
    // A comma or a bracket that nothing has opened shows that the path has more than this filter.
    if (where === undefined || /^[^[(]*[,\]]/.test(where)) continue;
    count++;
    const text = JSON.stringify(document ?? null);
    if (isInvalid) {
      for (const options of [{ where }, { select: selector }]) {
        expect(() => ndjson.parse(text, options), name).toThrow(expect.objectContaining({ code: 'INVALID_PATH' }));
      }
    } else {
      expect(results, name).toContainEqual([...ndjson.parse(text, { select: selector })]);
      expect(results, name).toContainEqual([...ndjson.parse(toLines(Object.values(document)), { where })]);
    }
  }
  expect(count).toBeGreaterThan(300);
});

test('many filters pass the records that query passes', () => {
  const random = new Random(1);
  const texts = times(150, () => randomRecord(random));
  const input = Buffer.from(texts.join('\n'));
  for (let round = 0; round < 300; round++) {
    const where = randomFilter(random);
    const options = { numbers: random.pick(['double', 'bigint']) };
    const expected = ondemand.parse(`[${texts}]`, options).query(`$[?${where}]`);
    const found = [...ndjson.parse(input, { ...options, where, locate: true })];
    withInput('where', where, () =>
      assertSame(
        found.map(({ index, value }) => [index, value]),
        expected.map(({ key }) => [key, parse(texts[key], options)]),
      ),
    );
  }
});

test.each(FORMATS)('%s: records that pass keep their numbers, however the input is cut', async (format) => {
  const random = new Random(FORMATS.indexOf(format));
  for (let round = 0; round < 20; round++) {
    const texts = times(random.between(1, 12), () => randomRecord(random));
    const where = randomFilter(random);
    const [text, framing] = SEQUENCES[format](texts);
    const expected = texts.flatMap((record, index) => (passes(record, where) ? [[index, JSON.parse(record)]] : []));
    const seen = await inChunks(randomChunks(random, Buffer.from(text), 40), { ...framing, where, locate: true });
    withInput(where, text, () =>
      assertSame(
        seen.map(({ value }) => [value.index, value.value]),
        expected,
      ),
    );
  }
});

test.each(Object.keys(JOINS))('%s: records that are passed over are still checked', async (format) => {
  const random = new Random(20 + FORMATS.indexOf(format));
  for (let round = 0; round < 40; round++) {
    const [text, framing] = JOINS[format](times(random.between(1, 6), () => randomRecord(random)));
    const bytes = randomEdit(random, Buffer.from(text));
    if (bytes.subarray(0, 4).includes(0)) continue;
    const where = randomFilter(random);
    const options = { ...framing, as: 'raw', tolerant: random.chance(0.7) };
    const all = await whole(bytes, options);
    const expected = all.filter(({ value }) => value === undefined || passes(value, where));
    expect(await whole(bytes, { ...options, where }), `${where} of ${bytes}`).toEqual(expected);
  }
});

test('filters in a path give the matches of query', async () => {
  const random = new Random(2);
  for (let round = 0; round < 100; round++) {
    // A stream gives each member of a repeated key, and in the order of the text.
    const rows = () => `[${times(random.below(5), () => randomRecord(random))}]`;
    const text = `{"r":[${times(3, () => `{"a":${randomValue(random)},"rows":${rows()}}`)}]}`;
    const select = `$.r[${random.chance(0.5) ? '*' : `?${randomFilter(random, 0)}`}].rows[?${randomFilter(random)}]`;
    const expected = ondemand
      .parse(text)
      .query(select)
      .map((match) => [match.pointer, match.toJS()]);
    const seen = await inChunks(randomChunks(random, Buffer.from(text), 60), { select, locate: true });
    withInput(select, text, () =>
      assertSame(
        seen.map(({ value }) => [value.pointer, value.value]),
        expected,
      ),
    );
  }
});

test.each([
  ['where', toLines, { where: "@.id > 1990 && @.request.path != '/items/1995'" }],
  ['select', JSON.stringify, { select: "$[?@.id > 1990 && @.request.path != '/items/1995']" }],
])('with %s, regular records are read by templates, and none is indexed', async (_, write, options) => {
  const records = logRecords(2000);
  const input = write(records);
  let seen;
  const paths = await pathsOf(async () => (seen = await whole(input, options)));
  expect(seen).toEqual(values(...records.filter(({ id }) => id > 1990 && id !== 1995)));
  expect(paths.templateRows).toBeGreaterThan(1500);
  expect(paths.index).toBe(0);
});

// On WebAssembly no call of the core makes a string.
test.skipIf(kernels.active === 'wasm')(
  'records that plainly fail are dropped before any of their strings is made',
  () => {
    const input = toLines(logRecords(200));
    const stringsMadeFor = (where) => pathsOf(() => expect([...ndjson.parse(input, { where })]).toEqual([])).latin1;
    expect(stringsMadeFor("@.request.path == '/' || !(@.request.path > '/')")).toBe(0);
    expect(stringsMadeFor("match(@.request.path, '/')")).toBeGreaterThan(0);
  },
);
