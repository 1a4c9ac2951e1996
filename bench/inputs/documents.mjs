// Generated documents that are read as they pass: a giant object, rows under wildcards, and a language model's answer.
import { createRandom } from './generate.mjs';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const ANSWER_BYTES = 100_000;

/** A package as a registry lists it, of about 330 bytes. @param {ReturnType<typeof createRandom>} random */
function entry(random) {
  const word = () => random.word(LETTERS, 3 + random.below(7));
  return {
    version: `${random.below(20)}.${random.below(30)}.${random.below(10)}`,
    description:
      Array.from({ length: 4 + random.below(12) }, word).join(' ') + (random.below(10) === 0 ? ' – “é”' : ''),
    keywords: Array.from({ length: random.below(6) }, word),
    author: { name: word(), email: `${word()}@example.com` },
    downloads: random.below(1_000_000),
    score: random.below(100_000) / 100_000,
    deprecated: random.below(20) === 0,
    shasum: random.word('0123456789abcdef', 40),
  };
}

/** @param {string} open @param {string[]} items @param {string} close @param {{ downloads: number }[]} entries */
const listed = (open, items, close, entries) => ({
  text: open + items.join(',') + close,
  facts: { open, close, totals: [entries.length, entries.reduce((sum, { downloads }) => sum + downloads, 0)] },
});

/** One object of 20 MB, from names to packages. */
export function registry() {
  const random = createRandom();
  const entries = Array.from({ length: 64_000 }, () => entry(random));
  const members = entries.map((value, at) => `"${random.word(LETTERS, 8)}-${at}":${JSON.stringify(value)}`);
  return listed('{', members, '}', entries);
}

/** Such packages at `$.shards[*].rows[*].doc`, twenty in each shard, among other fields. */
export function shards() {
  const random = createRandom();
  const docs = Array.from({ length: 2700 }, () => Array.from({ length: 20 }, () => entry(random)));
  const rowOf = (/** @type {object} */ doc) => ({
    id: random.word(LETTERS, 12),
    value: { rev: random.word(LETTERS, 16) },
    doc,
  });
  const items = docs.map((rows, shard) => JSON.stringify({ shard, rows: rows.map(rowOf) }));
  return listed('{"shards":[', items, ']}', docs.flat());
}

/** A structured answer of 100 KB: sections of prose, each with a few short fields. */
export function answer() {
  const random = createRandom();
  const words = (/** @type {number} */ count) =>
    Array.from({ length: count }, () => random.word(LETTERS, 2 + random.below(7)));
  const sentence = () =>
    `${words(6 + random.below(12)).join(' ')}${random.pick(['. ', '. ', '.\n', ' – ', ' "so". '])}`;
  const sections = [];
  for (let size = 0; size < ANSWER_BYTES; size += JSON.stringify(sections.at(-1)).length) {
    sections.push({
      title: words(4).join(' '),
      text: Array.from({ length: 1 + random.below(5) }, sentence).join(''),
      tags: words(3),
      confidence: random.below(100) / 100,
      cited: random.below(2) === 0,
    });
  }
  return { text: JSON.stringify({ sections }), facts: {} };
}
