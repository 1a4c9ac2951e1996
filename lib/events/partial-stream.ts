// Yields the value so far after each chunk of a source. No chunk is read ahead.
import { drive } from '../async/slices.js'; // Loads at first use.
import { checkInput } from '../input/read.js';
import { type Pulled, Pump, type Supply } from '../stream/pump.js';
import type { PartialDocument } from './partial-document.js';

export class PartialStream<T> implements AsyncIterableIterator<T> {
  readonly #pump: Pump;
  readonly #document: PartialDocument;
  /** The last call of `next`, and how many have not settled. `Turns` would add a promise a chunk, which costs 6%. */
  #last: Promise<unknown> | undefined = undefined;
  #waiting = 0;

  constructor(supply: Supply, document: PartialDocument) {
    // The caller may keep the stream for long after it has ended.
    const close: Supply['close'] = (state) => supply.close(state).finally(() => document.release());
    this.#pump = new Pump({ ...supply, close }, document.settings.signal);
    this.#document = document;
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
    const document = this.#document;
    try {
      pump.start();
      while (pump.isOpen) {
        const pulled = await (pump.signal ? Promise.race([pump.request(), pump.wait()]) : pump.request());
        if (pump.isStopped) pump.throwIfAborted();
        else if (this.#read(pulled as Pulled) && document.awaitsSchema) return await this.#lastValue();
        else if (document.partial.hasChanged) return { value: document.partial.value as T, done: false };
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

  /** Reads the chunk, or else the end of the input. Returns false at a fault, which comes after the value before it. */
  #read(pulled: Pulled): boolean {
    this.#document.partial.hasChanged = false;
    try {
      this.#document.read(this.#pump.accept(pulled) ? checkInput(pulled.value, 'each chunk') : undefined);
      return true;
    } catch (error) {
      this.#pump.noteFailure(error);
      return false;
    }
  }

  async #lastValue(): Promise<IteratorResult<T>> {
    return { value: (await drive(this.#document.applySchema(true), this.#pump.signal)) as T, done: false };
  }
}
