// Makes records of the matches in one piece after another. The core gathers their text, a match a line, so they are scanned
// as any batch of records is. One that a batch stops at is read alone, with its place in the input.
import { Byte, copyOf, NO_BYTES } from '../../engine/bytes.js';
import { core } from '../../engine/core.js';
import type { Bytes } from '../../engine/host.js';
import { Flag, MarkKind, Output, Scope, Yield } from '../../engine/layout.js';
import { Reused, SHARED_BYTES } from '../../engine/memory.js';
import { isJsonError } from '../../errors/classes.js';
import type { Count } from '../../errors/positions.js';
import { KEY_FLAGS } from '../../input/options.js';
import { Source } from '../../input/source.js';
import { toUtf8Json } from '../../input/wtf8.js';
import { type Batch, checkedItemOf, itemOf, readValues } from '../batch/batch.js';
import { oversizedAt } from '../batch/errors.js';
import { Excerpt, type Written } from '../batch/excerpt.js';
import type { Plan } from '../batch/plan.js';
import { BatchScanner, type Scan } from '../batch/scanner.js';
import type { Tally } from '../framer.js';
import type { Located } from '../options.js';
import { RECORD_HINTS, RecordWindow } from '../record-window.js';
import { reportBadRecord } from '../recovery/recovery.js';
import { PathWalk } from './path-walk.js';
import { Pointers } from './pointers.js';
import type { Route } from './route.js';

/** A server-sent event whose data ends at this offset of the piece. */
export interface EventLabel {
  readonly end: number;
  readonly event: string;
  readonly id: string;
}

/** The text of several matches. Each begins at its offset and is followed by a line feed. The last offset is the end. */
export interface Gathered {
  readonly bytes: Bytes;
  readonly offsets: Uint32Array;
}

/** Small records that keep their bytes share a copy of this size, as small `Buffer`s share a pool. */
const BLOCK_BYTES = 8 << 10;

/** The lines of an event's data are joined by a line feed alone. Carriage returns stand where the framing was. It overwrites them. */
function withoutFraming(bytes: Bytes): Bytes {
  if (!bytes.includes(Byte.CarriageReturn)) return bytes;
  // `filter` would list the bytes on the heap.
  let size = 0;
  for (const byte of bytes) if (byte !== Byte.CarriageReturn) bytes[size++] = byte;
  return copyOf(bytes.subarray(0, size));
}

export class Matches {
  readonly walk: PathWalk;
  private readonly window: RecordWindow;
  private readonly plan: Plan;
  private readonly tally: Tally;
  private readonly text = new RecordWindow(0);
  private readonly scanner: BatchScanner;
  private readonly space = new Reused(SHARED_BYTES);
  private piece!: Excerpt;
  private readonly pointers: Pointers | undefined;
  private labels: readonly EventLabel[] | undefined = undefined;
  private label = 0;
  /**
   * For each match, these say where it begins in the piece and in the gathered text. `offsets` also has the text's end.
   */
  private starts = new Uint32Array(1);
  private offsets = new Uint32Array(1);
  private count = 0;
  private done = 0;
  /** The most matches for the next scan. It starts again after a bad one, so that a run of those takes linear time. */
  private reach = Number.POSITIVE_INFINITY;
  private scan: Scan | undefined = undefined;
  private block = NO_BYTES as Bytes;
  private blockStart = 0;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    this.walk = new PathWalk(plan.route as Route, plan.maxDepth, plan.locate);
    this.window = window;
    this.plan = plan;
    this.tally = tally;
    this.scanner = new BatchScanner(plan.forMatches(), this.text);
    this.pointers = plan.locate && plan.selects ? new Pointers() : undefined;
  }

  get isDone(): boolean {
    return this.done === this.count;
  }

  /** Walks on through the first `size` bytes of the window, and consumes what the walk takes. */
  takePiece(size: number, scope: Scope): void {
    const { window, walk } = this;
    walk.run(window.bytes, window.start, size, window.flags, scope);
    const taken = window.count(walk.taken);
    this.load(taken);
    if (taken.bytes !== 0) window.consumeCounted(taken);
  }

  /** Walks and consumes whole documents that have been checked. `bytes` has them at the same offsets as the window. */
  takeChecked(bytes: Uint8Array, taken: Count, labels?: readonly EventLabel[]): void {
    this.walk.check.reset();
    this.walk.run(bytes, 0, taken.bytes, this.window.flags, Scope.Checked);
    this.load(taken, labels);
    this.window.consumeCounted(taken);
  }

  /** The next batch, or undefined once all are done. Bad matches are reported or thrown in their turn. */
  next(): Batch | undefined {
    while (!this.isDone) {
      if (this.scan !== undefined) this.scanner.recycle(this.scan);
      this.scan = undefined;
      const good = this.countGood();
      this.reach = good === 0 ? 1 : Math.max(2 * good, Math.min(this.reach, 2 * this.count));
      const batch = good === 0 ? this.takeAlone() : this.take(good);
      if (batch !== undefined) return batch;
    }
    return undefined;
  }

  /** Takes the outputs of a walk over `taken`, which the window begins with. */
  private load(taken: Count, labels?: readonly EventLabel[]): void {
    const { text, walk, window } = this;
    this.count = this.done = this.label = 0;
    if (walk.count === 0) return;
    text.flags = window.flags | (this.plan.settings.flags & KEY_FLAGS);
    text.start = text.end = 0;
    text.reserve(core.waiting(Output.Main));
    core.take(Output.Main, text.bytes, 0);
    this.pointers?.follow(walk);
    this.listMatches(walk);
    this.piece = new Excerpt(window, taken, this.space);
    this.labels = labels;
    this.block = NO_BYTES as Bytes;
    this.blockStart = 0;
  }

  private listMatches(walk: PathWalk): void {
    if (this.offsets.length <= walk.count) {
      this.starts = new Uint32Array(2 * walk.count);
      this.offsets = new Uint32Array(2 * walk.count);
    }
    const { starts, offsets } = this;
    let count = 0;
    for (let mark = 0; mark < walk.count; mark++) {
      if (walk.kind(mark) !== MarkKind.Match) continue;
      starts[count] = walk.start(mark);
      offsets[count + 1] = offsets[count] + (walk.end(mark) - walk.start(mark)) + 1;
      count++;
    }
    this.count = count;
  }

  private sizeOf(match: number): number {
    return this.offsets[match + 1] - this.offsets[match] - 1;
  }

  /** How many of the next matches need no special care. Their syntax has been checked already. */
  private countGood(): number {
    const { text, offsets, done, plan } = this;
    const last = Math.min(this.count, done + this.reach);
    if (plan.made === Yield.Nothing && (text.flags & KEY_FLAGS) === 0) {
      let match = done;
      while (match < last && this.sizeOf(match) <= plan.settings.maxBytes) match++;
      return match - done;
    }
    text.start = offsets[done];
    text.end = offsets[last];
    this.scan = this.scanner.here(text.size);
    return this.scan.count;
  }

  private take(count: number): Batch {
    const { plan, tally, scan } = this;
    const first = tally.deliver(count);
    const shift = first - this.done;
    // Text from another encoding may have lone surrogates, which are escaped match by match.
    const gathered = plan.gathers && (this.text.flags & Flag.TrustUtf8) === 0 ? this.gather(count) : undefined;
    let match = this.done;
    const readValue = scan?.reader && readValues(scan.reader, plan);
    const readItem = (): unknown => (readValue ? readValue() : this.itemOfBytes(match, shift + match));
    const read = (): unknown => {
      const item = plan.locate ? this.located(readItem(), match, shift + match) : readItem();
      match++;
      return item;
    };
    this.done += count;
    const last = (): Written => this.written(match - 1, shift + match - 1);
    if (gathered !== undefined) return { count: 1, first, read: () => gathered, last };
    const isPlain = !plan.locate && plan.validator === undefined;
    return { count: plan.hasColumns ? 1 : count, first, read: readValue && isPlain ? readValue : read, last };
  }

  private gather(count: number): Gathered {
    const offsets = this.offsets.slice(this.done, this.done + count + 1);
    return { bytes: copyOf(this.text.bytes.subarray(0, offsets[count])), offsets };
  }

  private itemOfBytes(match: number, index: number): unknown {
    const { plan, text, offsets } = this;
    if (this.labels !== undefined) return this.tidy(itemOf(this.sourceOf(match, index), plan));
    const from = offsets[match];
    const size = this.sizeOf(match);
    if (from + size > this.blockStart + this.block.length) {
      const end = Math.min(from + Math.max(size, BLOCK_BYTES), offsets[this.count]);
      this.block = copyOf(text.bytes.subarray(from, end));
      this.blockStart = from;
    }
    const start = from - this.blockStart;
    if (plan.as === 'raw') {
      const bytes = this.block.subarray(start, start + size);
      return (text.flags & Flag.TrustUtf8) === 0 ? bytes : toUtf8Json(bytes);
    }
    const place = this.piece.placeAt(this.starts[match]);
    const context = { number: index, hints: RECORD_HINTS };
    return itemOf(new Source(this.block, start, start + size, text.flags, place, context), plan);
  }

  /** The text of an event differs from the input's, but has the same offsets. */
  private sourceOf(match: number, index: number): Source {
    const [from, size] = [this.offsets[match], this.sizeOf(match)];
    const source = this.piece.source(this.starts[match], size, this.text.flags, index);
    return this.labels === undefined ? source : source.edited(copyOf(this.text.bytes.subarray(from, from + size)));
  }

  private tidy(item: unknown): unknown {
    return this.labels !== undefined && this.plan.as === 'raw' ? withoutFraming(item as Bytes) : item;
  }

  private takeAlone(): Batch | undefined {
    const { plan, piece, tally } = this;
    const match = this.done++;
    const index = tally.index++;
    const [start, size] = [this.starts[match], this.sizeOf(match)];
    const { maxBytes } = plan.settings;
    let value: unknown;
    try {
      if (size > maxBytes) throw oversizedAt(piece.placeAt(start), index, maxBytes);
      value = this.tidy(checkedItemOf(this.sourceOf(match, index), plan));
    } catch (error) {
      if (!isJsonError(error)) throw error;
      const offset = piece.offsetAt(start);
      reportBadRecord(
        error,
        offset,
        offset + piece.lengthOf(start, size),
        piece.bytes.subarray(start, start + size),
        plan,
      );
      return undefined;
    }
    tally.delivered++;
    const item = plan.locate ? this.located(value, match, index) : value;
    return { count: 1, first: index, read: () => item, last: () => this.written(match, index) };
  }

  private written(match: number, index: number): Written {
    return this.piece.written(this.sourceOf(match, index), this.starts[match]);
  }

  private located(value: unknown, match: number, index: number): Located<unknown> {
    const { piece, pointers, labels } = this;
    const start = this.starts[match];
    const line = piece.lineAt(start);
    const offset = piece.offsetAt(start);
    const length = piece.lengthOf(start, this.sizeOf(match));
    const record = pointers
      ? { value, index, offset, length, line, pointer: pointers.pointers[match], key: pointers.keys[match] }
      : { value, index, offset, length, line };
    if (labels === undefined) return record;
    while (labels[this.label].end <= start) this.label++;
    return Object.assign(record, { event: labels[this.label].event, id: labels[this.label].id });
  }
}
