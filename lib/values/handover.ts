// Leaves a document to `JSON.parse` unless our reader will be faster. That is so only once V8 has compiled the reader's
// code for the document's keys, and so the rule is:
//
//   The reader gets a document whose keys are familiar, because they have come in much input. The engine gets the rest.
//
// native/generic/key_sample.h judges the keys. The limits and the errors stay ours, since a document that might break
// a limit is kept from the engine, and one that the engine refuses is read again.
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Flag, Handover, LeastForReader, Limit } from '../engine/layout.js';
import type { Settings } from '../input/options.js';
import { checkInput } from '../input/read.js'; // Loads at first use.
import type { Source } from '../input/source.js';
import type { Allowance } from '../limits/allowance.js';
import { LOOK_BYTES, surelyFits } from '../limits/room.js';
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

/**
 * Some releases of V8 from 14 on compare a key as it is written with one that an earlier object had in its place. So
 * `JSON.parse` may read the key "\u0061" as "\\". Whether it does depends on all that the process has done, so no probe
 * can rule it out, and text with an escape in a key is never given to that engine.
 */
const FOR_KEYS = host.readsEscapedKeys ? 0 : Handover.NoEscapedKeys;

/**
 * `JSON.parse` keeps short strings in a hash table, and V8 used to hash a string of digits by its value. Chosen values
 * then take quadratic time (CVE-2026-21717), so such an engine gets no text with many of them.
 */
const FOR_ENGINE = FOR_KEYS | (host.seedsDigitHashes ? 0 : Handover.FewDigitStrings);

/** Returns undefined for text that the engine rejects. Our reader then finds the error. */
function tryEngine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function tryEngineOnBytes(bytes: Uint8Array, flags: number, maxDepth: number, asked: number): unknown {
  const text = core.textToHandOver(bytes, flags, maxDepth, asked);
  return text === false ? undefined : tryEngine(text === true ? host.decodeUtf8(bytes) : text);
}

/** Whether the heap has room for whatever the engine makes of so many bytes. */
function fitsEngine(size: number): boolean {
  return size <= SMALL_BYTES || (size <= MOST_BYTES && surelyFits(size * MOST_GROWTH));
}

function stringSuitsEngine(text: string, { flags, maxDepth, maxBytes }: Settings, asked: number): boolean {
  const { length } = text;
  if (3 * length > maxBytes) return false;
  // Such a string is too short to break a limit or to go to the reader, so the core need not see it.
  const isHarmless = length <= 2 * maxDepth && length < LeastForReader.String && (flags & PROTO_FLAGS) === 0;
  if (isHarmless && (FOR_KEYS === 0 || !text.includes('\\'))) return true;
  let suits = fitsEngine(length);
  for (let start = 0; suits && start < length; start += Limit.StringPiece) {
    const piece = text.slice(start, start + Limit.StringPiece + OVERLAP);
    suits = core.handsOverString(piece, start, length, flags, maxDepth, asked | Handover.FromString);
  }
  return suits;
}

function byEngine(input: unknown, settings: Settings, asked: number): unknown {
  if (typeof input === 'string') return stringSuitsEngine(input, settings, asked) ? tryEngine(input) : undefined;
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

/** Whether valid JSON has a key that the engine may misread. */
export function engineMayMisread(json: Uint8Array): boolean {
  return core.textToHandOver(json, 0, Limit.Depth, FOR_KEYS) === false;
}
