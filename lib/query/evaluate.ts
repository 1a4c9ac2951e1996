// Runs a JSONPath on a document: RFC 9535, sections 2.3 to 2.5.
import { JsonLimitError } from '../errors/classes.js';
import { ELEMENTS, ENTRIES } from '../limits/engine.js';
import { ABSENT, type Document } from '../values/abstract-document.js';
import { type Comparable, comparableAt, compare, hasBigInts, lengthOf } from './compare.js';
import { descend } from './descend.js';
import { MATCHERS, type Matcher } from './matcher.js';
import type { Filter, Match, Operand, Query, Segment, Selector, Slice, Test } from './syntax.js';

/** A path such as `$[0,0][0,0]...` doubles its nodes with each segment. This many results fit the default heap. */
const MAX_NODES = 10_000_000;

/** An array of up to this many nodes lies on a few pages of an index. */
const SHORT_SPAN = 1 << 16;

function add(document: Document, nodes: number[], node: number): void {
  if (node === ABSENT) return;
  document.allowance.grow(ELEMENTS, nodes.length);
  if (nodes.push(node) > MAX_NODES) {
    throw new JsonLimitError('CAPACITY', `A segment of the JSONPath selects more than ${MAX_NODES} nodes`);
  }
}

function addSlice(document: Document, nodes: number[], array: number, { start, end, step }: Slice): void {
  // A table of all the elements is the quickest way, unless the slice may be a small part of a long array.
  const elements = document.span(array) <= SHORT_SPAN ? document.children(array) : undefined;
  const length = elements?.length ?? document.length(array);
  const addAt = (index: number): void => add(document, nodes, elements?.[index] ?? document.element(array, index));
  const least = step > 0 ? 0 : -1;
  const bound = (index: number): number =>
    Math.min(Math.max(index < 0 ? length + index : index, least), length + least);
  if (step > 0) {
    for (let i = bound(start ?? 0), stop = bound(end ?? length); i < stop; i += step) addAt(i);
  } else if (step < 0) {
    for (let i = bound(start ?? length), stop = bound(end ?? -length - 1); i > stop; i += step) addAt(i);
  }
}

/** Whether an operand is the same for every node that its filter tests. */
function isAbsolute(operand: Operand): boolean {
  return operand.kind === 'query' ? operand.isAbsolute : operand.kind !== 'literal' && isAbsolute(operand.of);
}

/**
 * One run of a path on a document. It remembers what nested filters and `$` queries gave, or their cost would multiply
 * with each level.
 */
export class Evaluation {
  private readonly document: Document;
  private readonly root: number;
  private absolutes: Map<Operand, Comparable> | undefined = undefined;
  private verdicts: Map<Filter, Map<number, boolean>> | undefined = undefined;
  private matchers: Map<Match, { pattern: string; matcher: Matcher | null }> | undefined = undefined;

  constructor(document: Document, root: number) {
    this.document = document;
    this.root = root;
  }

  nodes({ isAbsolute, segments }: Query, current: number): number[] {
    let nodes = [isAbsolute ? this.root : current];
    for (let i = 0; i < segments.length && nodes.length > 0; i++) nodes = this.segment(segments[i], nodes);
    return nodes;
  }

  private segment({ isDescendant, selectors }: Segment, inputs: readonly number[]): number[] {
    const nodes: number[] = [];
    const visit = (node: number): void => {
      for (const selector of selectors) this.select(selector, node, nodes);
    };
    const key = selectors.length === 1 && selectors[0].kind === 'name' ? selectors[0].name : undefined;
    for (const input of inputs) {
      if (isDescendant) descend(this.document, input, key, visit);
      else visit(input);
    }
    return nodes;
  }

  private select(selector: Selector, node: number, nodes: number[]): void {
    const { document } = this;
    if (selector.kind === 'name' || selector.kind === 'index') {
      add(document, nodes, this.child(selector, node));
    } else if (selector.kind === 'slice') {
      if (document.type(node) === 'array') addSlice(document, nodes, node, selector);
    } else if (document.type(node) === 'array') {
      for (let child = document.firstChild(node); child !== ABSENT; child = document.nextChild(node, child, 0)) {
        if (selector.kind === 'wildcard' || this.passes(selector, child)) add(document, nodes, child);
      }
    } else if (document.type(node) === 'object') {
      for (const child of document.members(node).values()) {
        if (selector.kind === 'wildcard' || this.passes(selector, child)) add(document, nodes, child);
      }
    }
  }

  /** What a name or an index selects. */
  private child(selector: Selector, node: number): number {
    const { document } = this;
    const type = document.type(node);
    if (selector.kind === 'name') return type === 'object' ? document.member(node, selector.name) : ABSENT;
    if (selector.kind !== 'index' || type !== 'array') return ABSENT;
    const index = selector.index < 0 ? selector.index + document.length(node) : selector.index;
    return index < 0 ? ABSENT : document.element(node, index);
  }

  /** The node of a singular query. */
  private node({ isAbsolute, segments }: Query, current: number): number {
    let node = isAbsolute ? this.root : current;
    for (let i = 0; i < segments.length && node !== ABSENT; i++) node = this.child(segments[i].selectors[0], node);
    return node;
  }

  private passes(filter: Filter, node: number): boolean {
    if (!filter.isNested) return this.test(filter.test, node);
    this.verdicts ??= new Map();
    const verdicts = this.verdicts.get(filter) ?? new Map<number, boolean>();
    let verdict = verdicts.get(node);
    if (verdict === undefined) {
      verdict = this.test(filter.test, node);
      if (verdicts.size === MAX_NODES) verdicts.clear();
      this.document.allowance.grow(ENTRIES, verdicts.size);
      this.verdicts.set(filter, verdicts.set(node, verdict));
    }
    return verdict;
  }

  /** Whether a filter's expression is true, with this node as its `@`. */
  test(test: Test, node: number): boolean {
    switch (test.kind) {
      case 'comparison':
        return compare(this.document, this.operand(test.left, node), test.operator, this.operand(test.right, node));
      case 'query':
        if (test.isAbsolute) return this.once(test, () => this.exists(test, node)) as boolean;
        return this.exists(test, node);
      case '&&':
        return test.tests.every((part) => this.test(part, node));
      case '||':
        return test.tests.some((part) => this.test(part, node));
      case '!':
        return !this.test(test.test, node);
      default:
        return this.matches(test, node);
    }
  }

  private exists(query: Query, node: number): boolean {
    return query.isSingular ? this.node(query, node) !== ABSENT : this.nodes(query, node).length > 0;
  }

  private matches(match: Match, node: number): boolean {
    const text = this.operand(match.text, node);
    if (typeof text !== 'string') return false;
    const pattern = this.operand(match.pattern, node);
    if (typeof pattern !== 'string') return false;
    this.matchers ??= new Map();
    let last = this.matchers.get(match);
    if (last?.pattern !== pattern) {
      last = { pattern, matcher: MATCHERS[match.kind](pattern) };
      this.matchers.set(match, last);
    }
    return last.matcher?.test(text) ?? false;
  }

  private operand(operand: Operand, node: number): Comparable {
    return isAbsolute(operand) ? this.once(operand, () => this.value(operand, node)) : this.value(operand, node);
  }

  private once(operand: Operand, compute: () => Comparable): Comparable {
    this.absolutes ??= new Map();
    if (!this.absolutes.has(operand)) this.absolutes.set(operand, compute());
    return this.absolutes.get(operand);
  }

  private value(operand: Operand, node: number): Comparable {
    const { document } = this;
    switch (operand.kind) {
      case 'literal':
        return operand.exact !== undefined && hasBigInts(document) ? operand.exact : operand.value;
      case 'query':
        return comparableAt(document, this.node(operand, node));
      case 'length':
        return lengthOf(document, this.value(operand.of, node));
      default: {
        const nodes = this.nodes(operand.of, node);
        if (operand.kind === 'count') return nodes.length;
        return nodes.length === 1 ? comparableAt(document, nodes[0]) : undefined;
      }
    }
  }
}

/** The nodes that a path selects, with `root` as its `$`. */
export function evaluate(document: Document, root: number, path: Query): number[] {
  return new Evaluation(document, root).nodes(path, root);
}
