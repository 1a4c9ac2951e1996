// Reads a file as bytes, and decompresses it if it is gzip, zstd or Brotli.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { copyOf, NO_BYTES } from '../../engine/bytes.js';
import { host } from '../../engine/host.js';
import { argumentError } from '../../errors/classes.js';
import { mayBeCompressed } from '../../errors/compression.js';
import { HEAD_BYTES } from '../../input/decoders.js';
import { BrotliReader, isBrotliPath } from '../compression/brotli.js';
import type { Decompressor } from '../compression/decompressor.js';
import { GzipReader, isGzip } from '../compression/gzip.js';
import { isReadableZstd, ZstdReader } from '../compression/zstd.js';
import { Pipe } from './pipe.js';

/** A path, or a `file:` URL. */
export type FilePath = string | URL | Buffer;

const CHUNK_BYTES = 256 << 10;
/** A large allocation begins 16 bytes into a page. AMD's Zen 3 copies from a file's pages to there at a third of its speed. */
const SKEW = 48;

export function checkPath(path: unknown): FilePath {
  if (typeof path === 'string') return path.startsWith('file://') ? new URL(path) : path;
  if (Buffer.isBuffer(path) || (path as URL | null)?.protocol === 'file:') return path as FilePath;
  throw argumentError('the path', 'a string or a file: URL', path);
}

type ByteStream = Pick<Pipe, 'read' | 'close'>;

/** An open file, pipe or device. Whoever opens it must `close` it. */
export class InputFile {
  readonly stats: Stats;
  /**
   * The size of a regular file as it is stored. It is undefined for a pipe, a device, or a file that claims to be
   * empty.
   */
  readonly size: number | undefined;
  /** The first bytes, as they are stored. For a regular file there are enough to tell its encoding. */
  head: Uint8Array = NO_BYTES;
  /** How far the stored bytes have been handed on. */
  position = 0;
  /**
   * Whether to read a regular file on this thread. That suits only a program with nothing else to do meanwhile, and
   * saves it two switches of thread for each chunk.
   */
  blocks = false;
  /** The file is read through either this handle or the pipe below. */
  private readonly handle: FileHandle | undefined;
  private readonly pipe: ByteStream | undefined;
  private buffer: Buffer;
  /** Bytes that have been read, but not handed on. */
  private unread: Uint8Array = NO_BYTES;
  private decompressor: Decompressor | undefined = undefined;

  private constructor(handle: FileHandle | undefined, pipe: ByteStream | undefined, stats: Stats) {
    this.handle = handle;
    this.pipe = pipe;
    this.stats = stats;
    // Files such as those of /proc claim to be empty.
    this.size = handle !== undefined && stats.isFile() && stats.size > 0 ? stats.size : undefined;
    this.buffer = this.bufferOf(CHUNK_BYTES);
  }

  /** Opens a file, and recognises its compression. The signal ends the wait for the writer of a pipe. */
  static async open(path: FilePath, signal: AbortSignal | undefined): Promise<InputFile> {
    const { open, stat } = require('node:fs/promises') as typeof import('node:fs/promises');
    // If the path is wrong, `open` gives the error that users expect.
    const stats = await stat(path).catch(() => undefined);
    const pipe = stats?.isFIFO() ? Pipe.open(path) : undefined;
    const handle = pipe === undefined ? await open(path, 'r') : undefined;
    const stop = (): void => pipe?.close();
    try {
      if (pipe !== undefined) signal?.addEventListener('abort', stop);
      if (signal?.aborted) stop();
      const file = new InputFile(handle, pipe, (await handle?.stat()) ?? (stats as Stats));
      await file.recognise(path);
      return file;
    } catch (error) {
      stop();
      await handle?.close();
      throw error;
    } finally {
      if (pipe !== undefined) signal?.removeEventListener('abort', stop);
    }
  }

  /** It is read as a pipe, whatever it is: only Node's stream copes with each kind on each system. */
  static async openStandardInput(): Promise<InputFile> {
    const { fstatSync } = require('node:fs') as typeof import('node:fs');
    const chunks = process.stdin[Symbol.asyncIterator]();
    const stream = { read: async () => (await chunks.next()).value, close: () => void process.stdin.destroy() };
    const file = new InputFile(undefined, stream, fstatSync(0));
    await file.recognise('');
    return file;
  }

  get isCompressed(): boolean {
    return this.decompressor !== undefined;
  }

  /** Whether its content can be read from any position, as that of a regular file that is not compressed. */
  get isSeekable(): boolean {
    return this.size !== undefined && !this.isCompressed;
  }

  /** The next bytes, or undefined at the end. The next call overwrites them. */
  read(): Promise<Uint8Array | undefined> {
    return this.decompressor === undefined ? this.readStored() : this.decompressor.read();
  }

  /** Throws if the file was damaged in a way that did not shorten its content. Call it after the end. */
  checkEnd(): void {
    if (this.decompressor?.lateError !== undefined) throw this.decompressor.lateError;
  }

  /** The file's descriptor. This, `readAt` and `seek` are only for a regular file. */
  get descriptor(): number {
    return (this.handle as FileHandle).fd;
  }

  /** Reads stored bytes straight into place, and returns their number. */
  async readAt(position: number, target: Uint8Array): Promise<number> {
    return (await (this.handle as FileHandle).read(target, 0, target.length, position)).bytesRead;
  }

  /** Later reads take up to this many bytes. */
  readInChunksOf(bytes: number): void {
    if (Math.min(bytes, this.size ?? 0) > this.buffer.length) this.buffer = this.bufferOf(bytes);
  }

  seek(position: number): void {
    if (position === this.position) return;
    this.position = position;
    this.unread = NO_BYTES;
  }

  async close(): Promise<void> {
    this.decompressor?.close();
    this.pipe?.close();
    const closed = this.handle?.close();
    // Closing waits for a read, and a device may keep one waiting for ever.
    if (this.stats.isFile()) await closed;
    else closed?.catch(() => {});
  }

  private bufferOf(most: number): Buffer {
    return host.allocate(SKEW + Math.min(Math.max(this.size ?? most, 4096), most)).subarray(SKEW);
  }

  private async recognise(path: FilePath): Promise<void> {
    let first = await this.fetch();
    // A pipe may give a signature in pieces.
    for (let more = first; more.length !== 0 && this.size === undefined && mayBeCompressed(first); ) {
      const kept = copyOf(first);
      more = await this.fetch();
      first = Buffer.concat([kept, more]);
    }
    this.unread = first;
    this.head = Uint8Array.from(first.subarray(0, HEAD_BYTES));
    // Brotli has no signature, and may begin with that of gzip.
    const Reader = isBrotliPath(path) ? BrotliReader : isGzip(first) ? GzipReader : isReadableZstd(first) && ZstdReader;
    if (!Reader) return;
    const seek = this.size === undefined ? undefined : (position: number): void => this.seek(position);
    this.decompressor = new Reader({ read: () => this.readStored(), seek });
  }

  /** The bytes at `position`. There are none at the end. */
  private async fetch(): Promise<Uint8Array> {
    const { buffer, handle } = this;
    if (handle === undefined) return (await this.pipe?.read()) ?? NO_BYTES;
    if (this.blocks && this.size !== undefined) {
      const { readSync } = require('node:fs') as typeof import('node:fs');
      return buffer.subarray(0, readSync(handle.fd, buffer, 0, buffer.length, this.position));
    }
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, this.size === undefined ? null : this.position);
    return buffer.subarray(0, bytesRead);
  }

  private async readStored(): Promise<Uint8Array | undefined> {
    const bytes = this.unread.length === 0 ? await this.fetch() : this.unread;
    this.unread = NO_BYTES;
    this.position += bytes.length;
    return bytes.length === 0 ? undefined : bytes;
  }
}
