// JSON with comments. The rest of the library sees a copy in which comments and trailing commas are spaces.
import { copyRange } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { inParts, STEP_BYTES, type Steps } from '../engine/steps.js';
import type { Source } from './source.js';

/** The source as plain JSON of the same length. What is wrong with it is left for the scan to find. */
export function* blankComments(source: Source): Steps<Source> {
  const { bytes, start, end, flags } = source;
  const copy = host.allocatePooled(end - start);
  yield* inParts(start, end, (from, to) => copyRange(bytes, from, to, copy, from - start));
  let cursor = 0;
  do {
    cursor = core.blankComments(copy, flags, cursor, STEP_BYTES);
    yield;
  } while (cursor !== 0);
  return source.edited(copy, source);
}
