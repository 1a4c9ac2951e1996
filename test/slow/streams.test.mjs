// Streams past 4 GiB, and records and files past the engine's longest string.
// biome-ignore-all lint/suspicious/useIterableCallbackReturn: the forEach of a stream takes a result
import { closeSync, openSync, writeSync } from 'node:fs';
import { ndjson, t } from 'skimjson';
import { expect, test } from 'vitest';
import { fileWith } from '../ndjson/ways.mjs';

const MIB = 2 ** 20;
const LINE = 1024;
const line = (end) => `{"n":1,"text":"${'x'.repeat(LINE - 17 - end.length)}"}${end}`;
const block = (end) => Buffer.from(line(end).repeat(MIB / LINE));
const BLOCKS = 4200;
const RECORDS = (BLOCKS * MIB) / LINE;

function* generated(head, middle, count, tail) {
  yield Buffer.from(head);
  for (let done = 0; done < count; done++) yield middle;
  yield Buffer.from(tail);
}

function written(chunks) {
  const path = fileWith('');
  const descriptor = openSync(path, 'w');
  for (const chunk of chunks) writeSync(descriptor, chunk);
  closeSync(descriptor);
  return path;
}

test('places stay right past 4 GiB, in constant memory', async () => {
  const before = process.memoryUsage.rss();
  let last;
  const stream = ndjson.parseStream(generated('', block('\n'), BLOCKS, '{"n":'), {
    schema: t.object({ n: t.number() }),
    locate: true,
  });
  const error = await stream.forEach((record) => (last = record)).catch((thrown) => thrown);
  expect(last).toEqual({
    value: { n: 1 },
    index: RECORDS - 1,
    offset: BLOCKS * MIB - LINE,
    length: LINE - 1,
    line: RECORDS,
  });
  expect(error).toMatchObject({
    code: 'TRUNCATED',
    record: RECORDS,
    line: RECORDS + 1,
    offset: BLOCKS * MIB + 5,
    truncatedBytes: 5,
  });
  expect(process.memoryUsage.rss() - before).toBeLessThan(128 * MIB);
});

test('one array of over 4 GiB on one line', async () => {
  let count = 0;
  const stream = ndjson.parseStream(generated('[', block(','), BLOCKS, 'x'), { arrayAt: '' });
  const error = await stream.forEach(({ n }) => (count += n)).catch((thrown) => thrown);
  expect(count).toBe(RECORDS);
  expect(error).toMatchObject({ record: RECORDS, line: 1, column: BLOCKS * MIB + 2, offset: BLOCKS * MIB + 1 });
});

test('a file of over 4 GiB: every core, and a range at its end', async () => {
  const path = written(generated('', block('\n'), BLOCKS, 'x'));
  let count = 0;
  const stream = ndjson.parseFile(path, { schema: t.columns({ n: t.number() }) });
  const error = await stream.forEach(({ n }) => (count += n.length)).catch((thrown) => thrown);
  expect(count).toBe(RECORDS);
  expect(error).toMatchObject({ record: RECORDS, line: RECORDS + 1, offset: BLOCKS * MIB });

  const offsets = [];
  const range = { start: 2 ** 32 - 1, end: 2 ** 32 + LINE + 1 };
  await ndjson.parseFile(path, { range, locate: true }).forEach(({ offset }) => offsets.push(offset));
  expect(offsets).toEqual([2 ** 32, 2 ** 32 + LINE]);
});

test('a string of 1 GiB beside the array takes no memory', async () => {
  const before = process.memoryUsage.rss();
  const seen = [];
  const source = generated('{"blob":"', Buffer.alloc(MIB, 'x'), 1024, '","r":[4]}');
  await ndjson
    .parseStream(source, { arrayAt: '/r' })
    .forEach((record) => seen.push([record, process.memoryUsage.rss() - before < 32 * MIB]));
  expect(seen).toEqual([[4, true]]);
});

test('one record of 600 MiB', async () => {
  const source = () => generated('1\n[', block(','), 600, '{"n":2}]\n3');
  const read = async (options) => {
    const seen = [];
    await ndjson.parseStream(source(), options).forEach((record) => seen.push(record.length ?? record));
    return seen;
  };
  expect(await read({ maxBytes: 2 ** 30 })).toEqual([1, (600 * MIB) / LINE + 1, 3]);
  await expect(read({})).rejects.toMatchObject({ code: 'CAPACITY', record: 1 });
});

test('a string too long for the engine is an error', async () => {
  const source = generated('1\n"', Buffer.alloc(MIB, 'x'), 520, '"\n');
  const seen = [];
  const done = ndjson.parseStream(source, { maxBytes: 2 ** 30 }).forEach((record) => seen.push(record));
  await expect(done).rejects.toMatchObject({ code: 'CAPACITY' });
  expect(seen).toEqual([1]);
});
