// `PartialParser`, and the options `schema` and `surroundings`, which `parsePartial` shares.
import { PartialParser, parse, parsePartial, t } from 'skimjson';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { ENCODERS } from '../support/bytes.mjs';
import { randomChunks, randomDocument, randomEdit } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';
import { cuts, faultOf } from './support.mjs';

function pushed(chunks, options) {
  const parser = new PartialParser(options);
  for (const chunk of chunks) parser.push(chunk);
  return parser.end();
}

async function yielded(chunks, options) {
  const seen = [];
  for await (const value of parsePartial(chunks, options)) seen.push(structuredClone(value));
  return seen;
}

function outcomeOf(action) {
  try {
    return { value: action() };
  } catch (error) {
    return { ...faultOf(error), pointer: error.pointer };
  }
}

describe('PartialParser', () => {
  test('interleaved answers do not disturb each other', () => {
    const [first, second] = [new PartialParser(), new PartialParser()];
    expect(first.push(' ')).toBeUndefined();
    const city = first.push('{"city":"Os');
    expect([city, second.push('[1,2')]).toEqual([{ city: 'Os' }, [1]]);
    expect(first.push(Buffer.from('lo"}'))).toBe(city);
    expect([second.push('0]'), first.end(), second.end(), first.end()]).toEqual([
      [1, 20],
      { city: 'Oslo' },
      [1, 20],
      city,
    ]);
    assertFails(() => first.push(' '), { name: 'TypeError', message: /after end/ });
  });

  test('after a fault, every call throws it', () => {
    const parser = new PartialParser();
    assertFails(() => parser.push(null), { name: 'TypeError' });
    const error = assertFails(() => parser.push('[1,,'), { code: 'UNEXPECTED_TOKEN', offset: 3 });
    expect([thrownBy(() => parser.push('2]')), thrownBy(() => parser.end())]).toEqual([error, error]);
  });

  test('it ends with the value or the fault of parse', () => {
    const random = new Random(1);
    for (let round = 0; round < 300; round++) {
      const good = Buffer.from(randomDocument(random));
      const bytes = random.chance(0.5) ? good : randomEdit(random, good);
      if (bytes.subarray(0, 4).includes(0)) continue;
      const options = random.pick([{}, { schema: t.unknown() }]);
      assertSame(
        outcomeOf(() => pushed(randomChunks(random, bytes, 20), options)),
        outcomeOf(() => parse(bytes)),
      );
    }
  });

  test.each([
    [{ maxBytes: 8 }, { code: 'CAPACITY' }],
    [{ maxDepth: 1 }, { code: 'DEPTH' }],
    [{ signal: AbortSignal.abort() }, { name: 'AbortError' }],
    [{ surroundings: true }, { name: 'TypeError', message: /'skip'/ }],
    [{ schema: {} }, { name: 'TypeError' }],
    [{ reviver: String }, { name: 'TypeError' }],
  ])('%j applies', (options, error) => {
    assertFails(() => pushed(['[["long', ' enough"]]'], options), error);
  });
});

describe('schema', () => {
  const schema = t.object({ id: t.bigint(), tags: t.optional(t.array(t.string()), []) });

  test('it gives the last value, and leaves those before it alone', async () => {
    const chunks = ['{"x":"a', 'b","id":9007199254740993', '}', '\n'];
    expect(await yielded(chunks, { schema })).toEqual([{ x: 'a' }, { x: 'ab' }, { id: 9007199254740993n, tags: [] }]);
    expect(pushed(chunks, { schema })).toEqual({ id: 9007199254740993n, tags: [] });
    expect(await yielded(['1', '2'], { schema: t.bigint() })).toEqual([12n]);
  });

  test.each([['utf-8', (text) => Buffer.from(text)], ...Object.entries(ENCODERS)])(
    'its errors have their places in %s',
    (_, encode) => {
      const bytes = encode('\ufeff\n{"x":"語😀",\n "id":1, "tags":["é",2]}');
      for (const given of [schema, v.object({ tags: v.array(v.string()) })]) {
        const expected = outcomeOf(() => parse(bytes, { schema: given }));
        expect(expected).toMatchObject({ pointer: '/tags/1', line: 3 });
        expect(outcomeOf(() => pushed(randomChunks(new Random(1), bytes, 5), { schema: given }))).toEqual(expected);
      }
    },
  );

  test('only parsePartial waits for an asynchronous one', async () => {
    const doubling = v.pipeAsync(
      v.array(v.number()),
      v.transformAsync(async (list) => [...list, ...list]),
    );
    expect(await yielded(['[1,', '2]'], { schema: doubling })).toEqual([[1], [1, 2, 1, 2]]);
    await expect(yielded(['[1,', '"a"]'], { schema: doubling })).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      offset: 3,
    });
    assertFails(() => pushed(['[1]'], { schema: doubling }), { name: 'TypeError', message: /synchronously/ });
  });

  test('it does not see what protoKeys removes', () => {
    const options = { schema: t.record(t.number()), protoKeys: 'remove' };
    expect(Object.keys(pushed(['{"__proto__":"x",', '"a":1}'], options))).toEqual(['a']);
  });
});

describe('surroundings', () => {
  const surroundings = 'skip';

  test.each([
    ['{"a":1}', { a: 1 }],
    ['Here it is, {name}:\n\n  [1, "é"] and that is all }', [1, 'é']],
    ['Sure.\r\n```json\r\n{"a":"```"}\r\n```\r\n[2]', { a: '```' }],
    ['Sure: ```json {"a":1}```', { a: 1 }],
    ['````[1]````', [1]],
    ['It opens with {, so:\n [1]', [1]],
    ['Sorry :-[\n```\n  [1]', [1]],
    ['<think>\n{"a":0}\n```\n[0]</think>{"a":"<think>"}', { a: '<think>' }],
    ['Hm <think>\n[0]\n</thin</think>\n[true]', [true]],
    ['[The docs](https://example.com) say:\n[nothing]\n[`a`](b)\n[注]\n[null,1]', [null, 1]],
    ['"quoted" 12 `[0]` ``[0]``\n[]', []],
  ])('%j, cut at every byte', async (text, expected) => {
    for (const chunks of cuts(text)) assertSame(pushed(chunks, { surroundings }), expected);
    assertSame(pushed([...text], { surroundings, schema: t.unknown() }), expected);
    assertSame((await yielded([...text], { surroundings })).at(-1), expected);
  });

  test.each([
    ['I cannot, {"a":1}.', { code: 'EMPTY', offset: 18 }],
    ['Here: {\n "a": [\n  {"id":1}', { code: 'EMPTY' }],
    ['Here: [\n{"a":\n{}},\n[2]\n]', { code: 'EMPTY' }],
    ['', { code: 'EMPTY', offset: 0 }],
    ['<think>\n{"a":1}', { code: 'TRUNCATED', offset: 15 }],
    ['é\n{"a":', { code: 'TRUNCATED', offset: 8, line: 2 }],
    ['é\n{a:\n{"b":1}}', { code: 'UNEXPECTED_TOKEN', offset: 4, line: 2, column: 2 }],
  ])('%j fails', (text, error) => {
    for (const chunks of cuts(text)) assertFails(() => pushed(chunks, { surroundings }), error);
  });

  test("a schema's errors count from the start of the answer", () => {
    const options = { surroundings, schema: t.array(t.number()) };
    assertFails(() => pushed(['é\n``', '`\n[1,', 'true]```'], options), {
      code: 'WRONG_TYPE',
      offset: 9,
      line: 3,
      column: 4,
    });
  });

  test('maxBytes counts up to the end of the value', () => {
    expect(pushed([`a\n[1]${'b'.repeat(99)}`], { surroundings, maxBytes: 5 })).toEqual([1]);
    assertFails(() => pushed(['ab\n[1] c'], { surroundings, maxBytes: 5 }), { code: 'CAPACITY' });
  });

  test('bytes that are not UTF-8 may surround it', () => {
    expect(pushed([Buffer.from('caf\xe9\n[1]\xff', 'latin1')], { surroundings })).toEqual([1]);
  });

  test("the source's failure after the value is still thrown", async () => {
    async function* answer() {
      yield '[1] and';
      throw new Error('overloaded');
    }
    await expect(yielded(answer(), { surroundings })).rejects.toThrow('overloaded');
  });
});
