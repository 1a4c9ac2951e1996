// Keeps the paths few. The members of an object whose keys are data become one path.
import { CensusLimit, CensusRow } from '../../engine/layout.js';
import type { PathCounts } from './path-counts.js';

/** Numbers, dates, versions, ids, paths, addresses and hashes. */
const DATA_KEY = /^[-+]?\d|\d{4}|\/|.@|^(?=.*\d)[\da-f-]{12,}$/is;

/** Keys are data if so many look like it, or so many that are not usual have values that are objects of one kind, or of one type. */
const LEAST_DATA_KEYS = 3;
const LEAST_LIKE_OBJECTS = 8;
const LEAST_OF_ONE_TYPE = 50;
/** Fewer of one type are enough where as many objects have no usual key at all. */
const LEAST_VARYING = 16;
/** Any more keys that are not usual are data, whatever their values. */
const MOST_RARE_KEYS = 128;

const TYPES = [CensusRow.Booleans, CensusRow.Numbers, CensusRow.Strings, CensusRow.Arrays, CensusRow.Objects];

function areNearlyAll(some: readonly PathCounts[], all: readonly PathCounts[]): boolean {
  return some.length >= 0.8 * all.length;
}

/** Whether the objects at the paths have much the same keys, or are all keyed by data, with values of the same types. */
function areAlike(objects: readonly PathCounts[]): boolean {
  const kindOf = ({ key, row }: PathCounts): string =>
    DATA_KEY.test(key) ? `${TYPES.findIndex((type) => row[type] !== 0)}` : key;
  const kinds = objects.flatMap(({ members }) => [...new Set(Array.from(members.values(), kindOf))]);
  return kinds.length >= 0.4 * objects.length * new Set(kinds).size;
}

function haveOneType(paths: readonly PathCounts[]): boolean {
  return TYPES.some((type) => paths.every(({ row, count }) => row[type] + row[CensusRow.Nulls] === count));
}

/** The members whose keys are data. A key is usual if it has come again, and in at least half of the objects. */
function dataMembersOf({ members, row }: PathCounts): PathCounts[] {
  const all = [...members.values()];
  if (all.length > CensusLimit.Members) return all;
  const isRare = (member: PathCounts): boolean =>
    member.row[CensusRow.Holders] < Math.max(2, row[CensusRow.Objects] / 2);
  const likeData = all.filter(({ key }) => DATA_KEY.test(key));
  if (likeData.length >= LEAST_DATA_KEYS && areNearlyAll(likeData, all)) {
    return all.filter((member) => isRare(member) || DATA_KEY.test(member.key));
  }
  const rare = all.filter(isRare);
  const allVary = row[CensusRow.Objects] >= LEAST_VARYING && rare.length === all.length;
  const least = allVary ? LEAST_VARYING : LEAST_OF_ONE_TYPE;
  if (rare.length > MOST_RARE_KEYS || (rare.length >= least && areNearlyAll(rare, all) && haveOneType(rare)))
    return rare;
  const objects = rare.filter((member) => member.row[CensusRow.Objects] !== 0);
  return objects.length >= LEAST_LIKE_OBJECTS && areNearlyAll(objects, rare) && areAlike(objects) ? objects : [];
}

/** Folds the members whose keys are data, at a path and at all those below it. */
export function foldDataKeys(path: PathCounts): void {
  for (const member of dataMembersOf(path)) path.fold(member);
  for (const child of path.children()) foldDataKeys(child);
}

/** Leaves at most this many paths, by making the deepest containers opaque. */
export function prune(root: PathCounts, most: number): void {
  const kept = [root];
  for (const path of kept) {
    const children = path.children();
    if (kept.length + children.length <= most) kept.push(...children);
    else path.makeOpaque();
  }
}
