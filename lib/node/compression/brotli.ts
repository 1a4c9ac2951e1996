// Reads a Brotli file (RFC 7932). The format has no signature and no checksum, and a file is a single stream.
import { type Contents, Decompressor } from './decompressor.js';
import { CHUNK_BYTES, type Codec, zlib } from './inflate.js';

const BROTLI: Codec = {
  name: 'Brotli',
  create: () => zlib().createBrotliDecompress({ chunkSize: CHUNK_BYTES }),
  mayEndWithFile: true,
};

export function isBrotliPath(path: string | URL | Buffer): boolean {
  return /\.br$/i.test((path as URL).pathname ?? path.toString());
}

export class BrotliReader extends Decompressor {
  protected readonly codec = BROTLI;

  protected async *contents(): Contents {
    yield* this.inflate();
    if (await this.feed.passPadding()) this.lateError = this.strayBytes(this.feed.position);
  }
}
