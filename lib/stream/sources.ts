// Streams and iterables as a supply.
import { argumentError } from '../errors/classes.js';
import type { Input } from '../input/options.js';
import type { ChunkSupply, ReadAhead } from './chunk-pump.js';
import type { Pulled } from './pump.js';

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

/** An iterator of either kind. That of a Web stream has to be released after its end too. */
interface SourceIterator {
  next(): Pulled | Promise<Pulled>;
  return?(): unknown;
  release?(): void;
}

function iteratorOf(source: StreamSource): SourceIterator {
  if (!('getReader' in source))
    return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const reader = source.getReader();
  const release = (): void => reader.releaseLock();
  const cancel = (): Promise<void> =>
    new Promise<void>((resolve, reject) => {
      const timer = setTimeout(resolve, CANCEL_MS);
      reader
        .cancel()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  return { next: () => reader.read(), return: () => cancel().finally(release), release };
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
  let iterator: SourceIterator | undefined;
  return {
    readsAhead: outlivesReading(source) ? 'never' : readsAhead,
    next() {
      iterator ??= iteratorOf(source);
      return iterator.next();
    },
    async close(state) {
      const isWeb = 'getReader' in source;
      if (state === 'ended') return isWeb ? iterator?.release?.() : undefined;
      const opened = iterator ?? iteratorOf(source);
      const stream = source as NodeStream;
      const isNodeStream = !isWeb && typeof stream.destroy === 'function' && typeof stream.pipe === 'function';
      // The iterator of a Node stream destroys that only if it is returned between two steps.
      if (isNodeStream && (state === 'pulling' || iterator === undefined)) stream.on('error', () => {}).destroy();
      const returned = Promise.resolve(opened.return?.());
      // A generator returns only once its pending step has ended, and that may be never.
      if (state === 'pulling' && !isWeb) returned.catch(() => {});
      else await returned;
    },
  };
}
