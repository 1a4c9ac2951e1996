// One document on a lane: its scans, their outputs and their errors.
import { Lane } from '../bridge/lane.js';
import { Extra, Flag, Output, Problem, Status, Task } from '../bridge/layout.js';
import { allocate, Memory } from '../bridge/memory.js';
import { type JsonError, outOfMemory } from '../errors.js';
import { keyError } from '../input/explain.js';
import { KEY_FLAGS, type Settings } from '../input/options.js';
import { locateInSteps } from '../input/read.js';
import type { Source } from '../input/source.js';
import { inParts, type Steps } from '../input/steps.js';
import type { Compiled } from '../schema/compile.js';
import { layOutTape } from '../values/outputs.js';
import { Reader } from '../values/reader.js';
import type { Tape } from '../values/tape.js';
import { type Work, wait } from './drive.js';
import { PacedDocument } from './paced-document.js';
import { attempt, explainInSteps, withPlacesOnRequest } from './places.js';

export class Scanner {
  readonly source: Source;
  readonly settings: Settings;
  private readonly lane: Lane;

  private constructor(lane: Lane, source: Source, settings: Settings) {
    this.lane = lane;
    this.source = source;
    this.settings = settings;
  }

  /** Copies the source to a lane, applies the options about keys, and runs `use`. Undefined if there is no thread. */
  static *borrow<T>(source: Source, settings: Settings, use: (scanner: Scanner) => Work<T>): Work<T | undefined> {
    const turn = Lane.wait();
    try {
      const lane = yield* wait(turn);
      if (lane === undefined) return undefined;
      const { bytes, start, end } = source;
      yield* inParts(start, end, (from, to) => lane.append(bytes, from, to, end - from));
      const scanner = new Scanner(lane, source, settings);
      if ((source.flags & KEY_FLAGS) !== 0) yield* scanner.checkKeys();
      return yield* use(scanner);
    } finally {
      // After an abort the lane may be still to come.
      turn.then((lane) => lane?.release());
    }
  }

  *tape(flags: number): Work<Tape> {
    if (!(yield* this.run(Task.Tape, flags))) {
      throw yield* this.syntaxError(flags & Flag.ExactNumbers ? flags & ~Flag.BigInts : flags);
    }
    return yield* this.takeTape();
  }

  /** Its offsets count from the start of the source. */
  *index(flags: number): Work<Uint32Array> {
    if (!(yield* this.run(Task.Index, flags))) throw yield* this.syntaxError(flags & ~Flag.BigInts);
    const { buffer, byteOffset, length } = yield* this.take(Output.Main);
    return new Uint32Array(buffer, byteOffset, length / 4);
  }

  /** A reader of what the schema names in a range, or undefined if the core declines it. */
  *project(compiled: Compiled, start?: number, end?: number): Work<Reader | undefined> {
    this.lane.load(compiled.program);
    if (!(yield* this.run(Task.Project, this.source.flags, start, end))) return undefined;
    const reader = new Reader(yield* this.takeTape(), this.settings);
    const columns: Buffer[] = [];
    while (columns.length < compiled.columnCount) columns.push(yield* this.take(Output.Columns + columns.length));
    reader.custom = compiled.readers;
    reader.columns = columns;
    return reader;
  }

  /** The source without the members that the options remove. */
  *cleanSource(): Steps<Source> {
    const { source } = this;
    return (source.flags & Flag.RemoveProto) === 0
      ? source
      : source.edited(yield* this.take(Extra.Input), source.flags);
  }

  /** It is fully validated, so that no later step finds a fault that takes long to explain. */
  *document(): Work<PacedDocument> {
    const index = yield* this.index(this.source.flags & ~Flag.Lenient);
    return new PacedDocument(withPlacesOnRequest(yield* this.cleanSource(), this.source), index, this.settings);
  }

  /** The error for a range that a scan has rejected. */
  *syntaxError(flags: number, start = 0, end?: number): Work<JsonError> {
    yield* this.run(Task.Diagnose, flags, start, end);
    const [problem, expected, offset] = this.lane.fault();
    return yield* explainInSteps(this.source, [problem, expected, start + offset], this.settings.maxDepth);
  }

  /** Whether the task accepts the range. */
  private *run(task: Task, flags: number, start?: number, end?: number): Work<boolean> {
    const status = yield* wait(this.lane.run(task, flags, this.settings.maxDepth, start, end));
    if (status === Status.OutOfMemory) throw outOfMemory();
    return status === Status.Ok;
  }

  private *checkKeys(): Work<void> {
    const { source } = this;
    const { flags } = source;
    const isValid = (flags & Flag.Lenient) === 0 || (yield* this.run(Task.Validate, flags));
    if (!isValid || !(yield* this.run(Task.CheckKeys, flags))) throw yield* this.syntaxError(flags & ~Flag.BigInts);
    const [problem, , offset] = this.lane.fault();
    if (problem === Problem.None) return;
    if (problem === Problem.OutOfMemory) throw outOfMemory();
    const document = new PacedDocument(source, yield* this.index(flags), this.settings);
    const key = document.tokenAt(source.start + offset);
    const pointer = yield* attempt(() => document.pointer(key + 2));
    throw keyError(problem, document.string(key), {
      ...(yield* locateInSteps(source, source.start + offset)),
      pointer,
    });
  }

  private copy(output: Output | Extra, target: Uint8Array, at: number): Steps<void> {
    const { lane } = this;
    return inParts(0, lane.size(output), (from, to) => lane.copy(output, from, target, at + from, to - from));
  }

  private *take(output: Output | Extra): Steps<Buffer> {
    const bytes = allocate(this.lane.size(output));
    yield* this.copy(output, bytes, 0);
    return bytes;
  }

  private *takeTape(): Steps<Tape> {
    const tape = layOutTape(this.lane, (size) => new Memory(size));
    const { bytes } = tape.memory;
    yield* this.copy(Output.Main, bytes, 0);
    yield* this.copy(Output.Narrow, bytes, tape.narrow);
    yield* this.copy(Output.Wide, bytes, tape.wide);
    return tape;
  }
}
