// One document on a lane: its scans, their outputs and their errors.

import { IndexDocument } from '../document/index-document.js';
import { Pages } from '../document/pages.js';
import { hasPages, surveyFlags } from '../document/paging.js';
import { type Bytes, host } from '../engine/host.js';
import { Extra, Flag, Output, Problem, Status, Task } from '../engine/layout.js';
import { Memory } from '../engine/memory.js';
import { inParts, type Steps, type Work } from '../engine/steps.js';
import { type JsonError, outOfMemory } from '../errors/classes.js';
import { explainFault } from '../errors/messages.js';
import { KEY_FLAGS, type Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import type { Allowance } from '../limits/allowance.js';
import { type Compiled, compile } from '../schema/compile.js'; // Loads at first use.
import type { SchemaNode } from '../schema/schema.js';
import { walkInSteps } from '../schema/walk.js'; // Loads at first use.
import { NO_OWNER } from '../values/abstract-document.js';
import { buildValues } from '../values/builder.js';
import type { Tape } from '../values/cell.js';
import { Reader } from '../values/reader.js';
import { fetchTape } from '../values/waiting-tape.js';
import { type Lane, lanes } from './lane.js';
import { wait } from './slices.js';

/** A value of up to this many bytes is read in one step. */
const SMALL_BYTES = 4096;

export class LaneDocument {
  readonly source: Source;
  readonly settings: Settings;
  private readonly lane: Lane;

  private constructor(lane: Lane, source: Source, settings: Settings) {
    this.lane = lane;
    this.source = source;
    this.settings = settings;
  }

  /**
   * Copies the source to a lane, applies the options about keys, and runs `use`. Returns undefined if there is no
   * thread.
   */
  static *borrow<T>(source: Source, settings: Settings, use: (scanned: LaneDocument) => Work<T>): Work<T | undefined> {
    const turn = lanes.wait();
    try {
      const lane = yield* wait(turn);
      if (lane === undefined) return undefined;
      const { bytes, start, end } = source;
      yield* inParts(start, end, (from, to) => lane.append(bytes, from, to, end - from));
      const document = new LaneDocument(lane, source, settings);
      if ((source.flags & KEY_FLAGS) !== 0) yield* document.checkKeys();
      return yield* use(document);
    } finally {
      // After an abort the lane may be still to come.
      turn.then((lane) => lane?.release());
    }
  }

  *tape(flags: number): Work<Tape> {
    if (yield* this.run(Task.Tape, flags)) return yield* fetchTape(this.lane, (size) => new Memory(size));
    throw yield* this.syntaxError(flags & Flag.ExactNumbers ? flags & ~Flag.BigInts : flags);
  }

  /** Builds an on-demand document, without the members that the options remove. */
  *index(flags: number): Work<IndexDocument> {
    const isPaged = hasPages(this.source);
    const isValid = yield* isPaged ? this.run(Task.Survey, surveyFlags(flags)) : this.run(Task.Index, flags);
    if (!isValid) throw yield* this.syntaxError(flags & ~Flag.BigInts);
    const size = this.lane.size(Output.Main);
    const memory = new Memory(size);
    yield* this.lane.copyAll(Output.Main, memory.bytes, 0);
    const source = flags & Flag.RemoveProto ? this.source.edited(yield* this.take(Extra.Input)) : this.source;
    return isPaged
      ? IndexDocument.ofPages(source, new Pages(source, memory), this.settings, NO_OWNER)
      : new IndexDocument(source, memory.unsigned, 0, size / 8, this.settings, NO_OWNER);
  }

  /** Builds a fully validated index, so that no later step finds a fault that takes long to explain. */
  checkedIndex(): Work<IndexDocument> {
    return this.index(this.source.flags & ~Flag.Lenient);
  }

  /** Returns a reader of what the schema names in a range, or undefined if the core declines it. */
  *project(compiled: Compiled, start?: number, end?: number, allowance?: Allowance): Work<Reader | undefined> {
    this.lane.load(compiled.program);
    if (!(yield* this.run(Task.Project, this.source.flags, start, end))) return undefined;
    const reader = new Reader(yield* fetchTape(this.lane, (size) => new Memory(size)), this.settings, allowance);
    const columns: Bytes[] = [];
    for (const output of compiled.columns) columns.push(yield* this.take(output));
    return reader.withSchema(compiled, columns);
  }

  /** Applies a schema that the core has declined. */
  walk(document: IndexDocument, schema: SchemaNode): Work<unknown> {
    const isLarge = (node: number): boolean => {
      const [start, end] = document.range(node);
      return end - start > SMALL_BYTES;
    };
    const readLarge = (node: number, part: SchemaNode): Work<unknown> =>
      this.readRange(document.range(node), part, document.allowance);
    return walkInSteps(document, schema, { isLarge, readLarge });
  }

  /** The core declines a string, a raw or an unknown value only for a bigint that is too long. */
  private *readRange(range: [start: number, end: number], schema: SchemaNode, allowance: Allowance): Work<unknown> {
    const reader = yield* this.project(compile(schema), ...range, allowance);
    if (reader === undefined) throw yield* this.syntaxError(this.source.flags, ...range);
    return yield* buildValues(reader);
  }

  /** The error for a range that a scan has rejected. */
  private *syntaxError(flags: number, start = 0, end?: number): Work<JsonError> {
    yield* this.run(Task.Diagnose, flags, start, end);
    return yield* explainFault(this.source, this.lane.fault(), this.source.start + start, this.settings.maxDepth);
  }

  /** Runs a task on the lane, and returns whether it accepts the range. */
  private *run(task: Task, flags: number, start?: number, end?: number): Work<boolean> {
    const status = yield* wait(this.lane.run(task, flags, this.settings.maxDepth, start, end));
    if (status === Status.OutOfMemory) throw outOfMemory();
    return status === Status.Ok;
  }

  private *checkKeys(): Work<void> {
    const { flags } = this.source;
    const isValid = (flags & Flag.Lenient) === 0 || (yield* this.run(Task.Validate, flags));
    if (!isValid || !(yield* this.run(Task.CheckKeys, flags))) throw yield* this.syntaxError(flags & ~Flag.BigInts);
    const fault = this.lane.fault();
    if (fault[0] === Problem.OutOfMemory) throw outOfMemory();
    if (fault[0] !== Problem.None) throw yield* (yield* this.index(flags & ~Flag.RemoveProto)).forbiddenKey(fault);
  }

  private *take(output: Output | Extra): Steps<Bytes> {
    const bytes = host.allocate(this.lane.size(output));
    yield* this.lane.copyAll(output, bytes, 0);
    return bytes;
  }
}
