import { Flag } from '../engine/layout.js';
import { scanError } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import type { Allowance } from '../limits/allowance.js';
import type { Tape } from './cell.js';
import { Reader, readHolding } from './reader.js';
import { sharingFor } from './strings.js';
import { spaceToRead, type TapeSpace } from './tape.js';

/** The tape of the whole source or of one value in it. Throws if that is not JSON. */
export function buildTape(
  source: Source,
  flags: number,
  maxDepth: number,
  space: TapeSpace,
  start?: number,
  end = source.end,
): Tape {
  const tape = space.build(source.bytes, start ?? source.start, end, flags, maxDepth);
  if (typeof tape !== 'number') return tape;
  throw scanError(tape, source, flags & Flag.ExactNumbers ? flags & ~Flag.BigInts : flags, maxDepth, start);
}

/** Reads the whole source, or one value in it, as plain values. It does not apply the reviver. */
export function readRange(
  source: Source,
  settings: Settings,
  space: TapeSpace,
  start?: number,
  end?: number,
  allowance?: Allowance,
): unknown {
  const size = (end ?? source.end) - (start ?? source.start);
  const roomy = spaceToRead(space, size);
  const tape = buildTape(source, source.flags | sharingFor(size), settings.maxDepth, roomy, start, end);
  return readHolding(roomy, new Reader(tape, settings, allowance), tape.root);
}

/** From the main part, this call loads the reader's part, and throws if that fails. */
export function isReaderLoaded(): boolean {
  return true;
}
