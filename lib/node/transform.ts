// The Node transform. An error throws away what its readable side holds, so it waits until the records before it have been read.
import type { Transform, TransformCallback } from 'node:stream';
import { lazily } from '../engine/host.js';
import { describePlace, JsonTypeError } from '../errors/classes.js';
import type { Plan } from '../ndjson/batch/plan.js';
import { Cursor } from '../ndjson/records.js';
import { Channel } from '../stream/channel.js';
import type { Chunk } from '../stream/decoder.js';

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
      this.#channel = new Channel(plan.readsAhead);
      this.#cursor = new Cursor(plan, () => this.#channel);
      this.#pushAll().catch((error) => {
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
      this.#cursor.pump.stop();
      this.#resume?.();
      done(error);
    }

    async #pushAll(): Promise<void> {
      await this.#cursor.pump.run(async () => {
        while (await this.#cursor.refill()) {
          while (!this.#pushBatch()) await new Promise<void>((resolve) => (this.#resume = resolve));
        }
      });
      if (!this.destroyed) this.#finishFlush?.();
    }

    /** Pushes the records of the batch. Returns false if it has to wait for the reader. */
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

const transformClass = lazily(defineTransform);

export function makeTransform(plan: Plan): Transform {
  return new (transformClass())(plan);
}
