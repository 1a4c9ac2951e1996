import type { Plan } from '../ndjson/options.js';
import type { Supply } from '../ndjson/record-stream.js';
import type { Chunk } from './decoder.js';
import { isBulk } from './sources.js';

/** Hands written chunks to a driver. A write is finished when the driver has copied it. */
export class Channel implements Supply {
  readsAhead = false;
  readonly isPrompt = false;
  private readonly plan: Plan;
  private deliver: ((chunk: Chunk | undefined) => void) | undefined = undefined;
  private reject: ((error: unknown) => void) | undefined = undefined;
  private written: { chunk: Chunk | undefined } | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;
  private finishWrite: (() => void) | undefined = undefined;

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /**
   * Offers a chunk, or undefined for the end. Only one write may be pending, and `done` is called when it is copied.
   */
  write(chunk: Chunk | undefined, done?: () => void): void {
    this.written = { chunk };
    this.finishWrite = done;
    this.pass();
  }

  /** Ends the input with an error, which the driver gets after the chunk that is pending. */
  fail(error: unknown): void {
    this.failure = { error };
    this.pass();
  }

  read(): Promise<Chunk | undefined> {
    return new Promise((resolve, reject) => {
      this.deliver = resolve;
      this.reject = reject;
      this.pass();
    });
  }

  onCopied(): void {
    const { finishWrite } = this;
    this.finishWrite = undefined;
    finishWrite?.();
  }

  async close(): Promise<void> {}

  private pass(): void {
    const { deliver, written, failure } = this;
    if (deliver === undefined) return;
    if (written !== undefined) {
      this.deliver = this.written = undefined;
      this.readsAhead = isBulk(written.chunk, this.plan);
      deliver(written.chunk);
    } else if (failure !== undefined) {
      this.reject?.(failure.error);
    }
  }
}
