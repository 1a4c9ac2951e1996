// Makes the items that a stream delivers.
import { indexSource } from '../../document/index-document.js';
import { rootValue } from '../../document/json-value.js';
import { withKeyOptions } from '../../document/key-options.js';
import { readSource } from '../../document/plain-values.js';
import { isBetterPlain, viewOfDocument } from '../../document/views/open.js'; // Loads at first use.
import { copyOf } from '../../engine/bytes.js';
import type { Bytes } from '../../engine/host.js';
import { slab } from '../../engine/memory.js';
import { checkSyntax } from '../../errors/messages.js';
import { Source } from '../../input/source.js';
import { toUtf8Json } from '../../input/wtf8.js';
import { walkRow } from '../../schema/walk.js'; // Loads at first use.
import type { Tape } from '../../values/cell.js';
import type { Reader } from '../../values/reader.js';
import { revive } from '../../values/revive.js';
import { sharedTapes } from '../../values/tape.js';
import { UNWATCHED_CELLS } from '../../values/tape-heap.js';
import type { RecordWindow } from '../record-window.js';
import { Excerpt, type Written } from './excerpt.js';
import type { Plan } from './plan.js';
import type { Scan } from './scanner.js';

/** The most records that are made before any of them is delivered. A batch of tiny ones may have millions. */
export const MOST_GATHERED = 8192;

/** Items that are made as they are asked for, so that each can die young. It is valid until the next batch. */
export interface Batch {
  readonly count: number;
  /** The number of the record at a place in the batch. */
  readonly numberAt: (place: number) => number;
  /** Makes the next item. It is to be called `count` times. */
  readonly read: () => unknown;
  /** Returns the record that was read last, as the input has it. Only a stream with a Standard Schema needs it. */
  readonly last?: (() => Written) | undefined;
}

/** Records that have been checked, and are yet to be tested by `where`. They come as the one item of their batch. */
export interface Candidates {
  readonly piece: Excerpt;
  /** Where each begins and ends in the piece. */
  readonly spans: Uint32Array;
  /** What the filter needs of each, unless the core has declined the record. */
  readonly tape: Tape | undefined;
  readonly flags: number;
}

export function batchOfItem(item: unknown, number: number, last?: () => Written): Batch {
  return { count: 1, numberAt: () => number, read: () => item, last };
}

/** Makes the item for a source whose bytes nothing will overwrite. */
export function itemOf(source: Source, { as, settings, compiled, hasColumns }: Plan): unknown {
  if (as === 'raw') return toUtf8Json(source.bytes as Bytes);
  const size = source.end - source.start;
  if (as === 'view' && !isBetterPlain(size)) return viewOfDocument(indexSource(source, settings, slab), size);
  if (as === 'ondemand') return rootValue(indexSource(source, settings, slab));
  if (compiled === undefined || !hasColumns) return readSource(source, settings, sharedTapes);
  const columns = walkRow(indexSource(source, settings, slab), compiled.schema);
  return settings.reviver === undefined ? columns : revive(columns, settings.reviver);
}

/** Like `itemOf`, for a source that no batch has taken, with every check. */
export function checkedItemOf(given: Source, plan: Plan): unknown {
  const source = withKeyOptions(given, plan.settings);
  if (plan.as === 'raw') checkSyntax(source, plan.settings.maxDepth);
  return itemOf(source, plan);
}

/** Makes a batch of just the record that the window begins with, and applies every check to it. */
export function batchOfOne(window: RecordWindow, size: number, index: number, plan: Plan): Batch {
  const place = window.place.frozen();
  const bytes = copyOf(window.view(0, size));
  const source = new Source(bytes, 0, size, window.flags, place, window.contextOf(size, index));
  const value = checkedItemOf(source, plan);
  if (plan.givesCandidates) {
    const piece = new Excerpt(bytes, place, window.count(size));
    const spans = Uint32Array.of(0, size);
    return batchOfItem({ piece, spans, tape: undefined, flags: window.flags } satisfies Candidates, index);
  }
  const { offset, lineFeeds } = place;
  const end = plan.locate || plan.validator !== undefined ? place.after(window.count(size)).offset : offset;
  const item = plan.locate ? { value, index, offset, length: end - offset, line: lineFeeds + 1 } : value;
  return batchOfItem(item, index, () => ({ source, start: offset, end }));
}

/** A usual batch has fewer cells, and its records are made without a look at the heap. */
const SMALL_BATCH_CELLS = 4 * UNWATCHED_CELLS;

export function readValues(reader: Reader, { settings: { reviver } }: Plan): () => unknown {
  const { root, cellsEnd } = reader.tape;
  const read = cellsEnd / 8 - root <= SMALL_BATCH_CELLS ? () => reader.next() : () => reader.whole(reader.cell);
  return reviver === undefined ? read : () => revive(read(), reviver);
}

/** Makes a batch of the records of a scan. If the scan has spans and no bytes, the window must still begin with those. */
export function batchOfScan(
  { count, reader, spans, text, bytes }: Scan,
  window: RecordWindow,
  first: number,
  plan: Plan,
): Batch {
  const readValue = reader && readValues(reader, plan);
  const numberAt = (place: number): number => first + place;
  if (spans === undefined) return { count: plan.hasColumns ? 1 : count, numberAt, read: readValue as () => unknown };
  const { flags } = window;
  if (bytes !== undefined) {
    const piece = new Excerpt(bytes, window.place, text);
    return batchOfItem({ piece, spans, tape: reader?.tape, flags } satisfies Candidates, first);
  }
  const excerpt = Excerpt.of(window, text);
  // These three are about the record that is being read, or was read last.
  let [done, start, size] = [0, 0, 0];
  const source = (): Source => excerpt.source(start, size, flags, first + done - 1);
  const read = (): unknown => {
    start = spans[2 * done];
    size = spans[2 * done++ + 1] - start;
    const value = readValue ? readValue() : itemOf(source(), plan);
    if (!plan.locate) return value;
    const [offset, length] = [excerpt.offsetAt(start), excerpt.lengthOf(start, size)];
    return { value, index: first + done - 1, offset, length, line: excerpt.lineAt(start) };
  };
  return { count, numberAt, read, last: () => excerpt.written(source(), start) };
}
