import { isPromise, Turns } from '../engine/promises.js';
import { checkFunction } from '../input/options.js';
import { Allowance, VALUE_BYTES } from '../limits/allowance.js';
import type { Pump } from '../stream/pump.js';
import { type Batch, MOST_GATHERED } from './batch/batch.js';
import { BATCH_BYTES } from './batch/batch-size.js';
import type { Plan } from './batch/plan.js';
import type { BatchSource } from './framer.js';
import { openBatches, type StreamInput } from './record-stream.js';

/** The records of a stream. They can be read once, in one of four ways. Stopping early closes the source. */
export interface Records<T> extends AsyncIterable<T> {
  /** Arrays of the records that are ready together. None is empty. */
  batches(): AsyncIterableIterator<T[]>;
  /** The fastest way. It waits whenever `visit` returns a promise, and resolves after the last record. */
  forEach(visit: (record: T) => unknown): Promise<void>;
  /** All the records. They have to fit in memory together. */
  toArray(): Promise<T[]>;
}

const NO_BATCH: Batch = { count: 0, numberAt: () => 0, read: () => undefined };

/** Keeps a consumer's place among the records of a stream. The consumer closes the pump. */
export class Cursor {
  readonly pump: Pump;
  private readonly source: BatchSource;
  read: () => unknown = NO_BATCH.read;
  private left = 0;
  private batch = NO_BATCH;

  constructor(plan: Plan, input: StreamInput) {
    this.source = openBatches(plan, input);
    this.pump = this.source.pump;
  }

  /** The number of the record that was claimed last. */
  get index(): number {
    return this.batch.numberAt(this.batch.count - this.left - 1);
  }

  /** Whether `read` has a record now. If so, it must be called. */
  claim(): boolean {
    if (this.left === 0 || this.pump.isStopped) return false;
    this.left--;
    return true;
  }

  /** Makes the next `read` throw. */
  throwNext(error: unknown): void {
    this.left = 1;
    this.read = () => {
      throw error;
    };
  }

  /** Waits for more records. Returns false at the end. */
  async refill(): Promise<boolean> {
    this.batch = (await this.source.next()) ?? NO_BATCH;
    this.left = this.batch.count;
    this.read = this.batch.read;
    return this.left !== 0;
  }
}

/** Iterates over records or batches. It is a class, because an async generator takes several promises for each item. */
class ItemIterator<T> implements AsyncIterableIterator<T> {
  private readonly cursor: Cursor;
  private readonly take: (cursor: Cursor) => T;
  private readonly turns = new Turns();
  private isDone = false;

  constructor(cursor: Cursor, take: (cursor: Cursor) => T) {
    this.cursor = cursor;
    this.take = take;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    const { cursor, turns } = this;
    if (turns.waiting !== 0 || !cursor.claim()) return turns.take(() => this.wait());
    try {
      return Promise.resolve({ value: this.take(cursor), done: false });
    } catch (error) {
      return turns.take(() => this.fail(error));
    }
  }

  async return(value?: unknown): Promise<IteratorResult<T>> {
    this.isDone = true;
    await this.cursor.pump.close();
    return { value, done: true };
  }

  private async wait(): Promise<IteratorResult<T>> {
    const { cursor } = this;
    try {
      while (!this.isDone) {
        if (cursor.claim()) return { value: this.take(cursor), done: false };
        if (!(await cursor.refill())) return await this.return();
      }
    } catch (error) {
      return this.fail(error);
    }
    return { value: undefined, done: true };
  }

  private fail(error: unknown): Promise<never> {
    this.isDone = true;
    return this.cursor.pump.fail(error);
  }
}

/** An on-demand record takes about this much heap however short it is, and a loop keeps two batches alive. */
const ON_DEMAND_BYTES = 1024;
const MOST_ON_DEMAND = 1024;

/** The values of a usual batch take at most this much. A larger one watches the heap itself. */
const BATCH_HEAP_BYTES = (BATCH_BYTES / 8) * VALUE_BYTES;

/** Takes the claimed record and more of its batch. If one cannot be made, those before it come first. */
export function takeRecords(cursor: Cursor, most: number): unknown[] {
  const records = [cursor.read()];
  try {
    while (records.length < most && cursor.claim()) records.push(cursor.read());
  } catch (error) {
    cursor.throwNext(error);
  }
  return records;
}

/**
 * Visits the records of a batch until `visit` returns a promise. Returns that, or undefined at the end of the batch.
 */
function visitBatch(cursor: Cursor, visit: (record: unknown) => unknown): PromiseLike<unknown> | undefined {
  const { read } = cursor;
  while (cursor.claim()) {
    const result = visit(read());
    if (isPromise(result)) return result;
  }
  return undefined;
}

export class StreamedRecords<T> implements Records<T> {
  #cursor: Cursor | undefined;
  readonly #mostInBatch: number;

  constructor(plan: Plan, input: StreamInput) {
    this.#cursor = new Cursor(plan, input);
    this.#mostInBatch = plan.as === 'ondemand' ? MOST_ON_DEMAND : MOST_GATHERED;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new ItemIterator(this.#take(), (cursor) => cursor.read() as T);
  }

  batches(): AsyncIterableIterator<T[]> {
    return new ItemIterator(this.#take(), (cursor) => takeRecords(cursor, this.#mostInBatch) as T[]);
  }

  async forEach(visit: (record: T) => unknown): Promise<void> {
    const checked = checkFunction<(record: unknown) => unknown>('the argument of forEach', visit);
    const cursor = this.#take();
    await cursor.pump.run(async () => {
      while (await cursor.refill()) {
        for (let wait = visitBatch(cursor, checked); wait !== undefined; wait = visitBatch(cursor, checked)) await wait;
      }
    });
  }

  async toArray(): Promise<T[]> {
    const records: T[] = [];
    const allowance = new Allowance();
    const cursor = this.#take();
    await cursor.pump.run(async () => {
      while (await cursor.refill()) {
        allowance.count(BATCH_HEAP_BYTES);
        while (cursor.claim()) {
          const record = cursor.read() as T;
          allowance.count(ON_DEMAND_BYTES);
          allowance.store(records, records.length, record);
          records.push(record);
        }
      }
    });
    return records;
  }

  #take(): Cursor {
    const cursor = this.#cursor;
    if (cursor === undefined)
      throw new TypeError('These records are already being read. A stream can be read only once');
    this.#cursor = undefined;
    return cursor;
  }
}
