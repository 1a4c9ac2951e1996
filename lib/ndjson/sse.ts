// Cuts a window into server-sent events, by "Interpreting an event stream" in the HTML standard (section 9.2.6).
//
// The data of the events is copied to the same offsets in other memory, with carriage returns everywhere else. Those are
// white space to JSON and cannot be part of any data. So a fault in the copy has its place in the input.
//
//   input   event: a⏎data: {"n":⏎: ping⏎data: 1}⏎⏎
//   copy    ···············{"n":⏎·············1}
import { ByteQueue } from '../engine/byte-queue.js';
import { Byte, copyOf, copyRange, isSpace, textOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { describePlace, isJsonError, type JsonError, JsonSyntaxError } from '../errors/classes.js';
import { checkSyntax, DOCUMENT_HINTS, type Hints } from '../errors/messages.js';
import { Source } from '../input/source.js';
import { BATCH_BYTES, FILL, type Framer, type Step, Tally } from './framer.js';
import type { EventLabel } from './matches.js';
import { type Plan, RECORD_BYTES } from './options.js';
import { reportBadRecord, TEXT_BYTES } from './recovery.js';
import { Selection } from './selection.js';
import { inStream, oversizedAt } from './stream-errors.js';
import type { Window } from './window.js';

const HINTS: Hints = {
  ...DOCUMENT_HINTS,
  cutOff: "The event's data ends inside its JSON",
  severalDocuments: 'The data of an event must be one document. A blank line may be missing between two events',
};

/** What many servers send as their last event. */
const DONE = '[DONE]';

/** An event that is too large, and is being passed over. */
interface Skip {
  readonly error: JsonError;
  readonly start: number;
  readonly head: Uint8Array;
}

/** The framer for server-sent events. Its positions count from the start of the stream. */
export class EventSplitter implements Framer {
  readonly reach = BATCH_BYTES;
  readonly tally = new Tally();
  private readonly window: Window;
  private readonly plan: Plan;
  private readonly selection: Selection;
  /** The most of one event that is kept. Its data has a limit of its own, or else its matches have. */
  private readonly mostBytes: number;
  /** The start of the line that comes next, and places before which that has no line feed and no carriage return. */
  private line = 0;
  private lineFeed = 0;
  private carriageReturn = 0;
  private followsCarriageReturn = false;
  /** The start and the end of each line of the data so far. */
  private data: number[] = [];
  private event = '';
  private id = '';
  private skip: Skip | undefined = undefined;
  /** The data of the good events that the window begins with. */
  private readonly copy = new ByteQueue();
  private labels: EventLabel[] = [];

  constructor(window: Window, plan: Plan) {
    const { maxBytes } = plan.settings;
    this.window = window;
    this.plan = plan;
    this.selection = new Selection(window, plan, this.tally);
    this.mostBytes = (plan.selects ? Math.max(maxBytes, RECORD_BYTES) : maxBytes) + BATCH_BYTES;
  }

  step(): Step {
    const { window, selection, copy } = this;
    for (;;) {
      const batch = selection.nextBatch();
      if (batch !== undefined) return { next: 'deliver', batch };
      this.readLines();
      const { labels } = this;
      if (labels.length === 0) break;
      selection.takeEvents(copy.bytes, 0, window.count(labels[labels.length - 1].end), labels);
      this.labels = [];
    }
    if (window.ended) this.end();
    // Only the data that has come of the next event is still needed.
    window.consume(Math.max(0, (this.data[0] ?? this.line) - window.passed));
    return FILL;
  }

  /** Reads lines until there are no more, or until the good events so far have to be delivered. */
  private readLines(): void {
    const { window, labels } = this;
    while (labels.length === 0 || this.line - window.passed < this.reach) {
      const end = this.findLineEnd();
      const last = end ?? window.passed + window.size;
      if (this.skip === undefined && last - (this.data[0] ?? this.line) > this.mostBytes) {
        if (labels.length !== 0) return;
        this.beginSkip();
      }
      if (this.skip !== undefined && end !== this.line) window.consume(last - window.passed);
      if (end === undefined) return;
      if (end === this.line && !this.dispatch()) return;
      if (end !== this.line && this.skip === undefined) this.readField(this.line, end);
      this.followsCarriageReturn = window.at(end - window.passed) === Byte.CarriageReturn;
      this.line = end + 1;
    }
  }

  private findLineEnd(): number | undefined {
    const { window } = this;
    const { passed, size } = window;
    if (this.followsCarriageReturn && this.line < passed + size) {
      this.followsCarriageReturn = false;
      if (window.at(this.line - passed) === Byte.LineFeed) this.line++;
    }
    this.lineFeed = this.find(Byte.LineFeed, this.lineFeed);
    this.carriageReturn = this.find(Byte.CarriageReturn, this.carriageReturn);
    const end = Math.min(this.lineFeed, this.carriageReturn);
    return end < passed + size ? end : undefined;
  }

  /** The next such byte in the line or after it, or else the end of the window. There is none before `known`. */
  private find(byte: number, known: number): number {
    const { window } = this;
    const from = Math.max(known, this.line) - window.passed;
    const found = window.at(from) === byte ? from : window.find(byte, from);
    return window.passed + (found < 0 ? window.size : found);
  }

  /** Where the value begins if the line is the field of this name, or else -1. */
  private valueOf(name: string, start: number, end: number): number {
    const { window } = this;
    const colon = start + name.length;
    if (colon > end || !this.hasText(name, start)) return -1;
    if (colon === end) return end;
    if (window.at(colon - window.passed) !== Byte.Colon) return -1;
    return colon + (window.at(colon + 1 - window.passed) === Byte.Space ? 2 : 1);
  }

  private hasText(text: string, start: number): boolean {
    const { window } = this;
    for (let at = 0; at < text.length; at++) {
      if (window.at(start + at - window.passed) !== text.charCodeAt(at)) return false;
    }
    return true;
  }

  private readField(start: number, end: number): void {
    const { window } = this;
    const data = this.valueOf('data', start, end);
    if (data >= 0) this.data.push(data, end);
    if (data >= 0 || !this.plan.locate) return;
    const shift = window.start - window.passed;
    const [event, id] = [this.valueOf('event', start, end), this.valueOf('id', start, end)];
    if (event < 0 && id < 0) return;
    const text = textOf(window.bytes, Math.max(event, id) + shift, end + shift);
    if (event >= 0) this.event = text;
    else if (!text.includes('\0')) this.id = text;
  }

  /** Writes the data to the copy. Returns its offsets without the white space around it, unless it gives no record. */
  private copyData(): [start: number, end: number] | undefined {
    const { window, copy, data } = this;
    if (data.length === 0) return undefined;
    const { passed } = window;
    let start = data[0] - passed;
    let end = data[data.length - 1] - passed;
    copy.end = this.labels.at(-1)?.end ?? 0;
    copy.reserve(end + 1 - copy.end);
    const { bytes } = copy;
    bytes.fill(Byte.CarriageReturn, copy.end, end);
    for (let at = 0; at < data.length; at += 2) {
      const [from, to] = [data[at] - passed, data[at + 1] - passed];
      copyRange(window.bytes, window.start + from, window.start + to, bytes, from);
      bytes[to] = Byte.LineFeed;
    }
    while (start < end && isSpace(bytes[start])) start++;
    while (start < end && isSpace(bytes[end - 1])) end--;
    const isDone = end - start === DONE.length && this.hasText(DONE, passed + start);
    return start === end || isDone ? undefined : [start, end];
  }

  /** Ends an event at its blank line. Returns false if the event is bad, and good ones have to be delivered first. */
  private dispatch(): boolean {
    const { window, copy, labels } = this;
    if (this.skip !== undefined) this.endSkip(this.skip);
    const range = this.copyData();
    if (range !== undefined) {
      const [start, end] = range;
      if (core.validate(copy.bytes, start, end, window.flags, this.plan.maxDepth, 1) >= 0) {
        labels.push({ end, event: this.event === '' ? 'message' : this.event, id: this.id });
      } else if (labels.length === 0) {
        this.reject(start, end, (source) => checkSyntax(source, this.plan.maxDepth));
      } else {
        return false;
      }
    }
    this.data = [];
    this.event = '';
    return true;
  }

  /** Reports the error that `check` throws for the data in this range, and passes that. */
  private reject(start: number, end: number, check: (source: Source) => void): void {
    const { window, copy } = this;
    const size = end - start;
    window.consume(start);
    const { place } = window;
    const context = { number: this.tally.index++, hints: { ...HINTS, misfit: window.misfit } };
    const source = new Source(window.bytes, window.start, window.start + size, window.flags, place, context);
    try {
      check(source.edited(copy.bytes.subarray(start, end)));
    } catch (error) {
      if (!isJsonError(error)) throw error;
      const last = window.placeAt(size).offset;
      reportBadRecord(inStream(error, window, size), place.offset, last, window.view(0, size), this.plan);
    }
    window.consume(size);
  }

  private beginSkip(): void {
    const { window, plan } = this;
    window.consume((this.data[0] ?? this.line) - window.passed);
    const error = oversizedAt(window.place, this.tally.index++, this.mostBytes - BATCH_BYTES);
    if (plan.onError === undefined) throw error;
    this.skip = { error, start: window.place.offset, head: copyOf(window.view(0, TEXT_BYTES)) };
    this.data = [];
  }

  private endSkip({ error, start, head }: Skip): void {
    this.skip = undefined;
    reportBadRecord(error, start, this.window.place.offset, head, this.plan);
  }

  /** The standard discards an event that lacks its blank line. That is no error, but `onError` is told of it. */
  private end(): void {
    const { window } = this;
    const last = window.passed + window.size;
    if (this.skip !== undefined) this.endSkip(this.skip);
    else if (this.line < last) this.readField(this.line, last);
    const range = this.plan.onError === undefined ? undefined : this.copyData();
    this.data = [];
    this.line = last;
    if (range === undefined) return;
    this.reject(...range, () => {
      const place = window.placeAt(window.size).details(this.tally.index - 1);
      const message = `Expected the blank line that ends an event but found the end of the input${describePlace(place)}`;
      throw new JsonSyntaxError('TRUNCATED', message, place);
    });
  }
}
