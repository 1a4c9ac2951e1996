// Finds the way through a document by its index. A node is the number of a token. The index has two words for each: its
// offset, and for a bracket the number of tokens to its partner, which is its link. Reads see one page of it at a time.

import { Byte, isCloser, isSpace } from '../engine/bytes.js';
import { Flag } from '../engine/layout.js';
import type { Steps } from '../engine/steps.js';
import type { JsonError } from '../errors/classes.js';
import { inputChanged } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { ABSENT, Document, FEW_CHILDREN, type MemberList, type Owner } from '../values/abstract-document.js';
import { listMembers } from './key-lists.js';
import { findMember, Miss } from './key-search.js';
import type { Pages } from './pages.js';
import { Runs } from './runs.js';

/** Members that a search passes before it asks for a table. Set by the twitter jobs, whose objects stay below it. */
const LONG_SEARCH = 64;

export abstract class TokenDocument extends Document {
  protected source: Source;
  protected bytes: Uint8Array;
  /** The position in `bytes` that the offsets in the index count from. */
  protected base: number;
  /** These four are the page that was entered last, as `Page` describes them. */
  protected index: Uint32Array;
  protected shift: number;
  protected first: number;
  protected limit: number;
  protected tokens: number;
  /** It is undefined if the document is one page. */
  protected pages: Pages | undefined;
  protected runs: Map<number, Runs> | undefined;
  /**
   * Whether the scan has left the grammar unchecked, so that each step has to check it. Hot code compares it with
   * `true`, which the engine does in one instruction.
   */
  protected readonly lenient: boolean;

  /** Makes a document of one page, which begins at the word `shift` of `index`. */
  constructor(source: Source, index: Uint32Array, shift: number, tokens: number, settings: Settings, owner: Owner) {
    super(0, settings, owner);
    this.source = source;
    this.bytes = source.bytes;
    this.base = source.start;
    this.index = index;
    this.shift = shift;
    this.first = 0;
    this.limit = this.tokens = tokens;
    this.pages = this.runs = undefined;
    this.lenient = (source.flags & Flag.Lenient) !== 0;
  }

  /** The error for a value in which something has turned out to be wrong. */
  protected abstract fault(node: number): JsonError;

  /** Goes to the page of a token that is not on this one. */
  private enter(token: number): void {
    // Indexing a page writes to the document's memory, which must still be its own.
    this.check();
    if (token >= this.first && token < this.limit) return;
    // A changed bracket can lead to a token whose link points out of the document.
    if (this.pages === undefined) throw inputChanged();
    this.limit = 0;
    const page = this.pages.enter(token);
    this.index = page.index;
    this.shift = page.shift;
    this.first = page.first;
    this.limit = page.limit;
  }

  /** Where a token begins, from the start of the source. */
  offset(token: number): number {
    return this.start(token) - this.base;
  }

  private link(token: number): number {
    if (token < this.first || token >= this.limit) this.enter(token);
    return this.index[2 * token + this.shift + 1];
  }

  /** The position of a token in `bytes`. */
  protected start(token: number): number {
    if (token < this.first || token >= this.limit) this.enter(token);
    return this.base + this.index[2 * token + this.shift];
  }

  /** The first byte of a token. */
  kind(token: number): number {
    if (token < this.first || token >= this.limit) this.enter(token);
    return this.bytes[this.base + this.index[2 * token + this.shift]];
  }

  /** The position after the value. */
  protected end(node: number): number {
    const link = this.link(node);
    return link === 0 ? this.scalarEnd(node, this.start(node)) : this.start(node + link) + 1;
  }

  protected scalarEnd(node: number, start: number): number {
    let end = node + 1 < this.tokens ? this.start(node + 1) : this.source.end;
    while (end > start && this.bytes[end - 1] <= Byte.Space && isSpace(this.bytes[end - 1])) end--;
    return end;
  }

  span(node: number): number {
    return this.link(node) + 1;
  }

  weight(node: number): number {
    const span = this.span(node);
    return span + ((this.start(node + span < this.tokens ? node + span : node + span - 1) - this.start(node)) >>> 4);
  }

  /** Where a value begins and ends, from the start of the source. Its end may include white space. */
  range(node: number): [start: number, end: number] {
    const next = node + this.span(node);
    return [this.offset(node), next >= this.tokens ? this.source.end - this.base : this.offset(next)];
  }

  /** Where a key or a value ends, from the start of the source. */
  endOffset(node: number): number {
    return this.end(node) - this.base;
  }

  member(object: number, key: string): number {
    let found = this.findOnPage(object, key, LONG_SEARCH);
    if (found === Miss.TooLong) found = this.findAmongMany(object, key);
    return found >= Miss.NoSuchKey ? found : this.search(object, key);
  }

  /** Gives the member's node, `ABSENT`, or another `Miss`. */
  private findOnPage(object: number, key: string, most: number): number {
    if (object < this.first || object >= this.limit) this.enter(object);
    const { bytes, base, index, shift } = this;
    const opener = 2 * object + shift;
    if (bytes[base + index[opener]] !== Byte.OpenBrace) return ABSENT;
    if (this.lenient === true || object + index[opener + 1] >= this.limit) return Miss.Undecided;
    const found = findMember(bytes, base, index, opener, key, most);
    return found < 0 ? found : (found - shift) / 2;
  }

  /** Takes over a search that has passed `LONG_SEARCH` members, if there is a quicker way than to go on. */
  private findAmongMany(object: number, key: string): number {
    if (this.isSearchedOften(object)) return this.members(object).get(key) ?? ABSENT;
    return this.runsOf(object)?.member(key, this.source) ?? this.findOnPage(object, key, 2 ** 30);
  }

  /** The search for any key in any object. It too begins at the end. */
  private search(object: number, key: string): number {
    // Each of the last members may have a page to itself. Indexing those pays only if the object is searched again.
    const runs = this.runs?.has(object) ? undefined : this.runsOf(object);
    if (runs !== undefined) return runs.member(key, this.source);
    const lead = key.length === 0 ? Byte.Quote : key.charCodeAt(0);
    for (let value = object + this.link(object) - 1, passed = 0; value > object; value -= 4) {
      const found = passed++ === LONG_SEARCH ? this.findAmongMany(object, key) : Miss.Undecided;
      if (found >= Miss.NoSuchKey) return found;
      const link = this.link(value);
      if (link !== 0) value -= link;
      const start = this.lenient === true ? this.checkMember(object, value) : this.start(value - 2);
      const byte = this.bytes[start + 1];
      if ((byte === lead || byte === Byte.Backslash || byte >= 0x80) && this.hasKey(value, key)) return value;
    }
    return ABSENT;
  }

  findHolder(container: number, from: number, key: string): number {
    for (let token = from, end = container + this.link(container); token < end; token++) {
      if (this.link(token) === 0) {
        // Passes the tokens on this page that are no brackets.
        const { index, shift } = this;
        for (const last = Math.min(end, this.limit) - 1; token < last && index[2 * token + shift + 3] === 0; ) token++;
      } else if (this.member(token, key) !== ABSENT) {
        return token;
      }
    }
    return ABSENT;
  }

  firstChild(container: number): number {
    const link = this.link(container);
    return link <= 1 ? ABSENT : this.childAfter(container, container + link, this.kind(container), container);
  }

  nextChild(container: number, child: number): number {
    const closer = container + this.link(container);
    const kind = this.kind(container);
    const separator = child + this.link(child) + 1;
    if (separator >= closer) return ABSENT;
    if (this.lenient && this.kind(separator) !== Byte.Comma) throw this.fault(container);
    return this.childAfter(container, closer, kind, separator);
  }

  override nextElement(array: number, element: number, end: number): number {
    if (this.lenient === true) return this.nextChild(array, element);
    const next = element + this.link(element) + 2;
    return next < end - 1 ? next : ABSENT;
  }

  protected override listMembers(object: number): MemberList {
    // A key that has not been checked could pass for a known one.
    return this.lenient ? super.listMembers(object) : listMembers(this, object);
  }

  override length(array: number): number {
    return this.runsOf(array)?.length ?? super.length(array);
  }

  override element(array: number, index: number): number {
    const runs = index < FEW_CHILDREN ? undefined : this.runsOf(array);
    return runs === undefined ? super.element(array, index) : runs.child(index);
  }

  override *countChildren(container: number): Steps<number> {
    return this.runsOf(container)?.length ?? (yield* super.countChildren(container));
  }

  override *childAround(container: number, node: number): Steps<[place: number, child: number]> {
    return this.runsOf(container)?.around(node) ?? (yield* super.childAround(container, node));
  }

  /** The runs of a container, if it has commas of its own on a page that it fills. */
  private runsOf(container: number): Runs | undefined {
    if (this.pages === undefined || container + this.link(container) < this.limit) return undefined;
    let runs = this.runs?.get(container);
    if (runs !== undefined) return runs;
    const starts = this.pages.heldBy(container);
    if (starts === undefined) return undefined;
    runs = new Runs(this, this.pages, container, starts);
    this.runs ??= new Map();
    this.runs.set(container, runs);
    return runs;
  }

  keyOf(object: number, child: number): string {
    if (child - 2 <= object) throw inputChanged();
    return this.string(child - 2);
  }

  /** Whether a child of an object has this key. It compares bytes while they are plain ASCII, and decodes only other keys. */
  hasKey(child: number, key: string): boolean {
    const first = this.start(child - 2) + 1;
    const { bytes } = this;
    for (let i = 0; ; i++) {
      const byte = bytes[first + i];
      if (byte === Byte.Quote) return i === key.length;
      if (i === key.length) return false;
      const unit = key.charCodeAt(i);
      if (byte === Byte.Backslash || (byte >= 0x80 && unit >= 0x80)) return this.string(child - 2) === key;
      if (byte !== unit) return false;
    }
  }

  /** The value after an opener or a comma. */
  private childAfter(container: number, closer: number, kind: number, token: number): number {
    const inObject = kind === Byte.OpenBrace;
    const child = token + (inObject ? 3 : 1);
    if (child >= closer) throw this.fault(container);
    if (this.lenient) {
      if (inObject) this.checkMember(container, child);
      else if (this.isOperator(child)) throw this.fault(container);
    }
    return child;
  }

  private isOperator(token: number): boolean {
    const kind = this.kind(token);
    return kind === Byte.Comma || kind === Byte.Colon || isCloser(kind);
  }

  /** Throws unless the tokens up to `value` are a member, and returns where its key begins. */
  private checkMember(object: number, value: number): number {
    const before = value - 3;
    if (before === object || (before > object + 1 && this.kind(before) === Byte.Comma)) {
      const start = this.start(value - 2);
      const hasKey = this.bytes[start] === Byte.Quote && this.kind(value - 1) === Byte.Colon;
      if (hasKey && !this.isOperator(value)) return start;
    }
    throw this.fault(object);
  }
}
