import { core, type Fault } from './core.js';
import { Extra, type Output, Report, type Status } from './layout.js';
import { inParts, type Steps } from './steps.js';

/** What the last task has left in the native workspace of a thread. It stays until the next one. */
export class TaskOutputs {
  /** The lane's number, or 0 for this thread. */
  readonly id: number;
  /** The figures of the last task, indexed by `Report`. `settle` fills them in. */
  readonly report: Float64Array = new Float64Array(Report.Words);
  private readonly reportBytes = new Uint8Array(this.report.buffer);

  constructor(id: number) {
    this.id = id;
  }

  size(output: Output | Extra | number): number {
    return core.outputSize(this.id, output);
  }

  copy(output: Output | Extra | number, from: number, target: Uint8Array, at: number, size: number): void {
    core.copyOutput(this.id, output, from, target, at, size);
  }

  copyAll(output: Output | Extra | number, target: Uint8Array, at: number): Steps<void> {
    return inParts(0, this.size(output), (from, to) => this.copy(output, from, target, at + from, to - from));
  }

  /** Fetches the report of the last task, and returns its status. */
  settle(): Status {
    this.copy(Extra.Report, 0, this.reportBytes, 0, this.reportBytes.length);
    return this.report[Report.Status];
  }

  fault(): Fault {
    return [this.report[Report.Problem], this.report[Report.Expected], this.report[Report.Offset]];
  }
}

export const THIS_THREAD: TaskOutputs = new TaskOutputs(0);
