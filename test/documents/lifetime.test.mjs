// Who owns which bytes, and for how long a document can be read.
import { inspect } from 'node:util';
import { dom, ondemand, Parser, parse, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { walk } from '../support/apis.mjs';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { randomDocument } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';

const TEXT = '{"list": [1, 2], "text": "é", "number": 3, "flag": true}';
const STALE = { name: 'JsonTypeError', code: 'STALE_DOCUMENT' };

const unpooled = (text) => new TextEncoder().encode(text);
const detach = (bytes) => structuredClone(bytes.buffer, { transfer: [bytes.buffer] });

/** Every use of a document of TEXT, on values that were taken from it beforehand. */
function usesOf(root) {
  const [list, text, number, flag] = ['list', 'text', 'number', 'flag'].map((key) => root.get(key));
  const started = list[Symbol.iterator]();
  started.next();
  return [
    () => root.type,
    () => root.get('list'),
    () => root.tryGet('absent'),
    () => root.at('/list/0'),
    () => root.tryAt('/absent'),
    () => root.size,
    () => [...root.keys()],
    () => [...root.entries()],
    () => [...list],
    () => started.next(),
    () => text.asString(),
    () => number.asNumber(),
    () => number.asInteger(),
    () => number.asBigInt(),
    () => number.numberType,
    () => flag.asBoolean(),
    () => flag.isNull(),
    () => root.toJS(),
    () => list.toJS(t.float64Array()),
    () => root.raw(),
    () => root.toString(),
    () => JSON.stringify(root),
    () => inspect(root),
  ];
}

test.each([
  ['ondemand', ondemand],
  ['dom', dom],
])('%s documents of every size outlive later calls', (_, api) => {
  const random = new Random(71);
  const texts = times(300, (index) => randomDocument(random, { values: index % 100 === 50 ? 1500 : 10 }));
  const roots = texts.map((text, index) => api.parse(index % 2 ? text : bytesOf(text)));
  parse(bytesOf(`[${times(80_000, (index) => `{"evict${index}":0}`)}]`));
  thrownBy(() => api.parse('[1,'));
  roots.forEach((root, index) => {
    assertSame(walk(root), JSON.parse(texts[index]));
    assertSame(root.toJS(), JSON.parse(texts[index]));
  });
});

describe('an on-demand document', () => {
  test.each([String, bytesOf])('from %o is read on while others are parsed in the middle of a loop', (convert) => {
    const rows = times(3000, (id) => ({ id, name: `é${id}` }));
    const seen = [];
    for (const row of ondemand.parse(convert(JSON.stringify({ rows }))).get('rows')) {
      const name = row.get('name');
      const other = ondemand.parse(convert(`[[],"other ${seen.length}"]`));
      seen.push({ id: row.get('id').asNumber(), name: name.asString() });
      assertSame(other.get(1).asString(), `other ${seen.length - 1}`);
    }
    assertSame(seen, rows);
  });

  test('gives raw() as a view of the source, without the space around the value', () => {
    const input = unpooled('{"a": [1, "é" ] , "b": 1.50 , "c": "x\\"" \n}\n');
    const root = ondemand.parse(input);
    const raws = ['/a', '/b', '/c', ''].map((pointer) => root.at(pointer).raw());
    expect(raws.map((raw) => Buffer.from(raw).toString())).toEqual([
      '[1, "é" ]',
      '1.50',
      '"x\\""',
      Buffer.from(input).toString().trim(),
    ]);
    expect(raws[0].buffer).toBe(input.buffer);
    expect(raws[0].byteOffset).toBe(6);
  });

  test('is stale once its input is detached', () => {
    const input = unpooled(TEXT);
    const uses = usesOf(ondemand.parse(input));
    detach(input);
    for (const use of uses) assertFails(use, STALE);
  });

  test('gives the offset of a value of the wrong type', () => {
    assertFails(() => ondemand.parse(bytesOf('{"é":\n 1}')).get('é').asString(), { offset: 8, line: 2, column: 2 });
  });
});

describe('a DOM document', () => {
  test.each([
    ['overwritten', (input) => input.fill(0x20)],
    ['detached', detach],
  ])('is unchanged when its input is %s', (_, spoil) => {
    const input = unpooled(`[${TEXT}, 123456789012345678901234567890, 1.50, "${'long'.repeat(1000)}"]`);
    const expected = JSON.parse(Buffer.from(input));
    const root = dom.parse(input);
    spoil(input);
    assertSame(walk(root), expected);
    assertSame(root.toJS(), expected);
    assertSame(root.get(1).asBigInt(), 123456789012345678901234567890n);
  });

  test('gives raw() minified, and is not changed through it', () => {
    const root = dom.parse(bytesOf(TEXT));
    root.raw().fill(0);
    expect(Buffer.from(root.raw()).toString()).toBe(JSON.stringify(JSON.parse(TEXT)));
  });
});

describe.each(['ondemand', 'dom'])('a document from Parser.%s', (kind) => {
  test.each([
    ['parse', (parser) => parser.parse('[0]')],
    ['parse with a schema', (parser) => parser.parse('0', { schema: t.number() })],
    ['ondemand', (parser) => parser.ondemand(bytesOf(TEXT))],
    ['dom', (parser) => parser.dom(bytesOf(TEXT))],
    ['a call that fails', (parser) => thrownBy(() => parser[kind]('[[0,'))],
    ['shrink', (parser) => parser.shrink()],
  ])('is stale in every use after %s', (_, call) => {
    const parser = new Parser();
    const root = parser[kind](bytesOf(TEXT));
    const uses = usesOf(root);
    call(parser);
    for (const use of uses) assertFails(use, STALE);
  });

  test('is left alone by its own uses, other parsers and the functions', () => {
    const root = new Parser()[kind](TEXT);
    const other = '{"other":["document",0.5]}';
    for (const use of usesOf(root)) use();
    for (const call of [parse, ondemand.parse, dom.parse, (text) => new Parser()[kind](text)]) call(other);
    assertSame(walk(root), JSON.parse(TEXT));
  });

  test('never uses the look-up tables of the document before it', () => {
    const parser = new Parser();
    for (const shift of [0, 1, 2]) {
      const keys = times(300, (index) => `k${(index + shift) % 300}`);
      const root = parser[kind](bytesOf(`{${keys.map((key, index) => `"${key}":${index}`)}}`));
      for (const [index, key] of keys.entries()) assertSame(root.get(key).asNumber(), index);
    }
  });
});

describe('Parser', () => {
  const readers = (parser) => [
    (input, options) => parser.parse(input, options),
    (input, options) => parser.ondemand(input, options).toJS(),
    (input, options) => parser.dom(input, options).toJS(),
  ];

  test('applies its options, and those of a call over them for that call only', () => {
    for (const read of readers(new Parser({ numbers: 'bigint', maxDepth: 1 }))) {
      assertSame(read('[[9007199254740993]]', { maxDepth: 2 }), [[9007199254740993n]]);
      assertSame(read('[9007199254740993]', { numbers: 'double' }), [2 ** 53]);
      assertSame(read('[9007199254740993]'), [9007199254740993n]);
      assertFails(() => read('[[1]]'), { code: 'DEPTH' });
    }
  });

  test('applies a schema given to its constructor', () => {
    assertSame(new Parser({ schema: t.object({ number: t.bigint() }) }).parse(TEXT), { number: 3n });
  });

  test.each([undefined, { capacity: 16 }, { capacity: 1 << 20 }])(
    'with %o grows, fails, shrinks and goes on',
    (options) => {
      const parser = new Parser(options);
      const random = new Random(72);
      for (const values of [5, 4000, 5, 500]) {
        const text = randomDocument(random, { values });
        for (const read of readers(parser)) {
          assertSame(read(bytesOf(text)), JSON.parse(text));
          assertFails(() => read(bytesOf(`[${text},"open`)), { code: 'TRUNCATED' });
        }
        if (values === 5) parser.shrink();
      }
    },
  );

  test('with a fixed capacity takes the densest documents of that size, and nothing larger', () => {
    const size = 20_000;
    const parser = new Parser({ capacity: size, maxBytes: size });
    for (const item of ['0', '-0', '[]', '""', '"€"', '{"":0}', '[[[[[[[[]]]]]]]]']) {
      const count = Math.floor((size - 1) / (Buffer.byteLength(item) + 1));
      const text = `[${times(count, () => item)}]`;
      for (const read of readers(parser)) assertSame(read(bytesOf(text)), JSON.parse(text));
    }
    for (const read of readers(parser)) assertFails(() => read(bytesOf('1'.padEnd(size + 1))), { code: 'CAPACITY' });
  });

  test('returns values that outlive its next call', () => {
    const parser = new Parser();
    const schema = t.object({ text: t.raw(), list: t.float64Array() });
    const [plain, typed] = [parser.parse(bytesOf(TEXT)), parser.parse(bytesOf(TEXT), { schema })];
    parser.parse(bytesOf('{"list": [8, 9], "text": "zz"}'), { schema });
    assertSame(plain, JSON.parse(TEXT));
    assertSame([Buffer.from(typed.text).toString(), typed.list], ['"é"', Float64Array.of(1, 2)]);
  });

  test.each([{ capacity: -1 }, { capacity: '1' }, { capacity: 11, maxBytes: 10 }])('rejects %o', (options) => {
    assertFails(() => new Parser(options), { name: 'TypeError', message: /capacity/ });
  });
});
