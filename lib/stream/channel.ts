import type { ChunkSupply, ReadAhead } from './chunk-pump.js';
import type { Chunk } from './decoder.js';
import type { Pulled } from './pump.js';

/** Hands the chunks that are written to a transform on to a pump. A write is finished when the pump has copied it. */
export class Channel implements ChunkSupply {
  readonly readsAhead: ReadAhead;
  private waiting: { resolve(pulled: Pulled): void; reject(error: unknown): void } | undefined = undefined;
  private written: { chunk: Chunk | undefined; finish: (() => void) | undefined } | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;
  /** Finishes the write of the chunk that the pump has taken. That of a chunk that still waits is in `written`. */
  private finish: (() => void) | undefined = undefined;

  constructor(readsAhead: ReadAhead) {
    this.readsAhead = readsAhead;
  }

  /** Offers a chunk, or undefined for the end. Only one write may be pending. */
  write(chunk: Chunk | undefined, finish?: () => void): void {
    this.written = { chunk, finish };
    this.pass();
  }

  /** Ends the input with an error, which the pump gets after the chunk that is pending. */
  fail(error: unknown): void {
    this.failure = { error };
    this.pass();
  }

  next(): Promise<Pulled> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.pass();
    });
  }

  onCopied(): void {
    const { finish } = this;
    this.finish = undefined;
    finish?.();
  }

  async close(): Promise<void> {}

  private pass(): void {
    const { waiting, written, failure } = this;
    if (waiting !== undefined && written !== undefined) {
      this.waiting = this.written = undefined;
      this.finish = written.finish;
      waiting.resolve({ done: written.chunk === undefined, value: written.chunk });
    } else if (failure !== undefined) {
      waiting?.reject(failure.error);
    }
  }
}
