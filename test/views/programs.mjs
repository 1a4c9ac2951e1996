// Runs one random program on a view and on the value of JSON.parse, and throws at the first difference.
import { inspect } from 'node:util';
import { view } from 'skimjson';
import { times } from '../support/random.mjs';
import { hasProxy, isProxy } from './support.mjs';

const isContainer = (value) => typeof value === 'object' && value !== null;

const ODD_KEYS = [
  ...['__proto__', 'constructor', 'length', 'then', 'toJSON', 'toString', 'hasOwnProperty', 'map', 'new', ''],
  ...['0', '1', '2', '40', '-1', '01', '1.5', '4294967295', Symbol('own'), Symbol.toStringTag, inspect.custom],
];

const accessor = { get: () => 'got', set() {}, enumerable: true, configurable: true };
const PROTOTYPE = Object.freeze({ inherited: 1 });
const flat = (descriptor) => Object.entries(descriptor ?? {}).flat();
const typeOrder = (a, b) => (typeof a).localeCompare(typeof b);

/** V8 forgets that ordinary elements are sealed once one of them is redefined, so those are sealed one by one. */
function seal(container) {
  if (isProxy(container)) return Object.seal(container);
  for (const key of Reflect.ownKeys(container)) Object.defineProperty(container, key, { configurable: false });
  return Object.preventExtensions(container);
}

function forIn(container) {
  const found = [];
  for (const key in container) found.push(key, container[key]);
  return found;
}

/**
 * Each step is `(container, { key, value, from, to, flags }) => results`. `value` may be any container that the program
 * has met, so there are aliases and cycles.
 */
const READS = {
  get: (it, { key }) => [it[key]],
  'get twice': (it, { key }) => [it[key], it[key]],
  destructure: (it, { key }) => {
    const { [key]: found = 'default', length } = it;
    return [found, length];
  },
  in: (it, { key }) => [key in it, Object.hasOwn(it, key), Object.prototype.propertyIsEnumerable.call(it, key)],
  descriptor: (it, { key }) => flat(Object.getOwnPropertyDescriptor(it, key)),
  // biome-ignore lint/suspicious/useIsArray: both ways to ask are tested
  kind: (it) => [Array.isArray(it), it instanceof Object, it instanceof Array, Object.getPrototypeOf(it), typeof it],
  tag: (it) => [Object.prototype.toString.call(it), Object.isExtensible(it)],
  inherit: (it, { key }) => [Object.create(it)[key]],
  identity: (it, { key, value }) => [it[key] === value, it === value],
};

const ARRAY_READS = {
  'for of': (it) => [...it],
  backwards: (it) => times(it.length, (at) => it[it.length - 1 - at]),
  at: (it, { from }) => [it.at(from), it.at(-from)],
  slice: (it, { from, to }) => it.slice(from, to),
  indexOf: (it, { value }) => [it.indexOf(value), it.lastIndexOf(value), it.includes(value)],
  'one field of each': (it, { key }) => it.map((item) => item?.[key]),
  'the keys of each': (it) => it.flatMap((item) => Object.keys(item ?? {})),
  'the keys of some': (it, { from }) => it.map((item, at) => at < from && Object.keys(item ?? {}).length),
  filter: (it) => it.filter(isContainer),
  find: (it, { key }) => [it.find((item) => item?.[key]), it.findLastIndex(Array.isArray)],
  concat: (it, { value }) => [].concat(it, value),
  flat: (it) => it.flat(),
  toSorted: (it) => it.toSorted(typeOrder),
  species: (it) => [Object.getPrototypeOf(it.map(() => 0)), Array.isArray(it.slice())],
};

const LISTINGS = {
  keys: (it) => Object.keys(it),
  values: (it) => Object.values(it),
  entries: (it) => Object.entries(it).flat(),
  ownKeys: (it) => Reflect.ownKeys(it),
  'for in': forIn,
  spread: (it) => Object.entries({ ...it }).flat(),
  stringify: (it) => [JSON.stringify(it)],
  // For an ordinary array, V8 overlooks a length that can still be written.
  frozen: (it) => [Object.isFrozen(isProxy(it) ? it : new Proxy(it, {})), Object.isSealed(it)],
};

const WRITES = {
  set(it, { key, value }) {
    it[key] = value;
    return [it[key]];
  },
  'Reflect.set': (it, { key, value }) => [Reflect.set(it, key, value), key in it],
  'set on an heir': (it, { key, value }) => {
    const heir = Object.create(it);
    return [Reflect.set(heir, key, value), Object.hasOwn(heir, key), it[key]];
  },
  delete: (it, { key }) => [delete it[key], key in it],
  define: (it, { key, value, flags: [writable, enumerable, configurable] }) => [
    Reflect.defineProperty(it, key, { value, writable, enumerable, configurable }),
  ],
  hide: (it, { key }) => [Reflect.defineProperty(it, key, { enumerable: false })],
  accessor: (it, { key }) => [Reflect.defineProperty(it, key, accessor)],
  lock: (it, { from }) => [[Object.freeze, seal, Object.preventExtensions][from % 3](it)],
  prototype: (it, { flags }) => [Reflect.setPrototypeOf(it, flags[0] ? null : PROTOTYPE)],
};

const ARRAY_WRITES = {
  push: (it, { value }) => [it.push(value)],
  pop: (it) => [it.pop()],
  shift: (it) => [it.shift()],
  unshift: (it, { value }) => [it.unshift(value)],
  splice: (it, { from, to, value }) => it.splice(from, to % 3, value),
  sort: (it) => [it.sort(typeOrder)],
  reverse: (it) => [it.reverse()],
  fill: (it, { value, from, to }) => [it.fill(value, from, to)],
  copyWithin: (it, { from, to }) => [it.copyWithin(from, to)],
  length: (it, { from }) => [Reflect.set(it, 'length', from)],
};

/** Pairs each container of one side with one of the other, and holds both to that for good. */
class Pairing {
  pairs = [];
  #expectedOf = new Map();
  #actualOf = new Map();

  match(actual, expected) {
    const isShared = actual === expected;
    if (!isContainer(actual) || !isContainer(expected) || isShared) {
      if (!Object.is(actual, expected)) throw new Error(`${inspect(actual)}, expected ${inspect(expected)}`);
    } else if (!this.#expectedOf.has(actual) && !this.#actualOf.has(expected)) {
      this.#expectedOf.set(actual, expected);
      this.#actualOf.set(expected, actual);
      this.pairs.push([actual, expected]);
    } else if (this.#expectedOf.get(actual) !== expected) {
      throw new Error(`${inspect(actual)} has another identity than before`);
    }
  }

  matchLists(actual, expected) {
    this.match(actual.length, expected.length);
    for (let at = 0; at < expected.length; at++) this.match(actual[at], expected[at]);
  }

  /** Compares all that can be reached from the pairs so far. `stateOf` lists what counts of a container. */
  matchState(stateOf) {
    for (const [actual, expected] of this.pairs) this.matchLists(stateOf(actual), stateOf(expected));
  }
}

const wholeState = (it) => [
  ...[Array.isArray(it), Object.getPrototypeOf(it), Object.isExtensible(it)],
  ...Reflect.ownKeys(it).flatMap((key) => [key, ...flat(Object.getOwnPropertyDescriptor(it, key))]),
];

/** `view.plain` copies what spreading does, and keeps the prototype and the length of an array. */
function copiedState(it) {
  const spread = { ...it };
  const members = Reflect.ownKeys(spread).flatMap((key) => [key, spread[key]]);
  return [Array.isArray(it) && it.length, Object.getPrototypeOf(it), ...members];
}

function outcomeOf(step, container, given) {
  try {
    return step(container, given);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    return ['thrown', error.name];
  }
}

function checkPlainCopy(actual, expected) {
  const copy = view.plain(actual);
  if (hasProxy(copy)) throw new Error('view.plain has left a proxy');
  const pairing = new Pairing();
  pairing.match(copy, expected);
  pairing.matchState(copiedState);
}

/** Returns the number of steps that were taken on proxies. */
export function runProgram(random, actualRoot, expectedRoot, length) {
  const pairing = new Pairing();
  const { pairs } = pairing;
  pairing.match(actualRoot, expectedRoot);
  const [listing, writing] = times(2, () => random.pick([0, 0.03, 0.2]));
  const taken = [];
  let onProxies = 0;
  try {
    while (taken.length < length && pairs.length > 0) {
      const [actual, expected] = random.chance(0.3)
        ? pairs.at(-1)
        : pairs[random.below(random.below(pairs.length) + 1)];
      const isArray = Array.isArray(expected) && random.chance(0.5);
      const [reads, writes] = isArray ? [ARRAY_READS, ARRAY_WRITES] : [READS, WRITES];
      const steps = random.chance(listing) ? LISTINGS : random.chance(writing) ? writes : reads;
      const [name, step] = random.pick(Object.entries(steps));
      const key = (random.chance(0.75) ? random.pick(Object.keys(expected)) : undefined) ?? random.pick(ODD_KEYS);
      // The engine finds no cycle of prototypes that passes through a proxy.
      const mayAlias = key !== '__proto__' && random.chance(0.4);
      const scalar = random.pick([undefined, null, 3, -0, 'text']);
      const values = mayAlias
        ? random.pick(pairs)
        : random.chance(0.1) && key !== '__proto__'
          ? [{}, {}]
          : [scalar, scalar];
      const given = { key, from: random.below(8), to: random.below(20), flags: times(3, () => random.chance(0.6)) };
      taken.push(`${name} ${inspect(key)} on ${pairs.findIndex(([one]) => one === actual)}`);
      if (isProxy(actual)) onProxies++;
      pairing.matchLists(
        outcomeOf(step, actual, { ...given, value: values[0] }),
        outcomeOf(step, expected, { ...given, value: values[1] }),
      );
    }
    taken.push('view.plain');
    // It leaves an instance of a class as it is.
    const hasInstance = pairs.some(([, expected]) => Object.getPrototypeOf(expected) === PROTOTYPE);
    if (random.chance(0.5) && !hasInstance) checkPlainCopy(actualRoot, expectedRoot);
    taken.push('the final state');
    pairing.matchState(wholeState);
  } catch (cause) {
    throw new Error(`${cause.message}\nafter: ${taken.join('; ')}`, { cause });
  }
  return onProxies;
}
