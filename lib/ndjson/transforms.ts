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
      // Node would encode each string alone, which spoils a surrogate pair that lies across two.
      super({ readableObjectMode: true, decodeStrings: false, ...(signal && { signal }) });
      const channel = new Channel(plan);
      this.#channel = channel;
      this.#cursor = new Cursor(new Flow(plan, () => channel));
      this.#pump().catch((error) => {
        this.#failure = { error };
        if (this.readableLength === 0) this.destroy(error);
      });
    }

    override _transform(chunk: Chunk, encoding: BufferEncoding, done: TransformCallback): void {
      const isCoded = typeof chunk === 'string' && !/^utf-?8$/i.test(encoding);
      this.#channel.write(isCoded ? Buffer.from(chunk, encoding) : chunk, done);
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

/** A plain `TransformStream` cannot tell when its queue has been read, so this is a pair of sides of its own. */
class WebPair<T> {
  readonly writable: WritableStream<unknown>;
  readonly readable: ReadableStream<T>;
  private readonly channel: Channel;
  private readonly cursor: Cursor;
  private readonly signal: AbortSignal | undefined;
  private input!: WritableStreamDefaultController;
  private output!: ReadableStreamDefaultController<T>;
  private failWrite: ((reason: unknown) => void) | undefined = undefined;
  /** The last use of the cursor, which serves one at a time. */
  private last: Promise<void> = Promise.resolve();
  /** Once the writer has finished: the records that are still to be read, the last first. */
  private rest: T[] | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;
  private ended = false;

  constructor(plan: Plan) {
    this.channel = new Channel(plan);
    this.cursor = new Cursor(new Flow(plan, () => this.channel));
    this.signal = plan.settings.signal;
    this.writable = new WritableStream<unknown>({
      start: (controller) => {
        this.input = controller;
      },
      write: (chunk) => this.write(chunk),
      close: () => this.close(),
      // The reader gets the records of what was written, and then the reason.
      abort: (reason) => {
        this.channel.fail(reason);
        return this.inTurn(() => this.drain());
      },
    });
    this.readable = new ReadableStream<T>(
      {
        start: (controller) => {
          this.output = controller;
        },
        pull: () => this.inTurn(() => this.pull()),
        cancel: (reason) => this.stop(reason),
      },
      { highWaterMark: 0 },
    );
    if (this.signal?.aborted) this.onAbort();
    else this.signal?.addEventListener('abort', this.onAbort);
  }

  private readonly onAbort = (): void => this.stop(this.signal?.reason);

  private write(chunk: unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      this.failWrite = reject;
      try {
        this.channel.write(checkChunk(chunk, 'each chunk'), resolve);
      } catch (error) {
        this.channel.fail(error);
        reject(error);
      }
    });
  }

  /** Like the `flush` of a plain one, it fails if the rest of the input is bad, and does not wait for the reader. */
  private async close(): Promise<void> {
    this.channel.write(undefined);
    await this.inTurn(() => this.drain());
    if (this.failure !== undefined) throw this.failure.error;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.last = this.last.then(() => (this.ended ? undefined : work())).catch((error) => this.stop(error));
    return this.last;
  }

  private async pull(): Promise<void> {
    const { cursor, rest } = this;
    if (rest !== undefined) return this.passOn(rest);
    while (!cursor.claim()) if (!(await cursor.refill())) return this.end();
    for (const record of takeRecords(cursor, RECORDS_A_PULL)) this.output.enqueue(record as T);
  }

  /** A write ends only when its chunk is in the window, so little is left. */
  private async drain(): Promise<void> {
    const { cursor } = this;
    const records: T[] = [];
    try {
      do while (cursor.claim()) records.push(cursor.read() as T);
      while (await cursor.refill());
    } catch (error) {
      this.failure ??= { error };
    }
    this.rest = records.reverse();
    this.passOn(this.rest);
  }

  private passOn(rest: T[]): void {
    const { output, failure } = this;
    if (failure !== undefined && rest.length === 0 && output.desiredSize === 0) throw failure.error;
    for (let left = Math.min(rest.length, RECORDS_A_PULL); left > 0; left--) output.enqueue(rest.pop() as T);
    if (failure === undefined && rest.length === 0) this.end();
  }

  private end(): void {
    this.ended = true;
    this.signal?.removeEventListener('abort', this.onAbort);
    this.output.close();
  }

  private stop(reason: unknown): void {
    this.ended = true;
    this.failure ??= { error: reason };
    this.signal?.removeEventListener('abort', this.onAbort);
    this.cursor.flow.close();
    this.failWrite?.(reason);
    this.input.error(reason);
    this.output.error(reason);
  }
}

export function makeWebTransform<T>(plan: Plan): TransformStream<unknown, T> {
  const { readable, writable } = new WebPair<T>(plan);
  const stream = new TransformStream();
  // A transfer would carry the sides that are hidden here, which pass chunks on as they are. Locked, they refuse it.
  stream.readable.getReader();
  return Object.defineProperties(stream, { readable: { value: readable }, writable: { value: writable } });
}
