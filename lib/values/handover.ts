// Until the engine has compiled our reader, its own `JSON.parse` is faster. A process that parses little never
// earns that compilation back, so the first documents are checked here and then handed over.
import { isSpace, viewOf } from '../engine/bytes.js';
import { host } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { checkSyntax } from '../errors/messages.js';
import type { Source } from '../input/source.js';
import { decodeWtf8 } from '../input/wtf8.js';
import { minifyRange } from './minify.js';

/** By the cold runs of the benchmark, `JSON.parse` takes about as long on this much as the reader takes to warm up. */
const WARM_UP_BYTES = 2 << 20;
/** What a smaller document counts as, so that a busy server moves on within a few hundred requests. */
const LEAST_BYTES = 8 << 10;

const OWN_NUMBERS = Flag.NonFinite | Flag.BigInts | Flag.NumberText;

const warmUp = { budget: host.handsOver ? WARM_UP_BYTES : 0 };

/** V8 15.0 can take an escaped key for the key of an earlier object. */
function engineIsRight(): boolean {
  JSON.parse('{"x":1,"\\\\":2}');
  return 'a' in JSON.parse('{"x":1,"\\u0061":2}');
}

export function shouldHandOver({ start, end, flags }: Source): boolean {
  if (warmUp.budget <= 0 || (flags & OWN_NUMBERS) !== 0) return false;
  if (warmUp.budget === WARM_UP_BYTES && !engineIsRight()) warmUp.budget = 0;
  warmUp.budget -= Math.max(end - start, LEAST_BYTES);
  return warmUp.budget > 0;
}

/** The limits and the errors are ours. */
export function handOver(source: Source, maxDepth: number): unknown {
  const { bytes, start, end, flags } = source;
  // Indented text is checked by minifying it, which leaves the engine less to decode.
  if (isSpace(bytes[start + 1])) return JSON.parse(decodeWtf8(minifyRange(source, flags & ~Flag.Lenient, maxDepth)));
  checkSyntax(source, maxDepth);
  return JSON.parse(decodeWtf8(viewOf(bytes, start, end)));
}
