// What every asynchronous call does with its input.
import { slab } from '../bridge/memory.js';
import { isCutShort } from '../input/bytes.js';
import { inputChanged } from '../input/explain.js';
import type { Settings } from '../input/options.js';
import { inputBytes, readInputInSteps } from '../input/read.js';
import type { Source } from '../input/source.js';
import { applyKeyOptions, openInput } from '../ondemand/open.js';
import { drive, type Work } from './drive.js';
import { Scanner } from './scanner.js';

/** Up to this size a parse takes less than a slice, even with a reviver. */
const SMALL_INPUT = 16 << 10;

type Rest<T> = () => Work<T>;

/** How to make one kind of result. */
export interface Maker<T> {
  /** On this thread and at once, from a source to which the options about keys have been applied. */
  now(source: Source, settings: Settings): T;
  /** Uses a lane. It returns the result, or a function for the work that is left once the lane has been given back. */
  scan(scanner: Scanner): Work<T | Rest<T>>;
}

function* make<T>(input: string | Uint8Array, settings: Settings, maker: Maker<T>): Work<T> {
  const source = yield* readInputInSteps(input, settings);
  const scanned = yield* Scanner.borrow(source, settings, maker.scan);
  if (scanned === undefined) return maker.now(applyKeyOptions(source, settings), settings);
  return typeof scanned === 'function' ? yield* (scanned as Rest<T>)() : scanned;
}

export async function readAsync<T>(given: unknown, settings: Settings, maker: Maker<T>): Promise<T> {
  const { signal } = settings;
  const input = typeof given === 'string' ? given : inputBytes(given);
  const { length } = input;
  if (signal?.aborted) throw signal.reason;
  if (length <= SMALL_INPUT) return maker.now(openInput(input, settings, slab), settings);
  // A view of a fixed length: it does not follow a buffer that grows, and it is empty once any of it is gone.
  const fixed = typeof input === 'string' ? input : input.subarray(0, length);
  return drive(make(fixed, settings, maker), signal, () => {
    if (typeof fixed !== 'string' && isCutShort(fixed, length)) throw inputChanged();
  });
}
