// The buffers that documents live in. JavaScript owns them all, so the garbage collector counts and frees them.
import { core } from './core.js';
import { type Bytes, host } from './host.js';
import { Limit, Output } from './layout.js';

export function alignUp(size: number): number {
  return size + (-size & 7);
}

/** Moves an output of the native workspace into a buffer of just its size. */
export function takeOutput(output: Output | number): Bytes {
  const bytes = host.allocate(core.waiting(output));
  core.take(output, bytes, 0);
  return bytes;
}

/** One buffer, in each of the widths that it is read in. */
export class Memory {
  /** It is kept here because asking a typed array for it is a call into the engine. */
  readonly buffer: ArrayBufferLike;
  readonly bytes: Bytes;
  readonly words: Int32Array;
  readonly unsigned: Uint32Array;
  readonly doubles: Float64Array;
  readonly bigints: BigInt64Array;

  constructor(size: number) {
    const length = alignUp(size) / 8;
    this.bytes = host.allocate(length * 8);
    const { buffer, byteOffset } = this.bytes;
    this.buffer = buffer;
    this.words = new Int32Array(buffer, byteOffset, length * 2);
    this.unsigned = new Uint32Array(buffer, byteOffset, length * 2);
    this.doubles = new Float64Array(buffer, byteOffset, length);
    this.bigints = new BigInt64Array(buffer, byteOffset, length);
  }
}

export const NO_MEMORY: Memory = new Memory(0);

/** Somewhere for a scan to write. It is offered `memory` from `at` on, and then says how much it used. */
export interface Space {
  readonly memory: Memory;
  readonly at: number;
  /** Makes room for about `size` bytes, where that is cheap. */
  offer(size: number): void;
  /** Returns the memory of the bytes that the scan wrote. If they did not fit, that is other memory, and they begin it. */
  keep(size: number): Memory;
}

/** New memory of `size` bytes, which begins with what waits in the workspace. */
function takeMemory(size: number): Memory {
  const memory = new Memory(size);
  core.take(Output.Main, memory.bytes, 0);
  return memory;
}

/** A new typed array costs as much as parsing several kilobytes, so small documents share one. */
const SLAB_BYTES = 64 << 10;
/** The most that is cut from a slab. */
export const SLAB_PIECE = SLAB_BYTES / 4;

/** Space that is never reused: a slab lives as long as any document in it. */
export class Slab implements Space {
  memory: Memory = NO_MEMORY;
  at = 0;

  offer(size: number): void {
    if (size > SLAB_PIECE || this.at + size <= this.memory.bytes.length) return;
    this.memory = new Memory(SLAB_BYTES);
    this.at = 0;
  }

  keep(size: number): Memory {
    if (this.at + size > this.memory.bytes.length) return takeMemory(size);
    this.at += alignUp(size);
    return this.memory;
  }
}

/** Space that each scan overwrites. It keeps a buffer of up to `most` bytes. */
export class Reused implements Space {
  memory = NO_MEMORY;
  readonly at = 0;
  /** While above 0, users' code is running in the middle of a read, and a new scan must leave the memory to it. */
  readers = 0;
  readonly most: number;

  constructor(most: number) {
    this.most = most;
  }

  offer(size: number): void {
    if (this.readers !== 0) this.release();
    if (size > this.memory.bytes.length && size <= this.most) this.memory = new Memory(this.roomFor(size));
  }

  keep(size: number): Memory {
    if (size <= this.memory.bytes.length) return this.memory;
    if (size > this.most) return takeMemory(size);
    // Without the slack, the next scan of this size would not fit either, and would have to be copied.
    this.memory = takeMemory(this.roomFor(size + Limit.Slack));
    return this.memory;
  }

  /** Memory of at least this size: its own, unless that would be more than it keeps. */
  room(size: number): Memory {
    this.offer(size);
    return size <= this.memory.bytes.length ? this.memory : new Memory(size);
  }

  release(): void {
    this.memory = NO_MEMORY;
  }

  /** Doubling keeps a run of growing documents from allocating for each. */
  private roomFor(size: number): number {
    return Math.max(size, Math.min(2 * this.memory.bytes.length, this.most));
  }
}

export const slab: Slab = new Slab();

/** Shared scratch space up to this size is kept for the next call. Most of it is never touched. */
export const SHARED_BYTES = 16 << 20;

/** For the bytes of a string input that are not needed once the call returns. */
export const sharedText: Reused = new Reused(SHARED_BYTES / 2);
