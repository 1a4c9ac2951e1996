// Finds out whether `JSON.parse` has misread a key.
//
// Many releases of V8 after 12.4 compare a key as it is written with one that an earlier object had in its place. So the
// key "\u0061" may be read as "\\", and "\tab" as "\\ta". Whether that happens depends on all that the process has done,
// so no probe can rule it out. But the wrong key is always the start of the written one, and has its first backslash.

/** Each search of the text takes linear time, so there are only a few, for keys that are cut short. */
const MOST_SEARCHES = 8;
const LONGEST_SEARCH = 64;

/** False means that the engine has read the keys of a text rightly. None with an escape lies deeper than `depth`. */
export function mayBeMisread(value: unknown, text: string, depth: number): boolean {
  const suspects = new Set<string>();
  let level = [value as Record<string, unknown>];
  for (let left = depth; left > 0; left--) {
    const next: typeof level = [];
    for (const container of level) {
      if (!Array.isArray(container)) {
        for (const key of Object.keys(container)) if (key.includes('\\')) suspects.add(key.slice(0, LONGEST_SEARCH));
        if (suspects.size > MOST_SEARCHES) return true;
      }
      if (left === 1) continue;
      for (const inner of Object.values(container)) {
        if (typeof inner === 'object' && inner !== null) next.push(inner as typeof container);
      }
    }
    level = next;
  }
  return [...suspects].some((key) => text.includes(`"${key}`));
}
