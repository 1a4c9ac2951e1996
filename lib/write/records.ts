// Writes a sequence of records as chunks of bytes.

import { type Bytes, host } from '../engine/host.js';
import { isPromise, Turns } from '../engine/promises.js';
import { argumentError, quote } from '../errors/classes.js';
import { checkChoice, readOptions } from '../input/options.js';
import { isSource, type Puller, pullerOf, type StreamSource } from '../stream/sources.js';
import { RawSheet, type Sheet, ValueSheet } from './record-sheets.js';

/** The options of `ndjson.stringify`. */
export interface WriteOptions {
  /**
   * `'lines'`, the default, writes one record a line. `'array'` writes one JSON array, `'json-seq'` is RFC 7464, and
   * `'sse'` writes server-sent events.
   */
  format?: 'lines' | 'array' | 'json-seq' | 'sse' | undefined;
  /** With `'raw'`, each record is JSON text, as bytes or a string. It is checked and minified, and not otherwise changed. */
  as?: 'value' | 'raw' | undefined;
  /** Ends the output with the signal's reason, and closes the source. */
  signal?: AbortSignal | undefined;
}

/** The text around records. A record has no control character of its own, so it cannot break out of this. */
interface Framing {
  readonly beforeFirst: string;
  readonly before: string;
  readonly after: string;
  readonly end: string;
  readonly empty: string;
}

const around = (before: string, after: string): Framing => ({ beforeFirst: before, before, after, end: '', empty: '' });

const FRAMINGS = {
  lines: around('', '\n'),
  array: { beforeFirst: '[', before: ',', after: '', end: ']', empty: '[]' },
  'json-seq': around('\x1e', '\n'),
  sse: around('data: ', '\n\n'),
};

/** A chunk is handed out when it has this many characters or bytes. */
const CHUNK_LENGTH = 1 << 15;
const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A loop gathers records until they fill a chunk. If the event loop turns before that, the source is waiting for
 * something, and what has been gathered is handed out. It is written out, because a generator could not be closed
 * while it waits for its source.
 */
class Chunks implements AsyncIterableIterator<Bytes> {
  private readonly source: StreamSource;
  private readonly framing: Framing;
  private readonly signal: AbortSignal | undefined;
  private readonly sheet: Sheet;
  private puller: Puller | undefined = undefined;
  private count = 0;
  private isGathering = false;
  /** Whether the source has ended, failed or been closed. */
  private isOver = false;
  /** The error that has ended the output. It is thrown after the text that came before it. */
  private failure: { readonly error: unknown } | undefined = undefined;
  /** Whether the event loop has turned since the text began. */
  private turn: 'not awaited' | 'awaited' | 'passed' = 'not awaited';
  private wake = (): void => {};
  private readonly calls = new Turns();

  constructor(source: StreamSource, framing: Framing, sheet: Sheet, signal: AbortSignal | undefined) {
    this.sheet = sheet;
    this.source = source;
    this.framing = framing;
    this.signal = signal;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Bytes, undefined>> {
    return this.calls.take(() => this.take());
  }

  async return(): Promise<IteratorResult<Bytes, undefined>> {
    this.sheet.clear();
    this.failure = undefined;
    await this.close();
    return DONE;
  }

  private async take(): Promise<IteratorResult<Bytes, undefined>> {
    if (this.signal?.aborted) this.abort();
    else if (this.puller === undefined && !this.isOver) this.signal?.addEventListener('abort', this.abort);
    if (!this.isGathering && !this.isOver) void this.gather();
    while (this.isGathering && !this.isOver && this.turn !== 'passed') {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    const { sheet, failure } = this;
    if (this.turn === 'passed') this.turn = 'not awaited';
    if (sheet.length !== 0) {
      try {
        return { done: false, value: sheet.bytes() };
      } finally {
        sheet.clear();
      }
    }
    this.failure = undefined;
    if (failure !== undefined) throw failure.error;
    return DONE;
  }

  private async gather(): Promise<void> {
    this.isGathering = true;
    let isInSource = true;
    try {
      this.puller ??= pullerOf(this.source);
      while (!this.isOver && this.sheet.length < CHUNK_LENGTH) {
        isInSource = true;
        let pulled = this.puller.next();
        if (isPromise(pulled)) pulled = await this.flushing(pulled);
        isInSource = false;
        let record = pulled.value;
        if (!pulled.done && isPromise(record)) record = await this.flushing(record);
        if (this.isOver) break;
        if (pulled.done) this.finish(this.count === 0 ? this.framing.empty : this.framing.end);
        else this.add(record);
      }
    } catch (error) {
      if (!this.isOver) this.failure = { error };
      this.isGathering = false;
      if (isInSource) this.finish('');
      // The error that is reported is the first.
      else this.close().catch(() => {});
    }
    this.isGathering = false;
    this.wake();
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
      this.wake();
    });
    return promise;
  }

  /** Call it when the source has ended by itself. */
  private finish(lastText: string): void {
    if (this.isOver) return;
    this.sheet.add(lastText);
    this.end();
    this.puller?.release?.();
  }

  private async close(): Promise<void> {
    if (this.isOver) return;
    this.end();
    await (this.puller ?? pullerOf(this.source)).cancel(this.isGathering);
  }

  private end(): void {
    this.isOver = true;
    this.signal?.removeEventListener('abort', this.abort);
    this.wake();
  }

  private readonly abort = (): void => {
    if (this.isOver) return;
    this.sheet.clear();
    this.failure = { error: this.signal?.reason };
    this.close().catch(() => {});
  };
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
  const unknown = Object.keys(Object(options)).find((name) => !['format', 'as', 'signal'].includes(name));
  if (typeof options === 'object' && unknown !== undefined) {
    throw new TypeError(`Unknown option ${quote(unknown)}. Expected one of: format, as, signal`);
  }
  const { signal } = readOptions(options, undefined, ['format', 'as']);
  const { format = 'lines', as = 'value' } = options ?? {};
  checkChoice('format', format, Object.keys(FRAMINGS));
  const sheet = checkChoice('as', as, ['value', 'raw']) === 0 ? new ValueSheet() : new RawSheet();
  return asWebStream(new Chunks(records, FRAMINGS[format], sheet, signal));
}
