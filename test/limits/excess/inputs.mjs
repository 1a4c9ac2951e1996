// Documents that have too much of one thing. Each is made outside the heap, and has checks that take next to no heap.
import assert from 'node:assert/strict';
import { t } from 'skimjson';

/** `item` is a text, or a function from an index to one. */
function joined(count, item, separator) {
  if (typeof item === 'string') {
    const unit = Buffer.from(item + separator);
    return Buffer.alloc(count * unit.length - separator.length, unit);
  }
  const blocks = [];
  for (let from = 0; from < count; from += 1000) {
    const items = Array.from({ length: Math.min(1000, count - from) }, (_, n) => item(from + n));
    blocks.push(Buffer.from((from === 0 ? '' : separator) + items.join(separator)));
  }
  return Buffer.concat(blocks);
}

export const between = (head, bytes, tail) => Buffer.concat([Buffer.from(head), bytes, Buffer.from(tail)]);

const samplesOf = (count) => [0, count >> 1, count - 1];

/**
 * An excess has `heapBytes`, which is about what each of its items takes as a plain value, and `make(count)`, which gives:
 * `json`, the minified document; `size`, its number of children; `check(value)`; and perhaps `written`, the document with
 * white space or comments, `records`, its children as lines, and `schemas`, each with a check of its own.
 */
const excess = (kind, name, heapBytes, make) => ({ kind, name, heapBytes, make });

/** `schemas` has pairs of a schema for an element and the value that it gives. */
function list(count, item, { last, schemas = [] } = {}) {
  const textAt = (n) => (n === count ? last : typeof item === 'string' ? item : item(n));
  const size = last === undefined ? count : count + 1;
  const checkWith = (valueAt) => (value) => {
    assert.equal(value.length, size);
    for (const n of samplesOf(size)) assert.deepEqual(value[n], valueAt(n));
  };
  return {
    json: between('[', joined(count, item, ','), last === undefined ? ']' : `,${last}]`),
    records: between('', joined(count, item, '\n'), last === undefined ? '' : `\n${last}`),
    size,
    check: checkWith((n) => JSON.parse(textAt(n))),
    schemas: [
      [t.array(t.raw()), checkWith((n) => Buffer.from(textAt(n)))],
      [t.array(t.ondemand()), (parts) => assert.equal(parts.at(-1).raw().toString(), textAt(parts.length - 1))],
      ...schemas.map(([schema, value]) => [t.array(schema), checkWith(() => value)]),
    ],
  };
}

function object(count, keyAt, size = count) {
  const check = (value) => {
    for (const n of samplesOf(count)) assert.equal(value[keyAt(n)], 7);
  };
  const schemas = [t.record(t.transform(t.number(), Math.abs)), t.object({}, { unknownKeys: 'keep' })];
  const json = between(
    '{',
    joined(count, (n) => `"${keyAt(n)}":7`, ','),
    '}',
  );
  return { json, size, check, schemas: schemas.map((schema) => [schema, check]) };
}

function nested(wanted, opener, closer, key) {
  // Some calls put a few levels of their own around the document.
  const count = Math.min(wanted, 999_990);
  const json = Buffer.concat([joined(count, opener, ''), Buffer.from('7'), joined(count, closer, '')]);
  const check = (root) => {
    let value = root;
    for (let depth = 0; depth < count; depth++) value = value[key];
    assert.equal(value, 7);
  };
  return { json, size: 1, check, depth: count };
}

/** Reading its last character makes the engine flatten the string, which a user's first look would do too. */
function checkString(value, length, last) {
  assert.equal(value.length, length);
  assert.ok(value.endsWith(last));
}

function string(count, unit, last = unit) {
  const length = count * JSON.parse(`"${unit}"`).length + JSON.parse(`"${last}"`).length;
  const check = ([value]) => checkString(value, length, JSON.parse(`"${last}"`));
  return { json: between('["', joined(count, unit, ''), `${last}"]`), size: 1, check, isOneString: true };
}

/** `[0,7]`, with something between its elements. */
function spaced(count, unit) {
  const written = between('[0,', joined(count, unit, ''), '7]');
  return { json: Buffer.from('[0,7]'), written, size: 2, check: (value) => assert.deepEqual(value, [0, 7]) };
}

const SEVERAL_COLUMNS = Object.fromEntries(Array.from('abcdefghijklmnopqrst', (key) => [key, t.number()]));
const columnsOf = (column) => Object.fromEntries(Object.keys(SEVERAL_COLUMNS).map((key) => [key, column]));
const DATE = '2024-02-29';

export const EXCESSES = [
  excess('elements', 'zeros', 8, (count) => list(count, '0', { schemas: [[t.bigint(), 0n]] })),
  excess('elements', 'doubles and then a string', 24, (count) => list(count, '0.5', { last: '"end"' })),
  excess('elements', 'empty objects', 64, (count) => {
    const defaults = t.object({ a: t.withDefault(t.number(), () => [1]), b: t.optional(t.number(), 2) });
    const made = list(count, '{}', { schemas: [[defaults, { a: [1], b: 2 }]] });
    const columns = t.columns({ a: t.withDefault(t.string(), () => ({ b: 1 })) });
    made.schemas.push([columns, ({ a }) => assert.deepEqual([a.length, a.at(-1)], [count, { b: 1 }])]);
    return made;
  }),
  excess('elements', 'empty arrays', 40, (count) => {
    const floats = new Float64Array();
    const schemas = [
      [t.float64Array(), floats],
      [t.columns(SEVERAL_COLUMNS), columnsOf(floats)],
    ];
    return list(count, '[]', { schemas });
  }),
  excess('elements', 'objects with one index', 320, (count) => list(count, '{"31":0}')),
  excess('elements', 'objects with a key of their own', 200, (count) => list(count, (n) => `{"k${n}":0}`)),
  excess('elements', 'dates', 40, (count) => list(count, `"${DATE}"`, { schemas: [[t.date(), new Date(DATE)]] })),
  excess('elements', 'strings of 50 KB', 50_000, (count) => list(count, `"${'x'.repeat(50_000)}"`)),
  excess('elements', 'large exponents', 1000, (count) =>
    list(count, '1e9999', { schemas: [[t.bigint(), 10n ** 9999n]] }),
  ),
  excess('keys', 'names', 80, (count) => object(count, (n) => `k${n}`)),
  excess('keys', 'indexes', 16, (count) => object(count, String)),
  excess('keys', 'indexes with gaps', 60, (count) => object(count, (n) => String(100 * n))),
  excess('keys', 'two keys again and again', 40, (count) => object(count, (n) => 'ab'[n % 2], 2)),
  excess('depth', 'arrays', 56, (count) => nested(count, '[', ']', 0)),
  excess('depth', 'objects', 56, (count) => nested(count, '{"a":', '}', 'a')),
  excess('lines', 'blank lines', 8, (count) => spaced(count, '\n')),
  excess('comments', 'in one gap', 8, (count) => ({ ...spaced(count, '//\n'), hasComments: true })),
  excess('comments', 'in every gap', 40, (count) => {
    return { ...list(count, '0'), written: between('[', joined(count, '0/**/', ','), ']'), hasComments: true };
  }),
  excess('token', 'a string', 1, (count) => string(count, 'x')),
  excess('token', 'a string that turns wide at its end', 2, (count) => string(count, 'x', '語')),
  excess('token', 'a string of escapes', 4, (count) => string(count, '\\"', 'NaN')),
  excess('token', 'a string of lone surrogates', 8, (count) => {
    const json = between('["', joined(count, '\\ud800', ''), '"]');
    const written = Buffer.concat([
      Buffer.from('["', 'utf16le'),
      Buffer.alloc(2 * count, Buffer.of(0, 0xd8)),
      Buffer.from('"]', 'utf16le'),
    ]);
    return { json, written, isUtf16: true, size: 1, check: ([value]) => checkString(value, count, '\ud800') };
  }),
  excess('token', 'a key of slashes', 2, (count) => {
    const check = (value) => checkString(Object.keys(value)[0], count, '/');
    return { json: between('{"', joined(count, '/', ''), '":7}'), size: 1, check };
  }),
  excess('token', 'a number', 1, (count) => {
    return {
      json: between('[7.', joined(count, '0', ''), ']'),
      size: 1,
      check: (value) => assert.deepEqual(value, [7]),
      isRespelt: true,
    };
  }),
  excess('token', 'a comment', 1, (count) => {
    return { ...spaced(1, ' '), written: between('[0,/*', joined(count, 'x', ''), '*/7]'), hasComments: true };
  }),
];
