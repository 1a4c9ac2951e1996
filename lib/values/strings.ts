// Makes the strings of a tape. A call into the core costs as much as several short strings, so those are slices of a
// block that is made in one call.
import { type Core, core } from '../engine/core.js';
import { Flag, Limit } from '../engine/layout.js';
import type { Allowance } from '../limits/allowance.js';
import { joinText } from '../limits/engine.js';
import { listOf } from './arrays.js';
import { sharedLength, sharedOffset, type Tape } from './cell.js';

/** A slice keeps its block alive, so this is the most that a kept string pins. */
const BLOCK_BYTES = 1024;
/** A longer string is made singly unless the latest block has it, since a block of such strings would be partly wasted. */
const LONGEST_SLICE = 128;

/** In less input too few strings repeat to pay for looking for them. Set by the server's mix of the benchmark. */
const LEAST_FOR_SHARING = 32 << 10;

/** The flag for a tape of this much input that will be read once, from its start. */
export function sharingFor(size: number): number {
  return size < LEAST_FOR_SHARING ? 0 : Flag.ShareText;
}

/** Makes the strings of one tape. Each method takes a cell with its `low` and its `aux`. */
export class Strings {
  private readonly tape: Tape;
  private readonly allowance: Allowance;
  /** The latest block of each width, and where it begins and ends in its part of the tape, in characters. */
  private narrowBlock = '';
  private narrowStart = 0;
  private narrowEnd = 0;
  private wideBlock = '';
  private wideStart = 0;
  private wideEnd = 0;
  /** The strings that come more than once, by their numbers. */
  private repeated: (string | undefined)[] | undefined = undefined;

  constructor(tape: Tape, allowance: Allowance) {
    this.tape = tape;
    this.allowance = allowance;
  }

  narrow(cell: number, start: number, length: number): string {
    const end = start + length;
    if (end > this.narrowEnd || start < this.narrowStart) return this.newNarrow(cell, start, length);
    return this.narrowBlock.slice(start - this.narrowStart, end - this.narrowStart);
  }

  wide(cell: number, start: number, length: number): string {
    const end = start + length;
    if (end > this.wideEnd || start < this.wideStart) return this.newWide(cell, start, length);
    return this.wideBlock.slice(start - this.wideStart, end - this.wideStart);
  }

  shared(cell: number, low: number, number: number): string {
    const { repeated } = this;
    return (
      (repeated !== undefined && number < repeated.length ? repeated[number] : undefined) ??
      this.newShared(cell, low, number)
    );
  }

  private newShared(cell: number, low: number, number: number): string {
    this.repeated ??= listOf<string | undefined>(undefined);
    while (this.repeated.length < number) this.repeated.push(undefined);
    const text = this.narrow(cell, sharedOffset(low), sharedLength(low));
    this.repeated[number] = text;
    return text;
  }

  /** Decodes text whose length does not fit in its cell, or whose offset is beyond 31 bits. */
  private longOrFar(cell: number, decode: Core['latin1']): string {
    const [start, end] = this.tape.textRange(cell);
    this.allowance.reserve(end - start);
    return joinText('', decode(this.tape.memory.bytes, start, end));
  }

  private newNarrow(cell: number, low: number, length: number): string {
    const { tape } = this;
    if (length === Limit.Aux || low < 0) return this.longOrFar(cell, core.latin1);
    const start = tape.narrow + low;
    this.allowance.count(BLOCK_BYTES + length);
    if (length > LONGEST_SLICE) return core.latin1(tape.memory.bytes, start, start + length) as string;
    const end = Math.min(start + BLOCK_BYTES, tape.stringsEnd);
    this.narrowBlock = core.latin1(tape.memory.bytes, start, end) as string;
    this.narrowStart = low;
    this.narrowEnd = low + end - start;
    return this.narrowBlock.slice(0, length);
  }

  private newWide(cell: number, low: number, length: number): string {
    const { tape } = this;
    if (length === Limit.Aux || low < 0) return this.longOrFar(cell, core.utf16);
    const start = tape.wide + 2 * low;
    this.allowance.count(BLOCK_BYTES + 2 * length);
    if (length > LONGEST_SLICE) return core.utf16(tape.memory.bytes, start, start + 2 * length) as string;
    const end = Math.min(start + BLOCK_BYTES, tape.wideEnd);
    this.wideBlock = core.utf16(tape.memory.bytes, start, end) as string;
    this.wideStart = low;
    this.wideEnd = low + ((end - start) >> 1);
    return this.wideBlock.slice(0, length);
  }
}
