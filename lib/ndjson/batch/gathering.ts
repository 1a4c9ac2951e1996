// Values that have been taken out of a piece of the input. Their text is gathered, a value a line, so that they can be
// scanned as any batch of records is. Their syntax has been checked already.
import { Byte, copyOf, copyRange } from '../../engine/bytes.js';
import { core } from '../../engine/core.js';
import { Output } from '../../engine/layout.js';
import type { Source } from '../../input/source.js';
import { RecordWindow } from '../record-window.js';
import type { Excerpt } from './excerpt.js';
import type { Plan } from './plan.js';
import { BatchScanner, type Scan } from './scanner.js';

/** Returns a list with room for the place, which has the numbers of this one. */
export function withRoom(list: Uint32Array, place: number): Uint32Array {
  if (place < list.length) return list;
  const longer = new Uint32Array(2 * place);
  longer.set(list);
  return longer;
}

export class Gathering {
  readonly text = new RecordWindow(0);
  /** These say where each value begins in the piece and in the text. `offsets` also has the text's end. */
  starts: Uint32Array = new Uint32Array(1);
  offsets: Uint32Array = new Uint32Array(1);
  count = 0;
  private readonly scanner: BatchScanner;
  /** The most values for the next scan. It starts again after one that is declined, so that a run of those takes linear time. */
  private reach = Number.POSITIVE_INFINITY;
  private scan: Scan | undefined = undefined;

  constructor(plan: Plan) {
    this.scanner = new BatchScanner(plan.forGathered(), this.text);
  }

  /** Drops the values. The next ones are read with these flags. */
  clear(flags: number): void {
    this.text.flags = flags;
    this.text.start = this.text.end = this.count = 0;
  }

  add(start: number, end: number): void {
    const value = this.count++;
    this.starts = withRoom(this.starts, value);
    this.offsets = withRoom(this.offsets, value + 1);
    this.starts[value] = start;
    this.offsets[value + 1] = this.offsets[value] + (end - start) + 1;
  }

  /** Gets the text of the values that have been added from the core, which has just walked the piece. */
  fetchText(): void {
    this.text.reserve(core.waiting(Output.Main));
    core.take(Output.Main, this.text.bytes, 0);
  }

  /** Gets it from the bytes of the piece, which begin at `base`. */
  copyText(bytes: Uint8Array, base: number): void {
    const { text, starts, offsets, count } = this;
    text.reserve(offsets[count]);
    for (let first = 0, value = 0; value < count; value++) {
      // Values that lie one byte apart, as lines do, are copied in one go.
      if (value + 1 < count && starts[value + 1] === starts[value] + this.sizeOf(value) + 1) continue;
      copyRange(bytes, base + starts[first], base + starts[value] + this.sizeOf(value), text.bytes, offsets[first]);
      for (; first <= value; first++) text.bytes[offsets[first + 1] - 1] = Byte.LineFeed;
    }
  }

  sizeOf(value: number): number {
    return this.offsets[value + 1] - this.offsets[value] - 1;
  }

  /** Scans from one value up to another, or to the first that needs special care. It overwrites the last scan. */
  scanFrom(first: number, end: number): Scan {
    const { text, scanner, offsets } = this;
    if (this.scan !== undefined) scanner.recycle(this.scan);
    this.scan = undefined;
    text.start = offsets[first];
    text.end = offsets[Math.min(end, first + this.reach)];
    this.scan = scanner.here(text.size);
    const { count } = this.scan;
    this.reach = count === 0 ? 1 : Math.max(2 * count, Math.min(this.reach, 2 * this.count));
    return this.scan;
  }

  /** The text of a server-sent event's data differs from the piece's, but has the same offsets. */
  sourceOf(value: number, piece: Excerpt, number: number, isInEvent: boolean): Source {
    const [from, size] = [this.offsets[value], this.sizeOf(value)];
    const source = piece.source(this.starts[value], size, this.text.flags, number);
    return isInEvent ? source.edited(copyOf(this.text.bytes.subarray(from, from + size))) : source;
  }
}
