// Leaves a document to `JSON.parse` where that is faster: before the engine has compiled our reader, and for strings of
// certain kinds. The limits and the errors stay ours, since a document that might break one is checked first or kept.
import { isSpace, viewOf } from '../engine/bytes.js';
import { host, lazily } from '../engine/host.js';
import { Flag } from '../engine/layout.js';
import { checkSyntax } from '../errors/messages.js';
import { KEY_FLAGS, type Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { decodeWtf8 } from '../input/wtf8.js';
import { surelyFits } from './engine-limits.js';
import { minifyRange } from './minify.js';
import { isMostlyPlainText } from './text-sample.js';

/** By the cold runs of the benchmark, `JSON.parse` loses about as much time on this much as the reader takes to warm up. */
const WARM_UP_BYTES = 4 << 20;
/** What a smaller document counts as, so that a busy server moves on within a few hundred requests. */
const LEAST_BYTES = 16 << 10;
/** On more than this, the reader earns its warming up back within the one call. */
const MOST_BYTES = 24 << 20;
/** On a shorter string, `JSON.parse` is done by the time that the core has been called. */
const SHORT_STRING = 400;

const OWN_NUMBERS = Flag.NonFinite | Flag.BigInts | Flag.NumberText;

const warmUp = { budget: WARM_UP_BYTES };

/** V8 15.0 can take an escaped key for the key of an earlier object. */
const mayUseEngine = lazily(() => {
  JSON.parse('{"x":1,"\\\\":2}');
  return host.handsOver && 'a' in JSON.parse('{"x":1,"\\u0061":2}');
});

/** Returns undefined for text that the engine rejects. Our reader then finds the error, or allows what the options do. */
function tryEngine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value of a string that needs no check by the core and that the engine reads faster, or else undefined. */
export function handOverString(text: string, { flags, maxBytes, maxDepth }: Settings): unknown {
  const { length } = text;
  if ((flags & (OWN_NUMBERS | KEY_FLAGS)) !== 0 || 3 * length > maxBytes) return undefined;
  const suitsEngine =
    length <= SHORT_STRING
      ? length <= 2 * maxDepth
      : length <= MOST_BYTES && isMostlyPlainText(text, maxDepth) && surelyFits(length);
  return suitsEngine && mayUseEngine() ? tryEngine(text) : undefined;
}

/** Whether the process has parsed so little that the reader is still cold. It counts the source as parsed. */
export function isEarly({ start, end, flags }: Source): boolean {
  if (warmUp.budget <= 0 || (flags & OWN_NUMBERS) !== 0) return false;
  const size = end - start;
  warmUp.budget -= Math.max(size, LEAST_BYTES);
  return size <= MOST_BYTES && mayUseEngine() && surelyFits(size);
}

/** Checks the source, which was made from `input`, and has the engine build it. */
export function handOver(source: Source, input: unknown, maxDepth: number): unknown {
  const { bytes, start, end, flags } = source;
  const isText = typeof input === 'string' && (flags & KEY_FLAGS) === 0;
  // Indented bytes are checked by minifying them, which leaves less to decode.
  if (!isText && isSpace(bytes[start + 1]))
    return JSON.parse(decodeWtf8(minifyRange(source, flags & ~Flag.Lenient, maxDepth)));
  checkSyntax(source, maxDepth);
  const value = isText ? tryEngine(input) : undefined;
  return value === undefined ? JSON.parse(decodeWtf8(viewOf(bytes, start, end))) : value;
}
