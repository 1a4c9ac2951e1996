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

interface Puller {
  next(): Pulled | Promise<Pulled>;
  /** Stops the source before its end. `isPulling` says that a `next` has not settled. */
  cancel(isPulling: boolean): unknown;
  /** Lets go of the source after its end or an error. */
  release?(): void;
}

/** The longest wait for a Web stream to be cancelled. One branch of a `tee` is cancelled only when the other is too. */
const CANCEL_MS = 20;

function webPuller(stream: WebStream): Puller {
  const reader = stream.getReader();
  const release = (): void => reader.releaseLock();
  const cancel = (): Promise<void> =>
    new Promise<void>((resolve, reject) => {
      const timer = setTimeout(resolve, CANCEL_MS);
      reader
        .cancel()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    }).finally(release);
  return { next: () => reader.read(), cancel, release };
}

function iteratorPuller(source: AsyncIterable<unknown> | Iterable<unknown>): Puller {
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    cancel(isPulling) {
      const returned = Promise.resolve(iterator.return?.());
      // A generator returns only once its pending step has ended, and that may be never.
      if (!isPulling) return returned;
      return void returned.catch(() => {});
    },
  };
}

function nodePuller(stream: NodeStream): Puller {
  const puller = iteratorPuller(stream);
  let started = false;
  return {
    next() {
      started = true;
      return puller.next();
    },
    cancel(isPulling) {
      if (isPulling || !started) stream.on('error', () => {}).destroy();
      return puller.cancel(isPulling);
    },
  };
}

function pullerOf(source: StreamSource): Puller {
  if ('getReader' in source) return webPuller(source);
  const stream = source as Partial<NodeStream>;
  const isNode = typeof stream.destroy === 'function' && typeof stream.pipe === 'function';
  return isNode ? nodePuller(source as unknown as NodeStream) : iteratorPuller(source);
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
  let puller: Puller | undefined;
  return {
    readsAhead: outlivesReading(source) ? 'never' : readsAhead,
    next() {
      puller ??= pullerOf(source);
      return puller.next();
    },
    async close(state) {
      if (state === 'ended') puller?.release?.();
      else await (puller ?? pullerOf(source)).cancel(state === 'pulling');
    },
  };
}
