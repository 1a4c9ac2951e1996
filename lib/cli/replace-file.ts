// Gives a file new text in one step, saved as the old text was: in the same encoding, line endings and compression.
import { constants, renameSync, rmSync, type Stats, statSync } from 'node:fs';
import { access, open, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Transform } from 'node:stream';
import { piecesOf } from '../engine/steps.js';
import { createDecoder, detectEncoding } from '../input/decoders.js';
import { isBrotliPath } from '../node/compression/brotli.js';
import { isGzip } from '../node/compression/gzip.js';
import { copyAccess, RefusedFile } from './access.js';
import type { Input } from './input.js';

function encode(text: string, encoding: string): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  const isWide = encoding.startsWith('utf-32');
  const bytes = isWide
    ? Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer)
    : Buffer.from(text, 'utf16le');
  return encoding.endsWith('le') ? bytes : isWide ? bytes.swap32() : bytes.swap16();
}

/** `text` is UTF-8. The pieces that this gives stay valid. */
export async function* savedLike(input: Input, text: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const sample = await input.readHead();
  const { name, mark } = detectEncoding(sample, undefined);
  const hasCrlf = /^[^\n]*\r\n/.test(createDecoder(name, 'replace').write(sample));
  if (mark !== 0) yield sample.subarray(0, mark);
  const decoder = createDecoder('utf-8', 'replace');
  let endsInReturn = false;
  for await (const piece of text) {
    if (name === 'utf-8' && !hasCrlf) {
      yield Buffer.from(piece);
      continue;
    }
    for (const part of piecesOf(piece)) {
      // A comment may have a line ending of its own, and a part may end inside that.
      const decoded: string = decoder.write(part);
      const bareFeeds = endsInReturn ? /(?<!\r|^)\n/g : /(?<!\r)\n/g;
      yield encode(hasCrlf ? decoded.replace(bareFeeds, '\r\n') : decoded, name);
      endsInReturn = decoded.endsWith('\r');
    }
  }
}

function compressorLike({ file, path }: Input): Transform {
  const zlib = require('node:zlib') as typeof import('node:zlib') & { createZstdCompress(): Transform };
  // Brotli's default is its highest quality, which takes seconds for each megabyte.
  if (isBrotliPath(path)) return zlib.createBrotliCompress({ params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 6 } });
  return isGzip(file.head) ? zlib.createGzip() : zlib.createZstdCompress();
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the work, and then removes the path, also if a signal ends the process first. */
async function withTemporary(path: string, work: () => Promise<void>): Promise<void> {
  const cleanUp = (signal?: NodeJS.Signals): void => {
    for (const name of SIGNALS) process.off(name, cleanUp);
    rmSync(path, { force: true });
    if (signal !== undefined) process.kill(process.pid, signal);
  };
  for (const name of SIGNALS) process.on(name, cleanUp);
  await work().finally(cleanUp);
}

function hasChanged(before: Stats, now: Stats): boolean {
  return (['ino', 'size', 'mtimeMs', 'ctimeMs'] as const).some((name) => before[name] !== now[name]);
}

/** If `text` throws, or another process changes the file, it stays as it is. A symbolic link stays one. */
export async function replaceFile(input: Input, text: AsyncIterable<Uint8Array>): Promise<void> {
  const { stats } = input.file;
  if (!stats.isFile()) throw new RefusedFile('--write needs a regular file');
  const target = await realpath(input.path);
  await access(target, constants.W_OK);
  const { pipeline } = require('node:stream/promises') as typeof import('node:stream/promises');
  const temporary = join(dirname(target), `.skimjson-${process.pid}-${Math.random().toString(36).slice(2)}`);
  await withTemporary(temporary, async () => {
    const handle = await open(temporary, 'wx', 0o600);
    try {
      const store = async (pieces: AsyncIterable<Uint8Array>): Promise<void> => {
        for await (const piece of pieces) await handle.appendFile(piece);
      };
      const saved = savedLike(input, text);
      await (input.file.isCompressed ? pipeline(saved, compressorLike(input), store) : store(saved));
      await copyAccess(target, stats, temporary, handle);
      await handle.sync();
    } finally {
      await handle.close();
    }
    // Windows does not replace a file that is open.
    await input.file.close();
    // Both calls are synchronous, to leave another process as little time as possible between them.
    if (hasChanged(stats, statSync(target)))
      throw new RefusedFile('Left as it was, since it changed while it was being formatted');
    renameSync(temporary, target);
  });
}
