import { core } from '../engine/core.js';
import { type Host, host } from '../engine/host.js';
import { Extra, Limit, Output, type Status, Task } from '../engine/layout.js';
import { NO_MEMORY } from '../engine/memory.js';
import { TaskOutputs } from '../engine/task-outputs.js';
import { outOfMemory } from '../errors/classes.js';

/** After an input or a tape of this size, a lane frees its buffers before it rests. */
const LARGE_BYTES = 4 << 20;
/** Smaller buffers are freed once the lane has rested for this long. */
const IDLE_MS = 1000;

/** The lanes of this JavaScript thread. */
class LanePool {
  readonly resting: Lane[] = [];
  /** The callers that wait for a lane, the earliest first. */
  private readonly waiting = new Set<(lane: Lane) => void>();
  private opened = 0;

  /** Returns a free lane, or undefined if all are taken or no thread can be started. */
  take(): Lane | undefined {
    // There are at least four, so that a long task does not hold up all short ones.
    const most = Math.min(Math.max(host.coreCount(), 4), Limit.Lanes);
    if (this.resting.length > 0 || this.opened >= most) return this.resting.pop();
    const id = core.openLane(() => lane.onTaskEnd());
    if (id === 0) return undefined;
    this.opened++;
    const lane: Lane = new Lane(id);
    return lane;
  }

  /** Waits for a free lane. Undefined means that no thread can be started, so the caller must do the work itself. */
  async wait(): Promise<Lane | undefined> {
    return this.take() ?? (this.opened === 0 ? undefined : new Promise<Lane>((resolve) => this.waiting.add(resolve)));
  }

  giveBack(lane: Lane): void {
    const [next] = this.waiting;
    lane.filled = 0;
    if (this.waiting.delete(next)) next(lane);
    else this.resting.push(lane);
  }
}

export const lanes: LanePool = new LanePool();

/**
 * A native thread with an input and a workspace of its own. A running task keeps the process alive, and an idle lane
 * does not. Whoever takes a lane must `release` it.
 */
export class Lane extends TaskOutputs {
  /** The number of bytes that have been copied into the lane's input. */
  filled = 0;
  private onDone: ((status: Status) => void) | undefined = undefined;
  private idleTimer: ReturnType<Host['idleTimer']> | undefined = undefined;

  /** Copies bytes to the end of the input. `room` is how many are still to come, these included, if that is known. */
  append(bytes: Uint8Array, start: number, end: number, room = 0): void {
    if (core.fillLane(this.id, this.filled, room, bytes, start, end) < 0) throw outOfMemory();
    this.filled += end - start;
  }

  /** Sets the program of a schema. */
  load(program: Uint8Array): void {
    if (core.loadLane(this.id, program) < 0) throw outOfMemory();
  }

  /** Runs a task on a range of the input. */
  run(task: Task, flags: number, maxDepth: number, start = 0, end = this.filled): Promise<Status> {
    if (this.filled === 0) this.append(NO_MEMORY.bytes, 0, 0);
    core.runLane(this.id, task, start, end, flags, maxDepth);
    return this.done();
  }

  /** Resolves when the task that was just started has ended, and its report is here. */
  done(): Promise<Status> {
    return new Promise((resolve) => {
      this.onDone = resolve;
    });
  }

  /** Makes a running scan fail when it reaches its next window. */
  cancel(): void {
    core.cancelLane(this.id);
  }

  /** Gives the lane back, once. A task that is still running is cancelled, and its promise never settles. */
  release(): void {
    if (this.onDone !== undefined) {
      this.cancel();
      this.onDone = () => this.release();
    } else if (Math.max(this.size(Extra.Input), this.size(Output.Main)) > LARGE_BYTES) {
      this.clear();
    } else {
      this.idleTimer ??= host.idleTimer(() => this.onIdle(), IDLE_MS);
      this.idleTimer.refresh();
      lanes.giveBack(this);
    }
  }

  private onIdle(): void {
    const place = lanes.resting.indexOf(this);
    if (place < 0) return;
    lanes.resting.splice(place, 1);
    this.clear();
  }

  /** Frees the lane's buffers, and then gives it back. With nothing to copy in, it cannot fail for lack of memory. */
  private clear(): void {
    core.runLane(this.id, Task.Clear, 0, 0, 0, 0);
    this.done().then(() => lanes.giveBack(this));
  }

  onTaskEnd(): void {
    const { onDone } = this;
    this.onDone = undefined;
    onDone?.(this.settle());
  }
}
