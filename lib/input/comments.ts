// JSON with comments. The rest of the library sees a copy in which comments and trailing commas are spaces.
import { copyRange } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Reused, SHARED_BYTES } from '../engine/memory.js';
import { inParts, STEP_BYTES, type Steps } from '../engine/steps.js';
import type { Source } from './source.js';

/** Holds a blanked copy that is not needed once the call returns. Fresh memory costs more than the blanking does. */
export const sharedCopy: Reused = new Reused(SHARED_BYTES / 2);

/** The source as plain JSON of the same length. What is wrong with it is left for the scan to find. */
export function* blankComments(source: Source, space?: Reused): Steps<Source> {
  const { bytes, start, end, flags } = source;
  const size = end - start;
  space?.offer(size);
  const fits = space !== undefined && size <= space.memory.bytes.length;
  const copy = fits ? space.memory.bytes.subarray(0, size) : host.allocatePooled(size);
  yield* inParts(start, end, (from, to) => copyRange(bytes, from, to, copy, from - start));
  let cursor = 0;
  do {
    cursor = core.blankComments(copy, flags, cursor, STEP_BYTES);
    yield;
  } while (cursor !== 0);
  return source.edited(copy, source);
}
