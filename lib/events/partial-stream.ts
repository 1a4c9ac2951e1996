// Yields the value so far after each chunk. The chunks of a language model are a few bytes each, so the cost of a chunk
// is all that counts, and none is read ahead.
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Wanted } from '../engine/layout.js';
import type { Settings } from '../input/options.js';
import { checkInput, checkSize } from '../input/read.js';
import { NoResult } from '../stream/chunk-pump.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import { type Pulled, Pump, type Supply } from '../stream/pump.js';
import { PartialValue } from './partial-value.js';
import { EventReader, PIECE_BYTES } from './reader.js';

const EVERYTHING = Wanted.Keys | Wanted.Values | Wanted.Parts | Wanted.OpenString;

/** A longer chunk repays a call of the core. Set by the model's answer of the benchmark. */
const LONGEST_PLAIN = 128;

/** Whether a chunk is short, and all ASCII that stands for itself in a string. */
function isPlainText(chunk: Chunk): boolean {
  if (chunk.length === 0 || chunk.length > LONGEST_PLAIN) return false;
  for (let at = 0; at < chunk.length; at++) {
    const unit = typeof chunk === 'string' ? chunk.charCodeAt(at) : chunk[at];
    if (unit < Byte.Space || unit >= 0x80 || unit === Byte.Quote || unit === Byte.Backslash) return false;
  }
  return true;
}

export class PartialStream<T> implements AsyncIterableIterator<T> {
  readonly #pump: Pump;
  readonly #maxBytes: number;
  readonly #decoder: ChunkDecoder;
  readonly #partial: PartialValue;
  readonly #reader: EventReader;
  /** The last call of `next`, and how many have not settled. `Turns` would add a promise a chunk, which costs 6%. */
  #last: Promise<unknown> | undefined = undefined;
  #waiting = 0;

  constructor(supply: Supply, settings: Settings) {
    const decoder = new ChunkDecoder(settings);
    const partial = new PartialValue(decoder.window, settings.flags);
    // The value may fill the heap, and the caller may keep the stream for long after it has ended.
    const close: Supply['close'] = (state) => supply.close(state).finally(() => partial.release());
    this.#pump = new Pump({ ...supply, close }, settings.signal);
    this.#maxBytes = settings.maxBytes;
    this.#decoder = decoder;
    this.#partial = partial;
    this.#reader = new EventReader(decoder.window, settings, EVERYTHING, (events) => partial.take(events));
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    const result = this.#waiting++ === 0 ? this.#nextValue() : this.#inTurn();
    this.#last = result;
    return result;
  }

  async return(value?: unknown): Promise<IteratorResult<T>> {
    await this.#pump.close();
    return { value, done: true };
  }

  #inTurn(): Promise<IteratorResult<T>> {
    const call = (): Promise<IteratorResult<T>> => this.#nextValue();
    return (this.#last as Promise<unknown>).then(call, call);
  }

  async #nextValue(): Promise<IteratorResult<T>> {
    const pump = this.#pump;
    try {
      pump.start();
      while (pump.isOpen) {
        const pulled = await (pump.signal ? Promise.race([pump.request(), pump.wait()]) : pump.request());
        if (pump.isStopped) pump.throwIfAborted();
        else if (this.#read(pulled as Pulled)) return { value: this.#partial.value as T, done: false };
      }
      pump.throwFailure();
      return await this.return();
    } catch (error) {
      pump.noteFailure(error);
      return await pump.fail(error);
    } finally {
      this.#waiting--;
    }
  }

  /** Returns whether the chunk, or else the end of the input, has changed the value. A fault comes after that value. */
  #read(pulled: Pulled): boolean {
    const partial = this.#partial;
    partial.hasChanged = false;
    try {
      const chunk = this.#pump.accept(pulled) ? checkInput(pulled.value, 'each chunk') : undefined;
      if (chunk === undefined || !this.#extendsString(chunk)) this.#scan(chunk);
    } catch (error) {
      this.#pump.noteFailure(error);
    }
    return partial.hasChanged;
  }

  #scan(chunk: Chunk | undefined): void {
    const decoder = this.#decoder;
    const { window } = decoder;
    if (chunk === undefined) decoder.finish();
    else decoder.hold(chunk);
    do {
      decoder.pour(window.size + PIECE_BYTES);
      checkSize(window.passed + window.size, this.#maxBytes);
      while (this.#reader.step() !== NoResult.Hungry);
    } while (!decoder.isEmpty);
  }

  /** Most chunks of an answer are plain text in the middle of a string. There is nothing in those to scan. */
  #extendsString(chunk: Chunk): boolean {
    const { window } = this.#decoder;
    if (!this.#partial.isInString || window.size !== 0 || !isPlainText(chunk) || !this.#decoder.keepsAscii(chunk)) {
      return false;
    }
    const size = chunk.length;
    checkSize(window.passed + size, this.#maxBytes);
    window.bypass({ bytes: size, units: size, lineFeeds: 0, column: size });
    this.#partial.extend(typeof chunk === 'string' ? chunk : (core.latin1(chunk, 0, size) as string), false);
    return true;
  }
}
