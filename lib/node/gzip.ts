// Reads the members of a gzip file (RFC 1952). Node's own `Gunzip` drops what it has just inflated when it meets a
// fault, and stops without a word at a zero byte. So the framing is read here, and zlib gets only the deflate data.
import { copyOf, isSpace, NO_BYTES, viewOf } from '../engine/bytes.js';
import { compressedError } from '../errors/compression.js';
import { crc32, cutOff, type Feed, Inflater, zlib, zlibError } from './inflate.js';

/** The stored bytes of a file. */
export interface Stored {
  /** The next bytes, or undefined at the end. The next call overwrites them. */
  read(): Promise<Uint8Array | undefined>;
  /** Undefined for a pipe. */
  readonly seek: ((position: number) => void) | undefined;
}

const enum HeaderFlag {
  Checksum = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
  Reserved = 0xe0,
}

const MEMBER_START = Uint8Array.of(0x1f, 0x8b, 8);

/** An inflater costs as much as inflating tens of kilobytes, so members that are smaller than this go together. */
const SMALL_MEMBER = 32 << 10;
const GROUP_BYTES = 128 << 10;
const MOST_GROUP_OUTPUT = 8 << 20;

/** To save what zlib drops before bad data, the member is inflated again, with the last bytes in ever smaller writes. */
const RETRY_WRITES = [512, 1];

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

class StoredFeed implements Feed {
  position = 0;
  /** From the first of these positions on, `peek` gives at most the second's number of bytes. */
  slowFrom = Number.POSITIVE_INFINITY;
  slowBytes = 0;
  private readonly stored: Stored;
  private bytes = NO_BYTES;

  constructor(stored: Stored) {
    this.stored = stored;
  }

  async peek(): Promise<Uint8Array> {
    if (this.bytes.length === 0) this.bytes = (await this.stored.read()) ?? NO_BYTES;
    const most = Math.max(this.slowFrom - this.position, this.slowBytes);
    return most < this.bytes.length ? this.bytes.subarray(0, most) : this.bytes;
  }

  /** The same, with about `size` bytes if a regular file has them. A pipe is not waited for. */
  async peekMany(size: number): Promise<Uint8Array> {
    if (this.bytes.length < size && this.stored.seek !== undefined) {
      this.bytes = Buffer.concat([copyOf(this.bytes), (await this.stored.read()) ?? NO_BYTES]);
    }
    return this.peek();
  }

  pass(size: number): void {
    this.bytes = this.bytes.subarray(size);
    this.position += size;
  }

  /** A copy of the next bytes. It is shorter than `size` only at the end. */
  async take(size: number): Promise<Buffer> {
    const copy = Buffer.alloc(size);
    let filled = 0;
    while (filled < size) {
      const part = (await this.peek()).subarray(0, size - filled);
      if (part.length === 0) break;
      copy.set(part, filled);
      filled += part.length;
      this.pass(part.length);
    }
    return copy.subarray(0, filled);
  }

  /** Passes bytes up to the first that `stops`, and returns false if there is none. */
  async passUntil(stops: (byte: number) => boolean, onPassed?: (bytes: Uint8Array) => void): Promise<boolean> {
    for (let bytes = await this.peek(); bytes.length !== 0; bytes = await this.peek()) {
      const found = bytes.findIndex(stops);
      onPassed?.(found < 0 ? bytes : bytes.subarray(0, found));
      this.pass(found < 0 ? bytes.length : found);
      if (found >= 0) return true;
    }
    return false;
  }

  /** Returns false for a pipe. */
  rewind(position: number): boolean {
    this.stored.seek?.(position);
    this.position = position;
    this.bytes = NO_BYTES;
    return this.stored.seek !== undefined;
  }
}

export class GzipReader {
  /** A fault that came to light after all the content had been inflated. `read` ends as usual then. */
  lateError: Error | undefined = undefined;
  private readonly feed: StoredFeed;
  private readonly chunks: AsyncGenerator<Uint8Array, undefined>;
  private ahead: Promise<IteratorResult<Uint8Array, undefined>> | undefined = undefined;
  private inflater: Inflater | undefined = undefined;
  private isClosed = false;
  private isFirst = true;

  constructor(stored: Stored) {
    this.feed = new StoredFeed(stored);
    this.chunks = this.members();
  }

  /** The next inflated bytes, or undefined at the end. What was inflated before a fault comes before its error. */
  async read(): Promise<Uint8Array | undefined> {
    const { value } = await (this.ahead ?? this.chunks.next());
    // zlib works on the next chunk while this one is parsed.
    this.ahead = this.chunks.next();
    this.ahead.catch(() => {});
    if (this.isFirst && value !== undefined && isGzip(value)) {
      throw compressedError(value, 'The file has been through gzip twice. Decompress it once first, as with gzip -d');
    }
    this.isFirst = false;
    return value;
  }

  close(): void {
    this.isClosed = true;
    this.inflater?.close();
  }

  private async *members(): AsyncGenerator<Uint8Array, undefined> {
    const { feed } = this;
    // Members are taken one by one up to this position.
    let singlyUntil = 1;
    let groupOutput = GROUP_BYTES;
    while (await this.passPadding()) {
      const start = feed.position;
      if (start >= singlyUntil) {
        const bytes = (await feed.peekMany(GROUP_BYTES)).subarray(0, GROUP_BYTES);
        const size = Math.max(0, viewOf(bytes, 0, bytes.length).lastIndexOf(MEMBER_START));
        // The next group is read meanwhile, so that zlib need not wait for the file.
        const [inflated] = await Promise.all([
          size === 0 ? undefined : inflateGroup(copyOf(bytes.subarray(0, size)), groupOutput),
          feed.peekMany(size + GROUP_BYTES),
        ]);
        if (inflated !== undefined) {
          feed.pass(size);
          groupOutput = inflated.length;
          if (inflated.length !== 0) yield inflated;
          continue;
        }
        singlyUntil = start + size;
      }
      if (!(await this.passHeader())) {
        this.lateError = zlibError(
          'Z_DATA_ERROR',
          `Found bytes that are not gzip after the gzip data, at offset ${start}`,
        );
        return;
      }
      this.lateError = yield* this.content();
      if (this.lateError !== undefined && (await this.passPadding())) throw this.lateError;
      if (feed.position - start >= SMALL_MEMBER) singlyUntil = Number.POSITIVE_INFINITY;
      else if (singlyUntil === Number.POSITIVE_INFINITY) singlyUntil = 0;
    }
  }

  /** Passes zeros and white space, and returns whether anything follows them. */
  private passPadding(): Promise<boolean> {
    return this.feed.passUntil((byte) => byte !== 0 && !isSpace(byte));
  }

  /** Returns false if no member begins here. */
  private async passHeader(): Promise<boolean> {
    const { feed } = this;
    const fixed = await feed.take(10);
    if (!isGzip(fixed)) return false;
    if (fixed.length < 10) throw cutOff();
    const flags = fixed[3];
    if (fixed[2] !== 8 || (flags & HeaderFlag.Reserved) !== 0) throw damagedHeader();
    let crc = crc32(fixed, 0);
    const count = (bytes: Uint8Array): void => {
      if (bytes.length !== 0) crc = crc32(bytes, crc);
    };
    const take = async (size: number): Promise<Buffer> => {
      const bytes = await feed.take(size);
      if (bytes.length < size) throw cutOff();
      count(bytes);
      return bytes;
    };
    if ((flags & HeaderFlag.Extra) !== 0) await take((await take(2)).readUInt16LE());
    for (const text of [HeaderFlag.Name, HeaderFlag.Comment]) {
      if ((flags & text) === 0) continue;
      await feed.passUntil((byte) => byte === 0, count);
      await take(1);
    }
    const expected = crc & 0xffff;
    if ((flags & HeaderFlag.Checksum) !== 0 && (await take(2)).readUInt16LE() !== expected) throw damagedHeader();
    return true;
  }

  /** Yields the content of a member, and returns what is wrong with its trailer. */
  private async *content(): AsyncGenerator<Uint8Array, Error | undefined> {
    const { feed } = this;
    const start = feed.position;
    let crc = 0;
    let size = 0;
    for (let retries = 0; ; retries++) {
      if (this.isClosed) throw cutOff();
      const inflater = new Inflater(feed);
      this.inflater = inflater;
      try {
        for (let seen = 0, chunk = await inflater.read(); chunk !== undefined; chunk = await inflater.read()) {
          seen += chunk.length;
          if (seen <= size) continue;
          const fresh = chunk.subarray(chunk.length - (seen - size));
          crc = crc32(fresh, crc);
          size = seen;
          yield fresh;
        }
        break;
      } catch (error) {
        const isBadData = (error as { code?: unknown }).code === 'Z_DATA_ERROR';
        if (!isBadData || retries === RETRY_WRITES.length || !feed.rewind(start)) throw error;
        feed.slowFrom = start + inflater.consumed;
        feed.slowBytes = RETRY_WRITES[retries];
      } finally {
        inflater.close();
      }
    }
    const trailer = await feed.take(8);
    if (trailer.length < 8) return cutOff();
    const wrong = trailer.readUInt32LE(0) !== crc ? 'checksum' : trailer.readUInt32LE(4) !== size % 2 ** 32 && 'length';
    if (!wrong) return undefined;
    return zlibError(
      'Z_DATA_ERROR',
      `The gzip ${wrong} at offset ${feed.position - 8} is wrong, so the data before it may be damaged`,
    );
  }
}

function damagedHeader(): Error {
  return zlibError('Z_DATA_ERROR', 'The header of a gzip member is damaged');
}

/** The content of some bytes, if they are whole members with nothing wrong and not too much in them. */
function inflateGroup(bytes: Uint8Array, likelySize: number): Promise<Uint8Array | undefined> {
  const options = { info: true, chunkSize: Math.ceil(1.25 * likelySize) + 4096, maxOutputLength: MOST_GROUP_OUTPUT };
  return new Promise((resolve) => {
    zlib().gunzip(bytes, options, (error, result: unknown) => {
      const { buffer, engine } = (error ? {} : result) as { buffer?: Uint8Array; engine?: { bytesWritten: number } };
      resolve(engine?.bytesWritten === bytes.length ? buffer : undefined);
    });
  });
}
