// Turns the paths of `select`, or the pointer of `arrayAt`, into the tree that the core walks along.
import { longestSpelling } from '../../engine/bytes.js';
import { type Bytes, host } from '../../engine/host.js';
import { Edge, Goal, Route as Word } from '../../engine/layout.js';
import { argumentError, JsonSyntaxError, quote } from '../../errors/classes.js';
import { parsePath } from '../../query/path.js'; // Loads at first use.
import { indexOfStep } from '../../query/pointer.js';
import type { Segment } from '../../query/syntax.js';

/** A name, or an index. */
type Child = string | number;

/** The children that one step of a path goes to. */
type Children = ReadonlySet<Child> | 'all';

type Path = readonly Children[];

export interface Route {
  /** The nodes and edges of the tree, laid out as `Route` in native/core/layout/selection.h describes. */
  readonly tree: Bytes;
  /** The number of steps in the longest path. */
  readonly depth: number;
  /** A key that has more bytes than this is none of the names, however it is escaped. */
  readonly longestKey: number;
  readonly hasWildcard: boolean;
}

/** Paths with wildcards in different places can multiply the nodes, so their number is limited. */
const MOST_NODES = 1 << 18;

function stepOf({ isDescendant, selectors }: Segment, path: string): Children {
  const refuse = (what: string): never => {
    const message = `The JSONPath ${quote(path)} has ${what}, but select takes only names, indexes from 0 and wildcards. Select the values around it with as: 'ondemand', and use query on each`;
    throw new JsonSyntaxError('INVALID_PATH', message);
  };
  if (isDescendant) refuse("'..'");
  const children = new Set<Child>();
  for (const selector of selectors) {
    if (selector.kind === 'slice' || selector.kind === 'filter') refuse(`a ${selector.kind}`);
    if (selector.kind === 'name') children.add(selector.name);
    if (selector.kind === 'index') children.add(selector.index < 0 ? refuse('a negative index') : selector.index);
  }
  return selectors.some(({ kind }) => kind === 'wildcard') ? 'all' : children;
}

/** Whether both can lead to the same value, or one to a value inside the other's. */
function overlap(first: Path, second: Path): boolean {
  const meet = (a: Children, b: Children): boolean =>
    a === 'all' || b === 'all' || [...a].some((child) => b.has(child));
  return first.every((step, at) => at >= second.length || meet(step, second[at]));
}

interface Node {
  /** The paths that lead to it, and how many steps of them it has taken. */
  readonly paths: readonly number[];
  readonly level: number;
  wildcard?: Node | undefined;
  readonly edges: [Child, Node][];
  /** The place of the node's first word in the encoded tree. */
  place: number;
}

/** Makes a node for each set of paths that can be under way at once, so that the walk follows a single node. */
function makeNodes(paths: readonly Path[]): Node[] {
  const nodes = new Map<string, Node>();
  const nodeOf = (live: readonly number[], level: number): Node => {
    const name = `${level}:${live}`;
    const node = nodes.get(name) ?? { paths: live, level, edges: [], place: 0 };
    if (nodes.set(name, node).size > MOST_NODES) throw new RangeError('The paths are too many or too long to follow');
    return node;
  };
  nodeOf([...paths.keys()], 0);
  for (const node of nodes.values()) {
    const { level } = node;
    if (paths[node.paths[0]].length === level) continue;
    const everywhere = node.paths.filter((path) => paths[path][level] === 'all');
    const named = new Map<Child, number[]>();
    for (const path of node.paths) {
      const step = paths[path][level];
      for (const child of step === 'all' ? [] : step) named.set(child, [...(named.get(child) ?? everywhere), path]);
    }
    if (everywhere.length !== 0) node.wildcard = nodeOf(everywhere, level + 1);
    for (const [child, live] of named) {
      live.sort((a, b) => a - b);
      node.edges.push([child, nodeOf(live, level + 1)]);
    }
  }
  return [...nodes.values()];
}

function encode(paths: readonly Path[], goal: Goal): Route {
  const nodes = makeNodes(paths);
  const spellings = new Map<string, { bytes: Uint8Array; offset: number }>();
  let words = 1;
  for (const node of nodes) {
    node.place = words;
    words += Word.Words + Edge.Words * node.edges.length;
  }
  let size = 4 * words;
  let longestName = 0;
  for (const [name] of nodes.flatMap(({ edges }) => edges)) {
    if (typeof name !== 'string' || spellings.has(name)) continue;
    const bytes = new TextEncoder().encode(JSON.stringify(name).slice(1));
    spellings.set(name, { bytes, offset: size });
    size += bytes.length;
    longestName = Math.max(longestName, name.length);
  }

  const tree = host.allocate(size);
  const view = new DataView(tree.buffer, tree.byteOffset, size);
  const put = (word: number, value: number): void => view.setUint32(4 * word, value, true);
  put(0, nodes[0].place);
  for (const { bytes, offset } of spellings.values()) tree.set(bytes, offset);
  for (const { place, edges, wildcard, level, paths: live } of nodes) {
    const names = edges.filter(([child]) => typeof child === 'string');
    const indexes = edges.filter(([child]) => typeof child === 'number');
    put(place + Word.Goal, paths[live[0]].length === level ? goal : Goal.Way);
    put(place + Word.Wildcard, wildcard?.place ?? 0);
    put(place + Word.Names, place + Word.Words);
    put(place + Word.NameCount, names.length);
    put(place + Word.Indexes, place + Word.Words + Edge.Words * names.length);
    put(place + Word.IndexCount, indexes.length);
    for (const [number, [child, node]] of [...names, ...indexes].entries()) {
      const edge = place + Word.Words + Edge.Words * number;
      const spelling = spellings.get(child as string);
      put(edge + Edge.Node, node.place);
      if (spelling === undefined) {
        view.setFloat64(4 * (edge + Edge.Index), child as number, true);
      } else {
        put(edge + Edge.NameOffset, spelling.offset);
        put(edge + Edge.NameSize, spelling.bytes.length);
      }
    }
  }
  const hasWildcard = nodes.some(({ wildcard }) => wildcard !== undefined);
  return { tree, depth: nodes[nodes.length - 1].level, longestKey: longestSpelling(longestName), hasWildcard };
}

/** The route to the matches of the option `select`. */
export function routeToMatches(select: unknown): Route {
  const texts: unknown[] = Array.isArray(select) ? [...select] : [select];
  if (texts.length === 0 || !texts.every((text) => typeof text === 'string')) {
    throw argumentError('select', 'a JSONPath, or an array of one or more', select);
  }
  const paths = texts.map((text) => parsePath(text).segments.map((segment) => stepOf(segment, text)));
  for (const [at, path] of paths.entries()) {
    const other = paths.findIndex((earlier, before) => before < at && overlap(earlier, path));
    if (other < 0) continue;
    throw new TypeError(
      `Expected paths that do not overlap, but one of ${quote(texts[other])} and ${quote(texts[at])} could match inside the other's match, or the same value`,
    );
  }
  return encode(paths, Goal.Match);
}

/** The route to the array that the steps of a JSON Pointer lead to. A step of digits is both a name and an index. */
export function routeToArray(steps: readonly string[]): Route {
  return encode([steps.map((step) => new Set([step, indexOfStep(step) ?? step]))], Goal.Elements);
}
