// The Web transform. An error throws away what its readable side holds, so it waits until the records before it have been read.
import { Turns } from '../engine/promises.js';
import { checkInput } from '../input/read.js';
import { Channel } from '../stream/channel.js';
import type { Plan } from './batch/plan.js';
import { Cursor, takeRecords } from './records.js';

/** What is needed of the controller of a readable side, whose type not every set of typings has as a global. */
interface Controller<T> {
  readonly desiredSize: number | null;
  enqueue(record: T): void;
  close(): void;
  error(reason: unknown): void;
}

/** Enqueueing several at once saves a round of promises for each, but Node's queue is slow when it is long. */
const RECORDS_A_PULL = 64;

/** A plain `TransformStream` cannot tell when its queue has been read, so this is a pair of sides of its own. */
class WebPair<T> {
  readonly writable: WritableStream<unknown>;
  readonly readable: ReadableStream<T>;
  private readonly channel: Channel;
  private readonly cursor: Cursor;
  private input!: { error(reason: unknown): void };
  private output!: Controller<T>;
  private failWrite: ((reason: unknown) => void) | undefined = undefined;
  /** The cursor serves one use at a time. */
  private readonly turns = new Turns();
  /** Once the writer has finished: the records that are still to be read, the last first. */
  private rest: T[] | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;

  constructor(plan: Plan) {
    this.channel = new Channel(plan.readsAhead);
    this.cursor = new Cursor(plan, () => this.channel);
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
    this.cursor.pump.onAbort = (reason) => this.stop(reason);
    this.cursor.pump.start();
  }

  private write(chunk: unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      this.failWrite = reject;
      try {
        this.channel.write(checkInput(chunk, 'each chunk'), resolve);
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
    const turn = async (): Promise<void> => (this.cursor.pump.isStopped ? undefined : work());
    return this.turns.take(() => turn().catch((error) => this.stop(error)));
  }

  private async pull(): Promise<void> {
    const { cursor, rest } = this;
    if (rest !== undefined) return this.passOn(rest);
    while (!cursor.claim()) if (!(await cursor.refill())) return this.end();
    for (const record of takeRecords(cursor, RECORDS_A_PULL)) this.output.enqueue(record as T);
  }

  /** Reads all the records that remain. A write ends only when its chunk is in the window, so little is left. */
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
    this.cursor.pump.stop();
    this.output.close();
  }

  private stop(reason: unknown): void {
    this.failure ??= { error: reason };
    this.cursor.pump.stop();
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
