// Makes records of the values that `select` or `where` has picked from one piece after another. They are scanned in
// batches, and one that a batch stops at is read alone, with its place in the input.
import { Byte, copyOf, NO_BYTES } from '../../engine/bytes.js';
import type { Bytes } from '../../engine/host.js';
import { Flag, Yield } from '../../engine/layout.js';
import { isJsonError, type JsonError } from '../../errors/classes.js';
import { KEY_FLAGS } from '../../input/options.js';
import { Source } from '../../input/source.js';
import { toUtf8Json } from '../../input/wtf8.js';
import type { Reader } from '../../values/reader.js';
import type { Tally } from '../framer.js';
import type { Located } from '../options.js';
import { RECORD_HINTS } from '../record-window.js';
import { reportBadRecord } from '../recovery/recovery.js';
import { type Batch, batchOfItem, checkedItemOf, itemOf, readValues } from './batch.js';
import { inEvent, inRecord, oversizedAt } from './errors.js';
import type { Excerpt, Written } from './excerpt.js';
import { Gathering, withRoom } from './gathering.js';
import type { Plan } from './plan.js';

/** A server-sent event whose data ends at this offset of the piece. */
export interface EventLabel {
  readonly end: number;
  readonly event: string;
  readonly id: string;
}

/** What is known of a piece beside its text. */
export interface Labels {
  readonly events?: readonly EventLabel[] | undefined;
  /** For `locate`, the pointer and the key of each pick. The root has no key. */
  readonly matches?: { readonly pointers: string[]; readonly keys: (string | number | undefined)[] } | undefined;
}

/** The text of several records. Each begins at its offset and is followed by a line feed. The last offset is the end. */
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

/** For each piece, call `begin`, add the picks, give `values` their text, and then call `next` until all are done. */
export class Picks {
  readonly values: Gathering;
  private readonly plan: Plan;
  protected readonly tally: Tally;
  private piece!: Excerpt;
  private labels: Labels = {};
  private event = 0;
  /** The number of each pick as a record is `first` plus this. */
  private numbers: Uint32Array = new Uint32Array(1);
  private first = 0;
  /** The picks that were found to be bad when they were tested, in their order, and how many have been reported. */
  private faults: (readonly [pick: number, error: JsonError])[] = [];
  private reported = 0;
  private done = 0;
  private block = NO_BYTES as Bytes;
  private blockStart = 0;

  constructor(plan: Plan, tally: Tally) {
    this.values = new Gathering(plan);
    this.plan = plan;
    this.tally = tally;
  }

  get isDone(): boolean {
    return this.done === this.values.count;
  }

  /** `flags` are those of the piece's window, and `first` is the number of its first record. */
  begin(piece: Excerpt, flags: number, first: number, labels: Labels = {}): void {
    this.values.clear(flags | (this.plan.settings.flags & KEY_FLAGS));
    this.piece = piece;
    this.first = first;
    this.labels = labels;
    this.faults = [];
    this.done = this.event = this.reported = this.blockStart = 0;
    this.block = NO_BYTES as Bytes;
  }

  /** Picks a range of the piece, which is the record with this number. With an error, it is a bad one. */
  add(start: number, end: number, number: number, error?: JsonError): void {
    const pick = this.values.count;
    this.values.add(start, end);
    this.numbers = withRoom(this.numbers, pick);
    this.numbers[pick] = number - this.first;
    if (error !== undefined) this.faults.push([pick, error]);
  }

  /** The next batch, or undefined once all are done. Bad records are reported or thrown in their turn. */
  next(): Batch | undefined {
    while (!this.isDone) {
      const batch = this.takeGood() ?? this.takeAlone();
      if (batch !== undefined) return batch;
    }
    return undefined;
  }

  private numberOf(pick: number): number {
    return this.first + this.numbers[pick];
  }

  /** Takes the next picks that need no special care, if there are any. */
  private takeGood(): Batch | undefined {
    const { values, done, plan } = this;
    const end = this.faults[this.reported]?.[0] ?? values.count;
    if (end === done) return undefined;
    if (plan.made !== Yield.Nothing || (values.text.flags & KEY_FLAGS) !== 0) {
      const { count, reader } = values.scanFrom(done, end);
      return count === 0 ? undefined : this.take(count, reader);
    }
    let pick = done;
    while (pick < end && values.sizeOf(pick) <= plan.settings.maxBytes) pick++;
    return pick === done ? undefined : this.take(pick - done, undefined);
  }

  private take(count: number, reader: Reader | undefined): Batch {
    const { plan, values, done } = this;
    const { text } = values;
    this.tally.delivered += count;
    this.done += count;
    // Text from another encoding may have lone surrogates, which are escaped record by record.
    if (plan.gathers && (text.flags & Flag.TrustUtf8) === 0) {
      const offsets = values.offsets.slice(done, done + count + 1).map((offset) => offset - values.offsets[done]);
      const bytes = copyOf(text.bytes.subarray(values.offsets[done], values.offsets[done + count]));
      return batchOfItem({ bytes, offsets } satisfies Gathered, this.numberOf(done));
    }
    let pick = done;
    const readValue = reader && readValues(reader, plan);
    const read = (): unknown => {
      const value = readValue ? readValue() : this.itemOfBytes(pick);
      pick++;
      return plan.locate ? this.located(value, pick - 1) : value;
    };
    const isPlain = !plan.locate && plan.validator === undefined;
    return {
      count: plan.hasColumns ? 1 : count,
      numberAt: (place) => this.numberOf(done + place),
      read: readValue && isPlain ? readValue : read,
      last: () => this.written(pick - 1),
    };
  }

  private itemOfBytes(pick: number): unknown {
    const { plan, values } = this;
    const { text, offsets } = values;
    if (this.labels.events !== undefined) return this.tidy(itemOf(this.sourceOf(pick), plan));
    const from = offsets[pick];
    const size = values.sizeOf(pick);
    if (from + size > this.blockStart + this.block.length) {
      const end = Math.min(from + Math.max(size, BLOCK_BYTES), offsets[values.count]);
      this.block = copyOf(text.bytes.subarray(from, end));
      this.blockStart = from;
    }
    const start = from - this.blockStart;
    if (plan.as === 'raw') {
      const bytes = this.block.subarray(start, start + size);
      return (text.flags & Flag.TrustUtf8) === 0 ? bytes : toUtf8Json(bytes);
    }
    const place = this.piece.placeAt(values.starts[pick]);
    const context = { number: this.numberOf(pick), hints: RECORD_HINTS };
    return itemOf(new Source(this.block, start, start + size, text.flags, place, context), plan);
  }

  private sourceOf(pick: number): Source {
    return this.values.sourceOf(pick, this.piece, this.numberOf(pick), this.labels.events !== undefined);
  }

  private tidy(item: unknown): unknown {
    return this.labels.events !== undefined && this.plan.as === 'raw' ? withoutFraming(item as Bytes) : item;
  }

  private takeAlone(): Batch | undefined {
    const { plan, piece, values } = this;
    const pick = this.done++;
    const [start, size] = [values.starts[pick], values.sizeOf(pick)];
    const { maxBytes } = plan.settings;
    let value: unknown;
    try {
      if (this.faults[this.reported]?.[0] === pick) throw this.faults[this.reported++][1];
      if (size > maxBytes) throw oversizedAt(piece.placeAt(start), this.numberOf(pick), maxBytes);
      value = this.tidy(checkedItemOf(this.sourceOf(pick), plan));
    } catch (error) {
      if (!isJsonError(error)) throw error;
      inEvent(inRecord(error, piece.placeAt(start)), this.eventOf(pick)?.event);
      const offset = piece.offsetAt(start);
      const text = piece.bytes.subarray(start, start + size);
      reportBadRecord(error, offset, offset + piece.lengthOf(start, size), text, plan);
      return undefined;
    }
    this.tally.delivered++;
    return batchOfItem(plan.locate ? this.located(value, pick) : value, this.numberOf(pick), () => this.written(pick));
  }

  private written(pick: number): Written {
    return { ...this.piece.written(this.sourceOf(pick), this.values.starts[pick]), event: this.eventOf(pick)?.event };
  }

  /** The picks that it is asked about must not go back. */
  private eventOf(pick: number): EventLabel | undefined {
    const { events } = this.labels;
    while (events !== undefined && events[this.event].end <= this.values.starts[pick]) this.event++;
    return events?.[this.event];
  }

  private located(value: unknown, pick: number): Located<unknown> {
    const { piece, values } = this;
    const { matches } = this.labels;
    const start = values.starts[pick];
    const index = this.numberOf(pick);
    const line = piece.lineAt(start);
    const offset = piece.offsetAt(start);
    const length = piece.lengthOf(start, values.sizeOf(pick));
    const record = matches
      ? { value, index, offset, length, line, pointer: matches.pointers[pick], key: matches.keys[pick] }
      : { value, index, offset, length, line };
    const label = this.eventOf(pick);
    return label === undefined ? record : Object.assign(record, { event: label.event, id: label.id });
  }
}
