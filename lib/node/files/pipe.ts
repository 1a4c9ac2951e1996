// Reads a named pipe through the event loop. A plain `open` or `read` would hold one of libuv's four threads for as
// long as the writer is absent or silent, and nothing could take it back.

import type { PathLike } from 'node:fs';
import type { Socket } from 'node:net';
import { setTimeout } from 'node:timers';

/** A writer that comes this soon after the reader has given up finds the pipe open, and is not left blocked. */
const LINGER_MS = 250;

function openForReading(path: PathLike): number {
  const { constants, openSync } = require('node:fs') as typeof import('node:fs');
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

export class Pipe {
  private readonly path: PathLike;
  private readonly socket: Socket;
  private readonly chunks: AsyncIterator<Uint8Array, undefined>;

  private constructor(path: PathLike) {
    const net = require('node:net') as typeof import('node:net');
    this.path = path;
    this.socket = new net.Socket({ fd: openForReading(path), readable: true, writable: false });
    this.socket.on('error', () => {}).unref();
    this.chunks = this.socket[Symbol.asyncIterator]();
  }

  /**
   * Opens a named pipe. Returns undefined where it has to be read as a file: in Bun and Deno, which cannot make a socket
   * of a descriptor, and outside Linux, since kqueue does not tell a socket that the writer has gone.
   */
  static open(path: PathLike): Pipe | undefined {
    const { bun, deno } = process.versions;
    return process.platform === 'linux' && bun === undefined && deno === undefined ? new Pipe(path) : undefined;
  }

  /** Gives the next bytes, or undefined at the end. Only a read that waits keeps the process alive. */
  async read(): Promise<Uint8Array | undefined> {
    this.socket.ref();
    try {
      return (await this.chunks.next()).value;
    } finally {
      this.socket.unref();
    }
  }

  close(): void {
    const { socket } = this;
    if (!socket.destroyed && socket.bytesRead === 0) this.linger();
    socket.destroy();
  }

  private linger(): void {
    try {
      const descriptor = openForReading(this.path);
      setTimeout(() => (require('node:fs') as typeof import('node:fs')).close(descriptor, () => {}), LINGER_MS).unref();
    } catch {
      // The pipe has been removed, so no writer can come.
    }
  }
}
