// What the readers of gzip, zstd and Brotli have in common: they read ahead, and lose nothing that lies before a fault.
import { type Codec, cutOff, type Feed, Inflater, zlibError } from './inflate.js';
import { type Stored, StoredFeed } from './stored.js';

/** To save what a decoder drops before bad data, it is run again, with the last bytes in ever smaller writes. */
const RETRY_WRITES = [512, 1];

export type Contents = AsyncGenerator<Uint8Array, undefined>;

export abstract class Decompressor {
  /** A fault that came to light after all the content had been inflated. `read` ends as usual then. */
  lateError: Error | undefined = undefined;
  protected readonly feed: StoredFeed;
  protected abstract readonly codec: Codec;
  private readonly chunks = this.contents();
  private ahead: Promise<IteratorResult<Uint8Array, undefined>> | undefined = undefined;
  private inflater: Inflater | undefined = undefined;
  private isClosed = false;

  constructor(stored: Stored) {
    this.feed = new StoredFeed(stored);
  }

  /** The next inflated bytes, or undefined at the end. What was inflated before a fault comes before its error. */
  async read(): Promise<Uint8Array | undefined> {
    const { value } = await (this.ahead ?? this.chunks.next());
    // zlib works on the next chunk while this one is parsed.
    this.ahead = this.chunks.next();
    this.ahead.catch(() => {});
    return value;
  }

  close(): void {
    this.isClosed = true;
    this.inflater?.close();
  }

  protected abstract contents(): Contents;

  /** Yields the content of the compressed data that the feed gives next. */
  protected async *inflateOnce(feed: Feed): Contents {
    if (this.isClosed) throw cutOff(this.codec);
    const inflater = new Inflater(feed, this.codec);
    this.inflater = inflater;
    try {
      for (let chunk = await inflater.read(); chunk !== undefined; chunk = await inflater.read()) yield chunk;
    } finally {
      inflater.close();
    }
  }

  /**
   * Like `inflateOnce`, for the stored bytes. After bad data it goes back for what the decoder has dropped, except in a
   * pipe.
   */
  protected async *inflate(): Contents {
    const { feed } = this;
    const start = feed.position;
    let size = 0;
    for (let retries = 0; ; retries++) {
      let seen = 0;
      try {
        for await (const chunk of this.inflateOnce(feed)) {
          seen += chunk.length;
          if (seen <= size) continue;
          const fresh = chunk.subarray(chunk.length - (seen - size));
          size = seen;
          yield fresh;
        }
        return;
      } catch (error) {
        const isBadData = (error as { code?: unknown }).code === 'Z_DATA_ERROR';
        if (!isBadData || retries === RETRY_WRITES.length || !feed.rewind(start)) throw error;
        feed.slowFrom = start + (this.inflater as Inflater).consumed;
        feed.slowBytes = RETRY_WRITES[retries];
      }
    }
  }

  protected strayBytes(offset: number): Error {
    const { name } = this.codec;
    return zlibError('Z_DATA_ERROR', `Found bytes that are not ${name} after the ${name} data, at offset ${offset}`);
  }
}
