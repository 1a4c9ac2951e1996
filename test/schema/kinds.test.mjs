// Literals, enums, unions, recursion, dates, transforms, defaults, unknown keys and quoted numbers.
import { ndjson, Parser, parse, parseAsync, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, withInput } from '../support/assert.mjs';
import { Random, times } from '../support/random.mjs';
import { assertGives, assertRefuses, WAYS } from './ways.mjs';

/** A repeated key sends a document to the walk in JavaScript. */
const viaWalk = (schema, text) => [t.object({ v: schema }), `{"v":[[[]]],"v":${text}}`];

describe('literals and enums', () => {
  test.each([
    ['a', '"\\u0061"', '"b"'],
    ['', '""', '" "'],
    ['"\n日本\ud800', '"\\"\\u000a日本\\ud800"', '"\\"\\n日本"'],
    ['x'.repeat(100), `"${'x'.repeat(100)}"`, `"${'x'.repeat(101)}"`],
    [100, '1e2', '100.5'],
    [0, '-0', '1'],
    [false, 'false', 'true'],
  ])('t.literal(%j) takes %s and not %s', (value, good, bad) => {
    assertGives(t.literal(value), good, value);
    assertRefuses(t.array(t.literal(value)), `[${good},${bad}]`, { code: 'INVALID_VALUE', pointer: '/1' });
    assertRefuses(t.literal(value), '[]', { code: 'WRONG_TYPE', pointer: '' });
  });

  test('nothing is coerced', () => {
    for (const [value, text] of [
      [1, 'true'],
      [true, '1'],
      [null, '0'],
      [false, 'null'],
      ['', 'null'],
      [0, '""'],
      [1, '"1"'],
    ]) {
      assertRefuses(t.literal(value), text, { code: 'WRONG_TYPE' });
    }
  });

  test('an enum finds each of many values, and its error lists them', () => {
    const values = times(1000, (index) => `value ${index}`);
    assertGives(t.array(t.enum(values)), JSON.stringify(values), values);
    assertRefuses(t.enum(['a', 'b', 'c']), '"d"', { message: /^Expected "a", "b" or "c" but found "d" at the root/ });
    assertRefuses(t.enum(values), '"d"', { message: /"value 31" or 968 more but found "d"/ });
    assertRefuses(t.enum(['a']), '"constructor"', { code: 'INVALID_VALUE' });
  });
});

describe('unions', () => {
  const tagged = (name, schema) => t.transform(schema, (value) => [name, value]);

  test('the first option that fits gives the value', () => {
    const schema = t.array(
      t.union([
        tagged('literal', t.literal(7)),
        tagged('integer', t.integer({ quoted: true })),
        tagged('bigint', t.bigint()),
        tagged('date', t.date()),
        tagged('number', t.number()),
        tagged('string', t.string()),
      ]),
    );
    const cases = [
      ['7.0', 'literal', 7],
      ['"8"', 'integer', 8],
      ['"\\u0039"', 'integer', 9],
      ['9007199254740993', 'bigint', 9007199254740993n],
      ['1e30', 'bigint', 10n ** 30n],
      ['1.5', 'number', 1.5],
      ['1.0000000000000000000001', 'number', 1],
      ['"1970-01-02"', 'date', new Date(86_400_000)],
      ['"1.5"', 'string', '1.5'],
    ];
    for (const [text, ...expected] of cases) assertGives(schema, `[${text}]`, [expected]);
  });

  test('objects are tried in order', () => {
    const schema = t.union([t.object({ a: t.number() }), t.object({ b: t.string() }), t.record(t.boolean())]);
    assertGives(t.array(schema), '[{"b":"x","a":1},{"a":"no","b":"x"},{"c":true}]', [
      { a: 1 },
      { b: 'x' },
      { c: true },
    ]);
  });

  test('an error says which options there were', () => {
    const objects = [t.object({ ok: t.literal(true), id: t.number() }), t.object({ error: t.string() })];
    const schema = t.object({ x: t.array(t.union([t.literal('a'), t.date(), ...objects])) });
    const message =
      /^Expected "a", a date, an object with {"ok": true, "id"} or an object with {"error"} but found a number/;
    assertRefuses(schema, '{"x":[1]}', { code: 'WRONG_TYPE', pointer: '/x/0', message });
    assertRefuses(schema, '{"x":["b"]}', { code: 'INVALID_VALUE', pointer: '/x/0', message: /found "b"/ });
    assertRefuses(schema, '{"x":[{}]}', { code: 'INVALID_VALUE', pointer: '/x/0', message: /found another object/ });
  });

  test('the only option for a container gives its own error', () => {
    const schema = t.union([t.string(), t.array(t.object({ a: t.number() }))]);
    assertRefuses(schema, '[{"a":"x"}]', { code: 'WRONG_TYPE', pointer: '/0/a' });
  });

  test('no value is tried twice with one schema', () => {
    // Each option reads all that is nested before it fails, so plain backtracking would take 2^2000 steps.
    const next = t.optional(t.lazy(() => schema));
    const schema = t.union([t.object({ next, b: t.string() }), t.object({ next, b: t.number() })]);
    const nested = (last) => `${'{"next":'.repeat(2000)}${last}${',"b":1}'.repeat(2000)}`;
    const options = { schema, maxDepth: 3000 };
    assertSame(parse(nested('{"b":1}'), options), JSON.parse(nested('{"b":1}')));
    assertFails(() => parse(nested('{}'), options), { code: 'INVALID_VALUE', pointer: '' });
  });
});

describe('discriminated unions', () => {
  const Click = t.object({ type: t.literal('click'), x: t.integer() });
  const Key = t.object({ type: t.enum(['up', 'down']), x: t.string() });
  const Event = t.discriminatedUnion('type', [Click, Key]);

  test('the tag may stand anywhere, and the last of two counts', () => {
    const text =
      '[{"type":"click","x":1},{"o":{"type":"click"},"x":"a","type":"up"},{"type":"click","x":"b","type":"down"}]';
    const expected = [
      { type: 'click', x: 1 },
      { type: 'up', x: 'a' },
      { type: 'down', x: 'b' },
    ];
    assertGives(t.array(Event), text, expected);
    assertGives(t.array(t.union([Click, t.number(), Key])), text, expected);
  });

  test('errors name the tags, or the field of the chosen option', () => {
    const tags = /"click", "up" or "down"/;
    assertRefuses(Event, '{"type":"drag"}', { code: 'INVALID_VALUE', pointer: '/type', message: tags });
    assertRefuses(Event, '{"type":{}}', { code: 'WRONG_TYPE', pointer: '/type', message: tags });
    assertRefuses(Event, '{"x":1}', { code: 'NO_SUCH_FIELD', pointer: '/type', message: tags });
    assertRefuses(Event, '{"x":1,"type":"up"}', { code: 'WRONG_TYPE', pointer: '/x' });
    assertRefuses(Event, '[]', { code: 'WRONG_TYPE', pointer: '' });
  });

  test('an option may be another union, with a tag of its own', () => {
    const option = (action) => t.object({ type: t.literal('issue'), action: t.literal(action) });
    const schema = t.discriminatedUnion('type', [
      Click,
      t.discriminatedUnion('action', [option('open'), option('close')]),
    ]);
    assertGives(schema, '{"action":"close","type":"issue"}', { type: 'issue', action: 'close' });
  });

  test('tags lie many windows ahead, in objects inside one another and in streams', () => {
    const fields = { numbers: t.array(t.object({ n: t.number() })), inner: t.array(t.lazy(() => schema)) };
    const schema = t.discriminatedUnion(
      'kind',
      ['a', 'b'].map((kind) => t.object({ ...fields, kind: t.literal(kind) })),
    );
    const random = new Random(86);
    const make = (depth) => ({
      numbers: times(random.pick([0, 3, 200, 1500]), () => ({ n: random.below(1000) })),
      inner: times(depth === 0 ? 0 : random.below(4), () => make(depth - 1)),
      kind: random.pick(['a', 'b']),
    });
    const values = times(12, () => make(3));
    const lines = values.map((value) => JSON.stringify(value));
    for (const validate of ['all', 'used']) {
      assertSame(parse(`[${lines}]`, { schema: t.array(schema), validate }), values);
      assertSame([...ndjson.parse(lines.join('\n'), { schema, validate })], values);
    }
  });

  test('a window edge falls at every byte before the tag', () => {
    const text = '[{"s":[1,{"a":[]}],"x":"a","type":"up"},{"x":2,"t":null,"type":"click"}]';
    const padded = Buffer.from(' '.repeat(8192) + text + ' '.repeat(100));
    const options = { schema: t.array(Event) };
    for (let cut = 0; cut < text.length; cut++) {
      assertSame(parse(padded.subarray(cut), options), [
        { type: 'up', x: 'a' },
        { type: 'click', x: 2 },
      ]);
    }
  });

  test('a syntax error on the way to the tag is found', () => {
    const text = `{"s":[${'1,'.repeat(9000)}01],"x":1,"type":"click"}`;
    assertFails(() => parse(text, { schema: Event }), { name: 'JsonSyntaxError', code: 'INVALID_NUMBER' });
  });
});

describe('recursion', () => {
  const Tree = t.object({
    name: t.string(),
    kids: t.optional(t.array(t.lazy(() => Tree))),
    size: t.optional(t.number(), 0),
  });

  test('the fields of an object are kept apart from those of the objects inside it', () => {
    const expected = { name: 'a', kids: [{ name: 'b', size: 2 }], size: 0 };
    assertGives(Tree, '{"name":"a","kids":[{"size":2,"name":"b"}]}', expected);
    assertGives(Tree, '{"name":"z","kids":[{"size":2,"name":"b"}],"name":"a"}', expected);
    assertRefuses(Tree, '{"kids":[{"name":"b"}]}', { code: 'NO_SUCH_FIELD', pointer: '/name' });
  });

  test.each([100, 300, 1000, 30_000])('it goes down %i levels, and no further than maxDepth', async (depth) => {
    const schema = t.array(t.lazy(() => schema));
    const nested = (last) => '['.repeat(depth) + last + ']'.repeat(depth);
    const options = { schema, maxDepth: depth };
    const expected = parse(nested(''), { maxDepth: depth });
    assertSame(parse(nested(''), options), expected);
    assertSame(await parseAsync(nested(''), options), expected);
    assertFails(() => parse(nested('1'), options), { code: 'WRONG_TYPE', pointer: '/0'.repeat(depth) });
    assertFails(() => parse(nested('[]'), options), { code: 'DEPTH' });
  });

  test('a lazy field is optional if its target is', () => {
    assertGives(t.object({ a: t.lazy(() => t.optional(t.number(), 1)) }), '{}', { a: 1 });
  });

  test('a schema that never reaches a value is refused', () => {
    const loop = t.union([t.string(), t.lazy(() => loop)]);
    const endless = () => t.array(t.lazy(endless));
    expect(() => parse('1', { schema: t.object({ loop }) })).toThrow(/between a lazy schema and its use of itself/);
    expect(() => parse('1', { schema: endless() })).toThrow(/at most 65535 parts and 512 levels/);
  });
});

describe('dates', () => {
  test.each([
    ['2024-02-29', '2024-02-29T00:00:00.000Z'],
    ['2000-02-29t23:59:59.9999z', '2000-02-29T23:59:59.999Z'],
    ['0000-01-01T00:00:00.5+01:30', '-000001-12-31T22:30:00.500Z'],
    ['0099-12-31T23:00:00\\u002d01:00', '0100-01-01T00:00:00.000Z'],
  ])('%s is %s', (text, time) => assertGives(t.date(), `"${text}"`, new Date(time)));

  test.each([
    ...[
      '',
      '2023-02-29',
      '1900-02-29',
      '2024-04-31',
      '2024-13-01',
      '2024-00-10',
      '2024-01-00',
      '2024-1-1',
      '2024-01-01\\n',
    ],
    ...[
      'T10:00:00',
      'T10:00Z',
      'T24:00:00Z',
      'T10:60:00Z',
      'T23:59:60Z',
      'T10:00:00.Z',
      'T10:00:00+0100',
      'T10:00:00+24:00',
      ' 10:00:00Z',
      'Té',
    ].map((time) => `2024-01-01${time}`),
  ])('%j is none', (text) => assertRefuses(t.date(), `"${text}"`, { code: 'INVALID_VALUE' }));
});

describe('functions of the user', () => {
  test('a transform is called once for each value in the result', async () => {
    let seen = [];
    const noted = t.transform(t.number(), (value) => -seen.push(value));
    const cases = [
      [t.object({ a: noted }), '{"a":1,"a":2}', [2]],
      [t.record(noted), '{"a":1,"b":3,"a":2}', [2, 3]],
      [t.union([t.object({ a: noted, b: t.string() }), t.object({ c: noted })]), '{"a":1,"c":2}', [2]],
      [t.tuple([noted, t.bigint()]), '[1,1e30]', [1]],
      [t.array(t.object({ a: noted })), JSON.stringify(times(3000, (a) => ({ a }))), times(3000, (a) => a)],
      [t.columns({ a: noted }), '[{"a":1},{"a":2}]', [1, 2]],
    ];
    for (const [schema, text, expected] of cases) {
      for (const read of [...Object.values(WAYS), (input) => parseAsync(`${input}`.padEnd(20_000), { schema })]) {
        seen = [];
        await read(Buffer.from(text), schema);
        withInput('calls', text, () => assertSame(seen, expected));
      }
    }
  });

  test('undefined from a transform is a value, and a missing field is transformed too', () => {
    const gone = t.optional(
      t.transform(t.string(), () => undefined),
      'default',
    );
    const schema = t.array(t.object({ gone, twice: t.transform(t.optional(t.number(), 2), (value) => 2 * value) }));
    assertGives(
      schema,
      `[${times(40, () => '{"gone":""}')}]`,
      times(40, () => ({ gone: undefined, twice: 4 })),
    );
  });

  test('a throw passes through unions and onError', () => {
    const schema = t.union([t.transform(t.string(), (text) => parse(text)), t.string()]);
    for (const read of Object.values(WAYS)) assertFails(() => read(Buffer.from('"["'), schema), { code: 'TRUNCATED' });
    for (const [inRecord, text] of [[t.object({ v: schema }), '{"v":"["}'], viaWalk(schema, '"["')]) {
      assertFails(() => [...ndjson.parse(`${text}\n`, { schema: inRecord, onError() {} })], { code: 'TRUNCATED' });
    }
  });

  test('a transform may parse, even with the same parser', () => {
    const parser = new Parser();
    const list = t.array(
      t.transform(t.string(), (text) => parser.parse(text, { schema: t.float64Array() })[0] + parse(text)[0]),
    );
    const text = JSON.stringify(times(50, (index) => `[${index}]`.padEnd(300)));
    const expected = times(50, (index) => 2 * index);
    const [schema, walked] = viaWalk(list, text);
    for (const read of [parse, (...given) => parser.parse(...given)]) {
      assertSame(read(text, { schema: list }), expected);
      assertSame(read(walked, { schema }), { v: expected });
    }
  });

  test('withDefault makes a new default each time', () => {
    const fields = { tags: t.withDefault(t.array(t.string()), () => []) };
    const input = Buffer.from(`[${times(100, () => '{}')}]`);
    for (const read of Object.values(WAYS)) {
      expect(new Set(read(input, t.array(t.object(fields))).map(({ tags }) => tags)).size).toBe(100);
      expect(new Set(read(input, t.columns(fields)).tags).size).toBe(100);
    }
  });
});

describe('unknown keys', () => {
  const fields = { a: t.array(t.string()), b: t.optional(t.string()) };

  test("'error' names the first", () => {
    const schema = t.object(fields, { unknownKeys: 'error' });
    const message = /^Expected only "a" and "b" but found the field "c\/"/;
    assertRefuses(t.array(schema), '[{"a":[]},{"a":[],"c/":1,"d":2}]', {
      code: 'UNKNOWN_FIELD',
      pointer: '/1/c~1',
      message,
    });
    assertRefuses(t.columns({ o: schema }), '[{"o":{"z":0,"a":[]}}]', { code: 'UNKNOWN_FIELD', pointer: '/0/o/z' });
  });

  test("'keep' puts them after the fields, as parse gives them", () => {
    const text = '{"x":"s","a":["s"],"__proto__":{"y":[1]},"x":"last","b":"s"}';
    const expected = JSON.parse('{"a":["s"],"b":"s","x":"last","__proto__":{"y":[1]}}');
    assertGives(t.object(fields, { unknownKeys: 'keep' }), text, expected);
  });

  test('fields can be spread into another object', () => {
    const { fields: own } = t.object(fields);
    expect(own.a).toBe(fields.a);
    assertGives(t.object({ ...own, c: t.number() }), '{"c":1,"a":[]}', { a: [], c: 1 });
  });
});

describe('quoted numbers and replaced nulls', () => {
  const quoted = { quoted: true };

  test('a string must hold exactly a JSON number', () => {
    assertGives(t.array(t.bigint(quoted)), `["-9007199254740993",1,"1e3","${'9'.repeat(30)}"]`, [
      -9007199254740993n,
      1n,
      1000n,
      10n ** 30n - 1n,
    ]);
    for (const text of ['', ' 1', '1 ', '1,', '+1', '01', '1.', '0x1', 'NaN', '1\\n']) {
      assertRefuses(t.number(quoted), `"${text}"`, { code: 'INVALID_VALUE' });
    }
    assertRefuses(t.integer(quoted), '"1.5"', { code: 'NUMBER_OUT_OF_RANGE' });
    assertRefuses(t.number(quoted), 'true', { code: 'WRONG_TYPE' });
    assertRefuses(t.columns({ a: t.bigint(quoted) }), '[{"a":"1e19"}]', {
      code: 'NUMBER_OUT_OF_RANGE',
      pointer: '/0/a',
    });
  });

  test('allowNonFinite applies inside strings', () => {
    const list = [t.array(t.number(quoted)), '["NaN","-Infinity"]'];
    assertSame(parse(list[1], { schema: list[0], allowNonFinite: true }), [NaN, -Infinity]);
    const [schema, text] = viaWalk(...list);
    assertSame(parse(text, { schema, allowNonFinite: true }), { v: [NaN, -Infinity] });
  });

  test('long runs of rows, which templates read, give the same values', () => {
    const fields = {
      x: t.nullable(t.number(quoted), NaN),
      id: t.nullable(t.bigint(quoted), -1n),
      on: t.nullable(t.boolean(), true),
      level: t.nullable(t.enum(['info', 'warn']), 'none'),
      v: t.literal(2),
      at: t.date(),
      strict: t.object({ s: t.nullable(t.string(), undefined) }, { unknownKeys: 'error' }),
    };
    const random = new Random(87);
    const rows = times(1500, (index) => ({
      x: random.pick([null, index, '0.5']),
      id: random.pick([null, `${index}`]),
      on: random.pick([null, false]),
      level: random.pick([null, 'info', 'warn']),
      v: 2,
      at: new Date(index * 1e9),
      strict: { s: random.pick([null, 's']) },
    }));
    const expected = rows.map(({ x, id, on, level, v, at, strict }) => {
      return {
        x: Number(x ?? NaN),
        id: BigInt(id ?? -1),
        on: on ?? true,
        level: level ?? 'none',
        v,
        at,
        strict: { s: strict.s ?? undefined },
      };
    });
    const column = (key, Class = Array) => Class.from(expected, (row) => row[key]);
    assertGives(t.array(t.object(fields)), JSON.stringify(rows), expected);
    assertGives(t.columns(fields), JSON.stringify(rows), {
      ...{ x: column('x', Float64Array), id: column('id', BigInt64Array), on: column('on', Uint8Array) },
      ...{
        level: column('level'),
        v: column('v'),
        at: column('at'),
        strict: { s: column('strict').map(({ s }) => s) },
      },
    });
    const faults = [
      ['level', 'debug', '/level'],
      ['v', 3, '/v'],
      ['at', '2023-02-29', '/at'],
      ['x', '1 ', '/x'],
      ['strict', { s: '', z: 1 }, '/strict/z'],
    ];
    for (const [key, value, pointer] of faults) {
      const text = JSON.stringify(rows.map((row, index) => (index === 1200 ? { ...row, [key]: value } : row)));
      assertFails(() => parse(text, { schema: t.columns(fields) }), { pointer: `/1200${pointer}` });
    }
  });
});

test('makers that are given to map ignore the index', () => {
  assertGives(t.tuple([t.string(), t.number()].map(t.nullable)), '[null,null]', [null, null]);
  assertGives(t.tuple([{}].map(t.object)), '[{"a":1}]', [{}]);
});

test.each([
  [() => t.literal(NaN), /literal to be a string, a finite number/],
  [() => t.enum([]), /at least one value/],
  [() => t.enum(['a', 1]), /value 1 to be a string/],
  [() => t.union([]), /at least one option/],
  [() => t.discriminatedUnion('k', [t.object({ k: t.string() })]), /option 0 to be an object whose field "k"/],
  [
    () =>
      t.discriminatedUnion(
        'k',
        times(2, () => t.object({ k: t.literal(1) })),
      ),
    /options 0 and 1 both have 1/,
  ],
  [() => parse('1', { schema: t.lazy(() => 1) }), /result of the function of t.lazy/],
  [() => t.transform(t.string()), /transform to be a function/],
  [() => t.withDefault(t.string(), ''), /default to be a function/],
  [() => t.object({}, { unknownKeys: 'strip' }), /'skip', 'error' or 'keep'/],
  [() => t.number({ quote: true }), /Unknown option "quote"/],
])('%s is a TypeError', (make, message) => {
  assertFails(make, { name: 'TypeError', message });
});
