// Compressed files: every record that can be inflated is delivered, and then the error says what is wrong.
import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { ndjson, parse, parseFile } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { inChild } from '../support/child.mjs';
import { collect, cutEvery, fileWith, folder, logRecords, toLines } from './ways.mjs';

let pipes = 0;
function pipeWith(bytes) {
  const path = join(folder, `pipe ${pipes++}`);
  execFileSync('mkfifo', [path]);
  // The reader may stop at a fault before all is written.
  writeFile(path, bytes).catch(() => {});
  return path;
}

async function read(path, options) {
  const seen = [];
  const error = await ndjson
    .parseFile(path, options)
    .forEach((record) => void seen.push(record))
    .catch((thrown) => thrown);
  return { seen, error };
}

const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes.at(at) ^ 1, bytes.length + at, bytes.length + at + 1);
const STORES = process.platform === 'win32' ? [fileWith] : [fileWith, pipeWith];

describe.each([1000, 20_000])('gzip of %i lines', (count) => {
  // The last record shows its end only by the end of the data.
  const records = [...logRecords(count), 12];
  const text = toLines(records).subarray(0, -1);
  const gzip = gzipSync(text);
  const members = (size) => cutEvery(text, size).map((piece) => gzipSync(piece));
  const padded = (size, ...padding) => Buffer.concat(members(size).map((member) => bytesOf(member, ...padding)));

  test.each([
    ['a line end after it', () => bytesOf(gzip, '\r\n')],
    ['one line feed after it', () => bytesOf(gzip, '\n')],
    ['zeros after it', () => bytesOf(gzip, Buffer.alloc(300_000))],
    ['zeros between members', () => padded(50_000, 0, 0, 0, 0)],
    ['line ends between members', () => padded(1_000_000, '\r\n')],
    ['many small members', () => padded(700)],
    ['an empty member first', () => bytesOf(gzipSync(''), gzip)],
    ['other bytes after it', () => bytesOf(gzip, '\0\nsignature'), 'Z_DATA_ERROR', /not gzip after the gzip data/],
    ['other bytes after small members', () => bytesOf(padded(700), '!'), 'Z_DATA_ERROR', /not gzip after/],
    ['a wrong checksum', () => flipped(gzip, -8), 'Z_DATA_ERROR', /checksum/],
    ['a wrong length', () => flipped(gzip, -1), 'Z_DATA_ERROR', /length/],
    ['a trailer that is cut off', () => gzip.subarray(0, -4), 'Z_BUF_ERROR', /cut off/],
  ])('with %s', async (_, make, code, message) => {
    const bytes = make();
    for (const [place, store] of STORES.entries()) {
      const options = place === 0 ? { onError: expect.unreachable } : { format: 'lines' };
      const { seen, error } = await read(store(bytes), options);
      assertSame(seen, records);
      expect(error).toEqual(code && expect.objectContaining({ code, message: expect.stringMatching(message) }));
    }
  });

  const lines = toLines(records);
  const unfinished = bytesOf(gzip.subarray(0, 10), deflateRawSync(lines, { finishFlush: constants.Z_SYNC_FLUSH }));

  test.each([
    ['data that is cut off', () => unfinished, 'Z_BUF_ERROR'],
    ['data that turns bad', () => bytesOf(unfinished, 0xff, gzip), 'Z_DATA_ERROR'],
    ['data that turns into zeros', () => bytesOf(unfinished, Buffer.alloc(64)), 'Z_DATA_ERROR'],
    ['a wrong checksum before another member', () => bytesOf(flipped(gzipSync(lines), -8), gzip), 'Z_DATA_ERROR'],
    ['a damaged second header', () => bytesOf(gzipSync(lines), Buffer.from(gzip).fill(9, 2, 3)), 'Z_DATA_ERROR'],
  ])('with %s', async (_, make, code) => {
    const { seen, error } = await read(fileWith(make()));
    assertSame(seen, records);
    expect(error.code).toBe(code);
  });
});

test('a header with every optional field', async () => {
  const crc16 = (bytes) => gzipSync(bytes).subarray(-8, -6);
  const header = bytesOf(0x1f, 0x8b, 8, 0x1e, 0, 0, 0, 0, 0, 3, 2, 0, 'xy', 'name\0', 'comment\0');
  const rest = gzipSync('1\n2').subarray(10);
  expect(await read(fileWith(bytesOf(header, crc16(header), rest)))).toEqual({ seen: [1, 2] });
  expect((await read(fileWith(bytesOf(header, crc16('other'), rest)))).error.message).toMatch(/header/);
});

test('a wrong checksum is the error for a last record that is cut off', async () => {
  const { seen, error } = await read(fileWith(flipped(gzipSync('1\n[2'), -8)));
  expect([seen, error.code]).toEqual([[1], 'Z_DATA_ERROR']);
});

test('a whole document follows the same rules', async () => {
  expect(await parseFile(fileWith(bytesOf(gzipSync('[1,'), 0, 0, gzipSync('2]'), '\r\n')))).toEqual([1, 2]);
  for (const bytes of [bytesOf(gzipSync('[1]'), '!'), flipped(gzipSync('[1]'), -8)]) {
    await expect(parseFile(fileWith(bytes))).rejects.toMatchObject({ code: 'Z_DATA_ERROR' });
  }
});

test('the checksum is checked where Node has no crc32', () => {
  const check = ({ parseFile }, paths) => {
    Object.defineProperty(require('node:zlib'), 'crc32', { value: undefined });
    return Promise.all(paths.map((path) => parseFile(path).catch(({ code }) => code)));
  };
  const gzip = gzipSync('["é"]');
  expect(inChild(check, { args: [[fileWith(gzip), fileWith(flipped(gzip, -8))]] })).toEqual([['é'], 'Z_DATA_ERROR']);
});

describe('another format is named, even with onError', () => {
  const options = { onError: expect.unreachable };
  test.each([
    ['xz', bytesOf(0xfd, '7zXZ', 0, 0, 4)],
    ['bzip2', bytesOf('BZh91AY&SY')],
    ['zip', bytesOf('PK', 3, 4, 20, 0)],
    ['LZ4', bytesOf(4, 0x22, 0x4d, 0x18, 0x64, 0x40)],
  ])('%s', async (name, start) => {
    const bytes = bytesOf(start, '\n1\n');
    const message = new RegExp(`These are ${name} bytes. Decompress`);
    for (const more of [{}, { encoding: 'windows-1252' }]) {
      assertFails(() => parse(bytes, more), { name: 'JsonSyntaxError', message });
      await expect(parseFile(fileWith(bytes), more)).rejects.toThrow(message);
    }
    for (const records of [
      ndjson.parse(bytes, options),
      ndjson.parseStream(cutEvery(bytes, 1), options),
      ndjson.parseFile(fileWith(bytes), options),
      ndjson.parseFile(fileWith(bytes), { ...options, range: { start: 3 } }),
      ndjson.parseFile(fileWith(gzipSync(bytes)), options),
    ]) {
      await expect(collect(records)).rejects.toThrow(message);
    }
  });

  test('gzip of gzip, and gzip in a stream', async () => {
    const path = fileWith(gzipSync(gzipSync('1')));
    await expect(collect(ndjson.parseFile(path, options))).rejects.toThrow(/gzip twice/);
    await expect(parseFile(path)).rejects.toThrow(/gzip twice/);
    await expect(collect(ndjson.parseStream([gzipSync('1')], options))).rejects.toThrow(/gzip bytes/);
  });
});
