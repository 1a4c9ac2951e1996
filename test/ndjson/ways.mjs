// Runs one input through each entry point, and records all that comes out.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ndjson } from 'skimjson';
import { afterAll } from 'vitest';
import { assertSame } from '../support/assert.mjs';

export const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let files = 0;
export function fileWith(bytes) {
  const path = join(folder, `${files++}.ndjson`);
  writeFileSync(path, bytes);
  return path;
}

export async function collect(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

/** The fields of an error that must not depend on how the input was cut. */
export function summary({ code, record, line, column, offset, truncatedBytes, pointer }) {
  const fields = Object.entries({ code, record, line, column, offset, truncatedBytes, pointer });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/** `{ value }` for each record, `{ reported }` for each call of onError, and `{ thrown }`. */
export async function events(open, { tolerant, ...options } = {}) {
  const seen = [];
  if (tolerant) options.onError = (error) => seen.push({ reported: summary(error) });
  try {
    for await (const value of open(options)) seen.push({ value });
  } catch (error) {
    if (!error.name.startsWith('Json')) throw error;
    seen.push({ thrown: summary(error) });
  }
  return seen;
}

export const whole = (input, options) => events((given) => ndjson.parse(input, given), options);
export const inChunks = (chunks, options) => events((given) => ndjson.parseStream(chunks, given), options);
export const fromFile = (path, options) => events((given) => ndjson.parseFile(path, given), options);

export function webStreamOf(chunks) {
  const rest = [...chunks].reverse();
  return new ReadableStream({ pull: (stream) => (rest.length > 0 ? stream.enqueue(rest.pop()) : stream.close()) });
}

export const values = (...records) => records.map((value) => ({ value }));

/** The events of a small input, which must be the same however it is cut and whichever way it is read. */
export async function everyWay(text, options) {
  const input = Buffer.from(text);
  const expected = await whole(input, options);
  const check = (way, seen) => {
    try {
      assertSame(seen, expected);
    } catch (cause) {
      throw new Error(`${way}: ${JSON.stringify(seen)}\nwhole: ${JSON.stringify(expected)}`, { cause });
    }
  };
  for (let cut = 0; cut <= input.length; cut++) {
    check(`cut at ${cut}`, await inChunks([input.subarray(0, cut), input.subarray(cut)], options));
  }
  const bytes = Array.from(input, (byte) => Buffer.of(byte));
  check('a byte a chunk', await inChunks(bytes, options));
  check('file', await fromFile(fileWith(input), options));
  const web = (given) => webStreamOf(bytes).pipeThrough(ndjson.webTransform(given));
  check('webTransform', await events(web, options));
  return expected;
}

/** Lines in the manner of a log, some 130 bytes each. */
export function logRecords(count) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    time: 1.7e12 + id / 8,
    request: { path: `/items/${id}`, tags: id % 3 === 0 ? [] : ['a', null, true] },
    message: id % 5 === 0 ? `café 😀 "${id}"` : 'request completed',
  }));
}

export const toLines = (records) => Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join(''));

export function cutEvery(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}
