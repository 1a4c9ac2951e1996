// Yields the value so far after each chunk. The chunks of a language model are a few bytes each, so the cost of a chunk
// is all that counts. Nothing is read ahead or on a thread, and so the source feeds the window without a `StreamDriver`.
import { unlessAborted } from '../async/slices.js';
import { Byte } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { Wanted } from '../engine/layout.js';
import type { Settings } from '../input/options.js';
import { checkSize } from '../input/read.js';
import { type Chunk, ChunkDecoder } from '../stream/decoder.js';
import type { SourceSupply } from '../stream/sources.js';
import { Window } from '../stream/window.js';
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
  readonly #supply: SourceSupply;
  readonly #settings: Settings;
  readonly #window: Window;
  readonly #decoder: ChunkDecoder;
  readonly #partial: PartialValue;
  readonly #reader: EventReader;
  /** A fault waits until the value before it has been delivered. */
  #failure: { error: unknown } | undefined = undefined;
  #closing: Promise<void> | undefined = undefined;
  /** The last call of `next`, and how many have not settled. `Turns` would add a promise a chunk, which costs 6%. */
  #last: Promise<unknown> | undefined = undefined;
  #waiting = 0;
  #isListening = false;

  constructor(supply: SourceSupply, settings: Settings) {
    const window = new Window(settings.flags);
    const partial = new PartialValue(window, settings.flags);
    this.#supply = supply;
    this.#settings = settings;
    this.#window = window;
    this.#decoder = new ChunkDecoder(window, settings);
    this.#partial = partial;
    this.#reader = new EventReader(window, settings, EVERYTHING, (events) => partial.take(events));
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
    this.#failure = undefined;
    await this.#close();
    return { value, done: true };
  }

  #inTurn(): Promise<IteratorResult<T>> {
    const call = (): Promise<IteratorResult<T>> => this.#nextValue();
    return (this.#last as Promise<unknown>).then(call, call);
  }

  async #nextValue(): Promise<IteratorResult<T>> {
    const supply = this.#supply;
    const { signal } = this.#settings;
    try {
      if (signal !== undefined && !this.#isListening) this.#listen(signal);
      while (this.#failure === undefined && this.#closing === undefined && !this.#window.ended) {
        const pulled = await (signal === undefined
          ? supply.pull()
          : unlessAborted(Promise.resolve(supply.pull()), signal));
        if (this.#closing !== undefined) break;
        if (this.#read(supply.chunkOf(pulled))) return { value: this.#partial.value as T, done: false };
      }
      if (this.#failure !== undefined) throw this.#failure.error;
      await this.#close();
      return { value: undefined, done: true };
    } catch (error) {
      this.#failure = undefined;
      if (!signal?.aborted) supply.noteFailure();
      await this.#close().catch(() => {});
      throw error;
    } finally {
      this.#waiting--;
    }
  }

  /** Returns whether the chunk, or else the end of the input, has changed the value. */
  #read(chunk: Chunk | undefined): boolean {
    const partial = this.#partial;
    partial.hasChanged = false;
    try {
      if (chunk === undefined) this.#decoder.finish();
      if (chunk === undefined || !this.#extendsString(chunk)) this.#scan(chunk);
    } catch (error) {
      this.#failure = { error };
    }
    return partial.hasChanged;
  }

  #scan(chunk: Chunk | undefined): void {
    const window = this.#window;
    const decoder = this.#decoder;
    if (chunk !== undefined) decoder.hold(chunk);
    do {
      decoder.pour(window.size + PIECE_BYTES);
      checkSize(window.passed + window.size, this.#settings.maxBytes);
      while (this.#reader.next());
    } while (!decoder.isEmpty);
  }

  /** Most chunks of an answer are plain text in the middle of a string. There is nothing in those to scan. */
  #extendsString(chunk: Chunk): boolean {
    const window = this.#window;
    if (!this.#partial.isInString || window.size !== 0 || !isPlainText(chunk) || !this.#decoder.keepsAscii(chunk)) {
      return false;
    }
    const size = chunk.length;
    checkSize(window.passed + size, this.#settings.maxBytes);
    window.bypass({ bytes: size, units: size, lineFeeds: 0, column: size });
    this.#partial.extend(typeof chunk === 'string' ? chunk : (core.latin1(chunk, 0, size) as string), false);
    return true;
  }

  /** An abort closes the source at once, even between two calls of `next`. */
  #listen(signal: AbortSignal): void {
    this.#isListening = true;
    if (signal.aborted) this.#onAbort();
    else if (this.#closing === undefined) signal.addEventListener('abort', this.#onAbort);
  }

  readonly #onAbort = (): void => {
    if (this.#closing === undefined) this.#failure = { error: this.#settings.signal?.reason };
    this.#close().catch(() => {});
  };

  #close(): Promise<void> {
    this.#settings.signal?.removeEventListener('abort', this.#onAbort);
    // The value may fill the heap, and the caller may keep the stream for long after it has ended.
    this.#closing ??= this.#supply.close().finally(() => this.#partial.release());
    return this.#closing;
  }
}
