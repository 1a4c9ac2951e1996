// Tapes that wait in a workspace, to be copied out.
import type { Outputs } from '../bridge/lane.js';
import { Extra, Header, Output, Report } from '../bridge/layout.js';
import { alignUp, type Memory } from '../bridge/memory.js';
import { Shapes, syncShapes } from './shapes.js';
import { Tape } from './tape.js';

const mirrors = new WeakMap<Outputs, Shapes>();

/** Each lane has its own table of shapes, and so its own mirror. */
function shapesOf(outputs: Outputs): Shapes {
  const generation = outputs.report[Report.ShapeGeneration];
  const size = outputs.size(Extra.ShapeLog);
  if (outputs.id === 0) return syncShapes(generation, size);
  let shapes = mirrors.get(outputs);
  if (shapes?.generation !== generation) {
    shapes = new Shapes(generation);
    mirrors.set(outputs, shapes);
  }
  if (size !== shapes.size) {
    shapes.extend(size, (mirror, known) => outputs.copy(Extra.ShapeLog, known, mirror, known, size - known));
  }
  return shapes;
}

const sizes = new Uint32Array(Header.Words);

/**
 * Lays the waiting tape out at the start of the memory that `place` gives for its size.
 * `Output.Main`, `Output.Narrow` and `Output.Wide` are then still to be copied to 0, `narrow` and `wide`.
 */
export function layOutTape(outputs: Outputs, place: (size: number) => Memory): Tape {
  const narrow = outputs.size(Output.Main);
  const wide = narrow + alignUp(outputs.size(Output.Narrow));
  const end = wide + alignUp(outputs.size(Output.Wide));
  const memory = place(end);
  sizes[Header.CellSize] = narrow / 8;
  sizes[Header.NarrowSize] = (wide - narrow) / 8;
  sizes[Header.WideSize] = (end - wide) / 8;
  sizes[Header.Depth] = outputs.report[Report.Depth];
  return new Tape(memory, 0, narrow, wide, sizes, shapesOf(outputs));
}
