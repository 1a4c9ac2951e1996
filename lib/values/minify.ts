import { core } from '../engine/core.js';
import { type Bytes, host } from '../engine/host.js';
import { Flag, Limit } from '../engine/layout.js';
import { scanError } from '../errors/messages.js';
import type { Source } from '../input/source.js';

/** Returns the whole source, or one value in it, without white space. */
export function minifyRange(source: Source, flags: number, maxDepth: number, start?: number, end = source.end): Bytes {
  const room = end - (start ?? source.start) + Limit.Slack;
  const output = host.allocatePooled(room);
  const size = core.minify(source.bytes, start ?? source.start, end, flags, maxDepth, output, 0);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, maxDepth, start);
  return output.subarray(0, size);
}
