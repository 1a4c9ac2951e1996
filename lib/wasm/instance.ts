// An instance of the WebAssembly module, and the passing of arguments and results. native/wasm/call.h is the other side.
// The module's memory is scratch: a call copies its input in and its output out, and nothing outside refers to it.
import { copyRange, NO_BYTES } from '../engine/bytes.js';
import { type Core, randomSeed } from '../engine/core.js';
import { Limit, Reply } from '../engine/layout.js';
import { outOfMemory } from '../errors/classes.js';

/** The runtime's best way to make strings of characters that have been decoded. */
export type TextMakers = Pick<Core, 'latin1' | 'utf16'>;

export type Argument = number | string | Uint8Array;

interface Exports {
  readonly memory: WebAssembly.Memory;
  _initialize(): void;
  _begin(seed: number, generation: number): number;
  _generation(): number;
  _sources(): number;
}

type Calls = Readonly<Record<string, () => Reply>>;

/** The build defines this from a digest of native/. */
declare const SKIMJSON_SOURCES: number;

/** Up to this many bytes are copied by a loop, which is quicker than making a view of them. */
const FEW_BYTES = 32;
const NO_ARGUMENTS: readonly Argument[] = [];
const NO_SLOTS = new Float64Array(0);

const arrayLength = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), 'length')?.get;

/** The true length, whatever a subclass says. */
function lengthOf(argument: string | Uint8Array): number {
  return typeof argument === 'string' ? argument.length : arrayLength?.call(argument);
}

function copy(from: Uint8Array, start: number, size: number, to: Uint8Array, at: number): void {
  if (size <= FEW_BYTES) for (let i = 0; i < size; i++) to[at + i] = from[start + i];
  else if (size === lengthOf(from)) to.set(from, at);
  else copyRange(from, start, start + size, to, at);
}

/** It starts when it is first called, and again after it has been dropped. */
export class Instance {
  /** The bytes that the last call has copied in. */
  protected copied = 0;
  private readonly module: WebAssembly.Module;
  private readonly makers: TextMakers;
  private exports: Exports | undefined = undefined;
  /** Growth of the memory leaves these two views empty. */
  private bytes = NO_BYTES;
  private slots: Float64Array = NO_SLOTS;
  private slotsAddress = 0;
  /** The generation that the core's table of shapes had when the instance was last dropped. */
  private generation = 0;
  /** The arguments of the call that is running, or that an exception has cut short. */
  private given = NO_ARGUMENTS;
  private text: string | null = null;

  constructor(module: WebAssembly.Module, makers: TextMakers) {
    this.module = module;
    this.makers = makers;
  }

  /** The size of the memory, which never shrinks. It is 0 until the instance starts. */
  get size(): number {
    return this.bytes.length;
  }

  call(name: string, given: readonly Argument[]): unknown {
    // A full stack can throw from the middle of a call, and leave the module's state half changed.
    if (this.given !== NO_ARGUMENTS) this.drop();
    const calls = (this.exports ?? this.start()) as unknown as Calls;
    const { slots } = this;
    for (let i = 0; i < given.length; i++) {
      const argument = given[i];
      slots[i] = typeof argument === 'number' ? argument : lengthOf(argument);
    }
    this.given = given;
    this.copied = 0;
    const reply = calls[name]();
    this.memory();
    this.given = NO_ARGUMENTS;
    return this.resultOf(reply);
  }

  start(): Exports {
    const started = this.instantiate();
    if (started._sources?.() !== SKIMJSON_SOURCES) {
      throw new TypeError('Expected the skimjson.wasm of this version of skimjson, but received another module');
    }
    started._initialize();
    this.slotsAddress = started._begin(randomSeed(), this.generation);
    this.look(started);
    this.exports = started;
    return started;
  }

  /** Leaves the memory, and whatever waits in it, to the garbage collector. */
  drop(): void {
    this.generation = this.exports?._generation() ?? this.generation;
    this.exports = undefined;
    this.bytes = NO_BYTES;
    this.slots = NO_SLOTS;
    this.given = NO_ARGUMENTS;
  }

  private instantiate(): Exports {
    try {
      return new WebAssembly.Instance(this.module, { host: this.imports() }).exports as unknown as Exports;
    } catch (error) {
      // A full stack is a `RangeError` too, and there a pattern could not be compiled.
      throw error instanceof RangeError && error.message.toLowerCase().includes('memory') ? outOfMemory() : error;
    }
  }

  private memory(): Uint8Array {
    if (this.bytes[0] === undefined) this.look(this.exports as Exports);
    return this.bytes;
  }

  private look({ memory: { buffer } }: Exports): void {
    this.slots = new Float64Array(buffer, this.slotsAddress, Limit.Arguments);
    this.bytes = new Uint8Array(buffer);
  }

  /** Makes the functions that the module calls. Addresses and sizes arrive as signed numbers. */
  private imports(): WebAssembly.ModuleImports {
    return {
      read: (argument: number, at: number, address: number, size: number) => {
        this.copied += size;
        copy(this.given[argument] as Uint8Array, at, size >>> 0, this.memory(), address >>> 0);
      },
      write: (argument: number, at: number, address: number, size: number) =>
        copy(this.memory(), address >>> 0, size >>> 0, this.given[argument] as Uint8Array, at),
      text: (address: number, size: number, isWide: number) => {
        const start = address >>> 0;
        this.text = (isWide ? this.makers.utf16 : this.makers.latin1)(this.memory(), start, start + (size >>> 0));
      },
      units: (address: number) => {
        const text = this.given[0] as string;
        const units = new Uint16Array(this.memory().buffer, address >>> 0, text.length);
        for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
      },
    };
  }

  private resultOf(reply: Reply): unknown {
    const { slots, text } = this;
    switch (reply) {
      case Reply.Number:
        return slots[0];
      case Reply.Nothing:
        return undefined;
      case Reply.False:
      case Reply.True:
        return reply === Reply.True;
      case Reply.Text:
        this.text = null;
        return text;
      case Reply.Fault:
        return [slots[0], slots[1], slots[2]];
      case Reply.OutOfMemory:
        throw outOfMemory();
      case Reply.WrongArguments:
        throw new TypeError('Wrong arguments to the skimjson WebAssembly module');
    }
  }
}
