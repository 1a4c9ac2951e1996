import { Byte } from '../engine/bytes.js';
import { core, type Fault } from '../engine/core.js';
import { type Bytes, host } from '../engine/host.js';
import { Expected, Flag, type Inside, Pause, Problem } from '../engine/layout.js';
import type { Window } from './window.js';

/** Checks one value as its bytes arrive. Each byte is read once, and none needs to be kept. */
export class PiecewiseCheck {
  /** The offset in the window at which the check goes on. Whoever consumes bytes before that must lower it. */
  position = 0;
  /** What the last run found, with its offset in the window. Without a problem, that is where the run stopped. */
  fault: Fault = [Problem.None, 0, 0];
  maxDepth: number;
  /** The core's `Pause`. Its other calls on pieces of a document go on from it too. */
  readonly state: Bytes;
  private readonly flags: number;
  private isDecided = false;
  private readonly pause: Uint32Array;

  /** Stray bytes right after a number or a literal spoil the first of several values, but merely follow a document. */
  constructor(maxDepth: number, of: 'first value' | 'document' = 'first value') {
    this.flags = of === 'first value' ? Flag.FirstValue : 0;
    this.maxDepth = maxDepth;
    this.state = host.allocate(4 * Pause.Words + maxDepth);
    this.pause = new Uint32Array(this.state.buffer, this.state.byteOffset, Pause.Words).fill(0);
  }

  get next(): Expected {
    return this.pause[Pause.Next];
  }

  get depth(): number {
    return this.pause[Pause.Depth];
  }

  get inside(): Inside {
    return this.pause[Pause.Inside];
  }

  get wantsKey(): boolean {
    return this.next === Expected.Key || this.next === Expected.KeyOrBrace;
  }

  get isInObject(): boolean {
    return this.depth !== 0 && this.state[4 * Pause.Words + this.depth - 1] === Byte.OpenBrace;
  }

  /** The bytes that the last call of the core has passed. */
  get taken(): number {
    return this.pause[Pause.Resume];
  }

  /** The problem, if any, that the last call of the core has found in the bytes that it did not pass. */
  get problem(): Problem {
    return this.pause[Pause.Problem];
  }

  /** Makes the check ready for a new value. `maxDepth` may be no more than the one that it was made with. */
  reset(maxDepth = this.maxDepth): void {
    this.maxDepth = maxDepth;
    this.pause.fill(0);
    this.position = 0;
    this.isDecided = false;
  }

  /** Reads on in a whole value. Once that has ended, or has shown a fault, the result stands until `reset`. */
  resume(window: Window, size: number, ends: boolean): Problem {
    if (!this.isDecided) this.isDecided = this.run(window, size, 0, ends) !== Problem.Truncated;
    return this.fault[0];
  }

  /**
   * Reads up to `size`, and stops after a token that leaves at most `floor` containers open. `Problem.Truncated`
   * asks for more. Only with `ends` does a number or a literal end at `size`.
   */
  run(window: Window, size: number, floor: number, ends: boolean): Problem {
    const { pause, position } = this;
    const { bytes, start } = window;
    const flags = (window.flags & ~Flag.BigInts) | this.flags;
    core.follow(bytes, start + position, start + size, flags, this.maxDepth, this.state, floor, ends ? 1 : 0);
    this.fault = [pause[Pause.Problem], pause[Pause.Expected], position + pause[Pause.Offset]];
    this.position += this.taken;
    return this.fault[0];
  }
}
