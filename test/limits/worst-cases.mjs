// Inputs below every limit that would make a careless reader slow. Each case has a `unit`, the count of it at the smaller
// size, an input of any count, and a use that returns how many units it has seen.
import { dom, edit, events, isValid, minify, ndjson, ondemand, parse, parseAsync, stringify, t, view } from 'skimjson';
import { lastPartial } from '../support/assembled.mjs';
import { times } from '../support/random.mjs';

const DEEP = { maxDepth: 1_000_000 };
const list = (count, item) => `[${times(count, item)}]`;
const object = (count, key) => `{${times(count, (n) => `"${key(n)}":${n}`)}}`;
const nested = (count) => `${'{"a":['.repeat(count / 2)}${']}'.repeat(count / 2)}`;
const deepObjects = (count) => `${'{"a":'.repeat(count)}0${'}'.repeat(count)}`;
const keyCount = (value) => Object.keys(value).length;

/** Equal in length and at both ends, which is all that a quick hash reads. */
const alike = (n) => `the same start ${String(n).padStart(8, '0')} the same end`;

function depthOf(value) {
  let depth = 0;
  for (let inner = value; inner !== undefined; inner = inner.a ?? inner[0]) depth++;
  return depth;
}

function reported(input, options) {
  let count = 0;
  for (const _ of ndjson.parse(input, { ...options, onError: () => count++ }));
  return count;
}

function* singleBytes(input) {
  for (let at = 0; at < input.length; at++) yield input.subarray(at, at + 1);
}

/** The first option reads the whole inner value before it finds that it does not fit. */
const Ambiguous = t.lazy(() =>
  t.union([t.object({ a: t.array(Ambiguous), b: t.number() }), t.object({ a: t.array(Ambiguous) })]),
);
const Tagged = t.lazy(() => t.discriminatedUnion('tag', [t.object({ a: t.array(Tagged), tag: t.literal(1) })]));

async function byteByByte(input, options) {
  const records = [];
  for await (const record of ndjson.parseStream(singleBytes(input), options)) records.push(record);
  return records;
}

function eachKey(root) {
  return root.keys().filter((key) => root.get(key).asInteger() >= 0).length;
}

/** Rows of about 100 bytes, so that even the smallest input here has pages. */
const wideRow = (n) => `{"id":${n},"rest":[${'1234,'.repeat(16)}0]}`;

/** Reads as many rows on demand as there are, in the order that `placeAt` gives. */
const readingRows = (placeAt) => (input, count) => {
  const root = ondemand.parse(input);
  let right = 0;
  for (let turn = 0; turn < count; turn++) {
    const place = placeAt(turn, count);
    if (root.get(place).get('id').asInteger() === place) right++;
  }
  return right;
};

const worst = (name, unit, count, text, use) => ({ name, unit, count, text, use });
const distinct = (count) => object(count, (n) => `k${n}`);

export const WORST_CASES = [
  worst('Distinct keys in one object', 'keys', 200_000, distinct, (input) => keyCount(parse(input))),
  worst("Distinct keys, duplicateKeys: 'error'", 'keys', 400_000, distinct, (input, count) =>
    isValid(input, { duplicateKeys: 'error' }) ? count : 0,
  ),
  worst('get() of each distinct key on demand', 'keys', 100_000, distinct, (input) => eachKey(ondemand.parse(input))),
  worst('get() of each distinct key in a DOM', 'keys', 100_000, distinct, (input) => eachKey(dom.parse(input))),
  ...Object.entries({
    'at random': (turn, count) => (turn * 611_953) % count,
    'back and forth between the ends': (turn, count) => (turn % 2 === 0 ? turn / 2 : count - (turn + 1) / 2),
    'in cycles, one on each page': (turn, count) => (turn * 163) % count,
  }).map(([order, placeAt]) =>
    worst(`Rows read on demand ${order}`, 'rows', 200_000, (count) => list(count, wideRow), readingRows(placeAt)),
  ),
  worst(
    'The pointer and the location of each row, from the last',
    'rows',
    200_000,
    (count) => list(count, wideRow),
    (input) =>
      ondemand
        .parse(input)
        .query('$[::-1].id')
        .filter((id) => id.pointer === `/${id.asInteger()}/id` && id.location().offset > 0).length,
  ),
  worst(
    'Distinct shapes',
    'objects',
    200_000,
    (count) => list(count, (n) => `{"a${n % 40}":0,"b${n}":1}`),
    (input) => parse(input).length,
  ),
  worst(
    'Shapes that each just become hot',
    'objects',
    40_000,
    (count) => list(count, (n) => `{"hot ${Math.floor(n / 33)} ${count}":0}`),
    (input) => parse(input).length,
  ),
  worst(
    'Keys that differ only in the middle',
    'keys',
    50_000,
    (count) => object(count, alike),
    (input) => keyCount(parse(input, { duplicateKeys: 'error' })),
  ),
  worst(
    'Keys that differ only in the middle, beside 100 such fields of a schema',
    'keys',
    20_000,
    (count) => object(count, alike),
    (input, count) => {
      const schema = t.object(Object.fromEntries(times(100, (n) => [alike(n), t.number()])));
      return keyCount(parse(input, { schema })) === 100 ? count : 0;
    },
  ),
  worst(
    'Index keys with equal low bits, and gaps',
    'keys',
    50_000,
    (count) => object(count, (n) => (n < 4000 ? 2 * n : 4096 * n)),
    (input) => keyCount(parse(input)),
  ),
  worst(
    "Nested __proto__, protoKeys: 'remove'",
    'levels',
    100_000,
    (count) => `${'{"__proto__":'.repeat(count)}0${'}'.repeat(count)}`,
    (input, count) => (minify(input, { ...DEEP, protoKeys: 'remove' }).length === 2 ? count : 0),
  ),
  worst(
    'A string of escapes',
    'escapes',
    2_000_000,
    (count) => `"${'\\\\\\"\\u20ac\\n'.repeat(count / 4)}"`,
    (input) => parse(input).length,
  ),
  worst(
    'One long number, halfway between two doubles',
    'digits',
    4_000_000,
    (count) => `9007199254740993.${'0'.repeat(count)}1`,
    (input, count) => (parse(input) === 9007199254740994 ? count : 0),
  ),
  worst(
    'Numbers of 770 digits, halfway',
    'numbers',
    2000,
    (count) => list(count, () => `${5n ** 1075n}1e-1076`),
    (input) => parse(input).filter((value) => value === Number.MIN_VALUE).length,
  ),
  worst(
    'Bigints of 10,000 digits',
    'numbers',
    100,
    (count) => list(count, () => '7'.repeat(10_000)),
    (input) => parse(input, { numbers: 'bigint' }).length,
  ),
  worst('Deep nesting', 'levels', 100_000, nested, (input) => depthOf(parse(input, DEEP))),
  worst('Deep nesting with a reviver', 'levels', 50_000, nested, (input) =>
    depthOf(parse(input, { ...DEEP, reviver: (_key, value) => value })),
  ),
  worst(
    'Deep nesting, query $..a',
    'levels',
    100_000,
    nested,
    (input) => 2 * ondemand.parse(input, DEEP).query('$..a').length,
  ),
  worst(
    'A JSONPath pattern that would backtrack',
    'characters',
    1_000_000,
    (count) => `["${'a'.repeat(count)}"]`,
    (input, count) => (ondemand.parse(input).query('$[?search(@, "(a|aa)+b")]').length === 0 ? count : 0),
  ),
  worst(
    'Every line bad, with onError',
    'lines',
    5000,
    (count) => '{"a":1,}\n'.repeat(count),
    (input) => reported(input),
  ),
  worst(
    'Every line an open bracket, with onError',
    'lines',
    3000,
    (count) => '[\n'.repeat(count),
    (input) => reported(input),
  ),
  worst(
    'Every other line misfits a schema, with onError',
    'lines',
    3000,
    (count) => '{"a":"1"}\n{"a":1}\n'.repeat(count),
    (input) => reported(input, { schema: t.object({ a: t.number() }) }),
  ),
  worst(
    'One record, a byte a chunk',
    'bytes',
    30_000,
    (count) => `"${'x'.repeat(count)}"`,
    async (input) => (await byteByByte(input))[0].length,
  ),
  worst(
    'Many records, a byte a chunk',
    'records',
    2000,
    (count) => '{"a":1}\n'.repeat(count),
    async (input) => (await byteByByte(input, { format: 'lines' })).length,
  ),
  worst('Deep nesting in unions whose first option fails late', 'levels', 50_000, nested, (input) =>
    depthOf(parse(input, { ...DEEP, schema: Ambiguous })),
  ),
  worst(
    'Deep nesting in unions with the tag last',
    'levels',
    50_000,
    (count) => `${'{"a":['.repeat(count / 2)}${'],"tag":1}'.repeat(count / 2)}`,
    (input) => depthOf(parse(input, { ...DEEP, schema: Tagged })),
  ),
  worst(
    'Rows that each break the last template',
    'rows',
    100_000,
    (count) => list(count, (n) => `{"k${n % 997}":${n % 3 ? '""' : '[]'},"x":1}`),
    (input) => parse(input, { schema: t.columns({ x: t.number() }) }).x.length,
  ),
  worst(
    'A string that looks like rows, with threads: 2',
    'rows',
    1_000_000,
    (count) => `[{"x":1},{"x":1,"s":"${'},{\\"x\\":1'.repeat(count)}"}]`,
    (input, count) => (parse(input, { schema: t.columns({ x: t.number() }), threads: 2 }).x.length === 2 ? count : 0),
  ),
  worst(
    'Comments after a trailing comma',
    'comments',
    1_000_000,
    (count) => `[1,${'/*,]*/'.repeat(count)}]`,
    (input, count) => (parse(input, { syntax: 'jsonc' }).length === 1 ? count : 0),
  ),
  worst('An edit of each member of one object', 'edits', 10_000, distinct, (input, count) => {
    const draft = edit(input);
    for (let n = 0; n < count; n++) draft.remove(`/k${n}`).set(`/new${n}`, n);
    return keyCount(parse(draft.toBuffer()));
  }),
  worst(
    'Insertions at the front of one array',
    'edits',
    10_000,
    () => '[]',
    (input, count) =>
      parse(
        edit(input)
          .patch(times(count, () => ({ op: 'add', path: '/0', value: 1 })))
          .toBuffer(),
      ).length,
  ),
  worst(
    'A merge patch with ten keys at its bottom for each level',
    'levels',
    1000,
    (count) => `${'{"a":'.repeat(count)}${distinct(10 * count)}${'}'.repeat(count)}`,
    (input, count) => (edit('{}').merge(ondemand.parse(input, DEEP)).toBuffer().equals(input) ? count : 0),
  ),
  worst(
    'An edit beside a gap full of comments',
    'comments',
    200_000,
    (count) => `[1,${'//\n'.repeat(count)}2]`,
    (input) => edit(input, { syntax: 'jsonc' }).remove('/1').toString().split('//').length - 1,
  ),
  worst(
    'Removals that each leave a comment behind, with attached comments',
    'edits',
    5000,
    (count) => `[${'\n// stays\n\n// goes\n1,'.repeat(count)}\n2]`,
    (input, count) => {
      const draft = edit(input, { comments: 'attached' });
      for (let n = 0; n < count; n++) draft.remove('/0');
      return draft.toString().split('//').length - 1;
    },
  ),
  worst(
    'stringify with a bigint in every record',
    'records',
    50_000,
    (count) => list(count, () => '{"id":9007199254740993}'),
    (input) => parse(stringify(parse(input, { numbers: 'bigint' }))).length,
  ),
  worst(
    'One match of select, a byte a chunk',
    'bytes',
    30_000,
    (count) => `{"a":"${'x'.repeat(count)}"}`,
    async (input) => (await byteByByte(input, { select: '$.a' }))[0].length,
  ),
  worst(
    'Every other match misfits a schema, with onError',
    'matches',
    3000,
    (count) => list(count, () => '"1",1'),
    (input) => reported(input, { select: '$[*]', schema: t.number() }),
  ),
  worst(
    'One server-sent event of many lines, a byte a chunk',
    'lines',
    5000,
    (count) => `data:[0\n${'data:,0\n'.repeat(count - 1)}data:]\n\n`,
    async (input) => (await byteByByte(input, { format: 'sse' }))[0].length,
  ),
  worst(
    'Every line stray text among server-sent events, with onError',
    'lines',
    3000,
    (count) => 'data: 1\n{\n'.repeat(count),
    (input) => reported(input, { format: 'sse' }),
  ),
  worst(
    'The events of one long key, a byte a chunk',
    'bytes',
    30_000,
    (count) => `{"${'x'.repeat(count)}":0}`,
    async (input) => {
      const keys = [];
      await events.parseStream(singleBytes(input), { key: (name) => void keys.push(name) });
      return keys[0].length;
    },
  ),
  worst('parsePartial of distinct keys', 'keys', 100_000, distinct, async (input) =>
    keyCount((await lastPartial([input]))[0]),
  ),
  worst('parsePartial of deep nesting, a byte a chunk', 'levels', 10_000, nested, async (input) =>
    depthOf((await lastPartial(singleBytes(input), DEEP))[0]),
  ),
  worst(
    'parsePartial of one long number, a byte a chunk',
    'digits',
    30_000,
    (count) => `0.${'0'.repeat(count)}`,
    async (input, count) => ((await lastPartial(singleBytes(input)))[0] === 0 ? count : 0),
  ),
  worst('A read of each key of a view', 'keys', 100_000, distinct, (input, count) => {
    const root = view(input);
    return times(count, (n) => root[`k${n}`] === n && !(`none${n}` in root)).filter(Boolean).length;
  }),
  ...Object.entries({ outwards: (all) => all.reverse(), inwards: (all) => all }).map(([order, arrange]) =>
    worst(`Listing each level of a deep view, ${order}`, 'levels', 20_000, deepObjects, (input) => {
      const levels = [];
      for (let level = ondemand.parse(input, DEEP).view(); level !== 0; level = level.a) levels.push(level);
      return arrange(levels).filter((level) => keyCount(level) === 1).length;
    }),
  ),
  worst(
    'Listing every other row of a view, and then the view',
    'rows',
    20_000,
    (count) => list(count, wideRow),
    (input, count) => {
      const rows = view(input);
      for (let place = count - 1; place >= 0; place -= 2) keyCount(rows[place]);
      return keyCount(rows);
    },
  ),
  worst(
    'Shifting a view until it is empty',
    'rows',
    1000,
    (count) => list(count, wideRow),
    (input) => {
      const rows = view(input);
      let count = 0;
      while (rows.shift() !== undefined) count++;
      return count;
    },
  ),
  worst(
    'Calls of parseAsync at once',
    'calls',
    2000,
    () => `"${'x'.repeat(17_000)}"`,
    async (input, count) => (await Promise.all(times(count, () => parseAsync(input).then(Boolean)))).length,
  ),
];
