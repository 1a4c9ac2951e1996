// A pump for chunks of text or bytes. It decodes them into a window, as fast as a reader empties that.
import { isJsonError } from '../errors/classes.js';
import { checkInput } from '../input/read.js';
import type { Chunk, ChunkDecoder } from './decoder.js';
import { Pump, type Supply } from './pump.js';

/**
 * When the next chunk is asked for before it is needed. `'after bulk'` is for a source that may be live, which small
 * chunks suggest. `'always'` is for one whose chunks are never long in coming.
 */
export type ReadAhead = 'never' | 'after bulk' | 'always';

export interface ChunkSupply extends Supply {
  /** The default is `'never'`. */
  readonly readsAhead?: ReadAhead;
  /** The cores that the input keeps busy, as gzip does. */
  readonly busyCores?: number;
  /** The size of the input, and how much of it has been read at an offset of its content. */
  readonly totalBytes?: number | undefined;
  progressAt?(offset: number): number;
  /** Throws if something was wrong with the input that did not shorten it. It is called when all has been read. */
  checkEnd?(): void;
  /** Tells the supply that its last chunk is no longer needed. */
  onCopied?(): void;
}

/** Why a step of a reader has no result. */
export const enum NoResult {
  /** It has made progress, and wants another step. */
  Again,
  /** It needs more input. Once the window has ended, this means that the reader is done. */
  Hungry,
  /** It has to wait for the pump's `wake`. */
  Waiting,
}

/** Makes results of a window's bytes. It does no input or output. */
export interface WindowReader<T extends object> {
  /** About how many bytes it would like the window to have. */
  readonly reach: number;
  /** Whether its next step needs no bytes. Otherwise that waits for a full window, if one will soon be there. */
  readonly hasResult?: boolean;
  step(): T | NoResult;
}

const BULK_BYTES = 16 << 10;
/** Within these bounds, the window is filled to twice a reader's reach, so that reading and scanning can go on beside it. */
const LEAST_AHEAD = 256 << 10;
const MOST_AHEAD = 1 << 20;

export class ChunkPump extends Pump<ChunkSupply> {
  private readonly decoder: ChunkDecoder;
  /** The size up to which the window is filled. */
  private wanted = 0;
  private wasBulk = false;
  private isWhole = false;

  constructor(supply: ChunkSupply, decoder: ChunkDecoder, signal: AbortSignal | undefined) {
    super(supply, signal);
    this.decoder = decoder;
  }

  /** Makes a pump for an input that is all there. Its results come from `nextNow`. */
  static ofWhole(input: Chunk, decoder: ChunkDecoder, signal: AbortSignal | undefined): ChunkPump {
    const supply = { totalBytes: input.length, next: () => ({ done: true }), close: async () => {} };
    const pump = new ChunkPump(supply, decoder, signal);
    pump.isWhole = true;
    decoder.hold(input);
    decoder.finish();
    return pump;
  }

  nextNow<T extends object>(reader: WindowReader<T>): T | undefined {
    this.throwIfAborted();
    return this.advance(reader) as T | undefined;
  }

  /** Gives the reader's next result, or undefined at the end. Calls must not overlap, and the caller closes the pump. */
  async next<T extends object>(reader: WindowReader<T>): Promise<T | undefined> {
    this.start();
    try {
      for (let result = this.advance(reader); ; result = this.advance(reader)) {
        if (result !== NoResult.Waiting) return result;
        await this.wait();
      }
    } catch (error) {
      // If the text is cut off because its file is damaged, that is the error to report.
      if (isJsonError(error) && error.code === 'TRUNCATED' && this.decoder.window.ended) this.supply.checkEnd?.();
      throw error;
    }
  }

  /** Tops the window up for a reader with this reach, as far as it can without waiting. */
  fill(reach: number): void {
    this.wanted = reach + (this.isWhole ? 1 : Math.min(Math.max(reach, LEAST_AHEAD), MOST_AHEAD));
    this.pour();
  }

  /** Does all that can be done without waiting, up to the reader's next result. */
  private advance<T extends object>(reader: WindowReader<T>): T | NoResult.Waiting | undefined {
    const { decoder } = this;
    const { window } = decoder;
    while (!this.isStopped) {
      this.fill(reader.reach);
      const isFilling = this.state === 'pulling' && this.supply.readsAhead === 'always' && window.size <= reader.reach;
      const result = isFilling && !reader.hasResult ? NoResult.Waiting : reader.step();
      if (result === NoResult.Again) continue;
      if (result !== NoResult.Hungry) return result;
      if (window.ended) return void this.supply.checkEnd?.();
      if (!decoder.isEmpty) {
        decoder.pour(window.size + 1);
      } else if (this.isOpen) {
        void this.pull();
        if (this.state === 'pulling') return NoResult.Waiting;
      } else if (window.failed) {
        break;
      } else {
        // One more round deals with what was waiting for the rest of its line.
        decoder.fail();
      }
    }
    this.throwIfAborted();
    return void this.throwFailure();
  }

  private pour(): void {
    const { decoder, supply, wanted } = this;
    decoder.pour(wanted);
    if (!decoder.isEmpty || this.state === 'pulling') return;
    supply.onCopied?.();
    const isEager = supply.readsAhead === 'always' || (supply.readsAhead === 'after bulk' && this.wasBulk);
    if (isEager && decoder.window.size < wanted) void this.pull();
  }

  private async pull(): Promise<void> {
    if (this.state === 'pulling' || !this.isOpen) return;
    try {
      const pulled = await this.request();
      if (this.isStopped) return;
      const chunk = this.accept(pulled) ? checkInput(pulled.value, 'each chunk') : undefined;
      this.wasBulk = chunk !== undefined && chunk.length >= BULK_BYTES;
      if (chunk === undefined) this.decoder.finish();
      else this.decoder.hold(chunk);
      this.pour();
    } catch (error) {
      this.noteFailure(error);
    }
    this.wake();
  }
}
