// The usual search for a member: in a checked object that lies on one page, for a short key of plain ASCII.
//
// The engine checks a typed array anew in each turn of a loop, and a string at each character. So the loops here do
// several steps in a turn, and a key is compared as words that are made once. `| 0` spares a check for overflow.
import { Byte } from '../engine/bytes.js';

/** How a search can end without a member. */
export const enum Miss {
  NoSuchKey = -1,
  /** It has passed as many members as it was allowed to. */
  TooLong = -2,
  /** The key, or one in the object, is of a kind that only the general search compares. */
  Undecided = -3,
}

const KEYS = 128;
/** The words for one key. */
const WORDS = 16;
const LONGEST_KEY = 2 * WORDS - 1;

/** The keys that were sought last, by a hash. */
const keys = new Array<string>(KEYS).fill('');
/** For each, pairs of a word and the mask of its bytes that count. They spell the key and its closing quote. */
const spellings = new Int32Array(KEYS * WORDS);

/** Puts a key in a slot of the table, unless it would have an escape or a byte beyond ASCII. */
function spell(key: string, slot: number): boolean {
  keys[slot] = '';
  for (let at = 0, word = 0; at <= key.length; at++) {
    const unit = at === key.length ? Byte.Quote : key.charCodeAt(at);
    if (at < key.length && (unit >= 0x80 || unit === Byte.Quote || unit === Byte.Backslash)) return false;
    const shift = 8 * (at & 3);
    word = (shift === 0 ? 0 : word) | (unit << shift);
    spellings[slot * WORDS + 2 * (at >> 2)] = word;
    spellings[slot * WORDS + 2 * (at >> 2) + 1] = -1 >>> (24 - shift);
  }
  keys[slot] = key;
  return true;
}

/**
 * Searches from the end, so that the first match is the last duplicate, and gives up after about `most` members. `opener`
 * and the result are places in `index`, where a token has two words. Its offsets count from `base` in `bytes`.
 */
export function findMember(
  bytes: Uint8Array,
  base: number,
  index: Uint32Array,
  opener: number,
  key: string,
  most: number,
): number | Miss {
  const { length } = key;
  if (length === 0 || length > LONGEST_KEY) return Miss.Undecided;
  const lead = key.charCodeAt(0);
  const slot = (13 * lead + 5 * key.charCodeAt(length - 1) + 29 * length) & (KEYS - 1);
  if (keys[slot] !== key && !spell(key, slot)) return Miss.Undecided;

  const lowest = (opener + 6) | 0;
  let left = most | 0;
  for (let value = (opener + 2 * index[opener + 1] - 2) | 0; value >= lowest; value = (value - 8) | 0) {
    let first = 0;
    // Each half of this loop goes from the last token of a member to its value, and looks at its key's first byte.
    for (;;) {
      if (left <= 0) return Miss.TooLong;
      // With a branch on the link, the processor goes on to the next member without waiting for it.
      let link = index[(value + 1) | 0] | 0;
      if (link !== 0) value = (value - link - link) | 0;
      first = base + index[(value - 4) | 0];
      let byte = bytes[first + 1];
      left = (left - 1) | 0;
      if (byte === lead || byte === Byte.Backslash) break;
      value = (value - 8) | 0;
      if (value < lowest) return Miss.NoSuchKey;

      link = index[(value + 1) | 0] | 0;
      if (link !== 0) value = (value - link - link) | 0;
      first = base + index[(value - 4) | 0];
      byte = bytes[first + 1];
      left = (left - 1) | 0;
      if (byte === lead || byte === Byte.Backslash) break;
      value = (value - 8) | 0;
      if (value < lowest) return Miss.NoSuchKey;
    }
    for (let at = slot * WORDS; ; at = (at + 2) | 0, first += 4) {
      const word = bytes[first + 1] | (bytes[first + 2] << 8) | (bytes[first + 3] << 16) | (bytes[first + 4] << 24);
      const mask = spellings[(at + 1) | 0];
      const difference = (word ^ spellings[at]) & mask;
      if (difference !== 0) {
        // The first byte that differs settles it, unless it begins an escape.
        const shift = (31 - Math.clz32(difference & -difference)) & 24;
        if (((word >> shift) & 0xff) === Byte.Backslash) return Miss.Undecided;
        break;
      }
      // Only input that has changed can lead out of the object.
      if (mask !== -1 || word >>> 24 === Byte.Quote) return value < lowest ? Miss.NoSuchKey : value;
    }
  }
  return Miss.NoSuchKey;
}
