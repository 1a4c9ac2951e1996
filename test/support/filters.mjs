// Seeded filters, and records whose few keys have values of every type.
import { ondemand } from 'skimjson';
import { times } from './random.mjs';

const NUMBERS = ['0', '-0', '1', '1.0', '1e0', '2', '-1.5', '2147483648', '9007199254740993', '1e400'];
const STRINGS = ['""', '"a"', '"\\u0061"', '"ab"', '"é"', '"語"', '"😀"', '"\\uffff"', '"1"'];
const SCALARS = [...NUMBERS, ...STRINGS, 'true', 'false', 'null'];
const KEYS = ['a', 'b', '0'];

export function randomValue(random, depth = 2) {
  const kind = depth === 0 ? 0 : random.below(6);
  if (kind < 4) return random.pick(SCALARS);
  return kind === 4
    ? randomObject(random, depth - 1)
    : `[${times(random.below(3), () => randomValue(random, depth - 1))}]`;
}

/** Some of its keys are missing, repeated or escaped. */
export function randomObject(random, depth = 2) {
  const keys = [
    ...KEYS.filter(() => random.chance(0.8)),
    ...(random.chance(0.1) ? [random.pick(['a', '\\u0062'])] : []),
  ];
  return `{${keys.map((key) => `"${key}":${randomValue(random, depth)}`)}}`;
}

function randomQuery(random) {
  const step = () => (random.chance(0.9) ? `['${random.pick(KEYS)}']` : random.pick(['[0]', '[-1]']));
  return `@${times(random.pick([0, 1, 1, 1, 1, 2, 2]), step).join('')}`;
}

export function randomFilter(random, depth = 2) {
  const kind = random.below(depth === 0 ? 8 : 14);
  const query = randomQuery(random);
  const operator = random.pick(['==', '!=', '<', '<=', '>', '>=']);
  const inner = () => randomFilter(random, depth - 1);
  if (kind < 4) return `${query} ${operator} ${random.pick(SCALARS)}`;
  if (kind === 4) return `${random.pick(SCALARS)} ${operator} ${query}`;
  if (kind === 5) return query;
  if (kind === 6) return `${query} ${operator} ${randomQuery(random)}`;
  if (kind === 7) return random.pick([`length(${query}) ${operator} 1`, `search(${query}, 'a|é')`, `${query}..a`]);
  if (kind === 8) return `${query}[?${inner()}]`;
  return kind === 9 ? `!(${inner()})` : `(${inner()} ${random.pick(['&&', '||'])} ${inner()})`;
}

/** What `query` says of one record. */
export const passes = (text, filter, options) =>
  ondemand.parse(`[${text}]`, options).query(`$[?${filter}]`).length === 1;
