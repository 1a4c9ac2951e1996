// Has the core count the values at each path, as a stream passes. The core's table is all that is kept, and it is folded
// whenever it has grown long.
import { NO_BYTES } from '../../engine/bytes.js';
import { core } from '../../engine/core.js';
import { CensusHead, CensusRow, CensusStep, Expected, Halt, Output, type Scope } from '../../engine/layout.js';
import { outOfMemory } from '../../errors/classes.js';
import { decodeWtf8 } from '../../input/wtf8.js';
import { PathWalk } from '../../ndjson/select/path-walk.js';
import { routeToMatches } from '../../ndjson/select/route.js';
import { foldDataKeys, prune } from './folding.js';
import { PathCounts } from './path-counts.js';

/** A table with more rows than this is folded, and then pruned to half of them. */
const MOST_ROWS = 8192;

/** A path whose values are walked, and never have to be held whole. */
export const EVERY_CHILD = '$.*';

/** The paths of a table, and how many containers are open in them. */
interface Tree {
  readonly documents: PathCounts;
  readonly depth: number;
}

const startOfRow = (row: number): number => CensusHead.Words + row * CensusRow.Words;

function decode(table: Float64Array, text: Buffer): Tree {
  const paths: PathCounts[] = [];
  for (let at = startOfRow(0); at < table.length; at += CensusRow.Words) {
    const row = table.subarray(at, at + CensusRow.Words);
    const textAt = (start: CensusRow, size: CensusRow): Buffer => text.subarray(row[start], row[start] + row[size]);
    const key = textAt(CensusRow.KeyStart, CensusRow.KeySize);
    const path = new PathCounts(row, key.length === 0 ? '' : JSON.parse(`"${decodeWtf8(key)}`));
    path.example = textAt(CensusRow.ExampleStart, CensusRow.ExampleSize);
    const parent = paths[row[CensusRow.Parent]];
    paths.push(path);
    if (parent === undefined || parent.isOpaque) continue;
    if (row[CensusRow.Step] === CensusStep.Member) parent.members.set(path.key, path);
    else parent[row[CensusRow.Step] === CensusStep.Element ? 'element' : 'others'] = path;
  }
  let depth = 0;
  paths[table[CensusHead.Child]].isCurrent = true;
  for (let row = table[CensusHead.Container]; row !== 0; row = paths[row].row[CensusRow.Parent], depth++) {
    const open = paths[row];
    open.isCurrent = true;
    for (const member of open.members.values())
      member.isMet = member.row[CensusRow.LastHolder] === open.row[CensusRow.Objects];
  }
  return { documents: paths[0], depth };
}

function encode({ documents, depth }: Tree): [table: Float64Array, text: Buffer] {
  const paths = [documents];
  const texts: Uint8Array[] = [];
  let size = 0;
  const putText = (row: Float64Array, start: CensusRow, length: CensusRow, bytes: Uint8Array): void => {
    [row[start], row[length]] = [size, bytes.length];
    texts.push(bytes);
    size += bytes.length;
  };
  for (const [number, parent] of paths.entries()) {
    for (const path of parent.children()) {
      const { row } = path;
      const step =
        path === parent.element
          ? CensusStep.Element
          : path === parent.others
            ? CensusStep.OtherMembers
            : CensusStep.Member;
      const hasKey = step === CensusStep.Member || path.key !== '';
      row[CensusRow.Parent] = number;
      row[CensusRow.Step] = step;
      row[CensusRow.LastHolder] = path.isMet ? parent.row[CensusRow.Objects] : 0;
      putText(
        row,
        CensusRow.KeyStart,
        CensusRow.KeySize,
        hasKey ? Buffer.from(JSON.stringify(path.key).slice(1)) : NO_BYTES,
      );
      putText(row, CensusRow.ExampleStart, CensusRow.ExampleSize, path.example);
      paths.push(path);
    }
  }
  const table = new Float64Array(startOfRow(paths.length));
  for (const [number, { row }] of paths.entries()) table.set(row, startOfRow(number));
  let container = documents;
  let child = container.children().find(({ isCurrent }) => isCurrent);
  for (let open = 0; open < depth && child !== undefined && !child.isOpaque; open++) {
    container = child;
    child = container.children().find(({ isCurrent }) => isCurrent);
  }
  table[CensusHead.Container] = paths.indexOf(container);
  table[CensusHead.Child] = child === undefined ? 0 : paths.indexOf(child);
  return [table, Buffer.concat(texts)];
}

/** A walk that has no matches. It may go through one stream after another. */
export class Census extends PathWalk {
  private table: Float64Array = new Float64Array(startOfRow(1));
  private text: Buffer = Buffer.alloc(0);

  constructor(maxDepth: number) {
    super(routeToMatches(EVERY_CHILD), maxDepth, false);
  }

  override run(bytes: Uint8Array, start: number, size: number, flags: number, scope: Scope): void {
    const { check, table, text } = this;
    const rows = new Uint8Array(table.buffer);
    if (core.census(bytes, start, start + size, flags, check.maxDepth, check.state, rows, text, scope) < 0)
      throw outOfMemory();
    this.taken = check.taken;
    // No key or scalar may be passed unread.
    this.halt = check.wantsKey || check.next <= Expected.ValueOrBracket ? Halt.Match : Halt.Other;
    const [tableBytes, textBytes] = [core.waiting(Output.Main), core.waiting(Output.Narrow)];
    if (tableBytes !== rows.length) this.table = new Float64Array(tableBytes / 8);
    if (textBytes !== text.length) this.text = Buffer.alloc(textBytes);
    core.take(Output.Main, new Uint8Array(this.table.buffer), 0);
    core.take(Output.Narrow, this.text, 0);
    if (this.table.length > startOfRow(MOST_ROWS)) [this.table, this.text] = encode(this.folded());
  }

  /** The counts for the root of the documents, or undefined if there has been none. Nothing more can be counted then. */
  finish(): PathCounts | undefined {
    return this.folded().documents.element;
  }

  private folded(): Tree {
    const tree = decode(this.table, this.text);
    foldDataKeys(tree.documents);
    prune(tree.documents, MOST_ROWS / 2);
    return tree;
  }
}
