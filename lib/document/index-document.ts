// A document that is an index into its input. A node is the place of a token's two words: its offset, and for a
// bracket the number of tokens to its partner.

import { Byte, concat, copyOf, isCloser, isCutShort, isSpace, viewOf } from '../engine/bytes.js';
import { core, type Fault } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Status } from '../engine/layout.js';
import { type Space, slab } from '../engine/memory.js';
import type { Steps } from '../engine/steps.js';
import { type ErrorDetails, isJsonError, type JsonError, tooLargeForEngine } from '../errors/classes.js';
import { inputChanged, keyError, scanError } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { byteString, decodeWtf8, toUtf8Json } from '../input/wtf8.js';
import { LOOK_BYTES } from '../limits/allowance.js';
import type { Compiled } from '../schema/compile.js';
import { DECLINED, project } from '../schema/project.js';
import { walkSchema } from '../schema/walk.js';
import { ABSENT, Document, type JsonType, NO_OWNER, type Owner } from '../values/abstract-document.js';
import { minifyRange } from '../values/minify.js';
import { readRange } from '../values/read-source.js';
import { sharedTapes } from '../values/tape.js';
import { readShortString } from './short-string.js';

/** Members that a search passes before it asks for a table. Set by the twitter jobs, whose objects stay below it. */
const LONG_SEARCH = 64;

/** The string for more bytes than this may not fit in the heap. */
const LONG_TEXT = LOOK_BYTES / 2;

const LITERALS = ['true', 'false', 'null'];

function endsAtom(byte: number | undefined): boolean {
  return byte === undefined || byte === Byte.Comma || isCloser(byte) || isSpace(byte);
}

/** Scans a source and keeps its index in `space`. */
export function indexSource(source: Source, settings: Settings, space: Space, owner = NO_OWNER): IndexDocument {
  const { bytes, start, end, flags } = source;
  // Typical JSON has a token in about every eight bytes.
  space.offer(2 * (end - start) + 128);
  const { memory, at } = space;
  const size = core.index(bytes, start, end, flags, settings.maxDepth, memory.bytes, at);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, settings.maxDepth);
  const kept = space.keep(size);
  const root = kept === memory ? at / 8 : 0;
  return new IndexDocument(source, kept.unsigned, root, size / 8, settings, owner);
}

export class IndexDocument extends Document {
  /** If the document's memory is only lent to it, this opens the input again, in memory that stays. */
  reopen: ((source: Source) => Source) | undefined;
  private source: Source;
  private bytes: Uint8Array;
  /** The position in `bytes` that the offsets in the index count from. */
  private base: number;
  private index: Uint32Array;
  private readonly last: number;
  /** Whether the scan has left the grammar unchecked, so that each step has to check it. */
  private readonly lenient: boolean;

  constructor(source: Source, index: Uint32Array, root: number, tokens: number, settings: Settings, owner: Owner) {
    super(root, settings, owner);
    this.reopen = undefined;
    this.source = source;
    this.bytes = source.bytes;
    this.base = source.start;
    this.index = index;
    this.last = root + tokens - 1;
    this.lenient = (source.flags & Flag.Lenient) !== 0;
  }

  override check(): void {
    if (isCutShort(this.bytes, this.source.end)) throw inputChanged();
    if (this.owner.turn === this.turn) return;
    if (this.reopen === undefined) super.check();
    else this.moveOut(this.reopen(this.source));
  }

  /** Builds the index again in memory of its own. It began its lent memory, so its nodes keep their numbers. */
  private moveOut(source: Source): void {
    let again: IndexDocument;
    try {
      again = indexSource(source, this.settings, slab);
    } catch (error) {
      throw isJsonError(error) && error.code !== 'OUT_OF_MEMORY' ? inputChanged() : error;
    }
    if (again.last - again.root !== this.last) throw inputChanged();
    this.index = again.index.subarray(2 * again.root);
    this.source = source;
    this.bytes = source.bytes;
    this.base = source.start;
    this.owner = NO_OWNER;
    this.turn = NO_OWNER.turn;
    this.reopen = undefined;
  }

  type(node: number): JsonType {
    const kind = this.kind(node);
    if (kind === Byte.OpenBrace) return 'object';
    if (kind === Byte.Quote) return 'string';
    if (kind === Byte.OpenBracket) return 'array';
    if ((kind >= Byte.Zero && kind <= Byte.Nine) || kind === Byte.Minus) return 'number';
    if (kind === 0x74 || kind === 0x66) return 'boolean';
    if (kind === 0x6e) return 'null';
    this.number(node);
    return 'number';
  }

  string(node: number): string {
    const start = this.start(node);
    const short = readShortString(this.bytes, start + 1);
    if (short !== undefined) return short;
    // A tape tells how much heap a long string will take before it is made.
    if (this.source.end - start > LONG_TEXT && this.end(node) - start > LONG_TEXT) return this.value(node) as string;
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
    const value =
      this.plainInteger(node) ?? core.number(this.bytes, this.start(node), this.source.end, this.source.flags);
    if (value === undefined) throw this.fault(node);
    return value;
  }

  plainInteger(node: number): number | undefined {
    const { bytes } = this;
    const { end } = this.source;
    let at = this.start(node);
    const negative = bytes[at] === Byte.Minus;
    const first = negative ? ++at : at;
    let value = 0;
    for (; at < end && at - first < 15 && bytes[at] >= Byte.Zero && bytes[at] <= Byte.Nine; at++) {
      value = value * 10 + (bytes[at] - Byte.Zero);
    }
    if (at === first || (at < end && !endsAtom(bytes[at])) || (bytes[first] === Byte.Zero && at > first + 1))
      return undefined;
    return negative ? -value : value;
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

  /** Searches from the end, so that the first match is the last duplicate. */
  member(object: number, key: string): number {
    const { bytes, base, index, lenient } = this;
    let value = object + index[2 * object + 1] - 1;
    for (let passed = 0; value > object; passed++) {
      if (passed === LONG_SEARCH && this.isSearchedOften(object)) return this.members(object).get(key) ?? ABSENT;
      value -= index[2 * value + 1];
      if (lenient) this.checkMember(object, value);
      const first = base + index[2 * value - 4] + 1;
      const byte = bytes[first];
      const mayMatch = byte === key.charCodeAt(0) || byte === Byte.Backslash || byte >= 0x80 || byte === Byte.Quote;
      if (mayMatch && this.isKey(value - 2, first, key)) return value;
      value -= 4;
    }
    return ABSENT;
  }

  findHolder(container: number, from: number, key: string): number {
    const { index } = this;
    for (let token = from, end = container + index[2 * container + 1]; token < end; token++) {
      const isObject = index[2 * token + 1] !== 0 && this.kind(token) === Byte.OpenBrace;
      if (isObject && this.member(token, key) !== ABSENT) return token;
    }
    return ABSENT;
  }

  firstChild(container: number): number {
    if (this.index[2 * container + 1] <= 1) return ABSENT;
    return this.childAfter(container, container);
  }

  nextChild(container: number, child: number): number {
    const separator = child + this.index[2 * child + 1] + 1;
    if (separator >= container + this.index[2 * container + 1]) return ABSENT;
    if (this.lenient && this.kind(separator) !== Byte.Comma) throw this.fault(container);
    return this.childAfter(container, separator);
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
    // A changed bracket can lead to a token whose link points out of the document.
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
    for (let high = this.last; low < high; ) {
      const middle = Math.floor((low + high) / 2);
      if (this.start(middle) < position) low = middle + 1;
      else high = middle;
    }
    const place = { ...(yield* this.position(low)), pointer: yield* this.pointer(low + 2) };
    return keyError(problem, this.string(low), place);
  }

  span(node: number): number {
    return this.index[2 * node + 1] + 1;
  }

  /** Where a value begins and ends, from the start of the source. Its end may include white space. */
  range(node: number): [start: number, end: number] {
    const next = node + this.span(node);
    return [this.index[2 * node], next > this.last ? this.source.end - this.base : this.index[2 * next]];
  }

  /** Where a token begins, from the start of the source. */
  offset(node: number): number {
    return this.index[2 * node];
  }

  /** Where a key or a value ends, from the start of the source. */
  endOffset(node: number): number {
    return this.end(node) - this.base;
  }

  /** Whether a child of an object has this key. */
  hasKey(child: number, key: string): boolean {
    return this.isKey(child - 2, this.start(child - 2) + 1, key);
  }

  protected position(node: number): Steps<ErrorDetails> {
    return this.source.locate(this.start(node));
  }

  private start(node: number): number {
    return this.base + this.index[2 * node];
  }

  private kind(node: number): number {
    return this.bytes[this.start(node)];
  }

  /** The position after the value. */
  private end(node: number): number {
    const link = this.index[2 * node + 1];
    if (link !== 0) return this.start(node + link) + 1;
    const start = this.start(node);
    let end = node < this.last ? this.start(node + 1) : this.source.end;
    while (end > start && isSpace(this.bytes[end - 1])) end--;
    return end;
  }

  /** The error for a value in which something has turned out to be wrong. */
  private fault(node: number, outcome = -Status.Rejected): JsonError {
    return scanError(outcome, this.source, this.source.flags & ~Flag.BigInts, this.settings.maxDepth, this.start(node));
  }

  /** The value after an opener or a comma. */
  private childAfter(container: number, token: number): number {
    const inObject = this.kind(container) === Byte.OpenBrace;
    const child = token + (inObject ? 3 : 1);
    if (child >= container + this.index[2 * container + 1]) throw this.fault(container);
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

  private checkMember(object: number, value: number): void {
    const before = value - 3;
    const begins = before === object || (before > object + 1 && this.kind(before) === Byte.Comma);
    if (
      !begins ||
      this.kind(value - 2) !== Byte.Quote ||
      this.kind(value - 1) !== Byte.Colon ||
      this.isOperator(value)
    ) {
      throw this.fault(object);
    }
  }

  /** Compares bytes while they are plain ASCII, and decodes the key only if they are not. */
  private isKey(token: number, first: number, key: string): boolean {
    const { bytes } = this;
    for (let i = 0; ; i++) {
      const byte = bytes[first + i];
      if (byte === Byte.Quote) return i === key.length;
      if (i === key.length) return false;
      const unit = key.charCodeAt(i);
      if (byte === Byte.Backslash || (byte >= 0x80 && unit >= 0x80)) return this.string(token) === key;
      if (byte !== unit) return false;
    }
  }
}
