// Writes a sequence of records as chunks of bytes.

import { type Bytes, host } from '../engine/host.js';
import { isPromise, Turns } from '../engine/promises.js';
import { argumentError } from '../errors/classes.js';
import { checkChoice, readOptions } from '../input/options.js';
import { FORMAT_NAMES, FORMATS, type Framing, type WriteFormat } from '../ndjson/formats.js';
import { Pump } from '../stream/pump.js';
import { isSource, supplyOf } from '../stream/sources.js';
import { checkOptionNames } from './option-names.js';
import { RawSheet, type Sheet, ValueSheet } from './record-sheets.js';

/** The options of `ndjson.stringify`. */
export interface WriteOptions {
  /** How the records follow one another. The default, `'lines'`, writes one a line. */
  format?: WriteFormat | undefined;
  /** With `'raw'`, each record is JSON text, as bytes or a string. It is checked and minified, and not otherwise changed. */
  as?: 'value' | 'raw' | undefined;
  /** Ends the output with the signal's reason, and closes the source. */
  signal?: AbortSignal | undefined;
}

/** A chunk is handed out when it has this many characters or bytes. */
const CHUNK_LENGTH = 1 << 15;
const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A loop gathers records until they fill a chunk. If the event loop turns before that, the source is waiting for
 * something, and what has been gathered is handed out. It is written out, because a generator could not be closed
 * while it waits for its source.
 */
class Chunks implements AsyncIterableIterator<Bytes> {
  private readonly pump: Pump;
  private readonly framing: Framing;
  private readonly sheet: Sheet;
  private count = 0;
  private isGathering = false;
  /** Whether the event loop has turned since the text began. */
  private turn: 'not awaited' | 'awaited' | 'passed' = 'not awaited';
  private readonly calls = new Turns();

  constructor(pump: Pump, framing: Framing, sheet: Sheet) {
    this.pump = pump;
    this.framing = framing;
    this.sheet = sheet;
    pump.onAbort = () => sheet.clear();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Bytes, undefined>> {
    return this.calls.take(() => this.take());
  }

  async return(): Promise<IteratorResult<Bytes, undefined>> {
    this.sheet.clear();
    // After an error the source is closing already, and that must neither delay the error nor replace it.
    if (this.pump.isStopped) this.pump.close().catch(() => {});
    else await this.pump.close();
    return DONE;
  }

  private async take(): Promise<IteratorResult<Bytes, undefined>> {
    const { pump, sheet } = this;
    pump.start();
    if (!this.isGathering) void this.gather();
    while (this.isGathering && !pump.isStopped && this.turn !== 'passed') await pump.wait();
    if (this.turn === 'passed') this.turn = 'not awaited';
    if (sheet.length === 0) {
      pump.throwFailure();
      return DONE;
    }
    try {
      return { done: false, value: sheet.bytes() };
    } finally {
      sheet.clear();
    }
  }

  private async gather(): Promise<void> {
    const { pump, sheet, framing } = this;
    this.isGathering = true;
    try {
      while (pump.isOpen && sheet.length < CHUNK_LENGTH) {
        let pulled = pump.request();
        if ('then' in pulled) pulled = await this.flushing(pulled);
        const hasRecord = pump.accept(pulled);
        let record = pulled.value;
        if (hasRecord && isPromise(record)) record = await this.flushing(record);
        if (pump.isStopped) break;
        if (hasRecord) this.add(record);
        else sheet.add(this.count === 0 ? framing.empty : framing.end);
      }
    } catch (error) {
      pump.noteFailure(error);
    }
    this.isGathering = false;
    if (pump.isOpen) pump.wake();
    else pump.stop();
  }

  private add(record: unknown): void {
    const { beforeFirst, before, after } = this.framing;
    this.sheet.addRecord(this.count === 0 ? beforeFirst : before, record, this.count, after);
    this.count++;
  }

  /** Sees to it that the text goes out if the promise takes longer than this turn of the event loop. */
  private flushing<T>(promise: T): T {
    if (this.turn !== 'not awaited' || this.sheet.length === 0) return promise;
    this.turn = 'awaited';
    host.nextTurn(() => {
      this.turn = this.sheet.length === 0 ? 'not awaited' : 'passed';
      this.pump.wake();
    });
    return promise;
  }
}

/** Outside Node a `Response` takes only a Web stream. Iteration goes straight to the chunks, which is faster. */
function asWebStream(chunks: Chunks): ReadableStream<Bytes> & AsyncIterable<Bytes> {
  const stream = new ReadableStream<Bytes>(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await chunks.return()),
    },
    { highWaterMark: 0 },
  );
  return Object.defineProperty(stream, Symbol.asyncIterator, { value: () => chunks });
}

/** Writes records, each as by `stringify`. The chunks of UTF-8 are both an async iterable and a Web stream. */
export function stringify(
  records: Iterable<unknown> | AsyncIterable<unknown>,
  options?: WriteOptions,
): ReadableStream<Bytes> & AsyncIterable<Bytes> {
  if (!isSource(records)) throw argumentError('the records', 'an iterable or an async iterable', records);
  checkOptionNames(options, ['format', 'as', 'signal']);
  const { signal } = readOptions(options, undefined, ['format', 'as']);
  const { format = 'lines', as = 'value' } = options ?? {};
  checkChoice('format', format, FORMAT_NAMES.write);
  const sheet = checkChoice('as', as, ['value', 'raw']) === 0 ? new ValueSheet() : new RawSheet();
  return asWebStream(new Chunks(new Pump(supplyOf(records), signal), FORMATS[format].write, sheet));
}
