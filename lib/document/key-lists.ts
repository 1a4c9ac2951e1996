// Lists the members of short objects whose keys have been met before, as those of rows have. Comparing a key with a
// known one costs half of making a string and finding out whether it is a repeat.
import { VALUE_BYTES } from '../limits/allowance.js';
import { ABSENT, type Document, type MemberList, memberListOf } from '../values/abstract-document.js';
import { isArrayIndex } from '../values/properties.js';

/** What this needs of an index, beyond what every document has. */
interface Keys extends Document {
  offset(token: number): number;
  hasKey(child: number, key: string): boolean;
}

const MOST_KEYS = 64;
const LONGEST_KEY = 64;
const LISTS = 64;

/** By a hash: the keys of objects that have no repeats, and that `Object.keys` does not reorder. */
const lists = new Array<readonly string[]>(LISTS).fill([]);

function hasRepeat(keys: readonly string[]): boolean {
  return keys.length > 8 ? new Set(keys).size < keys.length : keys.some((key, place) => keys.indexOf(key) < place);
}

/** Gives what `memberListOf` would. */
export function listMembers(document: Keys, object: number): MemberList {
  const nodes: number[] = [];
  for (let child = document.firstChild(object); child !== ABSENT; child = document.nextChild(object, child, 0)) {
    if (nodes.push(child) > MOST_KEYS) return memberListOf(document, object);
  }
  const count = nodes.length;
  const width = (place: number): number => document.offset(nodes[place] - 1) - document.offset(nodes[place] - 2);
  const slot = count === 0 ? 0 : (count + 5 * width(0) + 11 * width(count - 1)) % LISTS;
  const keys = lists[slot];
  let same = 0;
  if (keys.length === count) while (same < count && document.hasKey(nodes[same], keys[same])) same++;
  if (keys.length === count && same === count) return { keys, nodes };
  const fresh: string[] = [];
  let longest = 0;
  for (let place = 0; place < count; place++) {
    const key = place < same ? keys[place] : document.keyOf(object, nodes[place], place);
    if (isArrayIndex(key)) return memberListOf(document, object);
    document.allowance.count(VALUE_BYTES + 2 * key.length);
    longest = Math.max(longest, key.length);
    fresh.push(key);
  }
  if (hasRepeat(fresh)) return memberListOf(document, object);
  if (longest <= LONGEST_KEY) lists[slot] = fresh;
  return { keys: fresh, nodes };
}
