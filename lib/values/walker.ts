// Reads a container without recursion.
import { Limit, Tag } from '../bridge/layout.js';
import { checkArrayLength, KeyCount, MAX_NAMED_KEYS } from './engine-limits.js';
import { type PlainObject, setOwn } from './properties.js';
import type { ValueReader } from './shapes.js';

/** A container of up to this many cells, or a tape up to this deep, is read by recursion. */
export const SHALLOW_CELLS = 256;

/** An object of more cells than this may have too many keys. */
export const WIDE_CELLS = 2 * MAX_NAMED_KEYS;

interface CellReader extends ValueReader {
  cell: number;
  readonly words: Int32Array;
}

interface Open {
  readonly container: unknown[] | PlainObject;
  readonly end: number;
  /** The keys of an object's shape. Undefined for an array. */
  readonly keys: readonly string[] | undefined;
  readonly keyCount: KeyCount | undefined;
  count: number;
}

/** Returns a small value whole. A large container is returned empty, and added to `open`. */
function begin(reader: CellReader, open: Open[]): unknown {
  const { cell, words } = reader;
  const tag = words[2 * cell + 1] >> 16;
  const span = words[2 * cell];
  if (tag < Tag.Array || tag > Tag.Map || span <= SHALLOW_CELLS) return reader.value();
  const keys = tag >= Tag.Shaped ? reader.shapes.get(words[2 * cell + 1] & Limit.Aux).keys : undefined;
  const container = keys === undefined ? [] : {};
  const keyCount = tag === Tag.Map && span > WIDE_CELLS ? new KeyCount() : undefined;
  open.push({ container, end: cell + span, keys, keyCount, count: 0 });
  reader.cell++;
  return container;
}

export function walk(reader: CellReader, cell: number): unknown {
  const open: Open[] = [];
  reader.cell = cell;
  const result = begin(reader, open);
  while (open.length > 0) {
    const top = open[open.length - 1];
    if (reader.cell >= top.end) {
      open.pop();
    } else if (top.keys === undefined) {
      checkArrayLength(++top.count);
      (top.container as unknown[]).push(begin(reader, open));
    } else {
      const key = top.count < top.keys.length ? top.keys[top.count++] : (reader.value() as string);
      top.keyCount?.add(top.container, key);
      setOwn(top.container as PlainObject, key, begin(reader, open));
    }
  }
  return result;
}
