// An object or array that is being edited: a list of the children that have been touched, with runs of untouched text
// between them. Containers are immutable. So a failed edit has nothing to undo, a copy takes no memory, and the size
// of the output is known after every edit.
import { byteString } from '../../input/wtf8.js';
import { VALUE_BYTES } from '../../limits/allowance.js';
import { ELEMENTS, ENTRIES } from '../../limits/engine.js';
import { type Gap, gapSize, type joinGaps, parseGap } from './gaps.js';
import { type Found, findFirst, type Piece, type Sequence, splice } from './sequence.js';
import type { Excerpt, Text } from './text.js';

/** A value of a draft. */
export type Value = Excerpt | Container;

/** The key of a member as it is written, and all that lies between it and the value. Both are empty for an element. */
export interface Name {
  readonly key: string;
  readonly colon: string;
}

export const NO_NAME: Name = { key: '', colon: '' };

/** One child, with the gap before it. In an object, ids rise with the place: new members come last. */
export interface Child extends Piece {
  readonly id: number;
  readonly gap: Gap;
  readonly name: Name;
  readonly value: Value;
}

/** Children that stand as they did in the origin, whose places there are their ids. */
export interface Run extends Piece {
  readonly id: number;
  readonly start: number;
}

/** The id that a key was last added with. */
interface AddedKey extends Piece {
  readonly key: string;
  readonly id: number;
}

function makeChild(id: number, gap: Gap, name: Name, value: Value): Child {
  return { count: 1, size: gapSize(gap) + name.key.length + name.colon.length + value.size, id, gap, name, value };
}

/** An object is searched this many times before it gets a table of its keys. */
const SEARCHES_BEFORE_TABLE = 16;
/** A container with fewer children is cheap to open again. */
const FEW_CHILDREN = 16;

/** The most heap that a touched child takes beside its text, with the runs around it and their nodes in the list. */
export const CHILD_BYTES = 2048;

/** A container as it stands in its text. */
class Origin {
  readonly excerpt: Excerpt;
  readonly nodes: ArrayLike<number>;
  private searches = 0;
  private table: Map<string, number[]> | undefined;

  constructor(excerpt: Excerpt) {
    this.excerpt = excerpt;
    this.nodes = excerpt.text.document.children(excerpt.node);
    this.table = undefined;
  }

  /** Where the gap before a place begins. */
  private gapStart(place: number): number {
    return place === 0 ? this.excerpt.start + 1 : this.excerpt.text.end(this.nodes[place - 1]);
  }

  run(from: number, to: number): Run {
    const start = this.gapStart(from);
    return { count: to - from, size: this.gapStart(to) - start, id: from, start };
  }

  child(place: number): Child {
    const { text, isObject } = this.excerpt;
    const node = this.nodes[place];
    const value = text.excerpt(node);
    let start = value.start;
    let name = NO_NAME;
    if (isObject) {
      const keyEnd = text.end(node - 2);
      start = text.start(node - 2);
      name = { key: byteString(text.bytes, start, keyEnd), colon: byteString(text.bytes, keyEnd, value.start) };
    }
    text.document.allowance.count(CHILD_BYTES + value.start - this.gapStart(place));
    return makeChild(place, parseGap(byteString(text.bytes, this.gapStart(place), start), 'child'), name, value);
  }

  lastGap(): Gap {
    const { text, start, size } = this.excerpt;
    return parseGap(byteString(text.bytes, this.gapStart(this.nodes.length), start + size - 1), 'closer');
  }

  /** The places of the members with this key, in rising order. */
  placesOf(key: string): readonly number[] {
    const { nodes } = this;
    const { document } = this.excerpt.text;
    if (this.searches++ === SEARCHES_BEFORE_TABLE) this.table = this.tabulate();
    if (this.table !== undefined) return this.table.get(key) ?? [];
    const places: number[] = [];
    for (let place = 0; place < nodes.length; place++) {
      if (!document.hasKey(nodes[place], key)) continue;
      document.allowance.grow(ELEMENTS, places.length);
      places.push(place);
    }
    return places;
  }

  private tabulate(): Map<string, number[]> {
    const { text, node } = this.excerpt;
    const { allowance } = text.document;
    const table = new Map<string, number[]>();
    for (let place = 0; place < this.nodes.length; place++) {
      const key = text.document.keyOf(node, this.nodes[place]);
      const places = table.get(key);
      allowance.count(VALUE_BYTES + 2 * key.length);
      allowance.grow(places === undefined ? ENTRIES : ELEMENTS, places?.length ?? table.size);
      if (places === undefined) table.set(key, [place]);
      else places.push(place);
    }
    return table;
  }
}

/** The long containers of each text that have been opened, by their nodes. */
const opened = new WeakMap<Text, Map<number, Container>>();

export class Container {
  readonly pieces: Sequence<Child | Run>;
  /** The gap before the closing bracket. */
  readonly lastGap: Gap;
  readonly size: number;
  private readonly origin: Origin;
  /** The keys that edits have added, sorted by key. */
  private readonly added: Sequence<AddedKey>;
  private readonly nextId: number;

  private constructor(
    origin: Origin,
    pieces: Sequence<Child | Run>,
    lastGap: Gap,
    added: Sequence<AddedKey>,
    nextId: number,
  ) {
    this.origin = origin;
    this.pieces = pieces;
    this.lastGap = lastGap;
    this.size = 2 + (pieces?.size ?? 0) + gapSize(lastGap);
    this.added = added;
    this.nextId = nextId;
  }

  /** The value as a container, or undefined if it is a string, a number or a literal. */
  static open(value: Value): Container | undefined {
    if (value instanceof Container) return value;
    if (!value.isContainer) return undefined;
    const { text, node } = value;
    const known = opened.get(text)?.get(node);
    if (known !== undefined) return known;
    const origin = new Origin(value);
    const { length } = origin.nodes;
    const pieces = splice<Child | Run>(undefined, 0, 0, [origin.run(0, length)]);
    const container = new Container(origin, pieces, origin.lastGap(), undefined, length);
    if (length >= FEW_CHILDREN) opened.set(text, (opened.get(text) ?? new Map()).set(node, container));
    return container;
  }

  /** The text that the container had before any edit. */
  get excerpt(): Excerpt {
    return this.origin.excerpt;
  }

  get isObject(): boolean {
    return this.origin.excerpt.isObject;
  }

  /** The number of children, repeated keys included. */
  get length(): number {
    return this.pieces?.count ?? 0;
  }

  child(place: number): Child {
    const { piece, first } = this.pieceAt(place);
    return 'value' in piece ? piece : this.origin.child(piece.id + place - first);
  }

  /** The gap before a child, or after the last. */
  gap(place: number): Gap {
    return place === this.length ? this.lastGap : this.child(place).gap;
  }

  /** The place of the last member with this key, which is the one that counts. */
  placeOf(key: string): number | undefined {
    const id = this.idsOf(key).at(-1);
    return id === undefined ? undefined : this.placeOfId(id);
  }

  /** The places of all members with this key, in rising order. */
  placesOf(key: string): number[] {
    const ids = this.idsOf(key);
    this.excerpt.text.document.allowance.reserve(20 * ids.length);
    return ids.flatMap((id) => this.placeOfId(id) ?? []);
  }

  /** Returns a container in which `old`, the child at `place`, has another value. */
  withValue(place: number, old: Child, value: Value): Container {
    return this.withChildren(place, [makeChild(old.id, old.gap, old.name, value)]);
  }

  /** `join` makes one gap of the two around the child. */
  without(place: number, join: typeof joinGaps): Container {
    const gap = join(this.gap(place), this.gap(place + 1), { isFirst: place === 0, isLast: place === this.length - 1 });
    return this.withGap(place + 1, gap, []).withChildren(place, []);
  }

  /** Returns a container with other gaps around the child at `place`. */
  withGaps(place: number, [before, after]: [Gap, Gap]): Container {
    return this.withGap(place, before, []).withGap(place + 1, after, []);
  }

  /** Returns a container with a new child at `place`. In an object, `key` must be new and the child must come last. */
  withNew(place: number, key: string, [before, after]: [Gap, Gap], name: Name, value: Value): Container {
    const { origin, nextId: id } = this;
    const { pieces, lastGap } = this.withGap(place, after, [makeChild(id, before, name, value)]);
    let { added } = this;
    if (this.isObject) {
      const next = findFirst(added, (piece) => piece.key >= key);
      const entry = { count: 1, size: 0, key, id };
      added = splice(added, next?.first ?? added?.count ?? 0, next?.piece.key === key ? 1 : 0, [entry]);
    }
    return new Container(origin, pieces, lastGap, added, id + 1);
  }

  /**
   * Returns the ids of the members with a key. A key is added only when no member has it, so it has either one new id
   * or those of the origin.
   */
  private idsOf(key: string): readonly number[] {
    const added = findFirst(this.added, (piece) => piece.key >= key)?.piece;
    return added?.key === key ? [added.id] : this.origin.placesOf(key);
  }

  /** Returns the place of the member with this id, or undefined if it has been removed. */
  private placeOfId(id: number): number | undefined {
    const found = findFirst(this.pieces, (piece) => piece.id + piece.count > id);
    return found === undefined || found.piece.id > id ? undefined : found.first + id - found.piece.id;
  }

  private pieceAt(place: number): Found<Child | Run> {
    return findFirst(this.pieces, (piece, first) => first + piece.count > place) as Found<Child | Run>;
  }

  /** Replaces the gap at a place, and puts `children` before it. */
  private withGap(place: number, gap: Gap, children: Child[]): Container {
    const { origin, pieces, added, nextId } = this;
    if (place === this.length) return new Container(origin, splice(pieces, place, 0, children), gap, added, nextId);
    const { id, name, value } = this.child(place);
    return this.withChildren(place, [...children, makeChild(id, gap, name, value)]);
  }

  /** Replaces one child, and splits the run that it may be in. */
  private withChildren(place: number, children: Child[]): Container {
    const { origin } = this;
    const { piece, first } = this.pieceAt(place);
    const id = piece.id + place - first;
    const replacement =
      'value' in piece ? children : [origin.run(piece.id, id), ...children, origin.run(id + 1, piece.id + piece.count)];
    const pieces = splice(this.pieces, first, piece.count, replacement);
    return new Container(origin, pieces, this.lastGap, this.added, this.nextId);
  }
}
