// An on-demand document for the rare paths of an asynchronous call. Nothing that it adds walks far in one step.
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import type { Steps } from '../input/steps.js';
import { IndexDocument } from '../ondemand/index-document.js';
import { ABSENT, escapePointerToken, NO_OWNER } from '../values/document.js';
import { onRequest } from './places.js';

/** Children that one step passes. */
const STEP_CHILDREN = 256;
/** A value of up to this many bytes is read in one step. */
const SMALL_BYTES = 4096;

export class PacedDocument extends IndexDocument {
  private readonly tokens: Uint32Array;
  private readonly size: number;
  private readonly pointers = onRequest((node) => this.findPointer(node));
  private readonly lists = onRequest((container) => this.findChildren(container));
  /** For each large array, the element that was asked for last. */
  private readonly cursors = new Map<number, { index: number; child: number }>();

  constructor(source: Source, index: Uint32Array, settings: Settings) {
    super(source, index, 0, index.length / 2, settings, NO_OWNER);
    this.tokens = index;
    this.size = source.end - source.start;
  }

  override pointer(node: number): string {
    return this.pointers(node);
  }

  override children(container: number): ArrayLike<number> {
    return this.isSmall(container) ? super.children(container) : this.lists(container);
  }

  /** A reviver asks for the elements in order. */
  override element(array: number, index: number): number {
    if (this.isSmall(array)) return super.element(array, index);
    let cursor = this.cursors.get(array);
    if (cursor === undefined || cursor.index > index) {
      cursor = { index: 0, child: this.firstChild(array) };
      this.cursors.set(array, cursor);
    }
    for (; cursor.index < index && cursor.child !== ABSENT; cursor.index++) {
      cursor.child = this.nextChild(array, cursor.child);
    }
    return cursor.child;
  }

  /** The offsets of a value and of the token after it. */
  range(node: number): [start: number, end: number] {
    const { tokens } = this;
    return [tokens[2 * node], tokens[2 * (node + tokens[2 * node + 1] + 1)] ?? this.size];
  }

  isSmall(node: number): boolean {
    const [start, end] = this.range(node);
    return end - start <= SMALL_BYTES;
  }

  /** Calls `visit` on each child, and returns their number. */
  *count(container: number, visit?: (child: number, place: number) => void): Steps<number> {
    let place = 0;
    for (let child = this.firstChild(container); child !== ABSENT; child = this.nextChild(container, child)) {
      visit?.(child, place);
      if (place++ % STEP_CHILDREN === 0) yield;
    }
    return place;
  }

  private *findChildren(container: number): Steps<Uint32Array> {
    const children = new Uint32Array(yield* this.count(container));
    yield* this.count(container, (child, place) => {
      children[place] = child;
    });
    return children;
  }

  private *findPointer(node: number): Steps<string> {
    let pointer = '';
    for (let container = this.root; container < node; ) {
      let [holder, index] = [node, 0];
      yield* this.count(container, (child, place) => {
        if (child <= node) [holder, index] = [child, place];
      });
      pointer += `/${this.type(container) === 'array' ? index : escapePointerToken(this.keyOf(container, holder))}`;
      container = holder;
    }
    return pointer;
  }
}
