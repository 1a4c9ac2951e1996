const LONGEST_KEPT = 256;

/** Keeps the results of `compile` for up to `most` short texts. */
export function cacheByText<T>(most: number, compile: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>();
  return (text) => {
    let result = results.get(text);
    if (result !== undefined) return result;
    result = compile(text);
    if (results.size === most) results.clear();
    if (text.length <= LONGEST_KEPT) results.set(text, result);
    return result;
  };
}
