// A document that is a tape. A node is the number of a cell.
import { core } from '../engine/core.js';
import type { Bytes } from '../engine/host.js';
import { Constant, Flag, Tag } from '../engine/layout.js';
import type { Steps } from '../engine/steps.js';
import type { ErrorDetails } from '../errors/classes.js';
import type { Settings } from '../input/options.js';
import { slicesOf } from '../input/read.js';
import type { Source } from '../input/source.js';
import { TextSink } from '../input/text-sink.js';
import { VALUE_BYTES } from '../limits/allowance.js';
import { joinText } from '../limits/engine.js';
import type { Compiled } from '../schema/compile.js';
import { walkSchema } from '../schema/walk.js'; // Loads at first use.
import { ABSENT, Document, type JsonType, type Owner } from '../values/abstract-document.js';
import { auxOf, firstListedKey, isLong, isObjectTag, lowOf, skipValue, type Tape, tagOf } from '../values/cell.js';
import { buildTape } from '../values/read-source.js';
import { Reader, readHolding } from '../values/reader.js';
import type { TapeSpace } from '../values/tape.js';

const RECENT_MAPS = 1024;
/** Escaping may make a string six times as long, so a longer one is escaped in slices. */
const LONG_STRING = 1 << 16;

function writeString(text: string, sink: TextSink): void {
  if (text.length <= LONG_STRING) {
    sink.add(JSON.stringify(text));
    return;
  }
  sink.add('"');
  for (const slice of slicesOf(text)) sink.add(JSON.stringify(slice).slice(1, -1));
  sink.add('"');
}

/** The tape that a DOM document needs: it can tell how each number was written. */
export function buildDomTape(source: Source, settings: Settings, space: TapeSpace): Tape {
  return buildTape(source, source.flags | Flag.ExactNumbers, settings.maxDepth, space);
}

export class TapeDocument extends Document {
  private readonly tape: Tape;
  protected readonly words: Int32Array;
  /** Where the tape lies, if that memory is reused. */
  private readonly space: TapeSpace | undefined;
  private textReader: Reader | undefined;
  /** For the maps that were read last, the cell of the first key that is listed after their values. */
  private listedKeys: Map<number, number> | undefined;

  constructor(tape: Tape, settings: Settings, owner: Owner, space?: TapeSpace) {
    super(tape.root, settings, owner);
    this.tape = tape;
    this.words = tape.memory.words;
    this.space = space;
    this.textReader = this.listedKeys = undefined;
  }

  type(node: number): JsonType {
    switch (tagOf(this.words, node)) {
      case Tag.Narrow:
      case Tag.Wide:
        return 'string';
      case Tag.Constant:
        return lowOf(this.words, node) === Constant.Null ? 'null' : 'boolean';
      case Tag.Array:
      case Tag.Numbers:
        return 'array';
      case Tag.Shaped:
      case Tag.Map:
        return 'object';
      default:
        return 'number';
    }
  }

  string(node: number): string {
    return this.reader().at(node) as string;
  }

  stringStart(node: number, least: number): [start: string, length: number] {
    const [start, end] = this.tape.textRange(node);
    const [decode, width] = tagOf(this.words, node) === Tag.Wide ? [core.utf16, 2] : [core.latin1, 1];
    const size = Math.min(end - start, width * least);
    this.allowance.reserve(size);
    return [joinText('', decode(this.tape.memory.bytes, start, start + size)), (end - start) / width];
  }

  number(node: number): number {
    const tag = tagOf(this.words, node);
    if (tag < Tag.Int) return this.tape.memory.doubles[node];
    return tag === Tag.NumberText ? Number(this.reader().numberText(node)) : lowOf(this.words, node);
  }

  /** The core keeps a whole number as a double only if it is written as a safe integer. */
  plainInteger(node: number): number | undefined {
    if (tagOf(this.words, node) > Tag.Int || this.isWholeFloat(node)) return undefined;
    const value = this.number(node);
    return Number.isInteger(value) ? value : undefined;
  }

  numberText(node: number): string {
    const tag = tagOf(this.words, node);
    if (tag === Tag.NumberText) return this.reader().numberText(node);
    const value = this.number(node);
    return this.isWholeFloat(node) ? `${value}.0` : Object.is(value, -0) ? '-0' : String(value);
  }

  literal(node: number): boolean | null {
    return lowOf(this.words, node) === Constant.Null ? null : lowOf(this.words, node) === Constant.True;
  }

  member(object: number, key: string): number {
    const tag = tagOf(this.words, object);
    if (tag !== Tag.Shaped) return tag === Tag.Map ? (this.members(object).get(key) ?? ABSENT) : ABSENT;
    const place = this.tape.shape(auxOf(this.words, object)).placeOf(key);
    if (place === undefined) return ABSENT;
    let child = object + 1;
    for (let i = 0; i < place; i++) child = skipValue(this.words, child);
    return child;
  }

  findHolder(container: number, from: number, key: string): number {
    for (let cell = from, end = container + lowOf(this.words, container); cell < end; ) {
      const tag = tagOf(this.words, cell);
      if (isObjectTag(tag) && this.member(cell, key) !== ABSENT) return cell;
      cell += tag === Tag.Numbers ? lowOf(this.words, cell) : 1;
    }
    return ABSENT;
  }

  override length(array: number): number {
    return isLong(this.words, array) ? super.length(array) : auxOf(this.words, array);
  }

  override element(array: number, index: number): number {
    if (tagOf(this.words, array) !== Tag.Numbers) return super.element(array, index);
    return index + 1 < lowOf(this.words, array) ? array + 1 + index : ABSENT;
  }

  firstChild(container: number): number {
    return this.childAt(container, container + 1, 0);
  }

  nextChild(container: number, child: number, place: number): number {
    return this.childAt(container, skipValue(this.words, child), place + 1);
  }

  keyOf(object: number, child: number, place: number): string {
    const { words } = this;
    if (tagOf(words, object) === Tag.Shaped) return this.tape.shape(auxOf(words, object)).keys[place];
    if (place >= auxOf(words, object)) return this.string(child - 1);
    this.listedKeys ??= new Map();
    if (!this.listedKeys.has(object)) {
      if (this.listedKeys.size === RECENT_MAPS) this.listedKeys.clear();
      this.listedKeys.set(object, firstListedKey(words, object));
    }
    return this.string((this.listedKeys.get(object) as number) + place);
  }

  value(node: number): unknown {
    const reader = new Reader(this.tape, this.settings, this.allowance);
    return this.space === undefined ? reader.whole(node) : readHolding(this.space, reader, node);
  }

  project(node: number, compiled: Compiled): unknown {
    return walkSchema(this, node, compiled.schema);
  }

  raw(node: number): Bytes {
    return this.write(node, new TextSink('bytes')).bytes();
  }

  text(node: number): string {
    return this.write(node, new TextSink()).text();
  }

  span(node: number): number {
    return skipValue(this.words, node) - node;
  }

  /** A cell stands for a key, a value and two separators. Its text has been decoded already. */
  weight(node: number): number {
    return 4 * this.span(node);
  }

  location(): undefined {
    return undefined;
  }

  // biome-ignore lint/correctness/useYield: a tape does not keep its input, so there is nothing to search
  *position(): Steps<ErrorDetails> {
    return {};
  }

  private reader(): Reader {
    this.textReader ??= new Reader(this.tape, this.settings);
    return this.textReader;
  }

  /** Whether the node is a whole number that is written with a fraction or an exponent, such as `1.0`. */
  private isWholeFloat(node: number): boolean {
    return tagOf(this.words, node) === Tag.Int && auxOf(this.words, node) === 1;
  }

  /** The child at a place, which is at `cell` or after the keys there. */
  private childAt(container: number, cell: number, place: number): number {
    const { words } = this;
    const listed = tagOf(words, container) === Tag.Map ? auxOf(words, container) : Number.POSITIVE_INFINITY;
    const child = place < listed ? cell : cell + 1 + (place === listed ? listed : 0);
    return child < container + lowOf(words, container) ? child : ABSENT;
  }

  /** Writes minified JSON, without recursion. */
  private write(root: number, sink: TextSink): TextSink {
    const open: { node: number; child: number; place: number; isObject: boolean }[] = [];
    const begin = (node: number): void => {
      const type = this.type(node);
      const isObject = type === 'object';
      if (isObject || type === 'array') {
        this.allowance.count(VALUE_BYTES);
        open.push({ node, child: this.firstChild(node), place: 0, isObject });
        sink.add(isObject ? '{' : '[');
      } else if (type === 'string') {
        writeString(this.string(node), sink);
      } else {
        sink.add(type === 'number' ? this.numberText(node) : String(this.literal(node)));
      }
    };
    for (begin(root); open.length > 0; ) {
      const top = open[open.length - 1];
      const { node, child, place, isObject } = top;
      if (child === ABSENT) {
        sink.add(isObject ? '}' : ']');
        open.pop();
        continue;
      }
      if (place > 0) sink.add(',');
      if (isObject) {
        writeString(this.keyOf(node, child, place), sink);
        sink.add(':');
      }
      top.child = this.nextChild(node, child, top.place++);
      begin(child);
    }
    return sink;
  }
}
