// A view of an array. A loop over it says nothing of how much of each element the program reads. So the view gives one
// element as a proxy and counts the work until the next is asked for. If making that element would have cost less, it
// makes the following ones plain, and then tries one again.
import { ABSENT, type Document } from '../../values/abstract-document.js';
import { indexOfKey } from '../../values/properties.js';
import { ContainerView, type Filler, NONE, type Reading, viewBehind } from './container.js';
import { LARGE, READ } from './costs.js';
import { ArrayTarget } from './target.js';

/** Elements are kept in blocks, so that reading one of a long array makes no room for the others. */
const BLOCK_BITS = 8;
const IN_BLOCK = (1 << BLOCK_BITS) - 1;
/** The most heap that a block takes. */
const BLOCK_BYTES = 16 << BLOCK_BITS;

/** The weight of the elements that are made together. It grows with each trial that is lost, from the least to the most. */
const LEAST_BATCH = 256;
const MOST_BATCH = 1 << 16;
const BATCH_GROWTH = 4;

/**
 * Through a proxy each of these would move or compare the elements one by one, about a hundred times more slowly, and a
 * loop that shifts until the array is empty would take quadratic time. So a view has methods that work on its target.
 */
for (const name of ['shift', 'unshift', 'splice', 'includes', 'indexOf', 'lastIndexOf'] as const) {
  function onTarget(this: object, ...given: unknown[]): unknown {
    const array = viewBehind(this)?.filled() ?? this;
    const hasHooks = Object.getPrototypeOf(array) === ArrayTarget.prototype;
    // The engine's quick ways are only for arrays with the ordinary prototype.
    if (hasHooks) Object.setPrototypeOf(array, Array.prototype);
    try {
      return Reflect.apply(Array.prototype[name], array, given);
    } finally {
      if (hasHooks) Reflect.setPrototypeOf(array, ArrayTarget.prototype);
    }
  }
  Object.defineProperty(ArrayTarget.prototype, name, { value: onTarget, writable: true });
}

export class ArrayView extends ContainerView {
  private blocks: (unknown[] | undefined)[] | undefined;
  /** It is -1 until the program asks for it. */
  private size: number;
  /** The element that was made last, and its index. */
  private last: number;
  private lastIndex: number;
  /** The work of the view before that element, if it was made alone. Otherwise it is -1. */
  private workBefore: number;
  private batch: number;

  constructor(reading: Reading, node: number) {
    super(reading, node, ArrayTarget);
    this.blocks = undefined;
    this.size = -1;
    this.last = ABSENT;
    this.lastIndex = -2;
    this.workBefore = -1;
    this.batch = 0;
  }

  override getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const descriptor = super.getOwnPropertyDescriptor(target, key);
    return key === 'length' ? { ...descriptor, enumerable: false, configurable: false } : descriptor;
  }

  protected own(reading: Reading, key: string): unknown {
    if (key === 'length') return this.length(reading);
    const index = indexOfKey(key);
    if (index < 0) return NONE;
    const known = this.find(index);
    return known === undefined ? this.make(reading, index) : known;
  }

  protected hasOwn(reading: Reading, key: string): boolean {
    const index = indexOfKey(key);
    return index < 0 ? key === 'length' : index < this.length(reading);
  }

  protected isTouched(): boolean {
    return this.blocks !== undefined;
  }

  protected filler({ allowance }: Document, array: unknown[]): Filler {
    let length = 0;
    function add(value: unknown): void {
      allowance.store(array, length, value);
      array[length++] = value;
    }
    return {
      given: (_child, place) => this.find(place),
      add,
      addAll(part) {
        for (const value of part as unknown[]) add(value);
      },
      finish: () => length,
    };
  }

  protected forgetChildren(): void {
    this.blocks = undefined;
  }

  private length(reading: Reading): number {
    if (this.size < 0) this.size = reading.open().length(this.node);
    return this.size;
  }

  private find(index: number): unknown {
    return this.blocks?.[index >>> BLOCK_BITS]?.[index & IN_BLOCK];
  }

  private keep({ allowance }: Document, index: number, value: unknown): void {
    this.blocks ??= [];
    const number = index >>> BLOCK_BITS;
    let block = this.blocks[number];
    if (block === undefined) {
      allowance.count(BLOCK_BYTES);
      block = this.blocks[number] = [];
    }
    block[index & IN_BLOCK] = value;
  }

  private make(reading: Reading, index: number): unknown {
    const { node, last } = this;
    const document = reading.open();
    const isNext = index === this.lastIndex + 1;
    const child = isNext ? document.nextChild(node, last, index - 1) : document.element(node, index);
    if (child === ABSENT) return NONE;
    if (isNext && this.workBefore >= 0) {
      const weight = document.weight(last);
      if (reading.work - this.workBefore < weight) this.batch = 0;
      else if (document.weight(child) <= LARGE) return this.makeBatch(reading, child, index, weight);
    }
    this.workBefore = reading.work;
    reading.spend(READ);
    const value = reading.value(child);
    this.keep(document, index, value);
    this.last = child;
    this.lastIndex = index;
    return value;
  }

  private makeBatch(reading: Reading, first: number, index: number, triedWeight: number): unknown {
    const { node } = this;
    const document = reading.open();
    this.batch = Math.min(BATCH_GROWTH * Math.max(this.batch, triedWeight, LEAST_BATCH / BATCH_GROWTH), MOST_BATCH);
    let last = first;
    for (let left = this.batch - document.weight(first), place = index; ; place++) {
      const next = document.nextChild(node, last, place);
      if (next === ABSENT || this.find(place + 1) !== undefined) break;
      left -= document.weight(next);
      if (left < 0) break;
      last = next;
    }
    const values = reading.part(node, first, last, index) as unknown[];
    for (let place = 0; place < values.length; place++) this.keep(document, index + place, values[place]);
    reading.spend(READ * values.length);
    this.last = last;
    this.lastIndex = index + values.length - 1;
    this.workBefore = -1;
    return values[0];
  }
}
