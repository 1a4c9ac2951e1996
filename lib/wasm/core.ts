// The core, over the WebAssembly module. Each call in native/host/calls.h is passed on as it is. This file has the others.
import { Byte, isCloser } from '../engine/bytes.js';
import type { Core } from '../engine/core.js';
import { type Host, host } from '../engine/host.js';
import { Pause, Task } from '../engine/layout.js';
import { piecesOf } from '../engine/steps.js';
import { type Argument, Instance, type TextMakers } from './instance.js';

/** An instance with more memory than this is dropped, since that is the only way to give memory back. */
const KEPT_BYTES = 32 << 20;
/** It is kept this long after a large input, so that a run of those does not pay for fresh pages each time. */
const KEPT_MS = 1000;
const LARGE_COPY = 2 << 20;
/** With more than this, it is dropped as soon as the running code has returned. */
const BRIEFLY_KEPT_BYTES = 256 << 20;
/** `isUtf8` takes input of any size, in pieces that stay in the cache. */
const PIECE_BYTES = 256 << 10;

/** The instance that does the calls of this thread. No output waits in it from one turn of the event loop to the next. */
class Engine extends Instance {
  private timer: ReturnType<Host['idleTimer']> | undefined = undefined;
  /** The size at which the timer was last started. */
  private sizeSeen = 0;

  override call(name: string, given: readonly Argument[]): unknown {
    try {
      return super.call(name, given);
    } finally {
      if (this.size > KEPT_BYTES && (this.size !== this.sizeSeen || this.copied >= LARGE_COPY)) this.dropSoon();
    }
  }

  private dropSoon(): void {
    const dropIfLarge = (): void => {
      this.sizeSeen = 0;
      if (this.size > KEPT_BYTES) this.drop();
    };
    if (this.size > BRIEFLY_KEPT_BYTES && this.size !== this.sizeSeen) host.nextTurn(dropIfLarge);
    this.timer ??= host.idleTimer(dropIfLarge, KEPT_MS);
    this.timer.refresh();
    this.sizeSeen = this.size;
  }
}

// The range of a string or a number may run to the end of its document, and must not all be copied for each value.

function stringEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start + 1;
  while (at < end && bytes[at] !== Byte.Quote) at += bytes[at] === Byte.Backslash ? 2 : 1;
  return Math.min(at + 1, end);
}

/** The byte after the number is included, since it decides whether the number has ended properly. */
function numberEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] > Byte.Quote && bytes[at] !== Byte.Comma && !isCloser(bytes[at])) at++;
  return Math.min(at + 1, end);
}

/**
 * The state of a paused check has a byte for each level up to `maxDepth`, which may be a million. A piece cannot open
 * more containers than it has bytes, so a lower limit does as well. Returns that, and the part of the state that it needs.
 */
function reachablePart(state: Uint8Array, size: number, maxDepth: number): [maxDepth: number, state: Uint8Array] {
  const depth = new DataView(state.buffer, state.byteOffset).getUint32(4 * Pause.Depth, true);
  const most = Math.min(maxDepth, depth + size + 1);
  return [most, state.subarray(0, 4 * Pause.Words + most)];
}

type AdaptedCalls = Pick<
  Core,
  'isUtf8' | 'encode' | 'string' | 'number' | 'blankComments' | 'follow' | 'select' | 'census'
>;

/** The calls that would copy too much, or be slow, if they were passed on as they are. */
function adaptedCalls(engine: Instance): AdaptedCalls {
  const encoder = new TextEncoder();
  const onPiece =
    (name: string) =>
    (
      bytes: Uint8Array,
      start: number,
      end: number,
      flags: number,
      maxDepth: number,
      state: Uint8Array,
      ...rest: Argument[]
    ) =>
      engine.call(name, [bytes, start, end, flags, ...reachablePart(state, end - start, maxDepth), ...rest]) as number;
  return {
    follow: onPiece('follow'),
    select: onPiece('select'),
    census: onPiece('census'),
    isUtf8(bytes) {
      for (const piece of piecesOf(bytes, PIECE_BYTES)) if (!engine.call('isUtf8', [piece])) return false;
      return true;
    },
    encode(text, output, at) {
      // The runtime's encoder is faster, but it would replace a lone surrogate.
      if (text.length <= output.length - at && text.isWellFormed?.()) {
        const { read, written } = encoder.encodeInto(text, at === 0 ? output : output.subarray(at));
        if (read === text.length) return written;
      }
      return engine.call('encode', [text, output, at]) as number;
    },
    // Each step would copy all of the text in and out, so there is only one.
    blankComments: (text, flags, cursor) =>
      engine.call('blankComments', [text, flags, cursor, text.length + 1]) as number,
    string: (bytes, start, end) => engine.call('string', [bytes, start, stringEnd(bytes, start, end)]) as string,
    number: (bytes, start, end, flags) =>
      engine.call('number', [bytes, start, numberEnd(bytes, start, end), flags]) as number,
  };
}

type LaneCalls = Pick<Core, `${'open' | 'cancel' | 'fill' | 'load' | 'run'}Lane` | 'outputSize' | 'copyOutput'>;

/**
 * A lane is an instance of its own, with no thread. So a scan blocks, but an asynchronous call still copies its input
 * and makes its values in slices.
 */
function laneCalls(engine: Instance, newInstance: () => Instance): LaneCalls {
  const instances = [engine];
  const listeners = [() => {}];
  const isCleared = (lane: number): boolean => lane !== 0 && instances[lane].size === 0;
  return {
    openLane(onDone) {
      const instance = newInstance();
      try {
        instance.start();
      } catch {
        return 0;
      }
      instances.push(instance);
      return listeners.push(onDone) - 1;
    },
    cancelLane() {},
    fillLane: (lane, ...rest) => instances[lane].call('fillLane', rest) as number,
    loadLane: (lane, ...rest) => instances[lane].call('loadLane', rest) as number,
    runLane(lane, task, ...rest) {
      if (task === Task.Clear) instances[lane].drop();
      else instances[lane].call('runLane', [task, ...rest]);
      host.nextTurn(listeners[lane]);
    },
    outputSize(lane, ...rest) {
      return isCleared(lane) ? 0 : (instances[lane].call(lane === 0 ? 'outputSize' : 'laneOutputSize', rest) as number);
    },
    copyOutput(lane, output, from, target, at, size) {
      // All that a cleared lane has is a report of zeros.
      if (isCleared(lane)) target.fill(0, at, at + size);
      else instances[lane].call(lane === 0 ? 'copyOutput' : 'copyLaneOutput', [output, from, target, at, size]);
    },
  };
}

/** It throws if the module is not ours, or cannot be started. Streams must not ask its lanes to scan ahead. */
export function createWasmCore(module: WebAssembly.Module, makers: TextMakers): Core {
  const engine = new Engine(module, makers);
  engine.start();
  const passedOn = WebAssembly.Module.exports(module)
    .filter(({ name, kind }) => kind === 'function' && !name.startsWith('_'))
    .map(({ name }) => [name, (...given: Argument[]) => engine.call(name, given)]);
  return {
    ...(Object.fromEntries(passedOn) as Core),
    ...adaptedCalls(engine),
    ...laneCalls(engine, () => new Instance(module, makers)),
    ...makers,
    kernels: ['wasm'],
    advise: () => 0,
  };
}
