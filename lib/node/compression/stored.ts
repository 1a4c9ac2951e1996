// The bytes of a compressed file as they are stored, for a reader that takes them a few at a time.
import { copyOf, isSpace, NO_BYTES } from '../../engine/bytes.js';
import type { Feed } from './inflate.js';

/** The stored bytes of a file. */
export interface Stored {
  /** The next bytes, or undefined at the end. The next call overwrites them. */
  read(): Promise<Uint8Array | undefined>;
  /** Moves to a position in the file. It is undefined for a pipe. */
  readonly seek: ((position: number) => void) | undefined;
}

export class StoredFeed implements Feed {
  position = 0;
  /** From the position `slowFrom` on, `peek` gives at most `slowBytes` at a time. */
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

  /** Like `peek`, but gives about `size` bytes if a regular file has them. A pipe is not waited for. */
  async peekMany(size: number): Promise<Uint8Array> {
    if (this.bytes.length < size && this.stored.seek !== undefined) {
      this.bytes = Buffer.concat([copyOf(this.bytes), (await this.stored.read()) ?? NO_BYTES]);
    }
    return this.peek();
  }

  /** Like `peek`, but gives at least `size` bytes unless the file ends. */
  async peekAtLeast(size: number): Promise<Uint8Array> {
    while (this.bytes.length < size) {
      const kept = copyOf(this.bytes);
      const more = await this.stored.read();
      this.bytes = more === undefined ? kept : Buffer.concat([kept, more]);
      if (more === undefined) break;
    }
    return this.bytes;
  }

  pass(size: number): void {
    this.bytes = this.bytes.subarray(size);
    this.position += size;
  }

  /** A copy of the next bytes. It is shorter than `size` only at the end. */
  async take(size: number): Promise<Buffer> {
    const copy = Buffer.from((await this.peekAtLeast(size)).subarray(0, size));
    this.pass(copy.length);
    return copy;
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

  /** Passes zeros and white space, and returns whether anything follows them. */
  passPadding(): Promise<boolean> {
    return this.passUntil((byte) => byte !== 0 && !isSpace(byte));
  }

  /** Goes back to an earlier position. Returns false for a pipe, which cannot do that. */
  rewind(position: number): boolean {
    this.stored.seek?.(position);
    this.position = position;
    this.bytes = NO_BYTES;
    return this.stored.seek !== undefined;
  }
}
