// Finds a child of a container that fills many pages, without indexing the pages before it.
//
// The directory counts the container's own commas up to each page that has some. That cuts its children into runs: the
// first begins with its first child, and each other after the first of those commas on a page.
import { Byte, isSpace } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { inputChanged } from '../errors/messages.js';
import { encodeText } from '../input/read.js';
import type { Source } from '../input/source.js';
import { ABSENT, type Document, placeAmong } from '../values/abstract-document.js';
import type { Pages } from './pages.js';

/** What runs need of an index, beyond what every document has. */
export interface Tokens extends Document {
  /** The first byte of a token. */
  kind(token: number): number;
  hasKey(child: number, key: string): boolean;
}

/** The children of a run, of which the first `known` have been found so far. */
interface Listing {
  readonly nodes: Uint32Array;
  known: number;
}

/** A longer key is not looked for in the text, where each page would be searched that far past its end. */
const LONGEST_SOUGHT = 256;
/** The quotes of a key, and the longest escape. */
const KEY_MARGIN = 8;

export class Runs {
  private readonly document: Tokens;
  private readonly pages: Pages;
  private readonly container: number;
  /** The page on which each run but the first begins. */
  private readonly starts: readonly number[];
  private readonly listings: Map<number, Listing>;
  private lastSize: number | undefined;

  constructor(document: Tokens, pages: Pages, container: number, starts: readonly number[]) {
    this.document = document;
    this.pages = pages;
    this.container = container;
    this.starts = starts;
    this.listings = new Map();
    this.lastSize = undefined;
  }

  get length(): number {
    return this.firstPlace(this.starts.length) + this.size(this.starts.length);
  }

  /** The child at a place, or `ABSENT`. */
  child(place: number): number {
    let run = 0;
    for (let high = this.starts.length + 1; high - run > 1; ) {
      const middle = (run + high) >>> 1;
      if (this.firstPlace(middle) <= place) run = middle;
      else high = middle;
    }
    const within = place - this.firstPlace(run);
    return within < this.size(run) ? this.list(run, within + 1)[within] : ABSENT;
  }

  /** The place of the child that is `node` or holds it, and that child. */
  around(node: number): [place: number, child: number] {
    const page = this.pages.numberOf(node);
    let run = page < this.starts[0] ? 0 : placeAmong(this.starts, page) + 1;
    if (run > 0 && node < this.list(run, 1)[0]) run--;
    const nodes = this.list(run, this.size(run));
    const within = placeAmong(nodes, node);
    return [this.firstPlace(run) + within, nodes[within]];
  }

  /** The value of the last member with this key, or `ABSENT`. Runs whose text cannot have the key are not indexed. */
  member(key: string, source: Source): number {
    const { document, container, starts } = this;
    const sought = key.length <= LONGEST_SOUGHT ? encodeText(key) : undefined;
    for (let run = starts.length; run >= 0; run--) {
      const isInner = run !== 0 && run !== starts.length;
      if (isInner && sought !== undefined && !this.mayHaveKey(starts[run - 1], sought, source)) continue;
      let found = ABSENT;
      let left = run === starts.length ? Number.POSITIVE_INFINITY : this.size(run);
      for (let child = this.firstChild(run); child !== ABSENT; child = document.nextChild(container, child, 0)) {
        if (document.hasKey(child, key)) found = child;
        if (--left === 0) break;
      }
      if (found !== ABSENT) return found;
    }
    return ABSENT;
  }

  /** The keys of a run follow the commas of its page, so only white space can lie between that page and the last key. */
  private mayHaveKey(page: number, key: Uint8Array, { bytes, start, end }: Source): boolean {
    const from = start + page * this.pages.pageBytes;
    let to = from + this.pages.pageBytes;
    while (to < end && isSpace(bytes[to])) to++;
    return core.mayHaveKey(bytes, from, Math.min(to + key.length + KEY_MARGIN, end), key);
  }

  private firstPlace(run: number): number {
    return run === 0 ? 0 : this.pages.commasBefore(this.starts[run - 1]) + 1;
  }

  private size(run: number): number {
    if (run < this.starts.length) return this.firstPlace(run + 1) - this.firstPlace(run);
    if (this.lastSize === undefined) {
      const { document, container } = this;
      let size = 0;
      for (let child = this.firstChild(run); child !== ABSENT; child = document.nextChild(container, child, 0)) size++;
      this.lastSize = size;
    }
    return this.lastSize;
  }

  private firstChild(run: number): number {
    const { document, container } = this;
    if (run === 0) return document.firstChild(container);
    let token = this.pages.firstOwnToken(this.starts[run - 1]);
    while (document.kind(token) !== Byte.Comma) token += document.span(token);
    return token + (document.type(container) === 'object' ? 3 : 1);
  }

  /** The children of a run, of which at least `count` are filled in. */
  private list(run: number, count: number): Uint32Array {
    let listing = this.listings.get(run);
    if (listing === undefined) {
      listing = { nodes: new Uint32Array(this.size(run)), known: 0 };
      this.listings.set(run, listing);
    }
    const { nodes } = listing;
    for (let place = listing.known; place < count; listing.known = ++place) {
      const child = place === 0 ? this.firstChild(run) : this.document.nextChild(this.container, nodes[place - 1], 0);
      if (child === ABSENT) throw inputChanged();
      nodes[place] = child;
    }
    return nodes;
  }
}
