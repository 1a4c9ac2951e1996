// What every asynchronous call does with its input.

import { applyKeyOptions } from '../document/key-options.js';
import { openInput } from '../document/open-input.js';
import { isCutShort } from '../engine/bytes.js';
import { slab } from '../engine/memory.js';
import type { Work } from '../engine/steps.js';
import { inputChanged } from '../errors/messages.js';
import { blankComments } from '../input/comments.js';
import type { Settings } from '../input/options.js';
import { checkInput, readInputInSteps } from '../input/read.js';
import type { Source } from '../input/source.js';
import { LaneDocument } from './lane-document.js';
import { drive } from './slices.js';

/** Up to this size a parse takes less than a slice, even with a reviver. */
const SMALL_INPUT = 16 << 10;

/** How to make one kind of result. */
export interface Maker<T> {
  /** Makes the result at once on this thread, from a source to which the options about keys have been applied. */
  now(source: Source, settings: Settings): T;
  /**
   * Scans the document on a lane. It returns the result, or else the work that is left once the lane has been given
   * back.
   */
  scan(document: LaneDocument): Work<{ readonly result: T } | { readonly rest: Work<T> }>;
}

function* make<T>(input: string | Uint8Array, settings: Settings, maker: Maker<T>): Work<T> {
  const written = yield* readInputInSteps(input, settings);
  const source = settings.allowsComments ? yield* blankComments(written) : written;
  const scanned = yield* LaneDocument.borrow(source, settings, maker.scan);
  if (scanned === undefined) return maker.now(applyKeyOptions(source, settings), settings);
  return 'result' in scanned ? scanned.result : yield* scanned.rest;
}

export async function readAsync<T>(given: unknown, settings: Settings, maker: Maker<T>): Promise<T> {
  const { signal } = settings;
  const input = checkInput(given);
  const { length } = input;
  if (signal?.aborted) throw signal.reason;
  if (length <= SMALL_INPUT) return maker.now(openInput(input, settings, slab), settings);
  // A view of a fixed length: it does not follow a buffer that grows, and it is empty once any of it is gone.
  const fixed = typeof input === 'string' ? input : input.subarray(0, length);
  return drive(make(fixed, settings, maker), signal, () => {
    if (typeof fixed !== 'string' && isCutShort(fixed, length)) throw inputChanged();
  });
}
