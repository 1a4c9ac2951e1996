// JSON Merge Patch (RFC 7396), without recursion. Each object is merged in a revision of its own, so that the cost of
// a member does not depend on how deep it lies.
import type { IndexDocument } from '../../document/index-document.js';
import type { Revision } from './revision.js';
import { Excerpt } from './text.js';

/** An object of the draft that is being merged into. */
interface Level {
  /** Its key in the level before. */
  readonly key: string;
  revision: Revision;
  /** The members of the patch that are objects, and are still to be merged. */
  readonly objects: [key: string, node: number][];
}

/** Applies the members of an object of the patch. For one that is an object, it only sees to it that there is one. */
function beginLevel(key: string, start: Revision, patch: IndexDocument, object: number): Level {
  const objects: Level['objects'] = [];
  let revision = start;
  for (const member of patch.members(object)) {
    const [name, node] = member;
    const type = patch.type(node);
    if (type === 'null') {
      if (revision.find([name]) !== undefined) revision = revision.remove([name]);
    } else if (type !== 'object') {
      revision = revision.put([name], patch.text(node), 'replace');
    } else {
      if (!revision.find([name])?.isObject) revision = revision.put([name], '{}', 'replace');
      objects.push(member);
    }
  }
  return { key, revision, objects };
}

/** `json` is the patch as minified text. */
export function applyMergePatch(start: Revision, json: string): Revision {
  if (json[0] !== '{') return start.put([], json, 'replace');
  const { document } = Excerpt.of(json).text;
  const root = start.root.isObject ? start : start.put([], '{}', 'replace');
  const outer: Level[] = [];
  for (let level = beginLevel('', root, document, document.root); ; ) {
    const next = level.objects.pop();
    if (next !== undefined) {
      outer.push(level);
      level = beginLevel(next[0], level.revision.inner(next[0]), document, next[1]);
      continue;
    }
    const parent = outer.pop();
    if (parent === undefined) return level.revision;
    parent.revision = parent.revision.withInner(level.key, level.revision);
    level = parent;
  }
}
