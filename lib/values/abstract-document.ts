// What on-demand and DOM documents have in common. A node is a number, and nodes rise in document order.
import { type Bytes, lazily } from '../engine/host.js';
import { finish, type Steps } from '../engine/steps.js';
import type { ErrorDetails } from '../errors/classes.js';
import { staleDocument } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import { Allowance, VALUE_BYTES } from '../limits/allowance.js';
import { ENTRIES } from '../limits/engine.js';
import { type NumberType, numberTypeOf } from './numbers.js';
import { type Container, isArrayIndex, setOwn } from './properties.js';

/** The type of a JSON value. */
export type JsonType = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

/** Where a value lies in its input, in the units that errors use. */
export interface JsonLocation {
  /** From 0: in bytes or, for a string input, in UTF-16 units. */
  offset: number;
  /** The size of the value's text, in the unit of `offset`. */
  length: number;
  /** From 1. */
  line: number;
  /** From 1, in characters. */
  column: number;
}

/** Stands for a node that does not exist. */
export const ABSENT = -1;

/** Each `JsonValue` has this as `uncloneable`. `structuredClone` and `postMessage` refuse a symbol, and quote its description. */
export const NOT_CLONED: unique symbol = Symbol('A JsonValue, unlike the result of its toJS() or raw(),');

/** Documents are valid while the turn of their owner is the one that they were made in. */
export interface Owner {
  turn: number;
}

export const NO_OWNER: Owner = { turn: 0 };

/** Containers with fewer children are walked each time. */
export const FEW_CHILDREN = 16;
/** Tables from this size stay as long as the document. Of the smaller ones, only the latest are kept. */
const MANY_CHILDREN = 512;
const RECENT_TABLES = 256;
/** The number of children that one step of long work passes. */
const STEP_CHILDREN = 1024;
/** The children of a container of up to so many nodes are listed without being counted first, by way of `listed`. */
const ONE_PASS_NODES = 1 << 17;
const listed = lazily(() => new Uint32Array(ONE_PASS_NODES));
/** A long object is searched this many times before it gets a table of its keys. */
const SEARCHES_BEFORE_TABLE = 8;

class Tables<T> {
  private lasting: Map<number, T> | undefined = undefined;
  private recent: Map<number, T> | undefined = undefined;

  get(node: number): T | undefined {
    return this.lasting?.get(node) ?? this.recent?.get(node);
  }

  set(node: number, table: T, size: number): void {
    if (size >= MANY_CHILDREN) {
      this.lasting ??= new Map();
      this.lasting.set(node, table);
      return;
    }
    this.recent ??= new Map();
    if (this.recent.size === RECENT_TABLES) this.recent.clear();
    this.recent.set(node, table);
  }
}

class Caches {
  readonly children = new Tables<ArrayLike<number>>();
  readonly members = new Tables<ReadonlyMap<string, number>>();
  readonly lists = new Tables<MemberList>();
  readonly searches = new Tables<number>();
}

/** The members in the order of `Object.keys`: the array indexes rise, and the other keys follow as they came. */
function withIndexesFirst(members: ReadonlyMap<string, number>, allowance: Allowance): Map<string, number> {
  allowance.reserve(1.5 * ENTRIES.bytesFor(members.size) + 48 * members.size);
  const indexes = [...members.keys()].filter(isArrayIndex).sort((a, b) => Number(a) - Number(b));
  const ordered = new Map<string, number>();
  for (const key of indexes) ordered.set(key, ABSENT);
  for (const [key, child] of members) ordered.set(key, child);
  return ordered;
}

/** A short array is made much sooner than a typed one. */
function plainCopy(nodes: Uint32Array, count: number): number[] {
  const copy = new Array<number>(count);
  for (let place = 0; place < count; place++) copy[place] = nodes[place];
  return copy;
}

/** The place of the last of some rising numbers that is at most `number`, or else 0. */
export function placeAmong(numbers: ArrayLike<number>, number: number): number {
  let place = 0;
  for (let high = numbers.length; high - place > 1; ) {
    const middle = Math.floor((place + high) / 2);
    if (numbers[middle] <= number) place = middle;
    else high = middle;
  }
  return place;
}

/** The keys of an object and the nodes of their values. The keys may be shared with other objects. */
export interface MemberList {
  readonly keys: readonly string[];
  readonly nodes: readonly number[];
}

export function memberListOf(document: Document, object: number): MemberList {
  const members = document.members(object);
  document.allowance.reserveArray(members.size, 8);
  return { keys: [...members.keys()], nodes: [...members.values()] };
}

/** Methods that name a type must be called only on nodes of that type, and all only after `check`. */
export abstract class Document {
  readonly root: number;
  readonly settings: Settings;
  /** While it is set, errors are `Unplaced`, so that whoever catches one can find its place in steps. */
  defersErrors: boolean;
  protected owner: Owner;
  protected turn: number;
  private caches: Caches | undefined;
  private ownAllowance: Allowance | undefined;

  constructor(root: number, settings: Settings, owner: Owner) {
    this.root = root;
    this.settings = settings;
    this.defersErrors = false;
    this.owner = owner;
    this.turn = owner.turn;
    this.caches = this.ownAllowance = undefined;
  }

  /** It counts all that is made from the document, since many small reads may add up to one result. */
  get allowance(): Allowance {
    this.ownAllowance ??= new Allowance();
    return this.ownAllowance;
  }

  abstract type(node: number): JsonType;
  abstract string(node: number): string;
  /**
   * For showing a string without making all of it: a beginning that has at least `least` UTF-16 units, or else all, and
   * the length of the whole.
   */
  abstract stringStart(node: number, least: number): [start: string, length: number];
  abstract number(node: number): number;
  /** Reads `true`, `false` or `null`, and checks its spelling if the scan has not. */
  abstract literal(node: number): boolean | null;
  /** Text with the number's value and its way of being written, and every digit of a whole number. */
  abstract numberText(node: number): string;
  /** The number, if it is quick to tell that it is written as a safe integer. */
  abstract plainInteger(node: number): number | undefined;
  /** The value of the last member with this key. It is `ABSENT` if there is none, or the node is no object. */
  abstract member(object: number, key: string): number;
  /** The first object with this key from the node `from` to the end of `container`, at any depth, or `ABSENT`. */
  abstract findHolder(container: number, from: number, key: string): number;
  /** The elements of an array or the values of an object, repeated keys included, end with `ABSENT`. */
  abstract firstChild(container: number): number;
  abstract nextChild(container: number, child: number, place: number): number;
  /** The key of `child`, which is at `place` among the object's children. */
  abstract keyOf(object: number, child: number, place: number): string;
  /** Returns the node as plain values, without applying the reviver. */
  abstract value(node: number): unknown;
  abstract raw(node: number): Bytes;
  /** Returns the node as minified JSON. */
  abstract text(node: number): string;
  /** Where the node is in the input, if that is known. */
  abstract position(node: number): Steps<ErrorDetails>;
  /** Where the node is in the input and how long it is there, if that is known. */
  abstract location(node: number): JsonLocation | undefined;
  /** The number of nodes that a value takes up, at most. */
  abstract span(node: number): number;
  /** Roughly what it costs to make the plain values of a node, where a token of an index costs 1. */
  abstract weight(node: number): number;

  /** Throws if the memory has been reused. */
  check(): void {
    if (this.owner.turn !== this.turn) throw staleDocument('its Parser has been used again');
  }

  isContainer(node: number): boolean {
    const type = this.type(node);
    return type === 'object' || type === 'array';
  }

  /** Does what `value` does, for a container of a view. An on-demand document may leave that to `JSON.parse`. */
  plain(container: number): unknown {
    return this.value(container);
  }

  /**
   * Returns the children from `first`, which is at `place`, to `last` as plain values, in a new container of the same
   * type.
   */
  part(container: number, first: number, last: number, place: number): Container {
    const part: Container = this.type(container) === 'array' ? [] : {};
    for (
      let child = first, at = place;
      child !== ABSENT && child <= last;
      child = this.nextChild(container, child, at++)
    ) {
      const value = this.value(child);
      // A `numbers` function may have used the document's parser.
      this.check();
      if (Array.isArray(part)) part.push(value);
      else setOwn(part, this.keyOf(container, child, at), value);
    }
    return part;
  }

  /** The node's children in document order. */
  children(container: number): ArrayLike<number> {
    const span = this.span(container);
    if (span > ONE_PASS_NODES) return finish(this.childrenInSteps(container));
    const known = this.caches?.children.get(container);
    if (known !== undefined) return known;
    const isArray = this.type(container) === 'array';
    const nodes = listed();
    let count = 0;
    for (let child = this.firstChild(container); child !== ABSENT && count < ONE_PASS_NODES; count++) {
      nodes[count] = child;
      child = isArray ? this.nextElement(container, child, container + span) : this.nextChild(container, child, count);
    }
    const children = count < MANY_CHILDREN ? plainCopy(nodes, count) : nodes.slice(0, count);
    if (count >= FEW_CHILDREN) this.cache().children.set(container, children, count);
    return children;
  }

  /**
   * Lists the children of a container of any size in steps. The first pass counts them, and the second writes them
   * down.
   */
  *childrenInSteps(container: number): Steps<ArrayLike<number>> {
    const known = this.caches?.children.get(container);
    if (known !== undefined) return known;
    const count = yield* this.countChildren(container);
    const children = count < MANY_CHILDREN ? new Array<number>(count) : new Uint32Array(count);
    for (let place = 0, child = this.firstChild(container); place < count; place += STEP_CHILDREN) {
      child = this.listChildren(container, child, children, place, Math.min(place + STEP_CHILDREN, count));
      yield;
    }
    if (count >= FEW_CHILDREN) this.cache().children.set(container, children, count);
    return children;
  }

  /** Counts the children of a container, and makes no table of them. */
  *countChildren(container: number): Steps<number> {
    let count = 0;
    for (let child = this.firstChild(container); child !== ABSENT; ) {
      child = this.nextChild(container, child, count++);
      if (count % STEP_CHILDREN === 0) yield;
    }
    return count;
  }

  /** Writes down the children from `first`, which is at the place `from`, up to the place `to`. Returns the next. */
  private listChildren(
    container: number,
    first: number,
    list: Record<number, number>,
    from: number,
    to: number,
  ): number {
    let child = first;
    for (let place = from; place < to && child !== ABSENT; place++) {
      list[place] = child;
      child = this.nextChild(container, child, place);
    }
    return child;
  }

  /** Does what `nextChild` does for an array, which need not be read again. `end` is the array's node plus its span. */
  nextElement(array: number, element: number, _end: number): number {
    return this.nextChild(array, element, 0);
  }

  length(array: number): number {
    return this.children(array).length;
  }

  /** Returns the element at `index`, which is a whole number from 0 up, or `ABSENT` past the end. */
  element(array: number, index: number): number {
    if (index >= FEW_CHILDREN) return this.children(array)[index] ?? ABSENT;
    let child = this.firstChild(array);
    const end = array + this.span(array);
    for (let place = 0; place < index && child !== ABSENT; place++) child = this.nextElement(array, child, end);
    return child;
  }

  /** The keys in the order of `Object.keys`, each with its last value. */
  members(object: number): ReadonlyMap<string, number> {
    const known = this.caches?.members.get(object);
    if (known !== undefined) return known;
    const { allowance } = this;
    let members = new Map<string, number>();
    let hasIndexes = false;
    let place = 0;
    for (let child = this.firstChild(object); child !== ABSENT; child = this.nextChild(object, child, place++)) {
      const key = this.keyOf(object, child, place);
      allowance.count(VALUE_BYTES + 2 * key.length);
      allowance.grow(ENTRIES, members.size);
      hasIndexes ||= isArrayIndex(key);
      members.set(key, child);
    }
    if (hasIndexes) members = withIndexesFirst(members, allowance);
    if (place >= FEW_CHILDREN) this.cache().members.set(object, members, place);
    return members;
  }

  /** What `members` gives, as two lists. */
  memberList(object: number): MemberList {
    const known = this.caches?.lists.get(object);
    if (known !== undefined) return known;
    const list = this.listMembers(object);
    // That of a long object is quickly made again from its table.
    if (list.keys.length >= FEW_CHILDREN && list.keys.length < MANY_CHILDREN) this.cache().lists.set(object, list, 0);
    return list;
  }

  protected listMembers(object: number): MemberList {
    return memberListOf(this, object);
  }

  /** Counts a search that has gone on for long, and says whether `members` is now the better way. */
  protected isSearchedOften(object: number): boolean {
    const { searches } = this.cache();
    const count = searches.get(object) ?? 0;
    if (count === SEARCHES_BEFORE_TABLE) return true;
    // A member takes at least four nodes of an index.
    searches.set(object, count + 1, this.span(object) / 4);
    return false;
  }

  private cache(): Caches {
    this.caches ??= new Caches();
    return this.caches;
  }

  numberType(node: number): NumberType {
    return this.plainInteger(node) === undefined ? numberTypeOf(this.numberText(node)) : 'integer';
  }

  /** The number as a bigint, if it is quick to tell that it is written as an integer. */
  plainBigInt(node: number): bigint | undefined {
    const plain = this.plainInteger(node);
    return plain === undefined ? undefined : BigInt(plain);
  }

  /** The place of the child that is `node` or holds it, and that child. */
  *childAround(container: number, node: number): Steps<[place: number, child: number]> {
    const children = yield* this.childrenInSteps(container);
    const place = placeAmong(children, node);
    return [place, children[place]];
  }
}
