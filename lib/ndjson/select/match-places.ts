// Says where the matches of a selection are: their pointers and keys, and their places in the input.
import { Byte, copyRange } from '../../engine/bytes.js';
import { core } from '../../engine/core.js';
import { host } from '../../engine/host.js';
import { Flag, MarkKind, Output } from '../../engine/layout.js';
import { NO_MEMORY, Reused, SHARED_BYTES } from '../../engine/memory.js';
import { type Count, countText, IN_BYTES, NOTHING, Place } from '../../errors/positions.js';
import { DEFAULTS } from '../../input/options.js';
import { Source } from '../../input/source.js';
import type { Window } from '../../stream/window.js';
import { escapePointerToken } from '../../values/pointers.js';
import { readRange } from '../../values/read-source.js';
import { sharedTapes } from '../../values/tape.js';
import type { PathWalk } from './path-walk.js';

const NOWHERE = new Place(IN_BYTES, 0);
const NEEDS_ESCAPE = /[~/]/;

/** Decodes the keys that a walk has left in the workspace, all in one scan. */
function takeKeys(): readonly string[] {
  const size = core.waiting(Output.Narrow);
  if (size === 0) return [];
  const list = host.allocatePooled(size + 1);
  core.take(Output.Narrow, list, 1);
  list[0] = Byte.OpenBracket;
  list[size] = Byte.CloseBracket;
  return readRange(new Source(list, 0, size + 1, Flag.TrustUtf8, NOWHERE), DEFAULTS, sharedTapes) as string[];
}

/** Follows the marks of one piece after another. */
export class Pointers {
  /** These two are indexed by the number of a match in the last piece. The root has no key. */
  keys: (string | number | undefined)[] = [];
  pointers: string[] = [];
  /** For each level of nesting, this has the pointer of the open container, with a slash after it. */
  private readonly prefixes = [''];
  private lastKey = '';

  /**
   * Works out the keys and pointers of a walk's matches. Call it after their text has been taken from the workspace.
   */
  follow(walk: PathWalk): void {
    const { prefixes } = this;
    const names = takeKeys();
    this.keys = [];
    this.pointers = [];
    for (let mark = 0, named = 0; mark < walk.count; mark++) {
      const kind = walk.kind(mark);
      if (kind === MarkKind.Key) this.lastKey = names[named++];
      if (kind === MarkKind.Key || kind === MarkKind.Closer) continue;
      const level = walk.level(mark);
      const index = walk.index(mark);
      const key = level === 0 ? undefined : index < 0 ? this.lastKey : index;
      const token = typeof key === 'string' && NEEDS_ESCAPE.test(key) ? escapePointerToken(key) : (key ?? '');
      const pointer = prefixes[level] + token;
      if (kind === MarkKind.Value) {
        prefixes[level + 1] = `${pointer}/`;
      } else {
        this.keys.push(key);
        this.pointers.push(pointer);
      }
    }
  }
}

/** A copy of the bytes that a walk has taken, so that places in them can be found after the window has moved on. */
export class Piece {
  bytes: Uint8Array = NO_MEMORY.bytes;
  private readonly space = new Reused(SHARED_BYTES);
  private first = NOWHERE;
  /** The last place that was asked for. */
  private place = NOWHERE;
  private position = 0;
  private isPlain = false;

  /** Copies the bytes that the window begins with, which `text` has counted. */
  copy(window: Window, text: Count): void {
    this.bytes = this.space.room(text.bytes).bytes;
    copyRange(window.bytes, window.start, window.start + text.bytes, this.bytes, 0);
    this.first = this.place = window.place.frozen();
    this.position = 0;
    this.isPlain = this.first.ruler === IN_BYTES && text.lineFeeds === 0;
  }

  /**
   * Returns the place of a position in the piece. Across this method and the next three, positions must not go back.
   */
  placeAt(position: number): Place {
    if (position !== this.position)
      this.place = this.place.after(countText(this.bytes, this.position, position, NOTHING));
    this.position = position;
    return this.place;
  }

  offsetAt(position: number): number {
    return this.first.ruler === IN_BYTES ? this.first.offset + position : this.placeAt(position).offset;
  }

  /** The offset at the end of `size` bytes. The position may be asked for again afterwards. */
  offsetAfter(position: number, size: number): number {
    if (this.first.ruler === IN_BYTES) return this.first.offset + position + size;
    return this.placeAt(position).after(countText(this.bytes, position, position + size, NOTHING)).offset;
  }

  lineAt(position: number): number {
    return (this.isPlain ? this.first : this.placeAt(position)).lineFeeds + 1;
  }
}
