import { addon } from '../bridge/addon.js';
import { Flag, Limit } from '../bridge/layout.js';
import { allocate } from '../bridge/memory.js';
import { scanError } from '../input/explain.js';
import type { Source } from '../input/source.js';

/** The whole source or one value in it, without white space. */
export function minifyRange(source: Source, flags: number, maxDepth: number, start?: number, end = source.end): Buffer {
  const room = end - (start ?? source.start) + Limit.Slack;
  // Node's pool hands out small buffers at offsets that are multiples of 8, as the core requires.
  const output = room < Buffer.poolSize / 2 ? Buffer.allocUnsafe(room) : allocate(room);
  const size = addon.minify(source.bytes, start ?? source.start, end, flags, maxDepth, output, 0);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, maxDepth, start);
  return output.subarray(0, size);
}
