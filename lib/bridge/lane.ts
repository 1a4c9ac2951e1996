// Native threads. Each has an input and a workspace that JavaScript cannot reach, and runs one task at a time.
import { setTimeout } from 'node:timers';
import { outOfMemory } from '../errors.js';
import { addon, type Fault } from './addon.js';
import { coreCount } from './cores.js';
import { Extra, Limit, Output, Report, type Status, Task } from './layout.js';
import { NO_MEMORY } from './memory.js';

/** What the last task has left in a workspace. It stays until the next one. */
export class Outputs {
  /** The lane's number, or 0 for this thread. */
  readonly id: number;
  /** By `Report`. */
  readonly report: Float64Array = new Float64Array(Report.Words);
  private readonly reportBytes = new Uint8Array(this.report.buffer);

  constructor(id: number) {
    this.id = id;
  }

  size(output: Output | Extra | number): number {
    return addon.outputSize(this.id, output);
  }

  copy(output: Output | Extra | number, from: number, target: Uint8Array, at: number, size: number): void {
    addon.copyOutput(this.id, output, from, target, at, size);
  }

  /** Fetches the report. */
  settle(): Status {
    this.copy(Extra.Report, 0, this.reportBytes, 0, this.reportBytes.length);
    return this.report[Report.Status];
  }

  fault(): Fault {
    return [this.report[Report.Problem], this.report[Report.Expected], this.report[Report.Offset]];
  }
}

/** After an input or a tape of this size, a lane frees its buffers before it rests. */
const LARGE_BYTES = 4 << 20;
/** Smaller ones are freed after this long a rest. */
const IDLE_MS = 1000;

const resting: Lane[] = [];
/** Those who wait for a lane, the earliest first. */
const waiting = new Set<(lane: Lane) => void>();
let opened = 0;

/** More than one a core, so that a long task does not hold up all short ones. */
function mostLanes(): number {
  return Math.min(Math.max(coreCount(), 4), Limit.Lanes);
}

/** A running task keeps the process alive, and an idle lane does not. Whoever takes a lane must `release` it. */
export class Lane extends Outputs {
  /** Bytes in the input. */
  filled = 0;
  private onDone: ((status: Status) => void) | undefined = undefined;
  private idleTimer: NodeJS.Timeout | undefined = undefined;

  /** A lane, unless all are taken or no thread can be started. */
  static take(): Lane | undefined {
    if (resting.length > 0 || opened >= mostLanes()) return resting.pop();
    const id = addon.openLane(() => lane.finish());
    if (id === 0) return undefined;
    opened++;
    const lane: Lane = new Lane(id);
    return lane;
  }

  /** Waits its turn. Undefined means that no thread can be started, so the caller must do the work itself. */
  static async wait(): Promise<Lane | undefined> {
    return Lane.take() ?? (opened === 0 ? undefined : new Promise<Lane>((resolve) => waiting.add(resolve)));
  }

  /** Copies bytes to the end of the input. `room` is how many are still to come, these included, if that is known. */
  append(bytes: Uint8Array, start: number, end: number, room = 0): void {
    if (addon.fillLane(this.id, this.filled, room, bytes, start, end) < 0) throw outOfMemory();
    this.filled += end - start;
  }

  /** Sets the program of a schema. */
  load(program: Uint8Array): void {
    if (addon.loadLane(this.id, program) < 0) throw outOfMemory();
  }

  /** Runs a task on a range of the input. */
  run(task: Task, flags: number, maxDepth: number, start = 0, end = this.filled): Promise<Status> {
    if (this.filled === 0) this.append(NO_MEMORY.bytes, 0, 0);
    addon.runLane(this.id, task, start, end, flags, maxDepth);
    return this.done();
  }

  /** Resolves when the task that was just started has ended, and its report is here. */
  done(): Promise<Status> {
    return new Promise((resolve) => {
      this.onDone = resolve;
    });
  }

  /** A running scan is rejected at its next window. */
  cancel(): void {
    addon.cancelLane(this.id);
  }

  /** Gives the lane back, once. A task that is still running is cancelled, and its promise never settles. */
  release(): void {
    if (this.onDone !== undefined) {
      this.cancel();
      this.onDone = () => this.release();
    } else if (Math.max(this.size(Extra.Input), this.size(Output.Main)) > LARGE_BYTES) {
      this.clear();
    } else {
      this.idleTimer ??= setTimeout(() => this.onIdle(), IDLE_MS).unref();
      this.idleTimer.refresh();
      this.rest();
    }
  }

  private onIdle(): void {
    const place = resting.indexOf(this);
    if (place < 0) return;
    resting.splice(place, 1);
    this.clear();
  }

  /** With nothing to copy in, it cannot fail for lack of memory. */
  private clear(): void {
    addon.runLane(this.id, Task.Clear, 0, 0, 0, 0);
    this.done().then(() => this.rest());
  }

  private finish(): void {
    const { onDone } = this;
    this.onDone = undefined;
    onDone?.(this.settle());
  }

  private rest(): void {
    this.filled = 0;
    const [next] = waiting;
    if (next === undefined) {
      resting.push(this);
    } else {
      waiting.delete(next);
      next(this);
    }
  }
}
