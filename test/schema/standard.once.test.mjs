// Schemas of other libraries. The oracle is each library's own validation of JSON.parse's value.
import { type } from 'arktype';
import { ndjson, Parser, parse, parseAsync, parseFile } from 'skimjson';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import { collect, events, everyWay, fileWith } from '../ndjson/ways.mjs';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { Random, times } from '../support/random.mjs';
import { assertAgrees, WAYS } from './foreign-check.mjs';
import { DIALECTS, randomForeign } from './foreign-models.mjs';

/** The numbers that reading a text builds. */
function builtBy(schema, text) {
  const built = [];
  parse(text, { schema, numbers: (number) => built.push(Number(number)) });
  return built;
}

test.each(Object.keys(DIALECTS))('random schemas of %s give its own results and issues', (name) => {
  const random = new Random(88);
  const counts = { valid: 0, invalid: 0 };
  for (let index = 0; index < 700; index++) {
    const { schema, make, description } = randomForeign(random, DIALECTS[name], 3);
    for (let document = 0; document < 4; document++) {
      const text = JSON.stringify(make());
      const isValid = withInput(description, text, () => assertAgrees(schema, text, [WAYS[0], random.pick(WAYS)]));
      counts[isValid ? 'valid' : 'invalid']++;
    }
  }
  expect(Math.min(counts.valid, counts.invalid)).toBeGreaterThan(500);
});

describe('a valibot schema whose properties do not tell what it does', () => {
  const entries = { id: v.number(), role: v.optional(v.picklist(['user']), 'user') };
  const Base = v.object(entries);
  const Picked = v.pick(v.message(Base, 'bad'), ['id']);
  const SCHEMAS = {
    'v.pick of v.message': Picked,
    'v.omit of v.config': v.omit(v.config(Base, { abortEarly: true }), ['role']),
    'v.pick of v.pipe': v.pick(v.pipe(Base, v.check(Boolean)), ['id']),
    'v.pipe of such a schema': v.pipe(Picked, v.check(Boolean)),
    'v.partial of such a schema': v.partial(Picked),
    'inherited entries': v.object(Object.assign(Object.create({ role: entries.role }), { id: v.number() })),
    'an entry with a getter': v.object(
      Object.defineProperty({ id: v.number() }, 'role', { enumerable: true, get: () => entries.role }),
    ),
    'a copy with other entries': { ...Base, entries: { id: v.number() } },
    'a run of its own': {
      ...v.object({ id: v.number() }),
      '~run': Base['~run'].bind(Base),
      '~standard': Base['~standard'],
    },
  };

  test.each(Object.entries(SCHEMAS))('%s refuses what valibot refuses', (_, schema) => {
    expect(['{"id":1,"role":"admin"}', '{"id":1,"role":"user"}'].map((text) => assertAgrees(schema, text))).toEqual([
      false,
      true,
    ]);
    assertAgrees(v.object({ list: v.array(schema) }), '{"list":[{"id":1,"role":"admin"}]}');
  });

  test('v.pick of a plain object still skips', () => {
    expect(builtBy(v.pick(Base, ['id']), '{"id":1,"role":2}')).toEqual([1]);
  });
});

describe('the getters of a zod schema', () => {
  const item = z.object({ a: z.number() });
  const SCHEMAS = {
    'an optional object': (get) => z.object({ a: z.number(), b: z.object({ c: z.lazy(get) }).optional() }),
    'a later option': (get) => z.union([item, z.lazy(get)]),
    'the elements of an array': (get) => z.object({ list: z.array(z.lazy(get)).default([]) }),
    'a shape': (get) => z.object({ b: z.object(Object.defineProperty({}, 'c', { enumerable: true, get })).optional() }),
  };

  describe.each(Object.entries(SCHEMAS))('in %s', (_, make) => {
    test.each([...WAYS.keys()])('are called as often as zod calls them (%#)', (way) => {
      for (const text of ['{"a":1,"list":[]}', '{"a":"","b":{"a":1,"c":{"a":1}},"list":[{"a":1}]}']) {
        const [ours, theirs] = [vi.fn(() => item), vi.fn(() => item)];
        const [schema, twin] = [make(ours), make(theirs)];
        for (let call = 0; call < 3; call++) {
          const { value, issues } = twin['~standard'].validate(JSON.parse(text));
          if (issues) assertFails(() => WAYS[way](text, schema), { code: 'INVALID_VALUE' });
          else assertSame(WAYS[way](text, schema), value);
          expect(ours.mock.calls.length).toBe(theirs.mock.calls.length);
        }
      }
    });

    test('may throw where the input does not reach them', async () => {
      const text = '{"a":1,"list":[]}';
      const expected = make(expect.unreachable).parse(JSON.parse(text));
      for (const read of WAYS) assertSame(read(text, make(expect.unreachable)), expected);
      assertSame(await parseAsync(text, { schema: make(expect.unreachable) }), expected);
    });
  });

  test.each(['{"id":1}', '{"id":{}}'])('one that %s reaches throws its own error', async (text) => {
    const make = () => z.object({ id: z.lazy(() => expect.unreachable('the getter')) });
    for (const read of WAYS) expect(() => read(text, make())).toThrow('the getter');
    await expect(parseAsync(text, { schema: make() })).rejects.toThrow('the getter');
  });

  test('an asynchronous schema may have one that is never reached', async () => {
    const a = z.number().refine(async (n) => n > 0);
    const schema = z.object({ a, b: z.object({ c: z.lazy(expect.unreachable) }).optional() });
    assertSame(await parseAsync('{"a":1}', { schema }), { a: 1 });
    await expect(parseAsync('{"a":0}', { schema })).rejects.toMatchObject({ code: 'INVALID_VALUE', pointer: '/a' });
    expect(() => parse('{"a":1}', { schema })).toThrow(/validates synchronously/);
  });

  test('members are skipped under one once zod has called it', () => {
    const schema = z.array(z.lazy(() => item));
    expect(['[]', '[{"a":1,"b":2}]', '[{"a":1,"b":2}]'].map((text) => builtBy(schema, text))).toEqual([
      [],
      [1, 2],
      [1],
    ]);
  });
});

describe('what is built', () => {
  const text = '{"list":[{"a":1,"b":2}],"c":3}';
  const [zItem, vItem] = [z.object({ a: z.number() }), v.object({ a: v.number() })];
  const zList = (item) => z.object({ list: z.array(item) });
  const vList = (item) => v.object({ list: v.array(item) });
  const Tree = z.object({
    list: z.array(zItem),
    get next() {
      return Tree.optional();
    },
  });

  test.each([
    ['zod', zList(zItem)],
    ['zod, wrapped', zList(zItem.refine(Boolean).readonly().nullish().default({ a: 0 }).transform(Object.keys))],
    ['zod, a union', zList(z.union([z.string(), z.object({ z: z.string() }), z.lazy(() => zItem)]))],
    ['zod, recursive', Tree],
    ['zod mini', mini.object({ list: mini.array(mini.object({ a: mini.number() })) })],
    ['valibot', vList(vItem)],
    ['valibot, wrapped', vList(v.pipe(v.nullish(vItem), v.transform(Object.keys)))],
  ])('%s: only what is named', (_, schema) => {
    expect(builtBy(schema, text)).toEqual([1]);
    expect(assertAgrees(schema, text)).toBe(true);
  });

  test.each([
    ['zod', z, z.discriminatedUnion],
    ['valibot', v, v.variant],
  ])('%s: only what the option with the tag names', (_, { object, literal, number }, union) => {
    const schema = union('k', [object({ k: literal('a'), a: number() }), object({ k: literal('b'), b: number() })]);
    expect(builtBy(schema, '{"a":1,"b":2,"k":"b"}')).toEqual([2]);
    const texts = [
      '{"k":"a","a":1,"b":2,"k":"b"}',
      '{"k":"c","a":1,"k":"a"}',
      '{"k":"a","a":1,"k":"c"}',
      '{"a":1}',
      '[]',
      'null',
    ];
    expect(texts.map((one) => assertAgrees(schema, one))).toEqual([true, true, false, false, false, false]);
  });

  test.each([
    ['z.preprocess', zList(z.preprocess(({ b }) => ({ a: b }), zItem))],
    ['z.catch', zList(z.object({ a: z.string() }).catch(({ value }) => value))],
    ['z.looseObject in an intersection', zList(z.intersection(zItem, z.looseObject({})))],
    ['z.strictObject in a union', zList(z.union([z.strictObject({ a: z.number() }).transform(() => 0), zItem]))],
    ['v.looseObject', vList(v.looseObject({ a: v.number() }))],
    ['v.lazy', vList(v.lazy((input) => ('b' in input ? v.unknown() : vItem)))],
    ['v.fallback', vList(v.fallback(v.object({ a: v.string() }), ({ issues }) => issues[0].path[0].input))],
  ])('%s: all that it can see', (_, schema) => {
    expect(builtBy(schema, text)).toEqual([1, 2]);
    expect(assertAgrees(schema, text)).toBe(true);
  });

  test.each([
    ['zod 3', z3.object({ list: z3.array(z3.object({ a: z3.number() })) })],
    ['arktype', type({ list: type({ a: 'number' }).array() })],
  ])('%s: everything', (_, schema) => {
    expect(builtBy(schema, text)).toEqual([1, 2, 3]);
    expect(assertAgrees(schema, text)).toBe(true);
    const error = assertFails(() => parse('{"list":[{"a":""}]}', { schema }), { pointer: '/list/0/a', offset: 14 });
    expect(error.issues[0].message).toBe(schema['~standard'].validate({ list: [{ a: '' }] }).issues[0].message);
  });
});

const User = z.object({ id: z.number(), tags: z.array(z.string()).optional() });

test('an error has the position of the first issue, or of the object that lacks it', () => {
  const message =
    /^Invalid input: expected number, received string at "\/id", line 2, column 6 \(offset 7\). It is the first of 2/;
  const error = assertFails(() => parse('{\n"id":"é","tags":[1]}', { schema: User }), { message, line: 2, column: 6 });
  expect(Object.keys(error)).not.toContain('issues');
  assertFails(() => parse(' [{}]', { schema: z.array(User) }), { pointer: '/0/id', offset: 2 });
  assertFails(() => parse('{"id":"","other":01}', { schema: User }), { code: 'INVALID_NUMBER' });
});

test('a message that describes a container has all of it, and a check of a refused string runs once', () => {
  const schema = z.array(User).max(0, { error: ({ input }) => JSON.stringify(input) });
  expect(assertAgrees(schema, '[{"id":1,"other":2}]')).toBe(false);
  let calls = 0;
  assertFails(() => parse('{"id":"","x":1}', { schema: z.object({ id: z.string().refine(() => calls++) }) }), {
    pointer: '/id',
  });
  expect(calls).toBe(1);
});

test('the other options apply before the schema', () => {
  const reviver = function (key, value) {
    return key === 'id' ? this.other : value;
  };
  assertSame(parse('{"id":"","other":2}', { schema: User, reviver }), { id: 2 });
  assertSame(parse('{"id":9007199254740993}', { schema: z.object({ id: z.bigint() }), numbers: 'bigint' }), {
    id: 9007199254740993n,
  });
  assertSame(new Parser({ schema: User, syntax: 'jsonc' }).parse('{"id":"","id":1,} // one'), { id: 1 });
  expect(() => ndjson.parse('', { schema: v.any(), as: 'raw' })).toThrow(/either a schema or as: 'raw'/);
  expect(() => parse('1', User)).toThrow(/Pass it as { schema }/);
  expect(() => parse('1', { schema: { '~standard': { version: 2 } } })).toThrow(/version 1/);
});

describe('asynchronous validation', () => {
  const isSmall = async (id) => id < 5;
  const schemas = [
    z.object({ id: z.number().refine(isSmall) }),
    v.objectAsync({ id: v.pipeAsync(v.number(), v.checkAsync(isSmall)) }),
  ];

  test.each(schemas)('works in the asynchronous calls, on small and large input (%#)', async (schema) => {
    for (const padding of ['', ' '.repeat(100_000)]) {
      for (const read of [parseAsync, (text, options) => parseFile(fileWith(text), options)]) {
        assertSame(await read(`${padding}{"id":1,"x":2}`, { schema }), { id: 1 });
        await expect(read(`${padding}{"id":7}`, { schema })).rejects.toMatchObject({
          pointer: '/id',
          offset: padding.length + 6,
        });
      }
    }
    const seen = await events((options) => ndjson.parseStream(['{"id":1}\n{"id":7}\n{"id":2}\n'], options), {
      schema,
      tolerant: true,
    });
    expect(seen).toMatchObject([{ value: { id: 1 } }, { reported: { record: 1 } }, { value: { id: 2 } }]);
  });

  test.each(schemas)('is a TypeError in the others (%#)', (schema) => {
    for (const read of WAYS) assertFails(() => read('{"id":1}', schema), { name: 'TypeError', message: /parseAsync/ });
  });

  test('an abort ends the wait', async () => {
    const controller = new AbortController();
    const schema = z.any().refine(() => new Promise(() => controller.abort('enough')));
    await expect(parseAsync('1', { schema, signal: controller.signal })).rejects.toBe('enough');
  });
});

test("a throw of the user's passes through, after the records before it", async () => {
  const schema = z.number().transform((id) => (id === 2 ? parse('[') : id));
  assertFails(() => parse('2', { schema }), { code: 'TRUNCATED' });
  await expect(parseAsync('2', { schema })).rejects.toMatchObject({ code: 'TRUNCATED' });
  expect(await everyWay('1\n2\n3\n', { schema, tolerant: true })).toMatchObject([
    { value: 1 },
    { thrown: { code: 'TRUNCATED' } },
  ]);
});

describe.each([User, v.object({ id: v.number() })])('streams (%#)', (schema) => {
  const refused = { code: 'INVALID_VALUE', record: 1, line: 2, pointer: '/id' };

  test.each([
    [{}, '{"id":1,"x":0}\n{"id":"é"}\n{"id":0,"id":3}\n'],
    [{ arrayAt: '' }, '[{"id":1},\n{"id":"é"},{"id":3}]'],
    [{ select: '$.a[*]' }, '{"a":[{"id":1},\n{"id":"é"},{"id":3}]}'],
    [{ format: 'sse' }, 'data:{"id":1}\n\ndata:{"id":"é"}\n\ndata:{"id":3}\n\n'],
    [{ protoKeys: 'remove' }, '{"id":1}\n{"id":"é","__proto__":0}\n{"id":3}'],
  ])('a refused record is reported in its turn, with %j', async (options, text) => {
    const error = { ...refused, line: options.format ? 3 : 2, offset: text.indexOf('"é"') };
    const [first, last] = [{ value: { id: 1 } }, { value: { id: 3 } }];
    expect(await everyWay(text, { ...options, schema, tolerant: true })).toMatchObject([
      first,
      { reported: error },
      last,
    ]);
    expect(await everyWay(text, { ...options, schema })).toMatchObject([first, { thrown: error }]);
  });

  test('a long file keeps its places, its count and the text of each refused record', async () => {
    const lines = times(30_000, (id) => JSON.stringify({ id: id % 10_000 === 1 ? null : id, padding: 'x'.repeat(20) }));
    const errors = [];
    let progress;
    const options = {
      schema,
      locate: true,
      onError: (error) => errors.push(error),
      onProgress: (now) => (progress = now),
    };
    const records = await collect(ndjson.parseFile(fileWith(lines.join('\n')), options));
    expect(records.filter(({ value, index, line }) => value.id === index && line === index + 1)).toHaveLength(29_997);
    expect(progress.records).toBe(29_997);
    expect(errors.map(({ record }) => record)).toEqual([1, 10_001, 20_001]);
    expect(errors[0]).toMatchObject({ start: lines[0].length + 1, length: lines[1].length, text: lines[1] });
  });
});
