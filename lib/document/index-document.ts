// An on-demand document: it reads values from the input, at the places that its index gives.

import { Byte, concat, copyOf, copyRange, isCutShort, viewOf } from '../engine/bytes.js';
import { core, type Fault } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Flag, Problem, Status } from '../engine/layout.js';
import { NO_MEMORY, type Space, sharedText, slab } from '../engine/memory.js';
import { finish, type Steps } from '../engine/steps.js';
import { type ErrorDetails, isJsonError, type JsonError, tooLargeForEngine } from '../errors/classes.js';
import { inputChanged, keyError, scanError } from '../errors/messages.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import { byteString, decodeWtf8, toUtf8Json } from '../input/wtf8.js';
import { LOOK_BYTES } from '../limits/room.js';
import type { Compiled } from '../schema/compile.js';
import { DECLINED, project } from '../schema/project.js';
import { walkSchema } from '../schema/walk.js'; // Loads at first use.
import { type JsonLocation, type JsonType, NO_OWNER, type Owner } from '../values/abstract-document.js';
import { handOverPart, handsOverParts } from '../values/handover.js';
import { minifyRange } from '../values/minify.js';
import { hasLongDigits } from '../values/numbers.js';
import { pointerOf } from '../values/pointers.js';
import type { Container } from '../values/properties.js';
import { readRange } from '../values/read-source.js';
import { Reader, readHolding } from '../values/reader.js';
import { sharingFor } from '../values/strings.js';
import { sharedTapes } from '../values/tape.js';
import type { Pages } from './pages.js';
import { forgetWalks, hasPages, surveySource, WARM_BYTES } from './paging.js';
import { readShortBigInt, readShortNumber } from './short-numbers.js';
import { readShortString } from './short-string.js';
import { TokenDocument } from './token-document.js';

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

export const sameSource = (source: Source): Source => source;

/** Scans a source and keeps its index in `space`. */
export function indexSource(source: Source, settings: Settings, space: Space, owner = NO_OWNER): IndexDocument {
  const pages = hasPages(source, space) ? surveySource(source, settings.maxDepth, space) : undefined;
  if (pages === undefined) return indexWhole(source, settings, space, owner);
  return IndexDocument.ofPages(source, pages, settings, owner);
}

/** Twice what an index is likely to need, since typical JSON has a token in about every eight bytes. */
export const indexRoomFor = (size: number): number => 2 * size + 128;

/** Does the same with an index of one page, whatever the size of the source. */
export function indexWhole(source: Source, settings: Settings, space: Space, owner: Owner): IndexDocument {
  const { bytes, start, end, flags } = source;
  space.offer(indexRoomFor(end - start));
  const { memory, at } = space;
  const size = core.index(bytes, start, end, flags, settings.maxDepth, memory.bytes, at);
  if (size < 0) throw scanError(size, source, flags & ~Flag.BigInts, settings.maxDepth);
  if (size > WARM_BYTES) forgetWalks();
  const kept = space.keep(size);
  return new IndexDocument(source, kept.unsigned, kept === memory ? at / 4 : 0, size / 8, settings, owner);
}

export class IndexDocument extends TokenDocument {
  /** If the document's memory is only lent to it, this opens the input again, in memory that stays. */
  reopen: ((source: Source) => Source) | undefined;
  /** Whether `plain` and `part` try the engine first. The first of those calls decides. */
  private handsOver: boolean | undefined;

  /** Makes a document of one page, which begins at the word `shift` of `index`. */
  constructor(source: Source, index: Uint32Array, shift: number, tokens: number, settings: Settings, owner: Owner) {
    super(source, index, shift, tokens, settings, owner);
    this.reopen = this.handsOver = undefined;
  }

  static ofPages(source: Source, pages: Pages, settings: Settings, owner: Owner): IndexDocument {
    const document = new IndexDocument(source, NO_MEMORY.unsigned, 0, 0, settings, owner);
    document.pages = pages;
    document.tokens = pages.tokens;
    return document;
  }

  /** Makes a document of JSON that has been checked, and scans that only when it is first read. */
  static unread(source: Source, settings: Settings): IndexDocument {
    const document = new IndexDocument(source, NO_MEMORY.unsigned, 0, 0, settings, NO_OWNER);
    document.turn = -1;
    document.reopen = sameSource;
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
    if (this.tokens !== 0 && again.tokens !== this.tokens) throw inputChanged();
    this.index = again.index;
    this.shift = again.shift;
    this.first = again.first;
    this.limit = again.limit;
    this.tokens = again.tokens;
    this.pages = again.pages;
    this.runs = undefined;
    this.source = source;
    this.bytes = source.bytes;
    this.base = source.start;
    this.owner = NO_OWNER;
    this.turn = NO_OWNER.turn;
    this.reopen = undefined;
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

  override plainBigInt(node: number): bigint | undefined {
    const start = this.start(node);
    return readShortBigInt(this.bytes, start, this.source.end);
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

  value(node: number): unknown {
    return readRange(this.source, this.settings, sharedTapes, this.start(node), this.end(node), this.allowance);
  }

  override plain(node: number): unknown {
    return this.byEngine(this.bytes, this.start(node), this.end(node)) ?? this.value(node);
  }

  /** The text of the children is put between brackets of its own, so that all are made in one go. */
  override part(container: number, first: number, last: number, place: number): Container {
    const { source, settings } = this;
    const opener = this.kind(container);
    const start = this.start(opener === Byte.OpenBrace ? first - 2 : first);
    const size = Math.max(this.end(last) - start, 0) + 2;
    const { bytes } = sharedText.room(size);
    bytes[0] = opener;
    copyRange(this.bytes, start, start + size - 2, bytes, 1);
    bytes[size - 1] = opener === Byte.OpenBrace ? Byte.CloseBrace : Byte.CloseBracket;
    const part = this.byEngine(bytes, 0, size);
    if (part !== undefined) return part as Container;
    const tape = sharedTapes.build(bytes, 0, size, source.flags | sharingFor(size), settings.maxDepth);
    // Reading the children one by one finds the place of a fault.
    if (typeof tape === 'number') return super.part(container, first, last, place);
    return readHolding(sharedTapes, new Reader(tape, settings, this.allowance), tape.root) as Container;
  }

  private byEngine(bytes: Uint8Array, start: number, end: number): unknown {
    this.handsOver ??= handsOverParts(this.source);
    // Only input that has changed gives a range that is not in it.
    if (!this.handsOver || !(start < end && end <= bytes.length)) return undefined;
    return handOverPart(viewOf(bytes, start, end), this.allowance);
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

  /** Throws for an integer that is too long for the bigints that the options ask for. The scan lets those pass. */
  checkBigInts(): void {
    const { bytes, start, end, flags } = this.source;
    const { maxDepth } = this.settings;
    if ((flags & Flag.BigInts) === 0 || !hasLongDigits(bytes, start, end)) return;
    const [problem] = core.diagnose(bytes, start, end, flags, maxDepth);
    if (problem !== Problem.None) throw scanError(-Status.Rejected, this.source, flags, maxDepth);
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
    const place = { ...(yield* this.position(low)), pointer: yield* pointerOf(this, low + 2) };
    return keyError(problem, this.string(low), place);
  }

  location(node: number): JsonLocation {
    const { offset, line, column } = finish(this.position(node)) as JsonLocation;
    const end = finish(this.source.locate(this.end(node))) as JsonLocation;
    return { offset, length: end.offset - offset, line, column };
  }

  position(node: number): Steps<ErrorDetails> {
    return this.source.locate(this.start(node));
  }

  /** The error for a value in which something has turned out to be wrong. */
  protected fault(node: number, outcome = -Status.Rejected): JsonError {
    return scanError(outcome, this.source, this.source.flags & ~Flag.BigInts, this.settings.maxDepth, this.start(node));
  }
}
