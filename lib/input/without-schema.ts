import { DEFAULTS, readOptions, type Settings } from './options.js';

/** Like `readOptions`, but throws for a `schema` option. It is for calls that have no use for one. */
export function readOptionsWithoutSchema(options: unknown, base = DEFAULTS, others?: readonly string[]): Settings {
  const settings = readOptions(options, base, others);
  if (settings.schema === base.schema) return settings;
  throw new TypeError('Expected no schema option here. Pass the schema to parse() or to toJS()');
}
