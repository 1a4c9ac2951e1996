// Decodes one stream of compressed data with Node's zlib, and computes the checksum that gzip puts after it.
import type { Transform } from 'node:stream';
import { lazily } from '../../engine/host.js';

export const CHUNK_BYTES = 256 << 10;

export const zlib = (): typeof import('node:zlib') => require('node:zlib');

/** Where an inflater gets its input. */
export interface Feed {
  /** The next bytes, which stay until they are passed. There are none at the end. */
  peek(): Promise<Uint8Array>;
  pass(size: number): void;
  /** For a feed that knows where the compressed data ends: whether all of it has been passed. */
  readonly isDone?: boolean;
}

/** A format, and Node's decoder for it. */
export interface Codec {
  readonly name: string;
  create(): Transform;
  /** Whether only the decoder can tell if the end of the file is that of the data. */
  readonly mayEndWithFile: boolean;
}

/** An error with the code that zlib would give it. */
export function zlibError(code: 'Z_DATA_ERROR' | 'Z_BUF_ERROR', message: string): Error {
  return Object.assign(new Error(message), { errno: zlib().constants[code], code });
}

export function cutOff({ name }: Codec): Error {
  return zlibError('Z_BUF_ERROR', `unexpected end of file: the ${name} file is cut off`);
}

/** Each decoder has its own codes for bad data. Users get gzip's for all. */
function explain(error: Error & { code?: unknown }, codec: Codec): Error {
  if (error.code === 'Z_BUF_ERROR') return cutOff(codec);
  if (String(error.code).startsWith('Z_') || /alloc/i.test(String(error.code))) return error;
  const message = `The ${codec.name} data cannot be read: ${error.message} (${error.code})`;
  return Object.assign(zlibError('Z_DATA_ERROR', message), { cause: error });
}

/**
 * At the end of a file, a decoder that takes one more byte has not reached the end of its data. Ending its stream would
 * not tell, since Deno then reports no error.
 */
const PROBE = Uint8Array.of(0);

/**
 * Decompresses one stream from a feed. It runs no further ahead than a chunk or two, however well the input is
 * compressed.
 */
export class Inflater {
  private readonly stream: Transform;
  private readonly codec: Codec;
  private readonly feed: Feed;
  private state: 'hungry' | 'working' | 'ended' | 'failed' = 'hungry';
  private failure: unknown;
  /** Whether the decoder has been given `PROBE`. Whatever it makes of that is not the file's. */
  private isProbed = false;
  private wake = (): void => {};

  constructor(feed: Feed, codec: Codec) {
    this.stream = codec.create();
    this.codec = codec;
    this.feed = feed;
    this.stream.on('readable', () => this.wake());
    this.stream.on('error', (error) => this.fail(this.isProbed ? cutOff(codec) : explain(error, codec)));
  }

  /** How much of the input has been inflated without a fault. */
  get consumed(): number {
    return (this.stream as Transform & { bytesWritten: number }).bytesWritten;
  }

  /** The next bytes, or undefined once the feed stands just after the end of the compressed data. */
  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      const inflated: Buffer | null = this.stream.read();
      if (inflated !== null && this.isProbed) continue;
      if (inflated !== null) return inflated;
      if (this.state === 'failed') throw this.failure;
      if (this.state === 'ended') return undefined;
      if (this.state === 'hungry') await this.write();
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  close(): void {
    this.stream.destroy();
    this.fail(cutOff(this.codec));
  }

  /** zlib shows the end of the data by leaving some input unread. */
  private async write(): Promise<void> {
    this.state = 'working';
    const next = await this.feed.peek();
    if (next.length === 0 && !this.codec.mayEndWithFile) return this.fail(cutOff(this.codec));
    this.isProbed = next.length === 0;
    const bytes = this.isProbed ? PROBE : next;
    const before = this.consumed;
    const finish = (error?: Error | null): void => {
      this.stream.off('end', finish);
      if (error || this.state !== 'working') return;
      const taken = this.consumed - before;
      this.feed.pass(this.isProbed ? 0 : taken);
      if (this.isProbed && taken !== 0) this.fail(cutOff(this.codec));
      else this.state = taken < bytes.length || this.feed.isDone ? 'ended' : 'hungry';
      this.wake();
    };
    // Early versions of Node 20 never call back from a write that fills the stream and also ends its data.
    this.stream.on('end', finish).write(bytes, finish);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.state = 'failed';
    this.wake();
  }
}

const crcTable = lazily(() =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  }),
);

/** The CRC-32 of RFC 1952, continued from `before`. Node has its own from version 20.15. */
export function crc32(bytes: Uint8Array, before: number): number {
  const builtIn = zlib().crc32 as ((bytes: Uint8Array, before: number) => number) | undefined;
  if (builtIn !== undefined) return builtIn(bytes, before);
  const table = crcTable();
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
