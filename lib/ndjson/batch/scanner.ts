// Has the core scan batches of records, here or on a lane, and copies out what it makes.
import type { Lane } from '../../async/lane.js';
import { SMALL_INPUT } from '../../document/views/small.js';
import { copyRange, NO_BYTES } from '../../engine/bytes.js';
import { core, type Rules } from '../../engine/core.js';
import { Extra, Flag, Output, Report, Status, Yield } from '../../engine/layout.js';
import { alignUp, Reused, SHARED_BYTES } from '../../engine/memory.js';
import { finish } from '../../engine/steps.js';
import { type TaskOutputs, THIS_THREAD } from '../../engine/task-outputs.js';
import { outOfMemory } from '../../errors/classes.js';
import { addCount, type Count, IN_BYTES, NOTHING } from '../../errors/positions.js';
import type { Tape } from '../../values/cell.js';
import { Reader } from '../../values/reader.js';
import { wantsSource } from '../../values/revive.js';
import { sharingFor } from '../../values/strings.js';
import { fetchTape } from '../../values/waiting-tape.js';
import type { RecordWindow } from '../record-window.js';
import type { Plan } from './plan.js';

/** The good records that some bytes began with. */
export interface Scan {
  readonly count: number;
  /** The extent of the input that the scan has consumed. */
  readonly text: Count;
  /** Whether it stopped for lack of bytes, and not at something that it could not take. */
  readonly hungry: boolean;
  /** Reads the values of the records, starting at the first. It is undefined if no values were made. */
  readonly reader: Reader | undefined;
  /** Where each record begins and ends, if the stream needs to know. */
  readonly spans: Uint32Array | undefined;
  /** The text that the scan has consumed, if its records are `Candidates`. */
  readonly bytes: Uint8Array | undefined;
  /** The memory that holds those bytes, and that the reader reads. */
  readonly store: Reused | undefined;
}

export class BatchScanner {
  /** Whether records are made from their bytes, one by one. */
  private readonly readsBytes: boolean;
  readonly needsSpans: boolean;
  private readonly plan: Plan;
  private readonly window: RecordWindow;
  private readonly spare: Reused[] = [];
  /** Whether the last records were too small to gain by being views. */
  private wereSmall = false;

  constructor(plan: Plan, window: RecordWindow) {
    const { reviver } = plan.settings;
    this.plan = plan;
    this.window = window;
    this.readsBytes =
      plan.made === Yield.Nothing || (!plan.hasColumns && reviver !== undefined && wantsSource(reviver));
    this.needsSpans =
      this.readsBytes || plan.givesCandidates || plan.locate || plan.validator !== undefined || plan.as === 'view';
  }

  /**
   * What the next scan makes. Views need no tape, unless the records are so small that they become plain values, or
   * have bigints, whose length only a tape checks.
   */
  private get nextYield(): Yield {
    const { as, made, settings } = this.plan;
    return as === 'view' && !this.wereSmall && (settings.flags & Flag.BigInts) === 0 ? Yield.Nothing : made;
  }

  /**
   * Returns the flags for a scan of `size` bytes. Where a record's end is found by its grammar, that has to be checked.
   */
  flags(size: number): number {
    const { passed, proseFreeUntil } = this.window;
    const flags = this.window.flags | this.plan.tapeFlags | (this.nextYield === Yield.Tape ? sharingFor(size) : 0);
    if (this.plan.format.isOneLine) return flags;
    return (flags & ~Flag.Lenient) | (this.plan.holdsScalars && passed + size > proseFreeUntil ? Flag.HoldScalars : 0);
  }

  get rules(): Rules {
    const { format, settings } = this.plan;
    return [format.separation, this.nextYield, settings.maxBytes, this.window.place.ruler === IN_BYTES ? 0 : 1];
  }

  /** Scans the first `size` bytes of the window on this thread. */
  here(size: number): Scan {
    const { bytes, start } = this.window;
    const { maxDepth, compiled } = this.plan;
    core.records(bytes, start, start + size, this.flags(size), maxDepth, ...this.rules, compiled?.program ?? NO_BYTES);
    THIS_THREAD.settle();
    try {
      return this.collect(THIS_THREAD);
    } finally {
      if (size > SHARED_BYTES / 8) core.discard();
    }
  }

  /** Starts a scan of the window's first `size` bytes on a lane. When that has ended, `collect` fetches its outputs. */
  start(lane: Lane, size: number): Promise<Status> {
    const { bytes, start } = this.window;
    lane.append(bytes, start, start + size);
    this.prepare(lane);
    core.runRecords(lane.id, 0, size, this.flags(size), this.plan.maxDepth, ...this.rules);
    return lane.done();
  }

  prepare(lane: Lane): void {
    const { compiled } = this.plan;
    if (compiled !== undefined) lane.load(compiled.program);
  }

  collect(outputs: TaskOutputs): Scan {
    const { report } = outputs;
    if (report[Report.Status] === Status.OutOfMemory) throw outOfMemory();
    const count = report[Report.Records];
    const text = addCount(NOTHING, report[Report.Consumed], report, Report.LineFeeds);
    const hungry = report[Report.Hungry] === 1;
    if (count !== 0) this.wereSmall = text.bytes <= count * SMALL_INPUT;
    // A stream of views guesses from the last batch, so this one may have small records and no tape, or the reverse.
    const usesTape = this.plan.as === 'view' ? this.wereSmall && outputs.size(Output.Main) !== 0 : !this.readsBytes;
    const store = count !== 0 && usesTape ? (this.spare.pop() ?? new Reused(SHARED_BYTES)) : undefined;
    const textBytes = this.plan.givesCandidates ? text.bytes : 0;
    const reader = store && this.makeReader(outputs, store, textBytes);
    const bytes = reader && textBytes !== 0 ? this.copyText(outputs, reader.tape, textBytes) : undefined;
    const spans = this.needsSpans ? new Uint32Array(2 * count) : undefined;
    if (spans !== undefined) outputs.copy(Output.Spans, 0, new Uint8Array(spans.buffer), 0, spans.byteLength);
    return { count, text, hungry, reader, spans, bytes, store };
  }

  /** Frees the memory of a scan for the next one. Call it once the scan's records have been read. */
  recycle({ store }: Scan): void {
    if (store !== undefined) this.spare.push(store);
  }

  /** Puts the text after the tape. A lane has it as its input. */
  private copyText(outputs: TaskOutputs, { memory, wideEnd }: Tape, size: number): Uint8Array {
    const { bytes, start } = this.window;
    if (outputs === THIS_THREAD) copyRange(bytes, start, start + size, memory.bytes, wideEnd);
    else outputs.copy(Extra.Input, 0, memory.bytes, wideEnd, size);
    return memory.bytes.subarray(wideEnd, wideEnd + size);
  }

  private makeReader(outputs: TaskOutputs, store: Reused, textBytes: number): Reader {
    const { compiled, settings, hasColumns } = this.plan;
    const columnBytes = compiled?.columns.reduce((total, output) => total + alignUp(outputs.size(output)), 0) ?? 0;
    const tape = finish(fetchTape(outputs, (size) => store.room(size + columnBytes + textBytes)));
    const { bytes } = tape.memory;
    const reader = new Reader(tape, settings);
    if (compiled === undefined) return reader;
    // Columns wait here too. Their own buffers are slow to touch at first, and the lane need not wait for that.
    let end = tape.wideEnd;
    const columns = compiled.columns.map((output) => {
      const [start, size] = [end, outputs.size(output)];
      end += alignUp(size);
      outputs.copy(output, 0, bytes, start, size);
      return bytes.subarray(start, start + size);
    });
    if (hasColumns) reader.cell = tape.cellsEnd / 8 - 3;
    return reader.withSchema(compiled, columns);
  }
}
