// Streams and iterables as a supply.
import { argumentError } from '../errors/classes.js';
import type { Input } from '../input/options.js';
import { checkInput } from '../input/read.js';
import type { Plan } from '../ndjson/options.js';
import type { Supply } from '../ndjson/record-stream.js';
import type { Chunk } from './decoder.js';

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

interface Pulled {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

export interface Puller {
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

export function pullerOf(source: StreamSource): Puller {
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

/** A source of smaller chunks is likely to be live. It is asked for one only when all before it is delivered. */
const BULK_BYTES = 16 << 10;

export function isBulk(chunk: Chunk | undefined, plan: Plan): boolean {
  return chunk !== undefined && chunk.length >= BULK_BYTES && plan.threads !== 0;
}

/**
 * Whether the caller has a use for the source after an error, which a read that is still pending would spoil. A server's
 * request must keep its socket for the response, and the stream behind `stream.iterator()` may be resumed.
 */
function outlivesReading(source: StreamSource): boolean {
  return ('method' in source && typeof source.method === 'string') || ('next' in source && 'stream' in source);
}

export class SourceSupply implements Supply {
  readsAhead = false;
  readonly isPrompt = false;
  private readonly source: StreamSource;
  private readonly plan: Plan;
  private puller: Puller | undefined = undefined;
  private state: 'idle' | 'pulling' | 'ended' = 'idle';

  constructor(source: StreamSource, plan: Plan) {
    this.source = source;
    this.plan = plan;
  }

  async read(): Promise<Chunk | undefined> {
    try {
      return this.chunkOf(await this.pull());
    } catch (error) {
      this.noteFailure();
      throw error;
    }
  }

  /** These three are the steps of `read`, for a caller that cannot afford its promise. */
  pull(): Pulled | Promise<Pulled> {
    this.state = 'pulling';
    this.puller ??= pullerOf(this.source);
    return this.puller.next();
  }

  /** A source whose read has failed has ended. */
  noteFailure(): void {
    if (this.state === 'pulling') this.state = 'ended';
  }

  chunkOf(pulled: Pulled): Chunk | undefined {
    this.state = pulled.done ? 'ended' : 'idle';
    if (pulled.done) return undefined;
    const chunk = checkInput(pulled.value, 'each chunk');
    this.readsAhead = isBulk(chunk, this.plan) && !outlivesReading(this.source);
    return chunk;
  }

  async close(): Promise<void> {
    if (this.state === 'ended') this.puller?.release?.();
    else await (this.puller ?? pullerOf(this.source)).cancel(this.state === 'pulling');
  }
}
