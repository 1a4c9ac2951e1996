// Leaves a document to `JSON.parse` unless our reader will be faster. That is so only once V8 has compiled the reader's
// code for the document's keys, and so the rule is:
//
//   The reader gets a document whose keys are familiar, because they have come in much input. The engine gets the rest.
//
// native/generic/key_sample.h judges the keys. The limits and the errors stay ours, since a document that might break
// a limit is kept from the engine, and one that the engine refuses is read again.
import { core, type Verdict } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Flag, Handover, LeastForReader, Limit } from '../engine/layout.js';
import type { Settings } from '../input/options.js';
import { checkInput } from '../input/read.js'; // Loads at first use.
import type { Source } from '../input/source.js';
import type { Allowance } from '../limits/allowance.js';
import { LOOK_BYTES, surelyFits } from '../limits/room.js';
import { mayBeMisread, mayEscapeKey } from './misread-keys.js';
import { isReaderLoaded } from './read-source.js'; // Loads at first use.

const OWN_NUMBERS = Flag.NonFinite | Flag.BigInts | Flag.NumberText;
const PROTO_FLAGS = Flag.RejectProto | Flag.RemoveProto;

/** The most heap that the engine takes for a byte of input, with its text. Nested objects such as `{"34":` take that. */
const MOST_GROWTH = 56;
/** The values of this much input may be made without a look at the heap. */
const SMALL_BYTES = Math.floor(LOOK_BYTES / MOST_GROWTH);
/** This much input cannot have more keys or elements than the engine can hold. */
const MOST_BYTES = 48 << 20;
/** Each piece of a string reaches this far into the next, so that the core sees a short key or string whole. */
const OVERLAP = 64;

const FOR_KEYS = host.readsEscapedKeys ? 0 : Handover.FindEscapedKeys;

/**
 * `JSON.parse` keeps short strings in a hash table, and V8 used to hash a string of digits by its value. Chosen values
 * then take quadratic time (CVE-2026-21717), so such an engine gets no text with many of them.
 */
const FOR_DIGITS = host.seedsDigitHashes ? 0 : Handover.FewDigitStrings;

const FOR_ENGINE = FOR_KEYS | FOR_DIGITS | (host.keepsExternalText ? Handover.ExternalText : 0);

/** Returns undefined for text that the engine rejects or may have misread. Our reader then finds the error or the value. */
function tryEngine(text: string, verdict: Verdict): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return verdict !== 0 && mayBeMisread(value, text, verdict) ? undefined : value;
  } catch {
    return undefined;
  }
}

function tryEngineOnBytes(bytes: Uint8Array, flags: number, maxDepth: number, asked: number): unknown {
  const found = core.textToHandOver(bytes, flags, maxDepth, asked);
  if (typeof found === 'string') return tryEngine(found, 0);
  if (found < 0) return undefined;
  const text = host.decodeUtf8(bytes);
  return tryEngine(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text, found);
}

/** Whether the heap has room for whatever the engine makes of so many bytes. */
function fitsEngine(size: number): boolean {
  return size <= SMALL_BYTES || (size <= MOST_BYTES && surelyFits(size * MOST_GROWTH));
}

function tryEngineOnString(text: string, { flags, maxDepth, maxBytes }: Settings, asked: number): unknown {
  const { length } = text;
  if (3 * length > maxBytes) return undefined;
  // Such a string is too short to break a limit or to go to the reader, so the core need not see it.
  const isHarmless = length <= 2 * maxDepth && length < LeastForReader.String && (flags & PROTO_FLAGS) === 0;
  if (isHarmless && (FOR_KEYS === 0 || !mayEscapeKey(text))) return tryEngine(text, 0);
  if (!fitsEngine(length)) return undefined;
  let verdict = 0;
  for (let start = 0; start < length; start += Limit.StringPiece) {
    const piece = text.slice(start, start + Limit.StringPiece + OVERLAP);
    verdict = core.judgeString(piece, start, length, flags, maxDepth, asked | Handover.FromString);
    if (verdict < 0) return undefined;
  }
  return tryEngine(text, verdict);
}

function byEngine(input: unknown, settings: Settings, asked: number): unknown {
  if (typeof input === 'string') return tryEngineOnString(input, settings, asked);
  const bytes = input instanceof Uint8Array ? input : (checkInput(input) as Uint8Array);
  const size = bytes.length;
  if (size > settings.maxBytes || !fitsEngine(size) || (settings.encoding ?? 'utf-8') !== 'utf-8') return undefined;
  return tryEngineOnBytes(bytes, settings.flags, settings.maxDepth, asked);
}

/**
 * A server may need the reader for the first time long after it has started, when its files have been replaced or it
 * can open no more. That is no reason to fail on a document that the engine can read.
 */
function hasReader(): boolean {
  try {
    return isReaderLoaded();
  } catch {
    return false;
  }
}

/** The value that `JSON.parse` makes, or undefined if the input is left to our reader. */
export function handOver(input: unknown, settings: Settings): unknown {
  const needsReader = settings.schema !== undefined || settings.reviver !== undefined || settings.allowsComments;
  if (needsReader || !host.handsOver || (settings.flags & (OWN_NUMBERS | Flag.RejectDuplicates)) !== 0)
    return undefined;
  const value = byEngine(input, settings, FOR_ENGINE | Handover.Sample);
  return value !== undefined || hasReader() ? value : byEngine(input, settings, FOR_ENGINE);
}

/** Applies the rule to the parts of a view, all at once. */
export function handsOverParts({ bytes, start, end, flags }: Source): boolean {
  return host.handsOver && (flags & OWN_NUMBERS) === 0 && !core.isFamiliar(bytes, start, end);
}

/** Does what `handOver` does for such a part. The scan of its document has checked its depth and its keys. */
export function handOverPart(bytes: Uint8Array, allowance: Allowance): unknown {
  if (!fitsEngine(bytes.length)) return undefined;
  allowance.count(bytes.length * MOST_GROWTH);
  return tryEngineOnBytes(bytes, 0, Limit.Depth, FOR_ENGINE);
}
