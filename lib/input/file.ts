// Reads a file as bytes, through gzip if it begins as gzip does.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { Gunzip } from 'node:zlib';
import { allocate } from '../bridge/memory.js';
import { argumentError } from '../errors.js';
import { NO_BYTES } from './bytes.js';

/** A path, or a `file:` URL. */
export type FilePath = string | URL | Buffer;

const CHUNK_BYTES = 256 << 10;

export function checkPath(path: unknown): FilePath {
  if (typeof path === 'string') return path.startsWith('file://') ? new URL(path) : path;
  if (Buffer.isBuffer(path) || (path as URL | null)?.protocol === 'file:') return path as FilePath;
  throw argumentError('the path', 'a string or a file: URL', path);
}

/** Inflates no further ahead than a chunk or two, however well the input is compressed. */
class Inflater {
  private readonly stream: Gunzip;
  private readonly pull: () => Promise<Uint8Array | undefined>;
  private state: 'hungry' | 'working' | 'ended' | 'failed' = 'hungry';
  private failure: unknown;
  private wake = (): void => {};

  constructor(pull: () => Promise<Uint8Array | undefined>) {
    this.pull = pull;
    this.stream = (require('node:zlib') as typeof import('node:zlib')).createGunzip({ chunkSize: CHUNK_BYTES });
    this.stream.on('readable', () => this.wake());
    this.stream.on('error', (error) => {
      this.failure = error;
      this.become('failed');
    });
    this.stream.on('close', () => this.become('ended'));
  }

  /** What was inflated before a fault comes before the error. */
  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      const inflated: Buffer | null = this.stream.read();
      if (inflated !== null) return inflated;
      if (this.state === 'failed') throw this.failure;
      if (this.state === 'ended' || this.stream.readableEnded) return undefined;
      if (this.state === 'hungry') await this.feed();
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  close(): void {
    this.stream.destroy();
  }

  /** The end is written apart from the last chunk, or zlib would drop that chunk's output if the file is cut off. */
  private async feed(): Promise<void> {
    this.state = 'working';
    const chunk = await this.pull();
    if (chunk === undefined) this.stream.end();
    else this.stream.write(chunk, (error) => error || this.become('hungry'));
  }

  private become(state: Inflater['state']): void {
    if (this.state !== 'failed' && this.state !== 'ended') this.state = state;
    this.wake();
  }
}

/** An open file, pipe or device. Whoever opens it must `close` it. */
export class InputFile {
  readonly handle: FileHandle;
  readonly stats: Stats;
  /** Of a regular file, as it is stored. */
  readonly size: number | undefined;
  /** Up to four of the first bytes, as they are stored. */
  head: Uint8Array = NO_BYTES;
  /** How far the stored bytes have been read. */
  position = 0;
  private readonly buffer: Buffer;
  /** Bytes at the start of the buffer that have been read, but not handed on. */
  private unread = 0;
  private inflater: Inflater | undefined = undefined;

  private constructor(handle: FileHandle, stats: Stats) {
    this.handle = handle;
    this.stats = stats;
    // Files such as those of /proc claim to be empty.
    this.size = stats.isFile() && stats.size > 0 ? stats.size : undefined;
    this.buffer = allocate(Math.min(Math.max(this.size ?? CHUNK_BYTES, 4096), CHUNK_BYTES));
  }

  static async open(path: FilePath): Promise<InputFile> {
    const handle = await (require('node:fs/promises') as typeof import('node:fs/promises')).open(path, 'r');
    try {
      const file = new InputFile(handle, await handle.stat());
      await file.recognise();
      return file;
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  get isGzip(): boolean {
    return this.inflater !== undefined;
  }

  /** The next bytes, or undefined at the end. The next call overwrites them. */
  read(): Promise<Uint8Array | undefined> {
    return this.inflater === undefined ? this.readStored() : this.inflater.read();
  }

  /** For a regular file that is not gzip. */
  seek(position: number): void {
    if (position === this.position - this.unread) return;
    this.position = position;
    this.unread = 0;
  }

  async close(): Promise<void> {
    this.inflater?.close();
    const closed = this.handle.close();
    // Closing waits for a read, and a pipe may keep one waiting for ever.
    if (this.stats.isFile()) await closed;
    else closed.catch(() => {});
  }

  private async recognise(): Promise<void> {
    const { buffer } = this;
    await this.fill();
    if (this.unread === 1 && buffer[0] === 0x1f) await this.fill();
    this.head = Uint8Array.from(buffer.subarray(0, Math.min(this.unread, 4)));
    if (this.head[0] === 0x1f && this.head[1] === 0x8b) this.inflater = new Inflater(() => this.readStored());
  }

  private async fill(): Promise<void> {
    const { buffer, unread } = this;
    const position = this.size === undefined ? null : this.position;
    const { bytesRead } = await this.handle.read(buffer, unread, buffer.length - unread, position);
    this.unread += bytesRead;
    this.position += bytesRead;
  }

  private async readStored(): Promise<Uint8Array | undefined> {
    if (this.unread === 0) await this.fill();
    const size = this.unread;
    this.unread = 0;
    return size === 0 ? undefined : this.buffer.subarray(0, size);
  }
}
