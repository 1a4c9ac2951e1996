import type { Counter, Expected, Extra, Output, Problem, Ruling, Scope, Task, Yield } from './layout.js';

/** What a call of the core returns: a size, or the negative of a `Status`. */
export type Outcome = number;

export type Fault = [problem: Problem, expected: Expected, offset: number];

type Range = [bytes: Uint8Array, start: number, end: number];
type Request = [...Range, flags: number, maxDepth: number];
/** Where a call writes. Output that does not fit waits in `Output.Main`, and the size that is returned tells so. */
type Target = [output: Uint8Array, at: number];
/** The first is a `Separation`, or the marker that comes before each record. */
export type Rules = [separation: number, made: Yield, maxBytes: number, countUnits: 0 | 1];
/**
 * The lines that begin in a range of an open file. With `aligned`, one begins at `start`. With `keepsText`, the lane is
 * left with their text as its input, and with their spans.
 */
type FilePart = [descriptor: number, inode: number, start: number, end: number, aligned: 0 | 1, keepsText: 0 | 1];

/**
 * It is negative if our reader is to have a document. Otherwise `JSON.parse` may have it, and this is the depth of its
 * deepest key with an escape, or 0.
 */
export type Verdict = number;

/** The addon and WebAssembly both meet this. native/host/calls.h lists the calls that they share. */
export interface Core {
  readonly kernels: KernelName[];
  configure(kernel: number, seed: number): void;
  /** Only tests call this. */
  counted(counter: Counter): number;

  isUtf8(bytes: Uint8Array): boolean;
  mayNamePrototype(bytes: Uint8Array): boolean;
  /** Whether most keys in a sample of a document have come often. It counts this document. */
  isFamiliar(...range: Range): boolean;
  /**
   * The text that `JSON.parse` is to read, or else a verdict, which leaves any decoding to the runtime. `asked` is a set
   * of `Handover`.
   */
  textToHandOver(bytes: Uint8Array, flags: number, maxDepth: number, asked: number): string | Verdict;
  /** Judges a string of `length` units, as far as its pieces up to the one from `start` on show. */
  judgeString(piece: string, start: number, length: number, flags: number, maxDepth: number, asked: number): Verdict;
  validate(...request: [...Request, threads: number]): Outcome;
  index(...request: [...Request, ...Target]): Outcome;
  /** Checks what `index` does, but writes only a directory of pages. */
  survey(...request: [...Request, ...Target]): Outcome;
  /** Indexes the page that begins at `offset` of its input, given its `Carries` and the range of its far brackets. */
  indexPage(
    ...page: [...Range, offset: number, carries: number, far: Uint8Array, from: number, to: number, ...Target]
  ): Outcome;
  /** False if no string whose value is `key`, which is in UTF-8, lies wholly in the range. */
  mayHaveKey(...range: [...Range, key: Uint8Array]): boolean;
  minify(...request: [...Request, ...Target]): Outcome;
  /** Encodes a string as WTF-8, which is UTF-8 that also allows lone surrogates. */
  encode(text: string, ...target: Target): Outcome;
  /** Finds the first fault in a range. Its offset counts from the start of the range. */
  diagnose(...request: Request): Fault;
  /** Applies the options about keys. Members are removed in `copy`, which is either empty or a copy of the range. */
  checkKeys(...request: [...Request, copy: Uint8Array]): Fault;
  /** Judges the key that begins the range. `outer` is the ruling on the key whose value is this key's object. */
  ruleOnKey(...key: [...Range, outer: Ruling]): Ruling;
  /** Overwrites comments and trailing commas in about `step` more bytes. The cursor is 0 at the start and at the end. */
  blankComments(text: Uint8Array, flags: number, cursor: number, step: number): number;

  /** Builds the tape of a range in `buffer`, which begins with a `Header`. */
  tape(...request: [...Request, buffer: Uint8Array]): Outcome;
  project(...request: [...Request, buffer: Uint8Array, program: Uint8Array, threads: number]): Outcome;
  /** Returns the size of an output that waits in the workspace. It stays until it is taken, or until the next scan. */
  waiting(output: Output | number): number;
  take(output: Output | number, ...target: Target): void;
  discard(): void;
  /** Asks for huge pages. Returns the offset of the first, or 0 if there can be none. */
  advise(bytes: Uint8Array): number;

  /** Decodes the string whose opening quote starts the range. Null means too long for the engine. */
  string(...range: Range): string | null | Outcome;
  number(...range: [...Range, flags: number]): number | undefined;
  latin1(...range: Range): string | null;
  utf16(...range: Range): string | null;

  /** A lane is a native thread. Returns the number of a new lane, or 0 if there can be none. `onDone` is called after each task. */
  openLane(onDone: () => void): number;
  /** Makes the running task fail soon. The other calls need a lane that is idle. */
  cancelLane(lane: number): void;
  /** Cuts the lane's input to `kept` bytes, makes room for `room` more, and appends the range. */
  fillLane(lane: number, kept: number, room: number, ...range: Range): Outcome;
  loadLane(lane: number, program: Uint8Array): Outcome;
  runLane(lane: number, task: Task, start: number, end: number, flags: number, maxDepth: number): void;
  /** These two measure and copy an output of a lane. Lane 0 is the workspace of this thread. */
  outputSize(lane: number, output: Output | Extra | number): number;
  copyOutput(lane: number, output: Output | Extra | number, from: number, ...target: [...Target, size: number]): void;

  /** These three leave a batch of records, and its report, in a workspace. */
  records(...request: [...Request, ...Rules, program: Uint8Array]): void;
  runRecords(lane: number, start: number, end: number, flags: number, maxDepth: number, ...rules: Rules): void;
  runFilePart(lane: number, flags: number, maxDepth: number, ...rest: [...Rules, ...FilePart]): void;
  /** Goes on with the check whose `Pause` is in `state`. That needs room for `maxDepth` open containers. */
  follow(...request: [...Request, state: Uint8Array, floor: number, ends: 0 | 1]): void;
  /** Walks a piece from the same `Pause`, along the paths of a `Route`. Returns a `Halt`, and leaves three outputs. */
  select(
    ...request: [...Request, state: Uint8Array, route: Uint8Array, frames: Uint8Array, marksWay: 0 | 1, scope: Scope]
  ): Outcome;
  /** Counts the values of a piece, from the same `Pause`. The new table and its text wait in `Main` and `Narrow`. */
  census(...request: [...Request, state: Uint8Array, table: Uint8Array, text: Uint8Array, scope: Scope]): Outcome;
  /** Builds a tape of the events in a piece, from the same `Pause`. `wanted` is a set of `Wanted`. */
  events(
    ...request: [
      ...Request,
      state: Uint8Array,
      buffer: Uint8Array,
      wanted: number,
      maxBytes: number,
      floor: number,
      ends: 0 | 1,
    ]
  ): Outcome;
  /** Writes three doubles: the `LineFeeds`, `Column` and `Units` of `Report`. */
  count(...range: [...Range, counts: Uint8Array]): void;
}

/** An instruction set that the core is compiled for. */
export type KernelName = 'avx512' | 'avx2' | 'sse42' | 'neon' | 'scalar' | 'wasm';

/** Which builds of the core this machine can run, and which one is in use. */
export interface Kernels {
  /** The build that is in use. In the main entry, `SKIMJSON_KERNEL` forces one. */
  readonly active: KernelName;
  /** The builds in the loaded core that this machine can run, the fastest first. */
  readonly supported: readonly KernelName[];
}

export let core: Core;

/** Sets the core that the library calls. Call it before anything is parsed. */
export function installCore(loaded: Core): void {
  core = loaded;
}

/** Returns a seed for the hashes of keys, which whoever writes the input must not be able to predict. */
export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 53);
}
