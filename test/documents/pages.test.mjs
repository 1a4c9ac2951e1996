// The index of a large input has pages. These run with pages of the real size, and again with tiny ones.
import { inspect } from 'node:util';
import { edit, ondemand, Parser, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { isLibraryError, walk } from '../support/apis.mjs';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { randomDocument, randomKey } from '../support/generate.mjs';
import { pointerStep } from '../support/oracle.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';

const IS_TINY = process.env.SKIMJSON_TEST_PAGES === 'tiny';
const PAGE = IS_TINY ? 64 : 16_384;
/** An input of more bytes has pages, whatever the process has read before. */
const LONGEST_WHOLE = IS_TINY ? 64 : 8 << 20;
const STALE = { name: 'JsonTypeError', code: 'STALE_DOCUMENT' };

/** The text, with enough space after it to have pages. */
function paged(text) {
  const bytes = Buffer.alloc(Math.max(Buffer.byteLength(text), LONGEST_WHOLE + 1), ' ');
  bytes.write(text);
  return bytes;
}

const pagesOf = (text) => Math.ceil(Buffer.byteLength(text) / PAGE);

/** Joins items until they fill so many pages. */
function filling(pages, item) {
  const items = [];
  for (let size = 0; size < pages * PAGE; size += Buffer.byteLength(items.at(-1)) + 1) items.push(item(items.length));
  return items.join(',');
}

const row = (id) => `{"id":${id},"tags":["a",[${id % 7}]],"name":"é ${id}"}`;
const ROWS = `[${filling(200, row)}]`;
const ROW_COUNT = JSON.parse(ROWS).length;

test('opening checks all of the input and indexes none of it', () => {
  const paths = pathsOf(() => ondemand.parse(paged(ROWS)));
  expect([paths.survey, paths.index, paths.indexPage]).toEqual([1, 0, 0]);
});

test.each(['"a" 1', '1,', 'tru', '"\\x"', '01', '{]', '"\u0001"', '[[[[0]]]]', '"open', '0] [1'])(
  'the fault %j on a late page gets the error that parse gives',
  (fault) => {
    const input = paged(`${ROWS.slice(0, -1)},${fault}]`);
    const { code, message, offset, line, column } = thrownBy(() => parse(input, { maxDepth: 4 }));
    assertFails(() => ondemand.parse(input, { maxDepth: 4 }), { code, message, offset, line, column });
  },
);

test.each(['all', 'used'])("each kind of token is read across the edge of a page, with validate: '%s'", (validate) => {
  const item = '{"k\\"\\\\":[-12.5e+3,true,[],{},"\\\\\\"\\u20ac😀é\\\\",{"":null}], "n" : 12345678901234567890}';
  const size = Buffer.byteLength(item);
  // Each copy begins one byte earlier on its page than the last.
  const stride = PAGE * Math.ceil((size + 2) / PAGE) - 1;
  const text = `[${times(size + 2, () => item + ' '.repeat(stride - size - 1))}]`;
  assertSame(walk(ondemand.parse(paged(text), { validate })), JSON.parse(text));
});

test('random documents are read in any order, with their pointers', () => {
  const random = new Random(231);
  for (let round = 0; round < (IS_TINY ? 150 : 4); round++) {
    const part = () => randomDocument(random, { values: random.pick([1, 5, 60]) });
    const array = () => `[${filling(random.below(5), part)}]`;
    const object = (value) => `{${filling(random.between(1, 8), () => `${randomKey(random)}:${value()}`)}}`;
    const text = object(() => (random.below(PAGE / 16) < 2 ? random.pick([array, () => object(part)])() : part()));
    const found = [];
    const list = (value, pointer, key) => {
      found.push({ value, pointer, key });
      if (typeof value !== 'object' || value === null) return;
      for (const [name, child] of Object.entries(value)) {
        list(child, pointer + pointerStep(name), Array.isArray(value) ? Number(name) : name);
      }
    };
    list(JSON.parse(text), '', undefined);
    const root = ondemand.parse(paged(text), { validate: random.pick(['all', 'all', 'used']) });
    for (const { value, pointer, key } of random.shuffled(found).slice(0, 400)) {
      const child = root.at(pointer);
      assertSame([child.toJS(), child.pointer, child.key], [value, pointer, key]);
      if (typeof value === 'object' && value !== null) assertSame(child.size, Object.keys(value).length);
    }
  }
});

describe('a long array', () => {
  test('gives an element, its length and a pointer from a few pages', () => {
    const root = ondemand.parse(paged(ROWS));
    const middle = ROW_COUNT >> 1;
    const paths = pathsOf(() => {
      const name = root.at(`/${middle}/name`);
      assertSame([name.asString(), name.pointer, root.size], [`é ${middle}`, `/${middle}/name`, ROW_COUNT]);
      assertSame(root.slice(-2).map(walk), JSON.parse(ROWS).slice(-2));
      assertFails(() => root.get(ROW_COUNT), { code: 'INDEX_OUT_OF_BOUNDS' });
      expect(inspect(root, { maxArrayLength: 1 })).toContain(`${ROW_COUNT - 1} more items`);
    });
    expect(paths.indexPage).toBeGreaterThan(0);
    expect(paths.indexPage).toBeLessThan(16);
  });

  test.each([
    ['short numbers', (n) => `${n % 10}`],
    ['empty containers', (n) => (n % 2 ? '[]' : '{}')],
    ['strings longer than a page', (n) => (n % 20 === 19 ? `"${',]'.repeat(PAGE)}"` : `${n}`)],
    ['arrays longer than a page', (n) => (n % 20 === 19 ? `[[${'0,'.repeat(PAGE)}${n}]]` : `[${n},0]`)],
    ['runs of space longer than a page', (n) => (n % 20 === 19 ? `${n}`.padStart(PAGE + 9).padEnd(2 * PAGE) : `${n}`)],
  ])('of %s has each element in its place', (_, item) => {
    const text = `[${filling(IS_TINY ? 60 : 7, item)}]`;
    const expected = JSON.parse(text);
    const root = ondemand.parse(paged(text));
    const places = times(expected.length, (n) => expected.length - 1 - n);
    assertSame(
      places.map((place) => root.get(place).toString()),
      places.map((place) => JSON.stringify(expected[place])),
    );
    assertSame([root.size, root.tryGet(expected.length)], [expected.length, undefined]);
  });

  test('has its commas counted at the limit of depth too', () => {
    const text = `[${filling(40, (n) => `[${n},${n}]`)}]`;
    const expected = JSON.parse(text);
    const root = ondemand.parse(paged(text), { maxDepth: 2 });
    assertSame([root.size, root.get(expected.length - 3).toJS()], [expected.length, expected.at(-3)]);
  });

  test("with validate: 'used' is still checked for the commas that a read relies on", () => {
    const root = ondemand.parse(paged(ROWS.replace('},{"id":20,', '} {"id":20,')), { validate: 'used' });
    assertFails(() => root.get(ROW_COUNT - 5), { name: 'JsonSyntaxError', code: 'UNEXPECTED_TOKEN' });
  });
});

describe('a long object', () => {
  const members = (pages) => filling(pages, (n) => `"key ${n}":"a line\\n"`);
  /** Enough for more members than a search passes one by one. */
  const PAGES = IS_TINY ? 30 : 12;

  test('is searched without indexing the pages whose text lacks the key', () => {
    const root = ondemand.parse(paged(`{${members(100)},"sought":1,${members(100)}}`));
    const paths = pathsOf(() => assertSame([root.get('sought').asNumber(), root.tryGet('absent')], [1, undefined]));
    expect(paths.mayHaveKey).toBeGreaterThan(250);
    expect(paths.indexPage).toBeLessThan(IS_TINY ? 80 : 20);
  });

  test('gives a member near its end again and again without a search of its text or a table of its keys', () => {
    const root = ondemand.parse(paged(`{${members(100)},"the last key, which is a long one":1}`));
    const paths = pathsOf(() =>
      times(20, () => assertSame(root.get('the last key, which is a long one').asNumber(), 1)),
    );
    expect([paths.mayHaveKey, paths.indexPage < 4]).toEqual([0, true]);
  });

  test.each([
    ['plain', '"plain"'],
    ['plain', '"\\u0070lain"'],
    ['plain', '"plai\\u006E"'],
    ['a/b', '"a\\/b"'],
    ['"', '"\\""'],
    ['é😀', '"é😀"'],
    ['é😀', '"é\\ud83d\\ude00"'],
    ['\ud800', '"\\ud800"'],
    ['', '""'],
    ['long'.repeat(20), `"${'long'.repeat(19)}lon\\u0067"`],
    ['x'.repeat(300), `"${'x'.repeat(300)}"`],
  ])('gives the last member with the key %j, spelt %s, wherever that lies on its page', (key, spelt) => {
    const before = `{${JSON.stringify(key)}:"first",${members(PAGES)}`;
    const edge = PAGE * (pagesOf(before) + 2);
    const after = `${spelt}:"last",${members(PAGES)}}`;
    // The comma is before the edge, and the key begins before it, on it, or after a page of space.
    const shifts = IS_TINY ? times(63, (n) => n - 60) : [-3, 0];
    for (const shift of [...shifts, PAGE + 5]) {
      const text = `${before}${' '.repeat(edge - 62 - Buffer.byteLength(before))},${' '.repeat(61 + shift)}${after}`;
      assertSame(ondemand.parse(paged(text)).get(key).asString(), 'last');
    }
  });
});

describe('the cost of pages', () => {
  const pages = pagesOf(ROWS);

  test('a walk indexes each page once', () => {
    const root = ondemand.parse(paged(ROWS));
    const paths = pathsOf(() => {
      let id = 0;
      for (const item of root) assertSame(item.get('id').asInteger(), id++);
    });
    // The last page may have only the end of the last row, which nothing reads.
    expect(pages - paths.indexPage).toBeOneOf([0, 1]);
  });

  const random = new Random(232);
  test.each([
    ['back and forth', (turn) => (turn % 2 === 0 ? 20 : ROW_COUNT - 1), 8],
    ['at random', () => random.below(ROW_COUNT), 4 * pages],
    ['in a cycle with one read on each page', (turn) => Math.floor(((turn % pages) * ROW_COUNT) / pages), 8 * pages],
  ])('reading %s indexes no page more than a few times', (_, placeAt, most) => {
    const root = ondemand.parse(paged(ROWS));
    const paths = pathsOf(() => {
      for (let turn = 0; turn < 30 * pages; turn++) {
        const place = placeAt(turn);
        assertSame(root.get(place).get('id').asInteger(), place);
      }
    });
    expect(paths.indexPage).toBeGreaterThan(1);
    expect(paths.indexPage).toBeLessThanOrEqual(most);
  });
});

describe('pages serve', () => {
  const text = `{"rows":0,"rows":[${filling(20, row)}]}`;
  const expected = JSON.parse(text);
  const Rows = t.object({ rows: t.array(t.object({ id: t.integer(), name: t.string() })) });
  const last = expected.rows.length - 1;
  const idsOf = ({ rows }) => rows.map(({ id }) => id);

  test.each([
    ['a Parser', (input) => walk(new Parser().ondemand(input)), expected],
    ['a string', (input) => walk(ondemand.parse(input.toString())), expected],
    [
      'parseAsync',
      async (input) => walk(await ondemand.parseAsync(Buffer.concat([input, Buffer.alloc(2e4, ' ')]))),
      expected,
    ],
    ['query', (input) => ondemand.parse(input).query('$..id').map(walk), idsOf(expected)],
    ['the walk of a schema', (input) => idsOf(parse(input, { schema: Rows })), idsOf(expected)],
    [
      'edit',
      (input) => idsOf(JSON.parse(edit(input).set(`/rows/${last}/id`, 0).toString())),
      idsOf(expected).with(last, 0),
    ],
  ])('%s', async (_, read, result) => {
    const paths = await pathsOf(async () => assertSame(await read(paged(text)), result));
    expect(paths.indexPage).toBeGreaterThan(0);
  });

  test('the place of a forbidden key', () => {
    const input = paged(`[${filling(20, row)},{"a":1,"a":2}]`);
    const place = { pointer: `/${last + 1}/a`, offset: input.lastIndexOf('"a":2') };
    assertFails(() => ondemand.parse(input, { duplicateKeys: 'error' }), { code: 'DUPLICATE_KEY', ...place });
  });
});

describe('a page that is read after a change', () => {
  test.each([
    ['more tokens', '"tags"', ',,,,,,'],
    ['fewer tokens', '["a",', '[    '],
    ['other brackets', '["a",', '{"a",'],
  ])('with %s is STALE_DOCUMENT', (_, from, to) => {
    const input = paged(ROWS);
    const root = ondemand.parse(input);
    for (let at = input.indexOf(from, 100 * PAGE); at < 103 * PAGE; at = input.indexOf(from, at)) input.write(to, at);
    assertSame(root.at('/0/id').asNumber(), 0);
    assertFails(() => walk(root), STALE);
  });

  test('at random gives values or errors of the library, and ends', () => {
    const random = new Random(233);
    const text = `{"a":[${filling(IS_TINY ? 40 : 4, row)}],${filling(IS_TINY ? 40 : 4, (n) => `"k${n}":[${n}]`)}}`;
    const input = paged(text);
    const outcomes = new Set();
    for (let round = 0; round < (IS_TINY ? 400 : 20); round++) {
      input.write(text);
      const root = ondemand.parse(input);
      const kept = root.at('/a/17/tags');
      // Swapping bytes often keeps the number of tokens, so that the change goes unseen.
      for (let edits = random.pick([1, 3, 20]); edits > 0; edits--) {
        const at = random.below(text.length - 9);
        const other = at + random.between(1, 9);
        [input[at], input[other]] = [input[other], input[at]];
      }
      const reads = [
        () => walk(root),
        () => [root.tryGet('k70'), root.size, root.get('a').size, root.get('a').slice(20, 30)],
        () =>
          root
            .query('$..name')
            .map((found) => [found.key, found.location()])
            .slice(-1),
        () => [kept.pointer, kept.raw(), kept.toJS()],
      ];
      for (const read of reads) {
        try {
          read();
          outcomes.add('value');
        } catch (error) {
          outcomes.add(isLibraryError(error) ? 'error' : error.stack);
        }
      }
    }
    expect([...outcomes].sort()).toEqual(['error', 'value']);
  });
});

test("a document that has lost its Parser's memory in the middle of a read writes no page into it", () => {
  // The repeated key sends the schema down its slower way, which reads the document between calls of the transform.
  const input = paged(ROWS.replace('"id":0', '"id":0,"id":0'));
  const parser = new Parser({ capacity: input.length });
  let next;
  const schema = t.array(t.object({ id: t.transform(t.number(), () => (next ??= parser.dom(ROWS))) }));
  const stale = parser.ondemand(input);
  assertFails(() => stale.toJS(schema), STALE);
  assertSame(next.toJS(), JSON.parse(ROWS));
});
