// What the library needs of the JavaScript runtime beyond the Web standards. An entry of the package installs one.

/** The bytes that the library hands out: a `Buffer` where the runtime has that class, and otherwise a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer B } }
  ? B
  : Uint8Array;

/** V8 may give up when collections keep leaving this share of the heap in use. Newer versions allow more. */
export const MOST_KEPT = 0.8;

/** The JavaScript heap. Sizes are in bytes. */
export interface Heap {
  /** Whether it is known, without asking the engine, that the heap is large enough for this much. */
  surelyHolds(bytes: number): boolean;
  /** What the heap holds, garbage included, and the most that it can. `used` is 0 where the runtime does not tell. */
  measure(): { readonly used: number; readonly limit: number };
  /** Collects the garbage. Returns false if the runtime has no way to ask for that. */
  collect(): boolean;
  /** The size of a pointer. */
  wordBytes(): number;
}

export interface Host {
  /**
   * Allocates bytes in an `ArrayBuffer` of their own, without clearing them. Throws `OUT_OF_MEMORY` if there is no
   * room.
   */
  allocate(size: number): Bytes;
  /**
   * Like `allocate`, but a few bytes may be cut from a pool, at a multiple of 8. Their buffer cannot be transferred.
   */
  allocatePooled(size: number): Bytes;
  /** Like `allocate`, for a megabyte or more that is written at once. It may take a few megabytes more to be quicker. */
  allocateToFill(size: number): Uint8Array;
  view(buffer: ArrayBufferLike, offset: number, size: number): Bytes;
  /** Decodes UTF-8. It keeps a byte-order mark, and replaces bad bytes. */
  decodeUtf8(bytes: Uint8Array): string;
  /** The bytes of a string whose characters are all below 256. */
  encodeLatin1(text: string): Uint8Array;
  /** Calls back after the event loop has served what is waiting. */
  nextTurn(callback: () => void): void;
  /** Starts a timer that does not keep the process alive. `refresh` starts it again. */
  idleTimer(callback: () => void, ms: number): { refresh(): unknown };
  /** How many threads can run at once. */
  coreCount(): number;
  readonly heap: Heap;
  /** Whether `parse` may leave values to `JSON.parse`. */
  readonly handsOver: boolean;
  /** Whether indexes have tiny pages, so that tests meet their edges. */
  readonly hasTinyPages: boolean;
  /** Whether the engine is one whose `JSON.parse` is known to read keys with escapes rightly. */
  readonly readsEscapedKeys: boolean;
  /** Whether the engine is known to hash strings of digits in a way that no sender can predict. */
  readonly seedsDigitHashes: boolean;
  /** Whether the runtime is known to keep a string in memory of the core, and to free that safely when a worker ends. */
  readonly keepsExternalText: boolean;
  /** Whether the core is WebAssembly, which has no threads and less memory, and copies what it reads. */
  readonly isWasm: boolean;
}

export let host: Host;

/** Sets the runtime's services. Call it before any other module of the library is loaded. */
export function installHost(runtime: Host): void {
  host = runtime;
}

/** Gives a function that works its result out when it is first called. */
export function lazily<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
