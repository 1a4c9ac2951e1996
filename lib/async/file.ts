// Reads a whole file into one buffer. It holds no lane, so a slow file delays no other call.
import { allocate } from '../bridge/memory.js';
import { checkPath, InputFile } from '../input/file.js';
import type { Settings } from '../input/options.js';
import { checkSize } from '../input/read.js';
import { join } from '../input/steps.js';
import { drive, unlessAborted } from './drive.js';

/** Closing a file waits for the read in progress, so this bounds the delay of an abort. */
const READ_BYTES = 16 << 20;

/** Reads as much as the file had when it was opened, straight into place. */
async function readKnown(file: InputFile, size: number, { maxBytes, signal }: Settings): Promise<Buffer> {
  checkSize(size, maxBytes);
  const bytes = allocate(size);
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
  const pieces = file.size === undefined || file.isGzip ? [] : [await readKnown(file, file.size, settings)];
  for (let size = pieces[0]?.length ?? 0; ; ) {
    const chunk = await unlessAborted(file.read(), signal);
    if (chunk === undefined) {
      file.checkEnd();
      return pieces.length === 1 ? pieces[0] : drive(join(pieces), signal);
    }
    size += chunk.length;
    checkSize(size, maxBytes);
    const piece = allocate(chunk.length);
    piece.set(chunk);
    pieces.push(piece);
  }
}

export async function readFile(path: unknown, settings: Settings): Promise<Buffer> {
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
