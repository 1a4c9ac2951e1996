// The ways to read a whole document, and what each must give for a value.
import {
  dom,
  edit,
  events,
  isValid,
  minify,
  ondemand,
  parseAsync,
  parseFile,
  stringify,
  validate,
  view,
} from 'skimjson';
import simdjson from 'skimjson/simdjson';
import { DOCUMENTS, READERS, readLike, walk } from '../../support/apis.mjs';
import { fromEventStream, fromEvents, lastPartial } from '../../support/assembled.mjs';
import { assertSame } from '../../support/assert.mjs';
import { pointerStep, withoutSpace } from '../../support/oracle.mjs';
import { DEFAULT } from './options.mjs';

const isContainer = (value) => typeof value === 'object' && value !== null;

function descendants(value) {
  const children = isContainer(value) ? Object.values(value) : [];
  return children.reduce((count, child) => count + 1 + descendants(child), 0);
}

/** The pointer and the value of the last child of the last child, and so on. */
function lastLeaf(root) {
  let pointer = '';
  let value = root;
  while (isContainer(value) && Object.keys(value).length > 0) {
    const key = Object.keys(value).at(-1);
    pointer += pointerStep(key);
    value = value[key];
  }
  return { pointer, value };
}

export const same = (value) => value;
const nothing = () => undefined;

/**
 * `run(input, options, value)` must give `want(value)`. With `literal`, it bypasses the options that convert values.
 * With `defaultsOnly`, it takes no options. `without` names the options that it refuses or gives another meaning.
 */
export const api = (name, run, more) => ({ name, run, want: same, ...more });

export function takes({ literal, defaultsOnly, without = [] }, setting) {
  if (setting === DEFAULT) return true;
  return !defaultsOnly && !(literal && setting.converts) && !without.some((name) => name in setting.options);
}

const FOR_PARTIAL = { without: ['reviver', 'syntax', 'threads', 'validate', 'maxBytes'] };
const FOR_EVENTS = { without: [...FOR_PARTIAL.without, 'duplicateKeys', 'protoKeys'] };
const FOR_EDITS = { literal: true, without: ['syntax', 'maxBytes', 'validate'] };

function editLastLeaf(input, options, value) {
  const draft = edit(input, options);
  draft.set(lastLeaf(value).pointer, ['new']);
  return JSON.parse(draft.toString().replace(/^\ufeff/, ''));
}

function withNewLastLeaf(value) {
  if (!isContainer(value) || Object.keys(value).length === 0) return ['new'];
  const entries = Object.entries(value);
  entries.at(-1)[1] = withNewLastLeaf(entries.at(-1)[1]);
  return Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}

function documentApis([name, open]) {
  const literal = (what, read, want = same) =>
    api(`${name}: ${what}`, (input, options, value) => read(open(input, options), value), { literal: true, want });
  return [
    literal('accessors', walk),
    api(`${name}: view`, (input, options, value) => readLike(open(input, options).view(), value)),
    literal('toString', (root) => JSON.parse(root.toString(1))),
    literal('raw', (root) => JSON.parse(root.raw())),
    literal('stringify', (root) => JSON.parse(stringify([root, 1n]))[0]),
    literal('query', (root) => root.query('$..*').length, descendants),
    literal(
      'at',
      (root, value) => root.at(lastLeaf(value).pointer).toJS(),
      (value) => lastLeaf(value).value,
    ),
  ];
}

function checkedMinify(input, options) {
  const text = minify(input, options).toString();
  assertSame(text, withoutSpace(text));
  return JSON.parse(text);
}

function throwUnless(valid) {
  if (!valid) throw Object.assign(new SyntaxError('isValid is false'), { name: 'JsonVerdict' });
}

/** Spaces make an input too long to be made plain at once. Those that do not end in UTF-8 or as a string get none. */
function viewOfPadded(input, options) {
  if (typeof input === 'string') return view(input + ' '.repeat(600), options);
  const isUtf8 = input instanceof Uint8Array && !input.subarray(0, 4).includes(0);
  return view(isUtf8 ? Buffer.concat([input, Buffer.alloc(600, ' ')]) : input, options);
}

const FOR_VIEWS = { without: ['reviver', 'maxBytes'] };

export const SYNCHRONOUS = [
  ...Object.entries(READERS).flatMap(([name, read]) => Array(3).fill(api(name, (input, given) => read(input, given)))),
  ...Object.entries(DOCUMENTS).flatMap(documentApis),
  api('view', (input, options) => view(input, options), { without: ['reviver'] }),
  api('view: listed', viewOfPadded, FOR_VIEWS),
  api('view: by keys', (input, options, value) => readLike(viewOfPadded(input, options), value), FOR_VIEWS),
  api('view.plain', (input, options) => view.plain(viewOfPadded(input, options)), FOR_VIEWS),
  api('validate', (input, options) => validate(input, options), { want: nothing }),
  api('isValid', (input, options) => throwUnless(isValid(input, options)), { want: nothing }),
  api('minify', checkedMinify, { literal: true }),
  api('events.parse', (input, options) => fromEvents(input, options, false), FOR_EVENTS),
  api('events.parse: stringPart', (input, options) => fromEvents(input, options, true), FOR_EVENTS),
  api('edit', editLastLeaf, { ...FOR_EDITS, want: withNewLastLeaf }),
  api('simdjson.parse', (input) => simdjson.parse(input), { defaultsOnly: true }),
  api('simdjson.isValid', (input) => throwUnless(simdjson.isValid(input)), { defaultsOnly: true, want: nothing }),
  api('simdjson.lazyParse', (input) => simdjson.lazyParse(input).valueForKeyPath(''), { defaultsOnly: true }),
];

const toJS = (root) => [root.toJS()];
const box = (value) => [value];
// Results are boxed, because a promise would take an object with the key "then" for another promise.
export const ASYNCHRONOUS = [
  api('parseAsync', (input, options) => parseAsync(input, options).then(box)),
  api('ondemand.parseAsync', (input, options) => ondemand.parseAsync(input, options).then(toJS)),
  api('dom.parseAsync', (input, options) => dom.parseAsync(input, options).then(toJS)),
];
export const FROM_FILES = [
  api('parseFile', (path, options) => parseFile(path, options).then(box)),
  api('ondemand.parseFile', (path, options) => ondemand.parseFile(path, options).then(toJS)),
  api('dom.parseFile', (path, options) => dom.parseFile(path, options).then(toJS)),
  api('events.parseFile', (path, options) => fromEventStream(events.parseFile, path, options), FOR_EVENTS),
];
export const FROM_CHUNKS = [
  api('events.parseStream', (chunks, options) => fromEventStream(events.parseStream, chunks, options), FOR_EVENTS),
  api('parsePartial', lastPartial, FOR_PARTIAL),
];
