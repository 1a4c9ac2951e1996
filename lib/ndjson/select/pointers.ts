// Works out the pointers and keys of a selection's matches.
import { Byte } from '../../engine/bytes.js';
import { core } from '../../engine/core.js';
import { host } from '../../engine/host.js';
import { Flag, MarkKind, Output } from '../../engine/layout.js';
import { DEFAULTS } from '../../input/options.js';
import { FROM_BYTES } from '../../input/read.js';
import { Source } from '../../input/source.js';
import { escapePointerToken } from '../../values/pointers.js';
import { readRange } from '../../values/read-source.js';
import { sharedTapes } from '../../values/tape.js';
import type { PathWalk } from './path-walk.js';

const NEEDS_ESCAPE = /[~/]/;

/** Decodes the keys that a walk has left in the workspace, all in one scan. */
function takeKeys(): readonly string[] {
  const size = core.waiting(Output.Narrow);
  if (size === 0) return [];
  const list = host.allocatePooled(size + 1);
  core.take(Output.Narrow, list, 1);
  list[0] = Byte.OpenBracket;
  list[size] = Byte.CloseBracket;
  return readRange(new Source(list, 0, size + 1, Flag.TrustUtf8, FROM_BYTES), DEFAULTS, sharedTapes) as string[];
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
      if (kind === MarkKind.Key || kind === MarkKind.Closer || kind === MarkKind.Tested) continue;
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

  /** Keeps only the matches at these places. */
  keep(places: readonly number[]): void {
    this.keys = places.map((place) => this.keys[place]);
    this.pointers = places.map((place) => this.pointers[place]);
  }
}
