// Reads the members of a gzip file (RFC 1952). Node's own `Gunzip` drops what it has just inflated when it meets a
// fault, and stops without a word at a zero byte. So the framing is read here, and zlib gets only the deflate data.
import { copyOf, viewOf } from '../../engine/bytes.js';
import { compressedError } from '../../errors/compression.js';
import { type Contents, Decompressor } from './decompressor.js';
import { CHUNK_BYTES, type Codec, crc32, cutOff, zlib, zlibError } from './inflate.js';

const GZIP: Codec = {
  name: 'gzip',
  create: () => zlib().createInflateRaw({ chunkSize: CHUNK_BYTES }),
  mayEndWithFile: false,
};

const enum HeaderFlag {
  Checksum = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
  Reserved = 0xe0,
}

const MEMBER_START = Uint8Array.of(0x1f, 0x8b, 8);

/**
 * An inflater costs as much as inflating tens of kilobytes, so members that are smaller than this go together. In the
 * benchmark `ndjson-gzip` that is twice as fast with 50 records in a member, and 30 times with one.
 */
const SMALL_MEMBER = 32 << 10;
const GROUP_BYTES = 128 << 10;
const MOST_GROUP_OUTPUT = 8 << 20;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

export class GzipReader extends Decompressor {
  private isFirst = true;
  protected readonly codec = GZIP;

  override async read(): Promise<Uint8Array | undefined> {
    const chunk = await super.read();
    if (this.isFirst && chunk !== undefined && isGzip(chunk)) {
      throw compressedError(chunk, 'The file has been through gzip twice. Decompress it once first, as with gzip -d');
    }
    this.isFirst = false;
    return chunk;
  }

  protected async *contents(): Contents {
    const { feed } = this;
    // Members are taken one by one up to this position.
    let singlyUntil = 1;
    let groupOutput = GROUP_BYTES;
    while (await feed.passPadding()) {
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
        this.lateError = this.strayBytes(start);
        return;
      }
      this.lateError = yield* this.content();
      if (this.lateError !== undefined && (await feed.passPadding())) throw this.lateError;
      if (feed.position - start >= SMALL_MEMBER) singlyUntil = Number.POSITIVE_INFINITY;
      else if (singlyUntil === Number.POSITIVE_INFINITY) singlyUntil = 0;
    }
  }

  /** Reads and checks the header of a member. Returns false if no member begins here. */
  private async passHeader(): Promise<boolean> {
    const { feed } = this;
    const fixed = await feed.take(10);
    if (!isGzip(fixed)) return false;
    if (fixed.length < 10) throw cutOff(GZIP);
    const flags = fixed[3];
    if (fixed[2] !== 8 || (flags & HeaderFlag.Reserved) !== 0) throw damagedHeader();
    let crc = crc32(fixed, 0);
    const count = (bytes: Uint8Array): void => {
      if (bytes.length !== 0) crc = crc32(bytes, crc);
    };
    const take = async (size: number): Promise<Buffer> => {
      const bytes = await feed.take(size);
      if (bytes.length < size) throw cutOff(GZIP);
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
    let crc = 0;
    let size = 0;
    for await (const chunk of this.inflate()) {
      crc = crc32(chunk, crc);
      size += chunk.length;
      yield chunk;
    }
    const trailer = await feed.take(8);
    if (trailer.length < 8) return cutOff(GZIP);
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
