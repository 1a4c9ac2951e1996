// Lists the members of short objects whose keys have been met before, as those of rows have. Comparing a key with a
// known one costs half of making a string and finding out whether it is a repeat.
import { ABSENT, type Document, type MemberList, memberListOf } from '../values/abstract-document.js';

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
  const list = memberListOf(document, object);
  const isPlain = (key: string, place: number): boolean =>
    key.length <= LONGEST_KEY && list.nodes[place] === nodes[place];
  if (list.keys.length === count && list.keys.every(isPlain)) lists[slot] = list.keys;
  return list;
}
