import { argumentError, quote } from '../errors/classes.js';

/** Throws unless the options are absent, or an object that has no names but these. */
export function checkOptionNames(options: unknown, names: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw argumentError('options', 'an object', options);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`Unknown option ${quote(unknown)}. Expected one of: ${names.join(', ')}`);
}
