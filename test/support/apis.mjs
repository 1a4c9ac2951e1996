// Every synchronous way to read a whole document, so that one case can be put to all of them.
import {
  dom,
  isValid,
  JsonLimitError,
  JsonSyntaxError,
  JsonTypeError,
  minify,
  ondemand,
  Parser,
  parse,
  t,
  validate,
  view,
} from 'skimjson';
import { assertSame, thrownBy, withInput } from './assert.mjs';
import { oracle, withoutSpace } from './oracle.mjs';

/** Rebuilds a JsonValue through its accessors alone, without `toJS`. */
export function walk(value) {
  switch (value.type) {
    case 'object':
      return Object.fromEntries(Array.from(value.entries(), ([key, child]) => [key, walk(child)]));
    case 'array':
      return Array.from(value, walk);
    case 'string':
      return value.asString();
    case 'number':
      return value.asNumber();
    case 'boolean':
      return value.asBoolean();
    default:
      assertSame([value.type, value.isNull()], ['null', true]);
      return null;
  }
}

/** Reads a view by the keys and indexes of a model, and so without listing any, which would make it plain. */
export function readLike(value, model) {
  if (typeof model !== 'object' || model === null) return value;
  if (Array.isArray(model)) return Array.from({ length: value.length }, (_, at) => readLike(value[at], model[at]));
  return Object.fromEntries(Object.keys(model).map((key) => [key, readLike(value[key], model[key])]));
}

const parser = new Parser();
const anything = t.unknown();

/** `(input, options) => JsonValue`. Those of the Parser last until the next use of anything in this module. */
export const DOCUMENTS = {
  'ondemand.parse': (input, options) => ondemand.parse(input, options),
  'dom.parse': (input, options) => dom.parse(input, options),
  'Parser.ondemand': (input, options) => parser.ondemand(input, options),
  'Parser.dom': (input, options) => parser.dom(input, options),
};

/** `(input, options) => plain values`. */
export const READERS = {
  parse: (input, options) => parse(input, options),
  'Parser.parse': (input, options) => parser.parse(input, options),
  'parse with t.unknown()': (input, options) => parse(input, { ...options, schema: anything }),
  ...Object.fromEntries(
    Object.entries(DOCUMENTS).map(([name, open]) => [`${name}.toJS`, (input, options) => open(input, options).toJS()]),
  ),
};

/** `(input, options) => anything`: every call that must throw on bad input before a value is asked for. */
export const CHECKERS = {
  validate,
  minify,
  parse: READERS.parse,
  'Parser.parse': READERS['Parser.parse'],
  'parse with t.unknown()': READERS['parse with t.unknown()'],
  view,
  ...DOCUMENTS,
};

/** Calls `check(api)` for each entry of one of the tables above; a failure names the API and the input. */
export function forEachApi(apis, input, check) {
  for (const [name, api] of Object.entries(apis)) withInput(name, input, () => check(api));
}

const USED = { validate: 'used' };

function assertAccepted(input, { value, text }) {
  withInput('isValid', input, () => assertSame(isValid(input), true));
  forEachApi(READERS, input, (read) => assertSame(read(input), value));
  const walks = {
    'a walk of ondemand.parse': () => walk(ondemand.parse(input)),
    'a walk of dom.parse': () => walk(dom.parse(input)),
    view: () => view(input),
    'a view, read by its keys': () => readLike(ondemand.parse(input).view(), value),
    'a view, listed': () => ondemand.parse(input).view(),
    "a walk with validate: 'used'": () => walk(ondemand.parse(input, USED)),
    "t.unknown() with validate: 'used'": () => parse(input, { ...USED, schema: anything }),
  };
  forEachApi(walks, input, (read) => assertSame(read(), value));
  const minified = withoutSpace(text);
  withInput('minify', input, () => assertSame(minify(input).toString(), minified));
  withInput("minify with validate: 'used'", input, () => assertSame(minify(input, USED).toString(), minified));
}

export function isJsonError(error) {
  return error instanceof JsonSyntaxError || error instanceof JsonLimitError;
}

/** Whether it is one of the library's own errors, and not one that the engine or Node threw from inside the library. */
export function isLibraryError(error) {
  return isJsonError(error) || error instanceof JsonTypeError;
}

function assertRejected(input) {
  withInput('isValid', input, () => assertSame(isValid(input), false));
  let first;
  forEachApi(CHECKERS, input, (check) => {
    const error = thrownBy(() => check(input));
    if (!isJsonError(error) || !(error.offset >= 0 && error.offset <= input.length)) throw error;
    first ??= error;
    assertSame([error.code, error.offset], [first.code, first.offset]);
  });
}

/**
 * Puts a string or Buffer to every API. Each must give JSON.parse's value, or, where JSON.parse throws, the same
 * error as all the others. Returns whether the input is valid.
 */
export function assertConforms(input) {
  const expected = oracle(input);
  if (expected.ok) assertAccepted(input, expected);
  else assertRejected(input);
  return expected.ok;
}
