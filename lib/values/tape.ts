// Has the core build tapes. A tape is a document as cells of 8 bytes, with its text beside them.
import { copyRange } from '../engine/bytes.js';
import { core, type Outcome } from '../engine/core.js';
import { Header, Limit, Output, Status } from '../engine/layout.js';
import { Memory, Reused, SHARED_BYTES, SLAB_PIECE, slab } from '../engine/memory.js';
import { Tape } from './cell.js';

const HEADER_BYTES = 4 * Header.Words;

/** Memory that tapes are built in, one after another. */
export class TapeSpace extends Reused {
  /** The room for each of a tape's three parts, in units of 8 bytes. */
  private cellRoom = 0;
  private narrowRoom = 0;
  private wideRoom = 0;

  /** Makes each part at least this large, in bytes, unless the whole would be more than is kept. */
  reserve(cells: number, narrow: number, wide: number): boolean {
    const room = (had: number, bytes: number): number => Math.max(had, Math.ceil((bytes + Limit.Slack) / 8));
    const rooms = [
      room(this.cellRoom, cells + Limit.CellSlack),
      room(this.narrowRoom, narrow),
      room(this.wideRoom, wide),
    ];
    const size = HEADER_BYTES + 8 * (rooms[0] + rooms[1] + rooms[2]);
    if (size > this.most) return false;
    this.offer(size);
    [this.cellRoom, this.narrowRoom, this.wideRoom] = rooms;
    return true;
  }

  override release(): void {
    super.release();
    this.cellRoom = this.narrowRoom = this.wideRoom = 0;
  }

  /**
   * Builds the tape of a range or, with a schema's program, of only what that names. Returns the outcome if the scan
   * fails.
   */
  build(
    bytes: Uint8Array,
    start: number,
    end: number,
    flags: number,
    maxDepth: number,
    program?: Uint8Array,
    threads = 1,
  ): Tape | Outcome {
    const buffer = this.lend(program === undefined ? end - start : 0);
    return this.tapeOf(
      program === undefined
        ? core.tape(bytes, start, end, flags, maxDepth, buffer)
        : core.project(bytes, start, end, flags, maxDepth, buffer, program, threads),
    );
  }

  /** The buffer for a call of the core that builds a tape of all of `size` bytes. */
  lend(size: number): Uint8Array {
    if (this.readers !== 0) this.release();
    // Pages that are not touched cost nothing, and room up front saves the copy after a spill.
    if (this.cellRoom === 0) this.reserve(4096, 4096, 4096);
    if (size > 8 * this.narrowRoom) this.reserve(size, size, size);
    const header = this.memory.unsigned;
    header[Header.CellRoom] = this.cellRoom;
    header[Header.NarrowRoom] = this.narrowRoom;
    header[Header.WideRoom] = this.wideRoom;
    return this.memory.bytes;
  }

  /** The tape that such a call has built, or its outcome if it has failed. */
  tapeOf(outcome: Outcome): Tape | Outcome {
    if (outcome !== Status.Ok && outcome !== -Status.Spilled) return outcome;
    const header = this.memory.unsigned;
    return outcome === Status.Ok ? this.laidOut(header) : this.fetchSpilled(header.slice(0, Header.Words));
  }

  /** Returns the last tape in memory that no later one overwrites, and copies it there if need be. */
  detach(tape: Tape): Tape {
    if (tape.memory !== this.memory) return tape;
    const { bytes, unsigned } = tape.memory;
    const size = packedSize(unsigned);
    slab.offer(size);
    const at = size > SLAB_PIECE ? 0 : slab.at;
    const copy = packed(size > SLAB_PIECE ? new Memory(size) : slab.keep(size), at, unsigned);
    copyRange(bytes, HEADER_BYTES, tape.cellsEnd, copy.memory.bytes, at);
    copyRange(bytes, tape.narrow, tape.narrowEnd, copy.memory.bytes, copy.narrow);
    copyRange(bytes, tape.wide, tape.wideEnd, copy.memory.bytes, copy.wide);
    return copy;
  }

  private laidOut(sizes: Uint32Array): Tape {
    const narrow = HEADER_BYTES + 8 * this.cellRoom;
    return new Tape(this.memory, HEADER_BYTES, narrow, narrow + 8 * this.narrowRoom, sizes, 0);
  }

  private fetchSpilled(sizes: Uint32Array): Tape {
    // The sizes count units of 8 bytes, so this reserves a quarter more than this tape needs.
    const isKept = this.reserve(
      10 * sizes[Header.CellSize],
      10 * sizes[Header.NarrowSize],
      10 * sizes[Header.WideSize],
    );
    if (isKept) this.memory.unsigned.set(sizes);
    const tape = isKept ? this.laidOut(sizes) : packed(new Memory(packedSize(sizes)), 0, sizes);
    core.take(Output.Main, tape.memory.bytes, 8 * tape.root);
    core.take(Output.Narrow, tape.memory.bytes, tape.narrow);
    core.take(Output.Wide, tape.memory.bytes, tape.wide);
    return tape;
  }
}

function packedSize(sizes: Uint32Array): number {
  return 8 * (sizes[Header.CellSize] + sizes[Header.NarrowSize] + sizes[Header.WideSize]);
}

/** A tape whose parts lie side by side from `at` on. */
function packed(memory: Memory, at: number, sizes: Uint32Array): Tape {
  const narrow = at + 8 * sizes[Header.CellSize];
  return new Tape(memory, at, narrow, narrow + 8 * sizes[Header.NarrowSize], sizes, 0);
}

export const sharedTapes: TapeSpace = new TapeSpace(SHARED_BYTES);

/** Room that is asked for and never touched costs nothing up to about here. Beyond, a system may refuse it. */
const MOST_FOR_OWN_SPACE = 64 << 20;

let hasHadOwnSpace = false;

/**
 * Where to build a tape of this much input that is read at once. One that outgrows the shared space would be written to
 * fresh memory twice, which costs the workload `rows-new` a tenth. So it gets a space of its own, unless such
 * documents keep coming and the shared space may grow to hold them.
 */
export function spaceToRead(space: TapeSpace, size: number): TapeSpace {
  const outgrows = space === sharedTapes && 3 * size > SHARED_BYTES && size <= MOST_FOR_OWN_SPACE;
  if (!outgrows || (hasHadOwnSpace && size <= SHARED_BYTES)) return space;
  hasHadOwnSpace = true;
  const own = new TapeSpace(4 * size);
  try {
    own.lend(size);
    return own;
  } catch {
    // Memory is short, and the tape may need far less than that.
    return space;
  }
}
