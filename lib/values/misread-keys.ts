// Finds out whether `JSON.parse` has misread a key.
//
// Many releases of V8 after 12.4 compare a key as it is written with one that an earlier object had in its place. So the
// key "\u0061" may be read as "\\", and "\tab" as "\\ta". Whether that happens depends on all that the process has done,
// so no probe can rule it out. But the wrong key is always the start of the written one, and has its first backslash.

/** Keys are compared only this far, since V8 gives very long strings of one length the same hash. */
const COMPARED = 256;

/** A quick look, which is false for text that has no escapes, or has them only in its last value. */
export function mayEscapeKey(text: string): boolean {
  const at = text.indexOf('\\');
  return at >= 0 && text.includes(':', at);
}

/** Whether some key of a valid text could be misread as one of these. */
function couldGive(text: string, keys: ReadonlySet<string>): boolean {
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at)) {
    // This is the first backslash of a string, so the quote before it is the opening one.
    const start = text.lastIndexOf('"', at) + 1;
    while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
    const written = text.slice(start, at++);
    while (text[at] <= ' ') at++;
    if (text[at] !== ':') continue;
    const right: string = JSON.parse(`"${written}"`);
    const wrong = written.slice(0, right.length);
    if (wrong !== right && keys.has(wrong.slice(0, COMPARED))) return true;
  }
  return false;
}

/** False means that the engine has read the keys of a text rightly. None with an escape lies deeper than `depth`. */
export function mayBeMisread(value: unknown, text: string, depth: number): boolean {
  const suspects = new Set<string>();
  let level = [value as Record<string, unknown>];
  for (let left = depth; left > 0; left--) {
    const next: typeof level = [];
    for (const container of level) {
      if (!Array.isArray(container)) {
        for (const key of Object.keys(container)) if (key.includes('\\')) suspects.add(key.slice(0, COMPARED));
      }
      if (left === 1) continue;
      for (const inner of Object.values(container)) {
        if (typeof inner === 'object' && inner !== null) next.push(inner as typeof container);
      }
    }
    level = next;
  }
  return suspects.size !== 0 && couldGive(text, suspects);
}
