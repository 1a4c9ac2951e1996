// Gathers results, and writes them a batch at a time.
import { eraseProgress } from './progress.js';

/** Nothing more can be printed. */
export class OutputError extends Error {
  /** Whether the reader has gone, as `head` does when it has seen enough. */
  readonly isClosedPipe: boolean;

  constructor(cause: NodeJS.ErrnoException) {
    super(`Cannot write to standard output: ${cause.message}`);
    this.isClosedPipe = cause.code === 'EPIPE' || cause.code === 'ECONNRESET';
  }
}

function write(bytes: Uint8Array | string): Promise<void> {
  return new Promise((resolve, reject) => {
    const { stdout } = process;
    if (stdout.isTTY) eraseProgress();
    // The callback gets the error. Without a listener, the stream would also throw it.
    if (stdout.listenerCount('error') === 0) stdout.on('error', () => {});
    stdout.write(bytes, (error) => (error ? reject(new OutputError(error)) : resolve()));
  });
}

/** Takes the next piece only when the last is no longer needed, so a slow reader holds the input back. */
export async function print(pieces: string | Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
  if (typeof pieces === 'string') return write(pieces);
  for await (const piece of pieces) await write(piece);
}

const LINE_FEED = 0x0a;
const BUFFER_BYTES = 256 << 10;
/** Fewer bytes are quicker to copy in a loop than by a call. */
const FEW_BYTES = 96;
/** A piece has to fit in a string, for a file that is saved in another encoding. */
const MOST_WRITTEN = 16 << 20;

/** Lines wait here until they are taken. */
export class Lines {
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private size = 0;
  /** What comes before the bytes in `buffer`. */
  private full: Uint8Array[] = [];

  /** Adds a range of the bytes, and a line feed. The bytes must not change until they are taken. */
  add(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.write(bytes, start, end);
    this.buffer[this.size++] = LINE_FEED;
  }

  /** Adds to a line that is not finished yet. It leaves room for one more byte. */
  write(bytes: Uint8Array, start = 0, end = bytes.length): void {
    const length = end - start;
    if (this.size + length >= BUFFER_BYTES) {
      this.full.push(this.buffer.subarray(0, this.size), bytes.subarray(start, end));
      this.buffer = Buffer.allocUnsafe(BUFFER_BYTES);
      this.size = 0;
    } else if (length > FEW_BYTES) {
      this.buffer.set(length === bytes.length ? bytes : bytes.subarray(start, end), this.size);
      this.size += length;
    } else {
      const { buffer, size } = this;
      for (let at = 0; at < length; at++) buffer[size + at] = bytes[start + at];
      this.size += length;
    }
  }

  /** The pieces are overwritten by later lines. */
  *take(): Generator<Uint8Array> {
    const pieces = [...this.full, this.buffer.subarray(0, this.size)];
    this.full = [];
    this.size = 0;
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; at += MOST_WRITTEN) yield piece.subarray(at, at + MOST_WRITTEN);
    }
  }
}
