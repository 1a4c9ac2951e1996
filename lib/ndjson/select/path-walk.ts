// Has the core walk pieces of a document along a route, and reads the marks that it leaves.
import { core } from '../../engine/core.js';
import { type Bytes, host } from '../../engine/host.js';
import { Halt, Limit, Mark, type MarkKind, Output, type Scope } from '../../engine/layout.js';
import { NO_MEMORY, Reused, SHARED_BYTES } from '../../engine/memory.js';
import { outOfMemory } from '../../errors/classes.js';
import { PiecewiseCheck } from '../../stream/piecewise-check.js';
import type { Route } from './route.js';

export class PathWalk {
  /** The place in the document. It may also be moved past a token or a value by running it. */
  readonly check: PiecewiseCheck;
  /** These three are about the last piece: what the walk stopped before, the bytes it took, and its marks. */
  halt = Halt.Other;
  taken = 0;
  count = 0;
  readonly route: Route;
  private readonly marksWay: 0 | 1;
  private readonly frames: Bytes;
  private readonly space = new Reused(SHARED_BYTES);
  private marks = NO_MEMORY;

  /** With `marksWay`, the keys and containers on the way are marked too, and not only the matches. */
  constructor(route: Route, maxDepth: number, marksWay: boolean) {
    this.check = new PiecewiseCheck(maxDepth);
    this.route = route;
    this.marksWay = marksWay ? 1 : 0;
    this.frames = host.allocate((route.depth + 3) * Limit.FrameBytes).fill(0);
  }

  /**
   * Walks one piece. The text of the matches and of the keys then waits in the workspace, as `Selector` in the core
   * describes.
   */
  run(bytes: Uint8Array, start: number, size: number, flags: number, scope: Scope): void {
    const { check, route, frames, marksWay } = this;
    const { maxDepth, state } = check;
    const end = start + size;
    const outcome = core.select(bytes, start, end, flags, maxDepth, state, route.tree, frames, marksWay, scope);
    if (outcome < 0) throw outOfMemory();
    this.halt = outcome;
    this.taken = check.taken;
    const markBytes = core.waiting(Output.Spans);
    this.count = markBytes / (4 * Mark.Words);
    if (markBytes === 0) return;
    this.marks = this.space.room(markBytes);
    core.take(Output.Spans, this.marks.bytes, 0);
  }

  kind(mark: number): MarkKind {
    return this.marks.unsigned[mark * Mark.Words + Mark.Kind];
  }

  level(mark: number): number {
    return this.marks.unsigned[mark * Mark.Words + Mark.Level];
  }

  start(mark: number): number {
    return this.marks.unsigned[mark * Mark.Words + Mark.Start];
  }

  end(mark: number): number {
    return this.marks.unsigned[mark * Mark.Words + Mark.End];
  }

  node(mark: number): number {
    return this.marks.unsigned[mark * Mark.Words + Mark.Node];
  }

  /** Returns the index of a mark in its array, or -1 outside an array. */
  index(mark: number): number {
    return this.marks.doubles[(mark * Mark.Words + Mark.Index) / 2];
  }
}
