// Runs a compiled schema in the core.
import { Status } from '../engine/layout.js';
import { takeOutput } from '../engine/memory.js';
import { outOfMemory } from '../errors/classes.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { Reader, readHolding } from '../values/reader.js';
import type { TapeSpace } from '../values/tape.js';
import type { Compiled } from './compile.js';

/** The core found that the input is not JSON, or does not plainly fit the schema. */
export const DECLINED: unique symbol = Symbol('declined');

/** Reads the value in a range of the source. */
export function project(
  source: Source,
  start: number,
  end: number,
  compiled: Compiled,
  settings: Settings,
  space: TapeSpace,
): unknown {
  const { maxDepth, threads } = settings;
  const tape = space.build(source.bytes, start, end, source.flags, maxDepth, compiled.program, threads);
  if (tape === -Status.OutOfMemory) throw outOfMemory();
  if (typeof tape === 'number') return DECLINED;
  return readHolding(
    space,
    new Reader(tape, settings).withSchema(compiled, compiled.columns.map(takeOutput)),
    tape.root,
  );
}
