// A document that is an index into its input. A node is the number of a token. The index has two words for each: its
// offset, and for a bracket the number of tokens to its partner, which is its link. Reads see one page of it at a time.

import { Byte, concat, copyOf, isCloser, isCutShort, isSpace, viewOf } from '../engine/bytes.js';
import { core, type Fault } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Status } from '../engine/layout.js';
import { NO_MEMORY, type Space, slab } from '../engine/memory.js';
import { finish, type Steps } from '../engine/steps.js';
import { type ErrorDetails, isJsonError, type JsonError, tooLargeForEngine } from '../errors/classes.js';
import { inputChanged, keyError, scanError } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { byteString, decodeWtf8, toUtf8Json } from '../input/wtf8.js';
import { LOOK_BYTES } from '../limits/allowance.js';
import type { Compiled } from '../schema/compile.js';
import { DECLINED, project } from '../schema/project.js';
import { walkSchema } from '../schema/walk.js';
import {
  ABSENT,
  Document,
  FEW_CHILDREN,
  type JsonLocation,
  type JsonType,
  type MemberList,
  NO_OWNER,
  type Owner,
} from '../values/abstract-document.js';
import { minifyRange } from '../values/minify.js';
import { readRange } from '../values/read-source.js';
import { sharedTapes } from '../values/tape.js';
import { listMembers } from './key-lists.js';
import { findMember, Miss } from './key-search.js';
import type { Pages } from './pages.js';
import { hasPages, noteWholeIndex, surveySource } from './paging.js';
import { Runs } from './runs.js';
import { readShortBigInt, readShortNumber } from './short-numbers.js';
import { readShortString } from './short-string.js';

/** Members that a search passes before it asks for a table. Set by the twitter jobs, whose objects stay below it. */
const LONG_SEARCH = 64;

/** The string for more bytes than this may not fit in the heap. */
const LONG_TEXT = LOOK_BYTES / 2;

/** The type of a value, by its first byte. */
const TYPES = new Array<JsonType | undefined>(256).fill(undefined).fill('number', Byte.Zero, Byte.Nine + 1);
TYPES[Byte.Minus] = 'number';
TYPES[Byte.Quote] = 'string';
TYPES[Byte.OpenBrace] = 'object';
TYPES[Byte.OpenBracket] = 'array';
TYPES[0x74] = TYPES[0x66] = 'boolean';
TYPES[0x6e] = 'null';

const LITERALS = ['true', 'false', 'null'];

/** Scans a source and keeps its index in `space`. */
export function indexSource(source: Source, settings: Settings, space: Space, owner = NO_OWNER): IndexDocument {
  const pages = hasPages(source, space) ? surveySource(source, settings.maxDepth, space) : undefined;
  if (pages !== undefined) return IndexDocument.ofPages(source, pages, settings, owner);
  const { bytes, start, end, flags } = source;
  // Typical JSON has a token in about every eight bytes.
  space.offer(2 * (end - start) + 128);
  const { memory, at } = space;
  const size = core.index(bytes, start, end, flags, settings.maxDepth, memory.bytes, at);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, settings.maxDepth);
  noteWholeIndex(size);
  const kept = space.keep(size);
  return new IndexDocument(source, kept.unsigned, kept === memory ? at / 4 : 0, size / 8, settings, owner);
}

export class IndexDocument extends Document {
  /** If the document's memory is only lent to it, this opens the input again, in memory that stays. */
  reopen: ((source: Source) => Source) | undefined;
  private source: Source;
  private bytes: Uint8Array;
  /** The position in `bytes` that the offsets in the index count from. */
  private base: number;
  /** These four are the page that was entered last, as `Page` describes them. */
  private index: Uint32Array;
  private shift: number;
  private first: number;
  private limit: number;
  private tokens: number;
  /** It is undefined if the document is one page. */
  private pages: Pages | undefined;
  private runs: Map<number, Runs> | undefined;
  /** Whether the scan has left the grammar unchecked, so that each step has to check it. */
  private readonly lenient: boolean;

  /** Makes a document of one page, which begins at the word `shift` of `index`. */
  constructor(source: Source, index: Uint32Array, shift: number, tokens: number, settings: Settings, owner: Owner) {
    super(0, settings, owner);
    this.reopen = undefined;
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

  static ofPages(source: Source, pages: Pages, settings: Settings, owner: Owner): IndexDocument {
    const document = new IndexDocument(source, NO_MEMORY.unsigned, 0, 0, settings, owner);
    document.pages = pages;
    document.tokens = pages.tokens;
    return document;
  }

  override check(): void {
    if (this.owner.turn !== this.turn || isCutShort(this.bytes, this.source.end)) this.recover();
  }

  private recover(): void {
    if (isCutShort(this.bytes, this.source.end)) throw inputChanged();
    if (this.reopen === undefined) super.check();
    else this.moveOut(this.reopen(this.source));
  }

  /** Builds the index again in memory of its own. */
  private moveOut(source: Source): void {
    let again: IndexDocument;
    try {
      again = indexSource(source, this.settings, slab);
    } catch (error) {
      throw isJsonError(error) && error.code !== 'OUT_OF_MEMORY' ? inputChanged() : error;
    }
    if (again.tokens !== this.tokens) throw inputChanged();
    this.index = again.index;
    this.shift = again.shift;
    this.first = again.first;
    this.limit = again.limit;
    this.pages = again.pages;
    this.runs = undefined;
    this.source = source;
    this.bytes = source.bytes;
    this.base = source.start;
    this.owner = NO_OWNER;
    this.turn = NO_OWNER.turn;
    this.reopen = undefined;
  }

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

  type(node: number): JsonType {
    return TYPES[this.kind(node)] ?? this.typeOfOddAtom(node);
  }

  /** It is `NaN` or `Infinity`, or else a fault. */
  private typeOfOddAtom(node: number): JsonType {
    this.number(node);
    return 'number';
  }

  string(node: number): string {
    const start = this.start(node);
    const end = this.scalarEnd(node, start);
    return readShortString(this.bytes, start, end - 1) ?? this.decodeString(node, start, end);
  }

  private decodeString(node: number, start: number, end: number): string {
    // A tape tells how much heap a long string will take before it is made.
    if (end - start > LONG_TEXT) return this.value(node) as string;
    const text = core.string(this.bytes, start, this.source.end);
    if (typeof text === 'string') return text;
    throw text === null ? tooLargeForEngine('a string') : this.fault(node, text);
  }

  stringStart(node: number, least: number): [start: string, length: number] {
    const { bytes, source } = this;
    const start = this.start(node);
    const last = this.end(node) - 1;
    let cut = last;
    let length = 0;
    for (let at = start + 1; at < last; at++) {
      const byte = bytes[at];
      if ((byte & 0xc0) === 0x80) continue;
      if (length >= least && cut === last) cut = at;
      length += byte >= 0xf0 ? 2 : 1;
      if (byte === Byte.Backslash) at += bytes[at + 1] === 0x75 ? 5 : 1;
    }
    if (cut === last) return [this.string(node), length];
    const closed = concat([bytes.subarray(start, cut), Uint8Array.of(Byte.Quote)]);
    return [readRange(source.edited(closed), this.settings, sharedTapes) as string, length];
  }

  number(node: number): number {
    const start = this.start(node);
    const { bytes, source } = this;
    const value =
      readShortNumber(bytes, start, source.end, true) ?? core.number(bytes, start, source.end, source.flags);
    if (value === undefined) throw this.fault(node);
    return value;
  }

  plainInteger(node: number): number | undefined {
    const start = this.start(node);
    return readShortNumber(this.bytes, start, this.source.end, false);
  }

  override bigint(node: number): bigint {
    const start = this.start(node);
    return readShortBigInt(this.bytes, start, this.source.end) ?? super.bigint(node);
  }

  numberText(node: number): string {
    if (this.lenient) this.number(node);
    return byteString(this.bytes, this.start(node), this.end(node));
  }

  literal(node: number): boolean | null {
    const start = this.start(node);
    const kind = this.bytes[start];
    if (this.lenient && !LITERALS.includes(byteString(this.bytes, start, Math.min(this.end(node), start + 6)))) {
      throw this.fault(node);
    }
    return kind === 0x6e ? null : kind === 0x74;
  }

  member(object: number, key: string): number {
    const found = this.findOnPage(object, key, LONG_SEARCH);
    return found >= Miss.NoSuchKey ? found : this.search(object, key, found === Miss.TooLong);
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

  /** The search for any key in any object. It too begins at the end. */
  private search(object: number, key: string, isLong: boolean): number {
    const runs = this.runsOf(object);
    const hasMany = runs !== undefined && runs.fewest >= LONG_SEARCH;
    if (isLong || hasMany) {
      if (this.isSearchedOften(object)) return this.members(object).get(key) ?? ABSENT;
      const found = hasMany ? runs.member(key, this.source) : this.findOnPage(object, key, 2 ** 30);
      if (found >= Miss.NoSuchKey) return found;
    }
    const lead = key.length === 0 ? Byte.Quote : key.charCodeAt(0);
    for (let value = object + this.link(object) - 1, passed = 0; value > object; value -= 4) {
      if (++passed === LONG_SEARCH && this.isSearchedOften(object)) return this.members(object).get(key) ?? ABSENT;
      const link = this.link(value);
      if (link !== 0) value -= link;
      if (this.lenient === true && !this.isMember(object, value)) throw this.fault(object);
      const first = this.start(value - 2) + 1;
      const byte = this.bytes[first];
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
    return listMembers(this, object);
  }

  override length(array: number): number {
    return this.runsOf(array)?.length ?? super.length(array);
  }

  override element(array: number, index: number): number {
    const runs = index < FEW_CHILDREN ? undefined : this.runsOf(array);
    return runs === undefined ? super.element(array, index) : runs.child(index);
  }

  protected override *countChildren(container: number): Steps<number> {
    return this.runsOf(container)?.length ?? (yield* super.countChildren(container));
  }

  protected override *childAround(container: number, node: number): Steps<[place: number, child: number]> {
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

  value(node: number): unknown {
    return readRange(this.source, this.settings, sharedTapes, this.start(node), this.end(node), this.allowance);
  }

  project(node: number, compiled: Compiled): unknown {
    const value = project(this.source, this.start(node), this.end(node), compiled, this.settings, sharedTapes);
    return value === DECLINED ? walkSchema(this, node, compiled.schema) : value;
  }

  raw(node: number): Bytes {
    const { bytes, flags } = this.source;
    const start = this.start(node);
    const end = this.end(node);
    // A changed bracket can lead to a token whose link points backwards.
    if (!(start < end && end <= this.source.end)) throw inputChanged();
    const outcome = this.lenient ? core.validate(bytes, start, end, flags, this.settings.maxDepth, 1) : Status.Ok;
    if (outcome < 0) throw this.fault(node, outcome);
    // The bytes of a string input are the library's, and may be reused.
    const view = viewOf(bytes, start, end);
    return (flags & Flag.TrustUtf8) === 0 ? view : toUtf8Json(copyOf(view));
  }

  text(node: number): string {
    const { source, settings } = this;
    return decodeWtf8(
      minifyRange(source, source.flags & ~Flag.Lenient, settings.maxDepth, this.start(node), this.end(node)),
    );
  }

  /** The error for a key that the options forbid, from the fault that the core has found in the whole source. */
  *forbiddenKey([problem, , offset]: Fault): Steps<JsonError> {
    const position = this.base + offset;
    let low = this.root;
    for (let high = this.tokens - 1; low < high; ) {
      const middle = Math.floor((low + high) / 2);
      if (this.start(middle) < position) low = middle + 1;
      else high = middle;
    }
    const place = { ...(yield* this.position(low)), pointer: yield* this.pointer(low + 2) };
    return keyError(problem, this.string(low), place);
  }

  span(node: number): number {
    return this.link(node) + 1;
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

  location(node: number): JsonLocation {
    const { offset, line, column } = finish(this.position(node)) as JsonLocation;
    const end = finish(this.source.locate(this.end(node))) as JsonLocation;
    return { offset, length: end.offset - offset, line, column };
  }

  protected position(node: number): Steps<ErrorDetails> {
    return this.source.locate(this.start(node));
  }

  /** The position of a token in `bytes`. */
  private start(token: number): number {
    if (token < this.first || token >= this.limit) this.enter(token);
    return this.base + this.index[2 * token + this.shift];
  }

  /** The first byte of a token. */
  kind(token: number): number {
    if (token < this.first || token >= this.limit) this.enter(token);
    return this.bytes[this.base + this.index[2 * token + this.shift]];
  }

  /** The position after the value. */
  private end(node: number): number {
    const link = this.link(node);
    return link === 0 ? this.scalarEnd(node, this.start(node)) : this.start(node + link) + 1;
  }

  private scalarEnd(node: number, start: number): number {
    let end = node + 1 < this.tokens ? this.start(node + 1) : this.source.end;
    while (end > start && this.bytes[end - 1] <= Byte.Space && isSpace(this.bytes[end - 1])) end--;
    return end;
  }

  /** The error for a value in which something has turned out to be wrong. */
  private fault(node: number, outcome = -Status.Rejected): JsonError {
    return scanError(outcome, this.source, this.source.flags & ~Flag.BigInts, this.settings.maxDepth, this.start(node));
  }

  /** The value after an opener or a comma. */
  private childAfter(container: number, closer: number, kind: number, token: number): number {
    const inObject = kind === Byte.OpenBrace;
    const child = token + (inObject ? 3 : 1);
    if (child >= closer) throw this.fault(container);
    if (this.lenient) {
      if (inObject ? !this.isMember(container, child) : this.isOperator(child)) throw this.fault(container);
    }
    return child;
  }

  private isOperator(token: number): boolean {
    const kind = this.kind(token);
    return kind === Byte.Comma || kind === Byte.Colon || isCloser(kind);
  }

  private isMember(object: number, value: number): boolean {
    const before = value - 3;
    const begins = before === object || (before > object + 1 && this.kind(before) === Byte.Comma);
    return (
      begins && this.kind(value - 2) === Byte.Quote && this.kind(value - 1) === Byte.Colon && !this.isOperator(value)
    );
  }
}
