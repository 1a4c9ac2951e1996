// The limits of an object that gets its keys one at a time.
import { type Allowance, MANY_ENTRIES } from '../limits/allowance.js';
import { checkCount, ENTRIES, NAMED_KEYS, SPARSE_INDEXES } from '../limits/engine.js';
import { indexOfKey, reserveKey } from './properties.js';

const counts = new WeakMap<object, KeyCount>();

/** Counts the distinct keys of a large object. */
export class KeyCount {
  private readonly object: object;
  private readonly allowance: Allowance;
  private named = 0;
  private indexes = 0;
  /** Whether the indexes so far have no gaps, so that V8 keeps them as it keeps the elements of an array. */
  private isDense = true;

  private constructor(object: object, allowance: Allowance) {
    this.object = object;
    this.allowance = allowance;
    for (const key of Object.keys(object)) this.countNew(key);
  }

  /** Begins to count for an object that may get up to `most` keys, unless those are too few to matter. */
  static of(object: object, most: number, allowance: Allowance): KeyCount | undefined {
    if (most < MANY_ENTRIES) return undefined;
    const count = new KeyCount(object, allowance);
    counts.set(object, count);
    return count;
  }

  /** `Object.keys`, within the limits. V8 sorts the keys in a second list, and makes a string of each index. */
  static keysOf(object: object, allowance: Allowance): string[] {
    const count = counts.get(object);
    if (count !== undefined) allowance.reserve(24 * count.named + 48 * count.indexes);
    return Object.keys(object);
  }

  /** Throws if the object would have too many keys, or outgrow the heap. Call it before the key is set. */
  add(key: string): void {
    reserveKey(key);
    if (!Object.hasOwn(this.object, key)) this.countNew(key);
  }

  private countNew(key: string): void {
    const { allowance } = this;
    checkCount(ENTRIES, this.named + this.indexes + 1);
    const index = indexOfKey(key);
    if (index < 0) {
      allowance.grow(NAMED_KEYS, this.named++);
      return;
    }
    const count = this.indexes++;
    if (this.isDense && index >= count + 10) {
      this.isDense = false;
      allowance.reserve(SPARSE_INDEXES.bytesFor(count));
    }
    if (!this.isDense) allowance.grow(SPARSE_INDEXES, count);
    else if (count % MANY_ENTRIES === 0) allowance.reserve(12 * count);
  }
}
