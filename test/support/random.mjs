/** Added to every seed, so that SKIMJSON_SEED=n explores other cases with the same tests. */
const SEED_OFFSET = Number(process.env.SKIMJSON_SEED ?? 0);

/** A seeded generator: a Weyl sequence through the 32-bit finalizer of MurmurHash3. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = (Math.imul(seed, 0x632be5ab) + Math.imul(SEED_OFFSET, 0x2c1b3c6d)) | 0;
  }

  uint32() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = this.#state;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  /** A number in [0, 1) with 53 random bits. */
  float() {
    return ((this.uint32() >>> 6) * 2 ** 27 + (this.uint32() >>> 5)) / 2 ** 53;
  }

  /** An integer in [0, limit). */
  below(limit) {
    return Math.floor((this.uint32() / 2 ** 32) * limit);
  }

  /** An integer from `low` to `high`, both included. */
  between(low, high) {
    return low + this.below(high - low + 1);
  }

  chance(probability) {
    return this.uint32() < probability * 2 ** 32;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  shuffled(items) {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }
}

/** `[make(0), make(1), ...]`. */
export function times(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}
