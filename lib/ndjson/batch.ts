// Makes the items that a stream delivers.
import { copyOf, slab } from '../bridge/memory.js';
import { rootValue } from '../document/json-value.js';
import { checkSyntax } from '../input/explain.js';
import { KEY_FLAGS } from '../input/options.js';
import { countText, NOTHING, Source } from '../input/source.js';
import { toUtf8Json } from '../input/wtf8.js';
import { indexSource } from '../ondemand/index-document.js';
import { applyKeyOptions } from '../ondemand/open.js';
import { readSource } from '../plain/parse.js';
import { emptyColumns, fillRow } from '../schema/walk.js';
import { checkHeap, isLarge } from '../values/engine-limits.js';
import type { Reader } from '../values/reader.js';
import { revive } from '../values/revive.js';
import { sharedTapes } from '../values/tape.js';
import type { Located, Plan } from './options.js';
import type { Place } from './place.js';
import type { Scan } from './scan.js';
import type { Window } from './window.js';

/** Items that are made as they are asked for, so that each can die young. It is valid until the next batch. */
export interface Batch {
  readonly count: number;
  /** The number of its first record. */
  readonly first: number;
  /** To be called `count` times. */
  readonly read: () => unknown;
}

/** From a source whose bytes are its own. */
function itemOf(source: Source, { as, settings, compiled, hasColumns }: Plan): unknown {
  if (as === 'raw') return toUtf8Json(source.bytes as Buffer);
  if (as === 'ondemand') return rootValue(indexSource(source, settings, slab));
  if (compiled === undefined || !hasColumns) return readSource(source, settings, sharedTapes);
  const document = indexSource(source, settings, slab);
  const columns = emptyColumns(compiled.schema, 1);
  fillRow(document, document.root, compiled.schema, columns, 0);
  return settings.reviver === undefined ? columns : revive(columns, settings.reviver);
}

function located(value: unknown, index: number, start: Place, end: Place): Located<unknown> {
  return { value, index, offset: start.offset, length: end.offset - start.offset, line: start.lineFeeds + 1 };
}

/** The record that the window begins with, with every check. */
export function batchOfOne(window: Window, size: number, index: number, plan: Plan): Batch {
  const place = window.place.frozen();
  const bytes = copyOf(window.view(0, size));
  let source = new Source(bytes, 0, size, window.flags, place.origin(index));
  if ((source.flags & KEY_FLAGS) !== 0) source = applyKeyOptions(source, plan.settings);
  if (plan.as === 'raw') checkSyntax(source, plan.settings.maxDepth);
  const value = itemOf(source, plan);
  const item = plan.locate ? located(value, index, place, place.after(window.count(size))) : value;
  return { count: 1, first: index, read: () => item };
}

function readValues(reader: Reader, { settings: { reviver } }: Plan): () => unknown {
  const read = reviver === undefined ? () => reader.value() : () => revive(reader.value(), reviver);
  if (!isLarge(reader.tape)) return read;
  return () => {
    checkHeap(reader.tape, reader.cell);
    return read();
  };
}

/** The records of a scan. If it has spans, the window must still begin with its bytes. */
export function batchOfScan({ count, reader, spans, text }: Scan, window: Window, first: number, plan: Plan): Batch {
  const readValue = reader && readValues(reader, plan);
  if (spans === undefined) return { count: plan.hasColumns ? 1 : count, first, read: readValue as () => unknown };
  const { flags } = window;
  const bytes = copyOf(window.view(0, text.bytes));
  let place = window.place.frozen();
  let done = 0;
  let position = 0;
  const moveTo = (next: number): Place => {
    place = place.after(countText(bytes, position, next, NOTHING));
    position = next;
    return place;
  };
  const read = (): unknown => {
    const index = first + done;
    const start = spans[2 * done];
    const end = spans[2 * done++ + 1];
    const begins = moveTo(start);
    const value = readValue
      ? readValue()
      : itemOf(new Source(copyOf(bytes.subarray(start, end)), 0, end - start, flags, begins.origin(index)), plan);
    return plan.locate ? located(value, index, begins, moveTo(end)) : value;
  };
  return { count, first, read };
}
