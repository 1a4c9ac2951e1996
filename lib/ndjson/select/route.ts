// Turns the paths of `select`, or the pointer of `arrayAt`, into the tree that the core walks along.
import { longestSpelling } from '../../engine/bytes.js';
import { type Bytes, host } from '../../engine/host.js';
import { Edge, Gather, Goal, Route as Word } from '../../engine/layout.js';
import { argumentError, JsonSyntaxError, quote } from '../../errors/classes.js';
import { parseStreamedPath } from '../../query/path.js'; // Loads at first use.
import { indexOfStep } from '../../query/pointer.js';
import type { Segment, Test } from '../../query/syntax.js';

/** A name, or an index. */
type Child = string | number;

/** One step of a path. */
interface PathStep {
  /** The children that it goes to for certain. */
  readonly children: ReadonlySet<Child> | 'all';
  /** It also goes to the others that pass this. */
  readonly test?: Test | undefined;
}

type Path = readonly PathStep[];

/** What the filters of the paths have to do with the value at one node of the tree. */
export interface Checks {
  /** The filters that test it. */
  readonly tests: readonly Test[];
  /** For a match: the filters that it, or the values around it, must have passed. */
  readonly guards: readonly Test[];
}

export interface Route {
  /** The nodes and edges of the tree, laid out as `Route` in native/core/layout/selection.h describes. */
  readonly tree: Bytes;
  /** The number of steps in the longest path. */
  readonly depth: number;
  /** A key that has more bytes than this is none of the names, however it is escaped. */
  readonly longestKey: number;
  readonly hasWildcard: boolean;
  /** The filters of the paths. The core takes each for a wildcard, and marks the values that it tests. */
  readonly tests: readonly Test[];
  /** By the node of a mark. It is undefined if no value is tested. */
  readonly checks: ReadonlyMap<number, Checks> | undefined;
}

/** Paths with wildcards in different places can multiply the nodes, so their number is limited. */
const MOST_NODES = 1 << 18;

function stepOf({ isDescendant, selectors }: Segment, path: string): PathStep {
  const refuse = (what: string): never => {
    const message = `The JSONPath ${quote(path)} has ${what}, but select takes only names, indexes from 0, wildcards and filters. Select the values around it with as: 'ondemand', and use query on each`;
    throw new JsonSyntaxError('INVALID_PATH', message);
  };
  if (isDescendant) refuse("'..'");
  const children = new Set<Child>();
  const tests: Test[] = [];
  for (const selector of selectors) {
    if (selector.kind === 'slice') refuse('a slice');
    if (selector.kind === 'filter') tests.push(selector.test);
    if (selector.kind === 'name') children.add(selector.name);
    if (selector.kind === 'index') children.add(selector.index < 0 ? refuse('a negative index') : selector.index);
  }
  if (selectors.some(({ kind }) => kind === 'wildcard')) return { children: 'all' };
  return { children, test: tests.length > 1 ? { kind: '||', tests } : tests[0] };
}

const mayTakeAny = ({ children, test }: PathStep): boolean => children === 'all' || test !== undefined;
const namedBy = ({ children }: PathStep): Child[] => (children === 'all' ? [] : [...children]);

/** Whether both can lead to the same value, or one to a value inside the other's. */
function overlap(first: Path, second: Path): boolean {
  const meet = (a: PathStep, b: PathStep): boolean =>
    mayTakeAny(a) || mayTakeAny(b) || namedBy(a).some((child) => (b.children as ReadonlySet<Child>).has(child));
  return first.every((step, at) => at >= second.length || meet(step, second[at]));
}

/** A path that is under way: its number, and then the places of the steps that it has taken by their filters. */
type Way = readonly [path: number, ...filtered: number[]];

interface Node {
  /** The paths that lead to it, in their order, and how many steps of them it has taken. */
  readonly ways: readonly Way[];
  readonly level: number;
  wildcard?: Node | undefined;
  readonly edges: [Child, Node][];
  /** The place of the node's first word in the encoded tree. */
  place: number;
}

/** Makes a node for each set of paths that can be under way at once, so that the walk follows a single node. */
function makeNodes(paths: readonly Path[]): Node[] {
  const nodes = new Map<string, Node>();
  const nodeOf = (ways: readonly Way[], level: number): Node => {
    const name = `${level}:${ways.join(' ')}`;
    const node = nodes.get(name) ?? { ways, level, edges: [], place: 0 };
    if (nodes.set(name, node).size > MOST_NODES) throw new RangeError('The paths are too many or too long to follow');
    return node;
  };
  nodeOf(
    paths.map((_, path) => [path]),
    0,
  );
  for (const node of nodes.values()) {
    const { level, ways } = node;
    if (paths[ways[0][0]].length === level) continue;
    const stepOn = ([path]: Way): PathStep => paths[path][level];
    const everywhere = ways
      .filter((way) => mayTakeAny(stepOn(way)))
      .map((way): Way => (stepOn(way).test ? [...way, level] : way));
    const named = new Map<Child, Way[]>();
    for (const way of ways) {
      for (const child of namedBy(stepOn(way))) {
        named.set(child, [...(named.get(child) ?? everywhere).filter(([path]) => path !== way[0]), way]);
      }
    }
    if (everywhere.length !== 0) node.wildcard = nodeOf(everywhere, level + 1);
    for (const [child, live] of named) {
      live.sort(([a], [b]) => a - b);
      node.edges.push([child, nodeOf(live, level + 1)]);
    }
  }
  return [...nodes.values()];
}

function checksOf({ ways, level }: Node, paths: readonly Path[]): Checks {
  const testOf = (path: number, step: number): Test => paths[path][step].test as Test;
  const [first, ...filtered] = ways[0];
  return {
    tests: ways.flatMap(([path, ...steps]) => (steps.at(-1) === level - 1 ? testOf(path, level - 1) : [])),
    guards: paths[first].length === level ? filtered.map((step) => testOf(first, step)) : [],
  };
}

function encode(paths: readonly Path[], goal: Goal, testsMatches = false): Route {
  const nodes = makeNodes(paths);
  const tests = paths.flatMap((path) => path.flatMap(({ test }) => test ?? []));
  const checks = testsMatches || tests.length !== 0 ? new Map<number, Checks>() : undefined;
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
  for (const from of nodes) {
    const { place, edges, wildcard, level, ways } = from;
    const isEnd = paths[ways[0][0]].length === level;
    const own = checksOf(from, paths);
    const isTested = own.tests.length !== 0 || (isEnd && testsMatches);
    checks?.set(place, own);
    const names = edges.filter(([child]) => typeof child === 'string');
    const indexes = edges.filter(([child]) => typeof child === 'number');
    put(place + Word.Goal, isEnd ? goal : Goal.Way);
    put(place + Word.Gather, isTested ? Gather.ToTest : isEnd && !checks ? Gather.ToDeliver : Gather.Nothing);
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
  return {
    tree,
    depth: nodes[nodes.length - 1].level,
    longestKey: longestSpelling(longestName),
    hasWildcard,
    tests,
    checks,
  };
}

/** The route to the matches of the option `select`. With `testsMatches`, each of those is tested too. */
export function routeToMatches(select: unknown, testsMatches = false): Route {
  const texts: unknown[] = Array.isArray(select) ? [...select] : [select];
  if (texts.length === 0 || !texts.every((text) => typeof text === 'string')) {
    throw argumentError('select', 'a JSONPath, or an array of one or more', select);
  }
  const paths = texts.map((text) => parseStreamedPath(text).segments.map((segment) => stepOf(segment, text)));
  for (const [at, path] of paths.entries()) {
    const other = paths.findIndex((earlier, before) => before < at && overlap(earlier, path));
    if (other < 0) continue;
    throw new TypeError(
      `Expected paths that do not overlap, but one of ${quote(texts[other])} and ${quote(texts[at])} could match inside the other's match, or the same value`,
    );
  }
  return encode(paths, Goal.Match, testsMatches);
}

/** The route to the array that the steps of a JSON Pointer lead to. A step of digits is both a name and an index. */
export function routeToArray(steps: readonly string[]): Route {
  return encode([steps.map((step) => ({ children: new Set([step, indexOfStep(step) ?? step]) }))], Goal.Elements);
}
