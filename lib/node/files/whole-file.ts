// Reads a whole file into one buffer. It holds no lane, so a slow file delays no other call.
import type { SchemaOptions } from '../../api/parse.js';
import { parseAsyncWith, readPlainOptions } from '../../api/parse-async.js';
import { type Maker, readAsync } from '../../async/read.js';
import { drive, unlessAborted } from '../../async/slices.js';
import { host } from '../../engine/host.js';
import { join } from '../../engine/steps.js';
import type { Options, Parsed, Reviver, Settings } from '../../input/options.js';
import { checkSize } from '../../input/read.js';
import type { Infer, Schema } from '../../schema/schema.js';
import type { Output, StandardSchema } from '../../schema/standard.js';
import { checkPath, type FilePath, InputFile } from './input-file.js';

/** Closing a file waits for the read in progress, so this bounds the delay of an abort. */
const READ_BYTES = 16 << 20;

/** Reads as much as the file had when it was opened, straight into place. */
async function readKnown(file: InputFile, size: number, { maxBytes, signal }: Settings): Promise<Buffer> {
  checkSize(size, maxBytes);
  const bytes = host.allocate(size);
  let filled = 0;
  for (let added = -1; filled < size && added !== 0; filled += added) {
    added = await unlessAborted(file.readAt(filled, bytes.subarray(filled, filled + READ_BYTES)), signal);
  }
  file.seek(filled);
  // What was never written must not be reachable through `raw().buffer`.
  return bytes.fill(0, filled).subarray(0, filled);
}

async function readAll(file: InputFile, settings: Settings): Promise<Buffer> {
  const { maxBytes, signal } = settings;
  const pieces = file.size === undefined || file.isCompressed ? [] : [await readKnown(file, file.size, settings)];
  for (let size = pieces[0]?.length ?? 0; ; ) {
    const chunk = await unlessAborted(file.read(), signal);
    if (chunk === undefined) {
      file.checkEnd();
      return pieces.length === 1 ? pieces[0] : drive(join(pieces), signal);
    }
    size += chunk.length;
    checkSize(size, maxBytes);
    const piece = host.allocate(chunk.length);
    piece.set(chunk);
    pieces.push(piece);
  }
}

async function readFile(path: unknown, settings: Settings): Promise<Buffer> {
  const { signal } = settings;
  const checked = checkPath(path);
  if (signal?.aborted) throw signal.reason;
  const opening = InputFile.open(checked, signal);
  const file = await unlessAborted(opening, signal).catch((error) => {
    // A device may open long after the abort, or never.
    opening.then((late) => late.close()).catch(() => {});
    throw error;
  });
  try {
    return await readAll(file, settings);
  } finally {
    await file.close();
  }
}

export async function parseWholeFile<T>(path: unknown, settings: Settings, maker: Maker<T>): Promise<T> {
  return readAsync(await readFile(path, settings), settings, maker);
}

/** Like `parseAsync` with a schema, for a path or a `file:` URL. The file may be compressed. */
export function parseFile<S extends Schema>(path: FilePath, options: SchemaOptions<S>): Promise<Infer<S>>;
/** Like `parseAsync` with a Standard Schema, which may validate asynchronously, for a path or a `file:` URL. */
export function parseFile<S extends Schema | StandardSchema>(
  path: FilePath,
  options: SchemaOptions<S>,
): Promise<Output<S>>;
/** Like `parseAsync`, for a path or a `file:` URL. The file may be compressed. A type argument is not checked. */
export function parseFile<T = Parsed>(path: FilePath, options?: Options | Reviver | number | null): Promise<NoInfer<T>>;
/** Like `parseAsync`, for a path or a `file:` URL. The file may be compressed. */
export function parseFile(path: FilePath, options?: Options | Reviver | number | null): Promise<Parsed>;
export async function parseFile(path: FilePath, options?: unknown): Promise<unknown> {
  const settings = readPlainOptions(options);
  return parseAsyncWith(await readFile(path, settings), settings);
}
