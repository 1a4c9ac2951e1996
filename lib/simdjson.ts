// The entry `skimjson/simdjson`. It imports only the main entry, which the build leaves outside its bundle.
import * as skimjson from './index.js';
import type { Parsed } from './input/options.js';

/** A document whose values are made when they are asked for. */
export interface LazyDocument {
  /** The value at a path such as `a.b[1]` or `a.b.1`, where `''` is the root. Throws if it is absent. */
  valueForKeyPath(path: string): Parsed;
}

function childOf(value: skimjson.JsonValue, piece: string): skimjson.JsonValue {
  const isIndex = value.type === 'array' && /^\d+$/.test(piece);
  return value.get(isIndex ? Math.min(Number(piece), Number.MAX_SAFE_INTEGER) : piece);
}

/** Whether the text is JSON. */
export function isValid(text: skimjson.Input): boolean {
  return skimjson.isValid(text);
}

/** Gives the values that `JSON.parse` gives. */
export function parse(text: skimjson.Input): Parsed {
  return skimjson.parse(text);
}

/** Checks the whole text, and throws at once if it is not JSON. The result no longer needs the input. */
export function lazyParse(text: skimjson.Input): LazyDocument {
  const root = skimjson.dom.parse(text);
  return {
    valueForKeyPath(path) {
      if (typeof path !== 'string')
        throw new TypeError(`Expected the path to be a string, but received ${typeof path}`);
      return (path.match(/[^.[\]]+/g) ?? []).reduce(childOf, root).toJS();
    },
  };
}

/** The same three functions, for `import simdjson from 'skimjson/simdjson'`. */
export default { isValid, parse, lazyParse };
