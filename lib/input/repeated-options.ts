// A server passes the same options with every body, and reading them anew would add a tenth to the time of a small one.
import { readOptions, type Settings } from './options.js';

/** The names and values of the latest options, in turn, and their settings. */
let latest: { readonly entries: readonly unknown[]; readonly settings: Settings } | undefined;

function hasEntries(options: Record<string, unknown>, entries: readonly unknown[]): boolean {
  let at = 0;
  for (const name in options) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in such a loop V8 answers this form without a search
    const isOwn = Object.prototype.hasOwnProperty.call(options, name);
    if (!isOwn || name !== entries[at++] || options[name] !== entries[at++]) return false;
  }
  return at === entries.length;
}

/** Like `readOptions`. Options with an object or a function are not remembered, so that none is kept alive. */
export function readRepeatedOptions(options: unknown): Settings {
  const isObject = typeof options === 'object' && options !== null && !Array.isArray(options);
  if (!isObject || 'schema' in options || 'reviver' in options) return readOptions(options);
  if (latest !== undefined && hasEntries(options as Record<string, unknown>, latest.entries)) return latest.settings;
  const copy = { ...options };
  const entries: unknown[] = [];
  for (const [name, value] of Object.entries(copy)) {
    if (Object(value) === value) return readOptions(options);
    entries.push(name, value);
  }
  latest = { entries, settings: readOptions(copy) };
  return latest.settings;
}
