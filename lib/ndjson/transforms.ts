// Node and Web transforms. In both kinds an error throws away what the readable side holds, so it has to wait until
// the records before it have been read.
import type { Transform, TransformCallback } from 'node:stream';
import type { ReadableStreamDefaultController, WritableStreamDefaultController } from 'node:stream/web';
import { describePlace, JsonTypeError } from '../errors.js';
import { Flow, type Supply } from './flow.js';
import { type Chunk, checkChunk } from './intake.js';
import type { Plan } from './options.js';
import { Cursor, takeRecords } from './records.js';
import { isBulk } from './sources.js';

/** Hands written chunks to a flow. A write is finished when the flow has copied it. */
class Channel implements Supply {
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

  /** One at a time. Undefined is the end. */
  write(chunk: Chunk | undefined, done?: () => void): void {
    this.written = { chunk };
    this.finishWrite = done;
    this.pass();
  }

  /** In place of the end. */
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

function nullRecord(cursor: Cursor): JsonTypeError {
  const place = { record: cursor.index };
  const message = `Found null${describePlace(place)}, which a Node stream cannot carry. Pass locate: true, or use parseStream`;
  return new JsonTypeError('NULL_RECORD', message, place);
}

function defineTransform(): new (plan: Plan) => Transform {
  return class RecordTransform extends (require('node:stream') as typeof import('node:stream')).Transform {
    readonly #channel: Channel;
    readonly #cursor: Cursor;
    #finishFlush: TransformCallback | undefined;
    #resume: (() => void) | undefined;
    #failure: { error: unknown } | undefined;

    constructor(plan: Plan) {
      const { signal } = plan.settings;
      super({ readableObjectMode: true, ...(signal && { signal }) });
      const channel = new Channel(plan);
      this.#channel = channel;
      this.#cursor = new Cursor(new Flow(plan, () => channel));
      this.#pump().catch((error) => {
        this.#failure = { error };
        if (this.readableLength === 0) this.destroy(error);
      });
    }

    override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
      this.#channel.write(chunk, done);
    }

    override _flush(done: TransformCallback): void {
      this.#finishFlush = done;
      this.#channel.write(undefined);
    }

    override _read(size: number): void {
      this.#resume?.();
      super._read(size);
    }

    override read(size?: number): unknown {
      const record = super.read(size);
      if (this.#failure !== undefined && this.readableLength === 0) this.destroy(this.#failure.error as Error);
      return record;
    }

    override _destroy(error: Error | null, done: (error: Error | null) => void): void {
      this.#cursor.flow.close();
      this.#resume?.();
      done(error);
    }

    async #pump(): Promise<void> {
      const cursor = this.#cursor;
      try {
        while (await cursor.refill()) {
          while (!this.#pushBatch()) await new Promise<void>((resolve) => (this.#resume = resolve));
        }
      } catch (error) {
        await cursor.flow.fail(error);
      }
      if (!this.destroyed) this.#finishFlush?.();
    }

    /** Returns false if it has to wait for the reader. */
    #pushBatch(): boolean {
      const cursor = this.#cursor;
      while (cursor.claim()) {
        const record = cursor.read();
        if (record === null) throw nullRecord(cursor);
        if (!this.push(record) && !this.destroyed) return false;
      }
      return true;
    }
  };
}

let RecordTransform: ReturnType<typeof defineTransform> | undefined;

export function makeTransform(plan: Plan): Transform {
  RecordTransform ??= defineTransform();
  return new RecordTransform(plan);
}

/** Enqueueing several at once saves a round of promises for each, but Node's queue is slow when it is long. */
const RECORDS_A_PULL = 64;

/** A plain `TransformStream` cannot tell when its queue has been read, so this one has a pair of sides of its own. */
export function makeWebTransform<T>(plan: Plan): TransformStream<unknown, T> {
  const channel = new Channel(plan);
  const cursor = new Cursor(new Flow(plan, () => channel));
  let input: WritableStreamDefaultController;
  let output: ReadableStreamDefaultController<T>;
  let failWrite: ((reason: unknown) => void) | undefined;
  const { signal } = plan.settings;
  const onAbort = (): void => stop(signal?.reason);
  const stop = (reason: unknown): void => {
    signal?.removeEventListener('abort', onAbort);
    cursor.flow.close();
    failWrite?.(reason);
    input.error(reason);
    output.error(reason);
  };

  const writable = new WritableStream<unknown>({
    start(controller) {
      input = controller;
    },
    write: (chunk) =>
      new Promise((resolve, reject) => {
        failWrite = reject;
        try {
          channel.write(checkChunk(chunk, 'each chunk'), resolve);
        } catch (error) {
          channel.fail(error);
          reject(error);
        }
      }),
    close: () => channel.write(undefined),
    // The reader gets the records of what was written, and then the reason.
    abort(reason) {
      if (failWrite !== undefined) channel.fail(reason);
      else stop(reason);
    },
  });

  const pull = async (): Promise<void> => {
    try {
      while (!cursor.claim()) {
        if (await cursor.refill()) continue;
        signal?.removeEventListener('abort', onAbort);
        return output.close();
      }
      for (const record of takeRecords(cursor, RECORDS_A_PULL)) output.enqueue(record as T);
    } catch (error) {
      stop(error);
    }
  };
  const readable = new ReadableStream<T>(
    {
      start(controller) {
        output = controller;
      },
      pull,
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
  if (signal?.aborted) onAbort();
  else signal?.addEventListener('abort', onAbort);
  return Object.defineProperties(new TransformStream(), {
    readable: { value: readable },
    writable: { value: writable },
  });
}
