// Memory that many documents borrow at once: a ring of segments, in which the oldest is overwritten.
import { Memory, Slab } from './memory.js';

export const SEGMENT_BYTES = 256 << 10;
/** So many segments hold about 450 bodies of 10 KB with their indexes. */
const MOST_SEGMENTS = 32;
const LEAST_SEGMENTS = 2;
/** After this many rounds in which no document has missed its memory, the ring gets shorter. */
const CALM_ROUNDS = 16;

/** The documents in a segment are valid until the ring comes round to it again. */
class Segment extends Slab {
  turn = 0;
  override memory = new Memory(SEGMENT_BYTES);

  override offer(): void {}
}

/** It is as short as the program allows, since a short ring stays in the processor's cache. */
export class Ring {
  private readonly segments: Segment[] = [];
  private length = LEAST_SEGMENTS;
  private newest = 0;
  private calmRounds = 0;

  /** Call it when a document is read after it has lost its memory. */
  noteMiss(): void {
    this.length = Math.min(this.length + 1, MOST_SEGMENTS);
    this.calmRounds = 0;
  }

  segmentWithRoom(size: number): Segment {
    const segment = this.segments[this.newest];
    return segment !== undefined && segment.at + size <= SEGMENT_BYTES ? segment : this.advance();
  }

  private advance(): Segment {
    if (++this.newest >= this.length) {
      this.newest = 0;
      if (++this.calmRounds % CALM_ROUNDS === 0 && this.length > LEAST_SEGMENTS) this.length--;
    }
    const segment = this.segments[this.newest] ?? new Segment();
    this.segments[this.newest] = segment;
    segment.turn++;
    segment.at = 0;
    return segment;
  }
}
