// Streams and iterables as a supply.
import { argumentError } from '../errors/classes.js';
import type { Input } from '../input/options.js';
import type { ChunkSupply, ReadAhead } from './chunk-pump.js';
import type { Supply } from './pump.js';

/** What is needed of a Web `ReadableStream`, which not every set of typings makes iterable. */
interface WebStream {
  /** The stream stays locked until it ends or is cancelled. */
  getReader(): {
    read(): Promise<{ done: boolean; value?: Input | undefined }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** A Node or Web stream, or any iterable of bytes or strings. */
export type StreamSource = AsyncIterable<Input> | Iterable<Input> | WebStream;

/** What is needed of a Node `Readable`. */
interface NodeStream extends AsyncIterable<unknown> {
  on(event: 'error', listener: () => void): this;
  destroy(): unknown;
  pipe: unknown;
}

/** The longest wait for a Web stream to be cancelled. One branch of a `tee` is cancelled only when the other is too. */
const CANCEL_MS = 20;

function webSupply(stream: WebStream): Supply {
  const reader = stream.getReader();
  const cancel = (): Promise<void> =>
    new Promise<void>((resolve, reject) => {
      const timer = setTimeout(resolve, CANCEL_MS);
      reader
        .cancel()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  const release = async (): Promise<void> => reader.releaseLock();
  return { next: () => reader.read(), close: (state) => (state === 'ended' ? release() : cancel().finally(release)) };
}

function iteratorSupply(source: AsyncIterable<unknown> | Iterable<unknown>, isUnread: boolean): Supply {
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const stream = source as NodeStream;
  const isNodeStream = typeof stream.destroy === 'function' && typeof stream.pipe === 'function';
  return {
    next: () => iterator.next(),
    async close(state) {
      if (state === 'ended') return;
      // The iterator of a Node stream destroys that only if it is returned between two steps.
      if (isNodeStream && (state === 'pulling' || isUnread)) stream.on('error', () => {}).destroy();
      const returned = Promise.resolve(iterator.return?.());
      // A generator returns only once its pending step has ended, and that may be never.
      if (state === 'pulling') returned.catch(() => {});
      else await returned;
    },
  };
}

export function isSource(source: unknown): source is StreamSource {
  const isObject = typeof source === 'object' && source !== null && !ArrayBuffer.isView(source);
  return isObject && ('getReader' in source || Symbol.asyncIterator in source || Symbol.iterator in source);
}

/** Returns the source, or throws if it is none. The error suggests `forWhole`, the call that takes a whole input. */
export function checkSource(source: unknown, forWhole = 'ndjson.parse'): StreamSource {
  if (isSource(source)) return source;
  throw argumentError('the source', `a stream or an iterable of chunks (${forWhole} takes a whole input)`, source);
}

/**
 * Whether the caller has a use for the source after an error, which a read that is still pending would spoil. A server's
 * request must keep its socket for the response, and the stream behind `stream.iterator()` may be resumed.
 */
function outlivesReading(source: StreamSource): boolean {
  return ('method' in source && typeof source.method === 'string') || ('next' in source && 'stream' in source);
}

/** The source is not touched until its first item is asked for, or it is closed. */
export function supplyOf(source: StreamSource, readsAhead: ReadAhead = 'never'): ChunkSupply {
  let opened: Supply | undefined;
  const open = (isUnread: boolean): Supply =>
    (opened ??= 'getReader' in source ? webSupply(source) : iteratorSupply(source, isUnread));
  return {
    readsAhead: outlivesReading(source) ? 'never' : readsAhead,
    next: () => open(false).next(),
    // A source that could not be opened has ended too.
    close: async (state) => (state === 'ended' ? opened : open(true))?.close(state),
  };
}
