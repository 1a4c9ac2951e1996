// The index of a large input, a page at a time. The scan that checks the input writes only a directory
// (native/core/layout/index.h), and a page is indexed when a read enters it.
import { viewOf } from '../engine/bytes.js';
import { core } from '../engine/core.js';
import { DirectoryHead, Far, Limit, PageRow, Status } from '../engine/layout.js';
import { alignUp, Memory, NO_MEMORY } from '../engine/memory.js';
import { outOfMemory } from '../errors/classes.js';
import { inputChanged } from '../errors/messages.js';
import type { Source } from '../input/source.js';

/** The pages that were entered last share this many slots of memory, in turn. */
const SLOTS = 8;

/**
 * A page gets memory of its own once indexing it has cost this much, so no order of reading has it indexed more than
 * eight times. A page near the last one costs 1, as in a walk, which has much use for each page. A jump costs more.
 */
const COST_TO_KEEP = 8;
const COST_OF_JUMP = 3;
const NEAR_PAGES = 16;

const RECENT = 256;

/** Memory for pages is added in blocks that double up to this size. */
const LARGEST_BLOCK = 2 << 20;

/** The size of a token in an index. That of a page begins with a spare one. */
export const ENTRY_BYTES = 8;

/** The tokens from `first` up to `limit`. The two words of a token begin at `2 * token + shift` in `index`. */
export class Page {
  readonly number: number;
  readonly first: number;
  /** It falls to `first` when another page takes the memory. */
  limit: number;
  readonly index: Uint32Array;
  readonly shift: number;

  constructor(number: number, first: number, limit: number, index: Uint32Array, shift: number) {
    this.number = number;
    this.first = first;
    this.limit = limit;
    this.index = index;
    this.shift = shift;
  }
}

/** Memory for the index of one page. */
interface Slot {
  readonly memory: Memory;
  readonly at: number;
  /** The part of the memory that the core may write to. */
  readonly bytes: Uint8Array;
  page: Page | undefined;
}

const NO_PAGE = new Page(0, 0, 0, NO_MEMORY.unsigned, 0);

export class Pages {
  readonly tokens: number;
  readonly pageBytes: number;
  /** It is called once, when more than half of the pages have been entered. */
  onWalked: (() => void) | undefined;
  private entered: number;
  private readonly source: Source;
  private readonly directory: Memory;
  private readonly words: Uint32Array;
  private readonly count: number;
  /** The pages that have an index, by their numbers. */
  private readonly indexed: Map<number, Page>;
  private readonly slots: Slot[];
  private nextSlot: number;
  /** Pages that were entered lately, by the middle bits of a token on them. It spares most reads the search. */
  private readonly recent: Page[];
  private lastIndexed: number;
  /** New slots are cut from this memory, from `free` on. */
  private block: Memory;
  private free: number;
  private holders: Map<number, number[]> | undefined;

  /** The directory begins its memory, and pages may use the rest of that. */
  constructor(source: Source, directory: Memory) {
    const words = directory.unsigned;
    this.source = source;
    this.directory = this.block = directory;
    this.words = words;
    this.pageBytes = words[DirectoryHead.PageBytes];
    this.count = words[DirectoryHead.Pages];
    this.tokens = this.field(this.count, PageRow.FirstToken);
    this.indexed = new Map();
    this.slots = [];
    this.onWalked = undefined;
    this.nextSlot = this.lastIndexed = this.entered = 0;
    this.recent = new Array<Page>(RECENT).fill(NO_PAGE);
    this.free = alignUp(4 * this.field(this.count, PageRow.FirstFar));
    this.holders = undefined;
  }

  /** Whether the memory of the directory has room for all that any reads can need. */
  get isRoomy(): boolean {
    const needed = SLOTS * this.sharedSlotBytes + ENTRY_BYTES * (this.tokens + this.count) + Limit.Slack;
    return this.free + needed <= this.block.bytes.length;
  }

  /** The page of a token. Any page that was returned before may lose its index. */
  enter(token: number): Page {
    const place = (token >>> 9) % RECENT;
    const page = this.recent[place];
    if (token >= page.first && token < page.limit) return page;
    const number = this.numberOf(token);
    this.recent[place] = this.indexed.get(number) ?? this.index(number);
    return this.recent[place];
  }

  /** The pages that lie wholly in a container and have commas of its own, in their order. */
  heldBy(container: number): readonly number[] | undefined {
    this.holders ??= this.listHolders();
    return this.holders.get(container);
  }

  /** For such a page, the commas of that container on earlier pages. */
  commasBefore(page: number): number {
    return this.field(page, PageRow.Commas);
  }

  /** For such a page, its first token that lies in no child that began on an earlier page. */
  firstOwnToken(page: number): number {
    let place = 0;
    for (let at = this.field(page, PageRow.FirstFar), end = this.field(page + 1, PageRow.FirstFar); at < end; at += 2) {
      if ((this.words[at] & Far.IsCloser) !== 0) place = (this.words[at] & Far.Place) + 1;
    }
    return this.field(page, PageRow.FirstToken) + place;
  }

  /** The number of the page that has a token. Pages inside a long string have no tokens. */
  numberOf(token: number): number {
    // Only input that has changed leads to a token that does not exist.
    if (!(token >= 0 && token < this.tokens)) throw inputChanged();
    let low = 0;
    for (let high = this.count; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (this.field(middle, PageRow.FirstToken) <= token) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The core writes past the end of an index, and that must not reach the next slot. */
  private get sharedSlotBytes(): number {
    return ENTRY_BYTES * (this.words[DirectoryHead.MostTokens] + 1) + Limit.Slack;
  }

  private field(page: number, field: PageRow): number {
    return this.words[DirectoryHead.Words + page * PageRow.Words + field];
  }

  private listHolders(): Map<number, number[]> {
    const { words, count } = this;
    const holders = new Map<number, number[]>();
    let last: number = Far.None;
    let pages: number[] = [];
    for (let page = 0, at = DirectoryHead.Words + PageRow.Holder; page < count; page++, at += PageRow.Words) {
      const holder = words[at];
      if (holder === Far.None) continue;
      if (holder !== last) {
        last = holder;
        pages = holders.get(holder) ?? [];
        holders.set(holder, pages);
      }
      pages.push(page);
    }
    return holders;
  }

  private index(number: number): Page {
    const { source, pageBytes, words } = this;
    const row = DirectoryHead.Words + number * PageRow.Words;
    const first = words[row + PageRow.FirstToken];
    const limit = words[row + PageRow.Words + PageRow.FirstToken];
    const size = ENTRY_BYTES * (limit - first + 1);
    const cost = words[row + PageRow.Cost] + (Math.abs(number - this.lastIndexed) <= NEAR_PAGES ? 1 : COST_OF_JUMP);
    const slot = cost >= COST_TO_KEEP ? this.newSlot(size) : this.freeSlot();
    const offset = number * pageBytes;
    const outcome = core.indexPage(
      source.bytes,
      source.start + offset,
      Math.min(source.start + offset + pageBytes, source.end),
      offset,
      words[row + PageRow.Carries],
      this.directory.bytes,
      4 * words[row + PageRow.FirstFar],
      4 * words[row + PageRow.Words + PageRow.FirstFar],
      slot.bytes,
      0,
    );
    if (outcome !== size) throw outcome === -Status.OutOfMemory ? outOfMemory() : inputChanged();
    if (words[row + PageRow.Cost] === 0 && this.entered++ === this.count >>> 1) this.onWalked?.();
    words[row + PageRow.Cost] = cost;
    this.lastIndexed = number;
    slot.page = new Page(number, first, limit, slot.memory.unsigned, (slot.at + ENTRY_BYTES) / 4 - 2 * first);
    this.indexed.set(number, slot.page);
    return slot.page;
  }

  /** The shared slot that was filled longest ago, without its page. */
  private freeSlot(): Slot {
    const { slots, nextSlot } = this;
    if (nextSlot === slots.length) slots.push(this.newSlot(this.sharedSlotBytes));
    this.nextSlot = (nextSlot + 1) % SLOTS;
    const slot = slots[nextSlot];
    if (slot.page !== undefined) {
      slot.page.limit = slot.page.first;
      this.indexed.delete(slot.page.number);
      slot.page = undefined;
    }
    return slot;
  }

  private newSlot(size: number): Slot {
    if (this.free + size + Limit.Slack > this.block.bytes.length) {
      const doubled = this.block === this.directory ? 0 : Math.min(2 * this.block.bytes.length, LARGEST_BLOCK);
      this.block = new Memory(Math.max(doubled, SLOTS * this.sharedSlotBytes + Limit.Slack));
      this.free = 0;
    }
    const { block, free } = this;
    this.free += size;
    return {
      memory: block,
      at: free,
      bytes: viewOf(block.bytes, free, free + size + Limit.Slack),
      page: undefined,
    };
  }
}
