import { viewOfInput } from '../document/views/open.js'; // Loads at first use.
import { withoutViews } from '../document/views/plain.js'; // Loads at first use.
import { SMALL_INPUT } from '../document/views/small.js';
import { Flag } from '../engine/layout.js';
import { DEFAULTS, type Input, type Options, type Parsed, readOptions, type Settings } from '../input/options.js';
import { parseWith, withReviver } from './parse.js';

/** The options of `view`. */
export type ViewOptions = Omit<Options, 'reviver'>;

function readViewOptions(options: unknown): Settings {
  const settings = readOptions(withReviver(options) ?? {});
  if (settings.schema !== undefined || settings.reviver !== undefined) {
    const name = settings.schema === undefined ? 'reviver' : 'schema';
    throw new TypeError(`Expected no ${name} here, since a view decodes only what is read. Pass it to parse()`);
  }
  // As in `parse`, every byte is checked.
  settings.flags &= ~Flag.Lenient;
  return settings;
}

/**
 * Checks a document, and gives a value that is used as that of `JSON.parse` is, but decodes its parts only when they
 * are read. It keeps its own copy of the bytes. A type argument is not checked.
 */
export function view<T = Parsed>(input: Input, options?: ViewOptions | number | null): NoInfer<T>;
/** Checks a document, and gives a value that is used as that of `JSON.parse` is, but decodes only what is read. */
export function view(input: Input, options?: ViewOptions | number | null): Parsed;
export function view(input: Input, options?: unknown): unknown {
  const settings = options === undefined ? DEFAULTS : readViewOptions(options);
  // A program that has only small bodies never loads the code for views.
  const isSmall = (typeof input === 'string' || input instanceof Uint8Array) && input.length <= SMALL_INPUT;
  const value = isSmall ? undefined : viewOfInput(input, settings);
  return value === undefined ? parseWith(input, settings) : value;
}

/**
 * Gives a deep copy that has no views in it, with all changes. `structuredClone` and `postMessage` accept it, and it
 * keeps no input alive.
 */
view.plain = withoutViews as <T>(value: T) => T;
