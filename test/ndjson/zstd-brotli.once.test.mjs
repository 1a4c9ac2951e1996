// zstd and Brotli files, whole and damaged. The tests of zstd need a Node that has it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import zlib from 'node:zlib';
import { events, ndjson, parseFile } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';
import { collect, cutEvery, folder, logRecords, toLines } from './ways.mjs';

const { constants } = zlib;
const hasZstd = zlib.createZstdDecompress !== undefined;
const records = logRecords(9000);
const lines = toLines(records);

const brotli = (bytes) => zlib.brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 3 } });
const zstd = (bytes) => zlib.zstdCompressSync(bytes, { params: { [constants.ZSTD_c_checksumFlag]: 1 } });

let files = 0;
function fileOf(ending, ...parts) {
  const path = join(folder, `packed ${files++}${ending}`);
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return path;
}

/** The records of a file, and the code of the error after them. */
async function outcome(path) {
  const seen = [];
  const reading = ndjson.parseFile(path, { onError: expect.unreachable }).forEach((record) => void seen.push(record));
  return { code: await reading.catch((error) => error.code ?? error), seen };
}

/** The lines, compressed up to a flush in the middle of a record, with nothing after it. */
async function flushedPart(stream, flush) {
  const size = lines.indexOf('"id":7000') + 3;
  const chunks = [];
  stream.on('data', (chunk) => chunks.push(chunk)).write(lines.subarray(0, size));
  await new Promise((resolve) => stream.flush(flush, resolve));
  stream.destroy();
  return Buffer.concat(chunks);
}

const FORMATS = [
  {
    name: 'Brotli',
    ending: '.br',
    pack: brotli,
    part: () =>
      flushedPart(
        zlib.createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: 3 } }),
        constants.BROTLI_OPERATION_FLUSH,
      ),
    // A metadata block whose reserved bit is set.
    badBlock: [0x0e, 0xff, 0xff],
  },
  {
    name: 'zstd',
    ending: '.data',
    pack: zstd,
    part: () => flushedPart(zlib.createZstdCompress(), constants.ZSTD_e_flush),
    // A block of the reserved type.
    badBlock: [0x0e, 0, 0, 0],
  },
];

for (const { name, ending, pack, part, badBlock } of FORMATS) {
  describe.skipIf(name === 'zstd' && !hasZstd)(name, () => {
    test('is read by every call that takes a path', async () => {
      expect(await collect(ndjson.parseFile(fileOf(ending, pack(lines))))).toEqual(records);
      const path = fileOf(ending, pack('{"a":[1,2]}'), '\0\n');
      const seen = [];
      await events.parseFile(pathToFileURL(path), { value: (number) => seen.push(number) });
      expect([await parseFile(Buffer.from(path)), seen]).toEqual([{ a: [1, 2] }, [1, 2]]);
      expect(await collect(ndjson.parseFile(fileOf(ending, pack(''))))).toEqual([]);
      await expect(collect(ndjson.parseFile(path, { range: {} }))).rejects.toThrow(/plain file/);
    });

    test('a file that is cut off gives the records before the cut, and says so', async () => {
      expect(await outcome(fileOf(ending, await part()))).toEqual({
        code: 'Z_BUF_ERROR',
        seen: records.slice(0, 7000),
      });
    });

    test('a small file that is cut at any byte is never taken for a whole one', async () => {
      const packed = pack('[1,2,3,4,5,6,7,8]');
      for (let size = 4; size < packed.length; size++) {
        const message = `unexpected end of file: the ${name} file is cut off`;
        await expect(parseFile(fileOf(ending, packed.subarray(0, size)))).rejects.toMatchObject({
          code: 'Z_BUF_ERROR',
          message,
        });
      }
    });

    test('bad data loses no record before it', async () => {
      const path = fileOf(ending, await part(), badBlock, Buffer.alloc(5000, 7));
      expect(await outcome(path)).toEqual({ code: 'Z_DATA_ERROR', seen: records.slice(0, 7000) });
    });

    test('other bytes after the data are an error after the last record', async () => {
      expect(await outcome(fileOf(ending, pack('1 2'), 'junk'))).toEqual({ code: 'Z_DATA_ERROR', seen: [1, 2] });
    });

    test('a file that inflates enormously is held back, and can be left', async () => {
      const path = fileOf(ending, pack(Buffer.alloc(40 << 20, '1\n')));
      const before = process.memoryUsage().arrayBuffers;
      for await (const record of ndjson.parseFile(path)) {
        await setTimeout(50);
        expect([record, process.memoryUsage().arrayBuffers - before < 20 << 20]).toEqual([1, true]);
        break;
      }
    });

    test.skipIf(process.platform === 'win32')('a pipe may give it in small pieces', async () => {
      const path = join(folder, `pipe${ending}`);
      execFileSync('mkfifo', [path]);
      const reading = collect(ndjson.parseFile(path));
      const writer = await open(path, 'w');
      for (const piece of cutEvery(pack('{"a":1} [2]'), 2)) await writer.write(piece).then(() => setTimeout(2));
      await writer.close();
      expect(await reading).toEqual([{ a: 1 }, [2]]);
    });
  });
}

describe.skipIf(!hasZstd)('zstd frames', () => {
  const skippable = [0x5e, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 1, 2];

  test('any number are joined, and skippable ones are passed', async () => {
    const frames = cutEvery(lines, 100_003).map((bytes, at) => (at % 2 ? zstd(bytes) : zlib.zstdCompressSync(bytes)));
    const path = fileOf('.zst', skippable, frames[0], skippable, ...frames.slice(1));
    expect(await outcome(path)).toEqual({ code: undefined, seen: records });
  });

  test('a later frame that is cut off is noticed', async () => {
    for (const rest of [zstd('2 ').subarray(0, 2), zstd('2 ').subarray(0, 7), skippable.slice(0, -1)]) {
      expect(await outcome(fileOf('.zst', zstd('1 '), rest))).toEqual({ code: 'Z_BUF_ERROR', seen: [1] });
    }
  });

  test('a wrong checksum comes after all the records of its frame', async () => {
    const packed = zstd(lines.subarray(0, -1));
    packed[packed.length - 1] ^= 1;
    expect(await outcome(fileOf('.zst', packed))).toEqual({ code: 'Z_DATA_ERROR', seen: records });
    await expect(collect(ndjson.parseFile(fileOf('.zst', packed, zstd('1'))))).rejects.toThrow(/checksum/);
  });

  test('a window of 2 GiB is accepted', async () => {
    // A frame with no size, that window, and one last raw block of two bytes.
    const path = fileOf('.zst', [0x28, 0xb5, 0x2f, 0xfd, 0, 21 << 3, 0x11, 0, 0], '42');
    expect(await parseFile(path)).toBe(42);
  });
});

test('where Node has no zstd, the error says what to do', () => {
  const read = ({ ndjson, parseFile }, path) => {
    Object.defineProperty(require('node:zlib'), 'createZstdDecompress', { value: undefined });
    return Promise.all([parseFile(path), ndjson.parseFile(path).forEach(() => {})].map((call) => call.catch(String)));
  };
  const errors = inChild(read, { args: [fileOf('.zst', [0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 9, 0, 0], '1')] });
  expect(errors).toEqual(Array(2).fill(expect.stringMatching(/zstd bytes.*zstd -d.*Node 22\.15/)));
});
