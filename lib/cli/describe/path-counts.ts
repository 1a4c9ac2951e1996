// What has been counted at one path, and at the paths below it.
import { NO_BYTES } from '../../engine/bytes.js';
import { CensusRow } from '../../engine/layout.js';

const VALUES = [
  CensusRow.Nulls,
  CensusRow.Booleans,
  CensusRow.Numbers,
  CensusRow.Strings,
  CensusRow.Arrays,
  CensusRow.Objects,
];
const SUMS = [...VALUES, CensusRow.Holders, CensusRow.Fractions];
const GREATEST = [
  CensusRow.Most,
  CensusRow.LongestString,
  CensusRow.LongestArray,
  CensusRow.IsOpaque,
  CensusRow.TakesAll,
];

export class PathCounts {
  /** Its row of the core's table. The words that refer to other rows or to the text are out of date. */
  readonly row: Float64Array;
  /** The key of a member. For the other members, it is one of theirs or else empty. */
  key: string;
  example: Uint8Array = NO_BYTES;
  readonly members = new Map<string, PathCounts>();
  /** All the members that `members` does not name. A key is never counted in both. */
  others: PathCounts | undefined = undefined;
  element: PathCounts | undefined = undefined;
  /** Whether the census has paused in a value at this path, and whether the object that it has paused in has had this member. */
  isCurrent = false;
  isMet = false;

  constructor(row: Float64Array, key: string) {
    this.row = row;
    this.key = key;
  }

  get count(): number {
    return VALUES.reduce((sum, type) => sum + this.row[type], 0);
  }

  get isOpaque(): boolean {
    return this.row[CensusRow.IsOpaque] !== 0;
  }

  children(): PathCounts[] {
    return [...this.members.values(), this.others, this.element].filter((child) => child !== undefined);
  }

  makeOpaque(): void {
    this.row[CensusRow.IsOpaque] = 1;
    this.members.clear();
    this.others = this.element = undefined;
  }

  /** Counts a member among the others from now on. */
  fold(member: PathCounts): void {
    this.members.delete(member.key);
    this.others = member.mergedInto(this.others);
    this.others.row[CensusRow.TakesAll] = 1;
  }

  /** Adds all its counts to those of another path, if there is one. Only the result may be used afterwards. */
  private mergedInto(sum: PathCounts | undefined): PathCounts {
    if (sum === undefined) return this;
    const { row } = sum;
    for (const word of SUMS) row[word] += this.row[word];
    for (const word of GREATEST) row[word] = Math.max(row[word], this.row[word]);
    row[CensusRow.Least] = Math.min(row[CensusRow.Least], this.row[CensusRow.Least]);
    if (this.isCurrent) row[CensusRow.Elements] = this.row[CensusRow.Elements];
    if (sum.example.length === 0 && this.example.length !== 0) [sum.example, sum.key] = [this.example, this.key];
    sum.isCurrent ||= this.isCurrent;
    sum.isMet ||= this.isMet;
    if (sum.isOpaque) sum.makeOpaque();
    else this.mergeChildrenInto(sum);
    return sum;
  }

  private mergeChildrenInto(sum: PathCounts): void {
    // A key that one of the two does not name may be among its other members, so it cannot be named in the sum.
    const [strayOfThis, strayOfSum] = [this.unnamedIn(sum), sum.unnamedIn(this)];
    for (const member of strayOfThis) this.fold(member);
    for (const member of strayOfSum) sum.fold(member);
    for (const [key, member] of this.members) sum.members.set(key, member.mergedInto(sum.members.get(key)));
    sum.others = this.others?.mergedInto(sum.others) ?? sum.others;
    sum.element = this.element?.mergedInto(sum.element) ?? sum.element;
  }

  private unnamedIn({ others, members }: PathCounts): PathCounts[] {
    return others === undefined ? [] : [...this.members.values()].filter(({ key }) => !members.has(key));
  }
}
