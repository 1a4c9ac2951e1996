import { quote } from '../errors/classes.js';
import { checkObject } from '../input/options.js';

/** Throws unless the options are absent, or an object that has no names but these. */
export function checkOptionNames(options: unknown, names: readonly string[]): void {
  if (options === undefined) return;
  checkObject(options);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`Unknown option ${quote(unknown)}. Expected one of: ${names.join(', ')}`);
}
