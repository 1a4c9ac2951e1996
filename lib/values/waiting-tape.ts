// Copies out a tape that waits in the native workspace of a thread.
import { Header, Output, Report } from '../engine/layout.js';
import { alignUp, type Memory } from '../engine/memory.js';
import type { Steps } from '../engine/steps.js';
import type { TaskOutputs } from '../engine/task-outputs.js';
import { Tape } from './cell.js';

const sizes = new Uint32Array(Header.Words);

/**
 * Copies the tape in steps. `place` gives memory of at least the size that it is asked for, and the tape goes at the
 * start of that.
 */
export function* fetchTape(outputs: TaskOutputs, place: (size: number) => Memory): Steps<Tape> {
  const narrow = outputs.size(Output.Main);
  const wide = narrow + alignUp(outputs.size(Output.Narrow));
  const end = wide + alignUp(outputs.size(Output.Wide));
  const memory = place(end);
  sizes[Header.CellSize] = narrow / 8;
  sizes[Header.NarrowSize] = (wide - narrow) / 8;
  sizes[Header.WideSize] = (end - wide) / 8;
  sizes[Header.Depth] = outputs.report[Report.Depth];
  const tape = new Tape(memory, 0, narrow, wide, sizes, outputs.id);
  yield* outputs.copyAll(Output.Main, memory.bytes, 0);
  yield* outputs.copyAll(Output.Narrow, memory.bytes, narrow);
  yield* outputs.copyAll(Output.Wide, memory.bytes, wide);
  return tape;
}
