// Decides whether an input's index has pages, and makes their directory.
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Flag, PageRow, Paging } from '../engine/layout.js';
import { Reused, SHARED_BYTES, type Space } from '../engine/memory.js';
import { scanError } from '../errors/messages.js';
import type { Source } from '../input/source.js';
import { ENTRY_BYTES, Pages } from './pages.js';

/**
 * An input of up to this size is one page, which is indexed as it is checked. Its index stays in the processor's cache,
 * and a second scan would cost more than writing it.
 */
const LONGEST_WHOLE = 1 << 20;

/** The most that an input, and its index, may have for `areWalked` to make it one page. */
export const WARM_BYTES = SHARED_BYTES / 2;

/**
 * Whether the program has been seen to read all over an input of up to `WARM_BYTES`. Later ones are then one page, in
 * memory that is reused. That saves the second scan, which is 40% of reading one field of each tweet in 2.5 MB.
 */
let areWalked = false;

function noteWalk(): void {
  areWalked = true;
}

/** Call it after an index of one page that has over `WARM_BYTES`, and so cannot be reused. */
export function forgetWalks(): void {
  areWalked = false;
}

/** `space` is where the index would go. */
export function hasPages({ start, end }: Source, space?: Space): boolean {
  if (host.hasTinyPages) return end - start > Paging.TinyPageBytes;
  return end - start > (areWalked && space instanceof Reused ? WARM_BYTES : LONGEST_WHOLE);
}

/** The flags for the scan that writes a directory. */
export function surveyFlags(flags: number): number {
  return host.hasTinyPages ? flags | Flag.TinyPages : flags;
}

/**
 * Checks a source, and writes its directory, in the given space if that is reused. Returns undefined if the space has been
 * sized for the largest whole index, and would have to grow for pages. That takes a token in nearly every byte.
 */
export function surveySource(source: Source, maxDepth: number, given: Space): Pages | undefined {
  const { bytes, start, end, flags } = source;
  const space = given instanceof Reused ? given : new Reused(Number.POSITIVE_INFINITY);
  const pageBytes = host.hasTinyPages ? Paging.TinyPageBytes : Paging.PageBytes;
  // Memory that is not touched costs nothing. This is room for 24 far brackets on each page.
  space.offer(Math.ceil((end - start) / pageBytes) * (4 * PageRow.Words + 24 * 8));
  const size = core.survey(bytes, start, end, surveyFlags(flags), maxDepth, space.memory.bytes, 0);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, maxDepth);
  const memory = space.keep(size);
  const pages = new Pages(source, memory);
  if (Math.max(end - start, ENTRY_BYTES * pages.tokens) <= WARM_BYTES) pages.onWalked = noteWalk;
  return memory.bytes.length > ENTRY_BYTES * (end - start) && !pages.isRoomy ? undefined : pages;
}
