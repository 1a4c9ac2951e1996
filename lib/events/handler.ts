import type { Parsed } from '../input/options.js';

/** Return it from `startObject`, `startArray` or `key` to skip that value. The value is still checked. */
export const SKIP: unique symbol = Symbol.for('skimjson.events.SKIP');

/** Return it from any method to end the call and close the source. */
export const STOP: unique symbol = Symbol.for('skimjson.events.STOP');

/** Receives the tokens of a document. Nothing is decoded for a method that is absent. */
export interface EventHandler {
  /** Called at `{`. */
  startObject?: (() => unknown) | undefined;
  /** Called at `}`. */
  endObject?: (() => unknown) | undefined;
  /** Called at `[`. */
  startArray?: (() => unknown) | undefined;
  /** Called at `]`. */
  endArray?: (() => unknown) | undefined;
  /** Called for the key of each member, before its value. */
  key?: ((name: string) => unknown) | undefined;
  /** Called for each string, number, boolean and `null`. */
  value?: ((scalar: Parsed) => unknown) | undefined;
  /** Takes string values in place of `value`, in parts of bounded size that never cut a character. */
  stringPart?: ((text: string, isLast: boolean) => unknown) | undefined;
}
