// The library knows a format only by its row in lib/ndjson/formats.ts, so one more row is one more format.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundleOf } from '../support/bundle.mjs';
import { Random, times } from '../support/random.mjs';

const MARKER = '\x1c';
const ROW = "marked: { read: reading({ marker: 0x1c }), write: around('\\x1c', '\\n') },";

const addingRow = {
  name: 'adding a row',
  setup: (bundler) =>
    bundler.onLoad({ filter: /formats\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('concatenated: {', `${ROW} $&`),
      loader: 'ts',
    })),
};
const ndjson = await bundleOf('exports/ndjson', [addingRow]);

test('it is written and read back', async () => {
  const records = [{ a: [1] }, 'b', 3];
  const text = await new Response(ndjson.stringify(records, { format: 'marked' })).text();
  expect(text).toBe(`${MARKER}{"a":[1]}\n${MARKER}"b"\n${MARKER}3\n`);
  expect([...ndjson.parse(text, { format: 'marked' })]).toEqual(records);
  expect(() => [...ndjson.parse('\x1e1\n', { format: 'marked' })]).toThrow(SyntaxError);
});

async function outcomes(text, size, options) {
  const seen = [];
  const onError = ({ code, offset, start, length, record }) => seen.push({ code, offset, start, length, record });
  const chunks = text.match(new RegExp(`.{1,${size}}`, 'gs'));
  for await (const record of ndjson.parseStream(chunks, { ...options, locate: true, onError })) seen.push(record);
  return seen;
}

test.each([{}, { select: '$.a' }])('with %j its damaged records end as those of RFC 7464 do', async (options) => {
  const random = new Random(7);
  const pieces = ['\x1e', '\x1e', '\x1e', '\n', '{"a":1}', '{"a":[2,', '"b"', '12', '3 up', '{"a":"\x1e"}'];
  for (const size of [1, 7, 10_000]) {
    const text = times(600, () => random.pick(pieces)).join('');
    const expected = await outcomes(text, size, { ...options, format: 'json-seq' });
    expect(expected.filter((outcome) => 'value' in outcome).length).toBeGreaterThan(10);
    expect(await outcomes(text.replaceAll('\x1e', MARKER), size, { ...options, format: 'marked' })).toEqual(expected);
  }
});
