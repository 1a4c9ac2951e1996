// Seeded rows that differ mostly in their values, as a program would write them.
import { randomNumber, randomString } from './generate.mjs';
import { times } from './random.mjs';

/** Returns a function that writes one more value of a random layout. */
function randomLayout(random, depth, space) {
  const kind = depth === 0 ? random.below(4) : random.below(8);
  if (kind === 0) return () => randomNumber(random);
  if (kind === 1) return () => randomString(random);
  if (kind === 2) return () => random.pick(['true', 'false']);
  if (kind === 3) return () => String(random.below(1000));
  if (kind === 4) return objectLayout(random, depth - 1, space);
  const inner = randomLayout(random, depth - 1, space);
  if (kind === 5) return () => `[${times(random.below(4), inner).join(`,${space}`)}]`;
  return () => (random.chance(0.3) ? 'null' : inner());
}

function objectLayout(random, depth, space) {
  const fields = times(random.between(1, 5), (index) => ({
    key: `"${random.pick(['k', 'é', '\\u006b', 'a key that is longer than one step of a template '])}${index}"`,
    write: randomLayout(random, depth, space),
    presence: random.pick([1, 1, 1, 0.7]),
  }));
  return () => {
    const present = fields.filter(({ presence }) => random.chance(presence));
    return `{${present.map(({ key, write }) => `${key}:${space}${write()}`).join(`,${space}`)}}`;
  };
}

/** Rows of one random layout, each on one line. */
export function randomRows(random, count) {
  return times(count, objectLayout(random, 2, random.pick(['', ' '])));
}
