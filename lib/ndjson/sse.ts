// Cuts a window into server-sent events, by "Interpreting an event stream" in the HTML standard (section 9.2.6).
//
// The data of the events is copied to the same offsets in other memory, with carriage returns everywhere else. Those are
// white space to JSON and cannot be part of any data. So a fault in the copy has its place in the input.
//
//   input   event: a⏎data: {"n":⏎: ping⏎data: 1}⏎⏎
//   copy    ···············{"n":⏎·············1}
import { ByteQueue } from '../engine/byte-queue.js';
import { Byte, copyOf, copyRange, isOpener, isSpace, textOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Flag, Problem } from '../engine/layout.js';
import { DOCUMENT_HINTS, type Hints } from '../errors/causes.js';
import { describePlace, isJsonError, JsonSyntaxError } from '../errors/classes.js';
import { checkSyntax } from '../errors/messages.js';
import type { Place } from '../errors/positions.js';
import { Source } from '../input/source.js';
import { reserve } from '../limits/allowance.js';
import { HELD_BYTES } from '../stream/settings.js';
import { BATCH_BYTES } from './batch/batch-size.js';
import { inEvent, inStream, misplaced, oversizedAt } from './batch/errors.js';
import type { EventLabel } from './batch/picks.js';
import type { Plan } from './batch/plan.js';
import { type Action, FILL, type Framer, type Tally } from './framer.js';
import type { RecordWindow } from './record-window.js';
import { Nesting } from './recovery/prose.js';
import { quoteBadRecord, reportBadRecord, TEXT_BYTES } from './recovery/recovery.js';
import { Matches } from './select/matches.js';

const HINTS: Hints = {
  ...DOCUMENT_HINTS,
  cutOff: "The event's data ends inside its JSON",
  severalDocuments: 'The data of an event must be one document. A blank line may be missing between two events',
};

/** What many servers send as their last event. */
const DONE = '[DONE]';

const NOT_AN_EVENT = 'This is not an event. The server may have answered with an error in place of its events';

const LESS_THAN = 0x3c;

/** Text such as the body of an error, which the standard would ignore as unknown fields. It may span lines. */
interface Stray {
  readonly start: number;
  end: number;
  /** For JSON. Anything else is markup. */
  readonly nesting: Nesting | undefined;
}

/** The empty name is that of a comment. */
const FIELDS = ['data', 'event', 'id', 'retry', ''];
const END_OF_PAGE = /<\/html>\s*$/i;

/** An event that is too large, and is being passed over. */
interface Skip {
  readonly place: Place;
  readonly head: Uint8Array;
}

/** The framer for server-sent events. Its positions count from the start of the stream. */
export class EventSplitter implements Framer {
  readonly reach = BATCH_BYTES;
  private readonly tally: Tally;
  private readonly window: RecordWindow;
  private readonly plan: Plan;
  private readonly matches: Matches;
  /** The most of one event that is kept. Its data has a limit of its own, or else its matches have. */
  private readonly mostBytes: number;
  /** The start of the line that comes next, and places before which that has no line feed and no carriage return. */
  private line = 0;
  private lineFeed = 0;
  private carriageReturn = 0;
  private followsCarriageReturn = false;
  /** Where the data so far begins and ends, and the number of its lines. */
  private dataStart = 0;
  private dataEnd = 0;
  private dataLines = 0;
  private stray: Stray | undefined = undefined;
  private hasEnded = false;
  private event = '';
  private id = '';
  private skip: Skip | undefined = undefined;
  /** The data of the good events that the window begins with. */
  private readonly copy = new ByteQueue();
  private labels: EventLabel[] = [];

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    const { maxBytes } = plan.settings;
    this.tally = tally;
    this.window = window;
    this.plan = plan;
    this.matches = new Matches(window, plan, tally);
    this.mostBytes = (plan.selects ? Math.max(maxBytes, HELD_BYTES) : maxBytes) + BATCH_BYTES;
  }

  step(): Action {
    const { window, matches, copy } = this;
    for (;;) {
      const batch = matches.next();
      if (batch !== undefined) return { next: 'deliver', batch };
      if (this.readLines() && window.ended && this.labels.length === 0) this.end();
      const { labels } = this;
      if (labels.length === 0) break;
      matches.takeChecked(copy.bytes, window.count(labels[labels.length - 1].end), labels);
      this.labels = [];
    }
    window.consume(Math.max(0, this.firstNeeded - window.passed));
    return FILL;
  }

  private get type(): string {
    return this.event === '' ? 'message' : this.event;
  }

  /** Whether the event is of a type to read, as far as its lines so far show. */
  private get isWanted(): boolean {
    return this.plan.events?.has(this.type) ?? true;
  }

  /** Only the data that has come of the next event has to be kept, or else stray text, or the line that comes next. */
  private get firstNeeded(): number {
    return this.dataLines === 0 ? (this.stray?.start ?? this.line) : this.dataStart;
  }

  /** Reads lines. Returns true once there are no more, and false if the good events so far have to be delivered first. */
  private readLines(): boolean {
    const { window, labels } = this;
    while (labels.length === 0 || this.line - window.passed < this.reach) {
      const end = this.findLineEnd();
      const last = end ?? window.passed + window.size;
      if (this.skip === undefined && last - this.firstNeeded > this.mostBytes) {
        if (labels.length !== 0) return false;
        if (this.stray !== undefined) this.reportStray(this.stray);
        if (last - this.firstNeeded > this.mostBytes) this.beginSkip();
      }
      if (this.skip !== undefined && end !== this.line) this.passLine(last, end !== undefined);
      if (end === undefined) return true;
      if ((this.skip === undefined || end === this.line) && !this.readLine(end)) return false;
      this.followsCarriageReturn = window.at(end - window.passed) === Byte.CarriageReturn;
      this.line = end + 1;
    }
    return false;
  }

  /** Takes the line that ends at `end`. Returns false, and leaves it, if good events have to be delivered first. */
  private readLine(end: number): boolean {
    const { window, line, stray } = this;
    if (stray !== undefined && line < end) {
      if (FIELDS.every((name) => this.valueOf(name, line, end) < 0)) return this.extendStray(stray, end);
      this.reportStray(stray);
    }
    if (line === end) return this.dispatch();
    if (this.readField(line, end)) return true;
    let start = line;
    while (start < end && isSpace(window.at(start - window.passed) as number)) start++;
    const sign = start < end ? (window.at(start - window.passed) as number) : Byte.Space;
    if (!isOpener(sign) && sign !== LESS_THAN) return true;
    // The events have ended here, so one that lacks its blank line does too.
    if ((this.dataLines !== 0 && !this.dispatch()) || this.labels.length !== 0) return false;
    this.stray = { start, end: start, nesting: sign === LESS_THAN ? undefined : new Nesting() };
    return this.extendStray(this.stray, end);
  }

  /** Adds a line to stray text. That ends before the next field, or with the line that closes its brackets or its page. */
  private extendStray(stray: Stray, end: number): true {
    const { window } = this;
    const { nesting } = stray;
    const added = window.view(stray.end - window.passed, end - window.passed);
    stray.end = end;
    if (nesting === undefined) {
      if (END_OF_PAGE.test(textOf(added, Math.max(0, added.length - 16), added.length))) this.reportStray(stray);
      return true;
    }
    for (const byte of added) nesting.pass(byte);
    nesting.endLine();
    if (nesting.depth === 0) this.reportStray(stray);
    return true;
  }

  /** The text is likely to be a server's account of a failure, so the error has it even without `onError`. */
  private reportStray({ start, end }: Stray): void {
    const { window } = this;
    this.stray = undefined;
    window.consume(start - window.passed);
    const error = misplaced(window, this.tally.index++, "a field such as 'data:'", NOT_AN_EVENT);
    const extent = [window.place.offset, window.placeAt(end - start).offset, window.view(0, end - start)] as const;
    quoteBadRecord(error, ...extent);
    reportBadRecord(error, ...extent, this.plan);
    window.consume(end - start);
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

  /** Takes a line that is not blank. Returns whether it is data. */
  private readField(start: number, end: number): boolean {
    const data = this.valueOf('data', start, end);
    if (data < 0) {
      this.readLabel(start, end);
      return false;
    }
    if (this.dataLines++ === 0) this.dataStart = data;
    this.dataEnd = end;
    return true;
  }

  private readLabel(start: number, end: number): void {
    const { window } = this;
    const shift = window.start - window.passed;
    const [event, id] = [this.valueOf('event', start, end), this.plan.locate ? this.valueOf('id', start, end) : -1];
    if (event < 0 && id < 0) return;
    reserve(2 * (end - start));
    const text = textOf(window.bytes, Math.max(event, id) + shift, end + shift);
    if (event >= 0) this.event = text;
    else if (!text.includes('\0')) this.id = text;
  }

  /** Writes the data to the copy. Returns its offsets without the white space around it, unless it gives no record. */
  private copyData(): [start: number, end: number] | undefined {
    const { window, copy } = this;
    if (this.dataLines === 0 || !this.isWanted) return undefined;
    const { passed } = window;
    let start = this.dataStart - passed;
    let end = this.dataEnd - passed;
    copy.end = this.labels.at(-1)?.end ?? 0;
    copy.reserve(end + 1 - copy.end);
    const { bytes } = copy;
    bytes.fill(Byte.CarriageReturn, copy.end, start);
    if (this.dataLines === 1) copyRange(window.bytes, window.start + start, window.start + end, bytes, start);
    else this.copyLines(start, end);
    bytes[end] = Byte.LineFeed;
    while (start < end && isSpace(bytes[start])) start++;
    while (start < end && isSpace(bytes[end - 1])) end--;
    const isDone = end - start === DONE.length && this.hasText(DONE, passed + start);
    return start === end || isDone ? undefined : [start, end];
  }

  /** Copies data of several lines, between two offsets of the window. It finds them again, since there may be millions. */
  private copyLines(start: number, end: number): void {
    const { bytes, start: base, passed } = this.window;
    const target = this.copy.bytes;
    target.fill(Byte.CarriageReturn, start, end);
    for (let line = start, to = start; line < end; line = ++to) {
      while (to < end && bytes[base + to] !== Byte.LineFeed && bytes[base + to] !== Byte.CarriageReturn) to++;
      const value = line === start ? passed + start : this.valueOf('data', passed + line, passed + to);
      if (value < 0) continue;
      for (let at = value - passed; at < to; at++) target[at] = bytes[base + at];
      target[to] = Byte.LineFeed;
    }
  }

  /** Ends an event at its blank line. Returns false if the event is bad, and good ones have to be delivered first. */
  private dispatch(): boolean {
    const { window, copy, labels } = this;
    if (this.skip !== undefined) this.endSkip(this.skip);
    const range = this.copyData();
    if (range !== undefined) {
      const [start, end] = range;
      if (core.validate(copy.bytes, start, end, window.flags, this.plan.maxDepth, 1) >= 0) {
        labels.push({ end, event: this.type, id: this.id });
      } else if (labels.length === 0) {
        this.reject(start, end, (source) => checkSyntax(source, this.plan.maxDepth));
      } else {
        return false;
      }
    }
    this.dataLines = 0;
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
      reportBadRecord(
        inEvent(inStream(error, window, size), this.type),
        place.offset,
        last,
        window.view(0, size),
        this.plan,
      );
    }
    window.consume(size);
  }

  private beginSkip(): void {
    const { window, plan } = this;
    window.consume(this.firstNeeded - window.passed);
    this.skip = { place: window.place.frozen(), head: copyOf(window.view(0, TEXT_BYTES)) };
    this.dataLines = 0;
    // The line with the type may be yet to come, and show that the event is to be passed over.
    if (plan.onError === undefined && (plan.events === undefined || (this.event !== '' && this.isWanted))) {
      this.endSkip(this.skip);
    }
  }

  /** Passes what has come of a line of an event that is too large. Its type and id still count, so a short line is waited for. */
  private passLine(last: number, isWhole: boolean): void {
    const { window, line } = this;
    const isKept = line >= window.passed && last - line <= this.mostBytes;
    if (isKept && isWhole) this.readLabel(line, last);
    if (!isKept || (line < last && (isWhole || window.ended))) window.consume(last - window.passed);
  }

  private endSkip({ place, head }: Skip): void {
    this.skip = undefined;
    if (!this.isWanted) return;
    const error = inEvent(oversizedAt(place, this.tally.index++, this.mostBytes - BATCH_BYTES), this.type);
    reportBadRecord(error, place.offset, this.window.place.offset, head, this.plan);
  }

  /** The standard discards an event that lacks its blank line. Here it is delivered if it is whole, and else reported. */
  private end(): void {
    const { window } = this;
    const last = window.passed + window.size;
    if (this.hasEnded) return;
    if (this.skip !== undefined) this.endSkip(this.skip);
    else if (this.line < last && !this.readLine(last)) return;
    if (this.stray !== undefined) this.reportStray(this.stray);
    this.hasEnded = true;
    this.line = last;
    const range = this.copyData();
    if (range !== undefined && this.isCutOff(...range)) {
      this.dataLines = 0;
      this.reject(...range, () => {
        const place = window.placeAt(window.size).details(this.tally.index - 1);
        const message = `Expected the rest of the event but found the end of the input${describePlace(place)}. ${HINTS.cutOff}`;
        throw new JsonSyntaxError('TRUNCATED', message, place);
      });
    }
    this.dispatch();
  }

  /** Whether the data of the last event, at these offsets of the copy, may have gone on. So may a number at the very end. */
  private isCutOff(start: number, end: number): boolean {
    const { window, copy } = this;
    const [problem] = core.diagnose(copy.bytes, start, end, window.flags & ~Flag.BigInts, this.plan.maxDepth);
    if (problem === Problem.Truncated || end < window.size) return problem === Problem.Truncated;
    const last = copy.bytes[end - 1];
    if (problem === Problem.None) return last >= Byte.Zero && last <= Byte.Nine;
    return end - start < DONE.length && this.hasText(DONE.slice(0, end - start), window.passed + start);
  }
}
