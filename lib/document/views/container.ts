// The handler of a proxy that stands for an object or an array of a document.
//
// At first the target is empty, and a read decodes one child and keeps it. Anything else, such as listing the keys,
// fills the target with all the children. The engine then answers from the target, so it is the engine that gives
// order, attributes and freezing their meaning.
import { reserve } from '../../limits/allowance.js';
import { LOOK_BYTES } from '../../limits/room.js';
import { ABSENT, type Document } from '../../values/abstract-document.js';
import type { Container } from '../../values/properties.js';
import { INSPECT, type Inspect, type InspectOptions, previewOf } from '../preview.js';
import { isWorthPuttingOff, LARGE } from './costs.js';
import { type Shown, seenPrototypeOf } from './target.js';

/** Stands for a child that does not exist. */
export const NONE: unique symbol = Symbol('none');

/** What the containers of one view share. */
export interface Reading {
  /** What the reads and fills so far have cost. */
  readonly work: number;
  spend(work: number): void;
  /** Returns the document, once it has been checked. Call it before each use. */
  open(): Document;
  /** Makes a node into a scalar, a plain container or a proxy. */
  value(node: number): unknown;
  /** Makes a container into plain values. */
  plain(container: number): Container;
  /** Does what `Document.part` does. */
  part(container: number, first: number, last: number, place: number): Container;
}

/** Puts the children of a view into a container, in their order. */
export interface Filler {
  /** For a child that the program has already, its value or a placeholder. Undefined means that it is to be made. */
  given(child: number, place: number): unknown;
  add(value: unknown, child: number, place: number): void;
  addAll(part: Container): void;
  /** Returns the number of children that have been put in. */
  finish(): number;
}

/** Gives what is to be stored for a value that is a view, or that the program may have put one in. */
export type Adopt = (value: unknown) => unknown;

const itself: Adopt = (value) => value;

/**
 * The engine takes a trap that is undefined for none, and is twice as fast without these as through traps that pass
 * everything on. The others stay, since they hide the target's prototype or are seldom called.
 */
const NO_TRAPS = { get: undefined, getOwnPropertyDescriptor: undefined, set: undefined, defineProperty: undefined };
const NO_LISTING_TRAP = { ownKeys: undefined };

/**
 * To list, spread or freeze a proxy, the engine takes far more heap for each key than it does for a plain container, and
 * it ends the process if that is not there. So with many keys, `ownKeys` stays to ask for this much.
 */
const KEY_BYTES = 128;
const MANY_KEYS = LOOK_BYTES / KEY_BYTES;

/** Nothing tells a proxy from an object, except that a trap is called. So `viewBehind` has that trap report here. */
const probe: { isOn: boolean; view: ContainerView | undefined } = { isOn: false, view: undefined };

/** The handler of a value that is the proxy of a view. */
export function viewBehind(value: object): ContainerView | undefined {
  probe.isOn = true;
  try {
    Object.getPrototypeOf(value);
    return probe.view?.proxy === value ? probe.view : undefined;
  } finally {
    probe.isOn = false;
    probe.view = undefined;
  }
}

export abstract class ContainerView implements ProxyHandler<object>, Shown {
  readonly proxy: object;
  protected readonly node: number;
  /** It is undefined once the target is filled, so that the view no longer holds the input. */
  protected reading: Reading | undefined;
  private readonly target: object;
  /** It is known once the target is filled. */
  private childCount: number;

  constructor(reading: Reading, node: number, Target: new (view: Shown) => object) {
    this.reading = reading;
    this.node = node;
    this.childCount = 0;
    this.target = new Target(this);
    this.proxy = new Proxy(this.target, this);
  }

  /** The value of an own property, or `NONE`. */
  protected abstract own(reading: Reading, key: string): unknown;
  protected abstract hasOwn(reading: Reading, key: string): boolean;
  /** Whether the program has been given, or has written, any child. */
  protected abstract isTouched(): boolean;
  protected abstract filler(document: Document, container: Container, adopt: Adopt): Filler;
  protected abstract forgetChildren(): void;

  get(target: object, key: string | symbol, receiver: unknown): unknown {
    const value = typeof key === 'string' ? this.own(this.reading as Reading, key) : NONE;
    return value === NONE ? Reflect.get(Object.getPrototypeOf(target), key, receiver) : value;
  }

  has(target: object, key: string | symbol): boolean {
    const { reading } = this;
    const isOwn = reading ? typeof key === 'string' && this.hasOwn(reading, key) : Object.hasOwn(target, key);
    return isOwn || key in (seenPrototypeOf(target) ?? target);
  }

  getOwnPropertyDescriptor(_target: object, key: string | symbol): PropertyDescriptor | undefined {
    const value = typeof key === 'string' ? this.own(this.reading as Reading, key) : NONE;
    return value === NONE ? undefined : { value, writable: true, enumerable: true, configurable: true };
  }

  getPrototypeOf(target: object): object | null {
    if (probe.isOn) probe.view = this;
    return seenPrototypeOf(target);
  }

  ownKeys(target: object): (string | symbol)[] {
    this.filled();
    reserve(KEY_BYTES * this.childCount);
    return Reflect.ownKeys(target);
  }

  set(target: object, key: string | symbol, value: unknown, receiver: unknown): boolean {
    this.filled();
    return Reflect.set(target, key, value, receiver);
  }

  defineProperty(target: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    this.filled();
    return Reflect.defineProperty(target, key, descriptor);
  }

  deleteProperty(target: object, key: string | symbol): boolean {
    this.filled();
    return Reflect.deleteProperty(target, key);
  }

  setPrototypeOf(target: object, prototype: object | null): boolean {
    this.filled();
    return Reflect.setPrototypeOf(target, prototype);
  }

  /** From here on the engine insists that the traps report the target's true prototype. */
  preventExtensions(target: object): boolean {
    this.setPrototypeOf(target, seenPrototypeOf(target));
    reserve(2 * KEY_BYTES * this.childCount);
    return Reflect.preventExtensions(target);
  }

  /** Returns the target, once it has all the children. */
  filled(): Container {
    const target = this.target as Container;
    if (!this.copyChildren(target, itself)) return target;
    this.reading = undefined;
    this.forgetChildren();
    Object.assign(this, NO_TRAPS);
    if (this.childCount < MANY_KEYS) Object.assign(this, NO_LISTING_TRAP);
    return target;
  }

  show(options: InspectOptions, inspect: Inspect): unknown {
    const document = this.isTouched() ? undefined : this.reading?.open();
    const isLarge = document !== undefined && document.weight(this.node) > LARGE;
    return isLarge ? previewOf(document, this.node, options, inspect) : this.filled();
  }

  /** Gives plain values, if the program has neither been given a child nor changed anything. */
  copyIfUntouched(): Container | undefined {
    return this.isTouched() ? undefined : this.reading?.plain(this.node);
  }

  /**
   * Puts all the children into an empty container, and returns true, unless the target has them by now. No child that
   * the program has been given is made again, so the time is linear in whatever order a view's containers are filled.
   */
  copyChildren(container: Container, adopt: Adopt): boolean {
    const { reading, node } = this;
    if (reading === undefined) return false;
    const document = reading.open();
    const weight = document.weight(node);
    const filler = this.filler(document, container, adopt);
    if (weight <= LARGE && !this.isTouched()) filler.addAll(reading.plain(node));
    else addInRuns(reading, node, weight > LARGE, filler, adopt);
    this.childCount = filler.finish();
    reading.spend(weight);
    return true;
  }

  /** The REPL shows the handler of a proxy too. */
  [INSPECT](): string {
    return '[skimjson view]';
  }
}

/** Makes the children that lie between those which are given or put off, many at a time. */
function addInRuns(reading: Reading, container: number, isLarge: boolean, filler: Filler, adopt: Adopt): void {
  const document = reading.open();
  const run = { first: ABSENT, last: ABSENT, place: 0, weight: 0 };
  function endRun(): void {
    if (run.first !== ABSENT) filler.addAll(reading.part(container, run.first, run.last, run.place));
    run.first = ABSENT;
    run.weight = 0;
  }
  let child = document.firstChild(container);
  for (let place = 0; child !== ABSENT; child = document.nextChild(container, child, place++)) {
    let value = filler.given(child, place);
    const weight = isLarge && value === undefined ? document.weight(child) : 0;
    if (weight !== 0 && isWorthPuttingOff(document, child, weight)) value = reading.value(child);
    if (value !== undefined || run.weight > LARGE) endRun();
    if (value !== undefined) {
      filler.add(adopt(value), child, place);
      continue;
    }
    if (run.first === ABSENT) [run.first, run.place] = [child, place];
    run.last = child;
    run.weight += weight;
  }
  endRun();
}
