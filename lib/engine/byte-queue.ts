import { copyRange } from './bytes.js';
import { type Bytes, host } from './host.js';

const LEAST_BYTES = 1024;
/** Up to this size there is room for three times the contents, so that they seldom move. */
const ROOMY_BYTES = 4 << 20;

/** Bytes that come in at the end and leave at the start. */
export class ByteQueue {
  bytes: Bytes = host.allocate(0);
  start = 0;
  end = 0;
  /** Whether bytes that have left may be overwritten. */
  protected recycles = false;

  get size(): number {
    return this.end - this.start;
  }

  /** Makes `room` bytes writable at the end. The contents may move. */
  reserve(room: number): void {
    const { bytes, start, end, size } = this;
    if (end + room <= bytes.length) return;
    const needed = size + room;
    const spare = Math.max(LEAST_BYTES, Math.min(2 * needed, ROOMY_BYTES), size / 2);
    const fits = this.recycles && needed + spare / 2 <= bytes.length && bytes.length <= 4 * (needed + ROOMY_BYTES);
    if (!fits) this.bytes = host.allocate(Math.ceil(needed + spare));
    if (fits) bytes.copyWithin(0, start, end);
    else copyRange(bytes, start, end, this.bytes, 0);
    this.start = 0;
    this.end = size;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Returns a view of the queued bytes between two offsets, which count from the start of the queue. */
  view(from: number, to: number): Bytes {
    return this.bytes.subarray(this.start + from, this.start + to);
  }
}
