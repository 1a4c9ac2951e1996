// Leaves a document to `JSON.parse` where that is faster: before the engine has compiled our reader, and for strings of
// certain kinds. The limits and the errors stay ours, since a document that might break one is checked first or kept.
const enum Byte {
  Minus = 0x2d,
  Colon = 0x3a,
}

import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Flag, Status } from '../engine/layout.js';
import { KEY_FLAGS, type Settings } from '../input/options.js';
import { readShared } from '../input/read.js'; // Loads at first use.
import type { Source } from '../input/source.js';
import { type Allowance, surelyFits } from '../limits/allowance.js'; // Loads at first use.
import { isMostlyPlainText } from './text-sample.js';

/** By the cold runs of the benchmark, `JSON.parse` loses about as much time on this much as the reader takes to warm up. */
const WARM_UP_BYTES = 4 << 20;
/** A smaller document counts as this many bytes, so that a busy server moves on within a few hundred requests. */
const LEAST_BYTES = 16 << 10;
/** On more than this, the reader earns its warming up back within the one call. */
const MOST_BYTES = 24 << 20;
/** On a shorter string, `JSON.parse` is done by the time that the core has been called. */
const SHORT_STRING = 400;
/** On WebAssembly, whose calls cost more, `JSON.parse` is also the faster one for up to this many bytes. */
const SHORT_BYTES = 2048;

const OWN_NUMBERS = Flag.NonFinite | Flag.BigInts | Flag.NumberText;

/** The most heap that the engine takes for a byte of input, with its text. Nested objects such as `{"34":` take that. */
const MOST_GROWTH = 56;
/** The values of a smaller input may be made without a look at the heap. */
const SMALL_BYTES = 64 << 10;

const state = { budget: WARM_UP_BYTES };

/**
 * Some releases of V8 from 14 on compare a key as it is written with one that an earlier object had in its place. So
 * `JSON.parse` may read the key "\u0061" as "\\". Whether it does depends on all that the process has done, so no probe
 * can rule it out, and text with an escape in a key is never given to that engine.
 */
export function engineMayMisread(json: Uint8Array): boolean {
  return !host.readsEscapedKeys && core.hasEscapedKey(json);
}

/** Whether the engine surely reads a text rightly, as far as that can be told without the core. */
const isSafeForEngine = (text: string): boolean => host.readsEscapedKeys || text.indexOf('\\') < 0;

/** Returns undefined for text that the engine rejects. Our reader then finds the error, or allows what the options do. */
function tryEngine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether the heap has room for whatever the engine makes of so many bytes. */
const surelyFitsEngine = (size: number): boolean =>
  size <= SMALL_BYTES || (size <= MOST_BYTES && surelyFits(size * MOST_GROWTH));

/** Whether the process has parsed so little that the reader is still cold. It counts this input as parsed. */
function isEarly(size: number): boolean {
  if (state.budget <= 0) return false;
  state.budget -= Math.max(size, LEAST_BYTES);
  return true;
}

/** Bytes that are not valid UTF-8 are left to our reader, and so are the few texts that have a U+FFFD of their own. */
function tryEngineOnBytes(bytes: Uint8Array): unknown {
  const text = host.decodeUtf8(bytes);
  if (text.indexOf('\ufffd') >= 0) return undefined;
  return isSafeForEngine(text) || !engineMayMisread(bytes) ? tryEngine(text) : undefined;
}

function handOverString(text: string, settings: Settings, prefersEngine: boolean): unknown {
  const { length } = text;
  const { flags, maxDepth } = settings;
  if ((flags & KEY_FLAGS) !== 0 || 3 * length > settings.maxBytes) return undefined;
  const needsNoCheck =
    length <= SHORT_STRING
      ? length <= 2 * maxDepth
      : length <= MOST_BYTES && isMostlyPlainText(text, maxDepth) && surelyFitsEngine(length);
  if (needsNoCheck && isSafeForEngine(text)) return tryEngine(text);
  if (!(prefersEngine || isEarly(length)) || !surelyFitsEngine(length)) return undefined;
  const { bytes, start, end } = readShared(text, settings);
  if (core.validate(bytes, start, end, Flag.TrustUtf8, maxDepth, 1) !== Status.Ok) return undefined;
  return engineMayMisread(bytes.subarray(start, end)) ? undefined : tryEngine(text);
}

/**
 * The value that `JSON.parse` makes, or undefined if the input is left to our reader. `space` receives the bytes of a
 * string. With `prefersEngine`, the reader counts as cold however much it has read. The cases stand apart so that
 * this stays short, which makes a small document quicker to read.
 */
export function handOver(input: unknown, settings: Settings, prefersEngine = false): unknown {
  if (settings.schema !== undefined || settings.reviver !== undefined) return undefined;
  if (!host.handsOver || (settings.flags & (OWN_NUMBERS | Flag.RejectDuplicates)) !== 0) return undefined;
  if (typeof input === 'string') return handOverString(input, settings, prefersEngine);
  if (!(input instanceof Uint8Array) || settings.encoding !== undefined) return undefined;
  const size = input.length;
  if (size > settings.maxBytes) return undefined;
  const isShort = prefersEngine ? size <= SMALL_BYTES : host.isWasm && size <= SHORT_BYTES;
  if (isShort && needsNoScan(input, settings)) return tryEngineOnBytes(input);
  return prefersEngine || isEarly(size) ? tryEngineAfterScan(input, settings) : undefined;
}

/** The engine checks all but the depth and the keys. */
function needsNoScan(bytes: Uint8Array, { flags, maxDepth }: Settings): boolean {
  return (flags & KEY_FLAGS) === 0 && (bytes.length <= 2 * maxDepth || core.countOpeners(bytes) <= maxDepth);
}

function tryEngineAfterScan(bytes: Uint8Array, { flags, maxDepth }: Settings): unknown {
  if (!surelyFitsEngine(bytes.length) || ((flags & KEY_FLAGS) !== 0 && core.mayNamePrototype(bytes))) return undefined;
  if (core.validate(bytes, 0, bytes.length, 0, maxDepth, 1) !== Status.Ok || engineMayMisread(bytes)) return undefined;
  return tryEngine(host.decodeUtf8(bytes));
}

/** In a smaller document the reader gains too little, even on keys that it has learnt. */
const LEAST_FOR_READER = 32 << 10;
/** The reader is worth teaching a kind of document once so many of that kind have come before. */
const FAMILIAR = 3;
const KINDS = 64;
/** For each of the latest kinds, its hash and how often it has come. */
const kinds = new Int32Array(2 * KINDS);

/**
 * Whether the parts of a view are left to the engine, which is the faster one on keys that our reader has not learnt.
 * It counts the document by its kind, which is its text up to the first value.
 */
export function handsOverParts({ bytes, start, end, flags }: Source): boolean {
  if (!host.handsOver || (flags & OWN_NUMBERS) !== 0) return false;
  if (end - start < LEAST_FOR_READER) return true;
  let hash = 0;
  for (let at = start; at < start + 64 && (bytes[at] < Byte.Minus || bytes[at] > Byte.Colon); at++) {
    hash = (31 * hash + bytes[at]) | 0;
  }
  const slot = 2 * (hash & (KINDS - 1));
  kinds[slot + 1] = kinds[slot] === hash ? Math.min(kinds[slot + 1] + 1, FAMILIAR) : 0;
  kinds[slot] = hash;
  return kinds[slot + 1] < FAMILIAR;
}

/** Does what `handOver` does for such a part. The scan of its document has checked its depth and its keys. */
export function handOverPart(bytes: Uint8Array, allowance: Allowance): unknown {
  if (!surelyFitsEngine(bytes.length)) return undefined;
  allowance.count(bytes.length * MOST_GROWTH);
  return tryEngineOnBytes(bytes);
}
