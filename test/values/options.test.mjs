// The options that change values or verdicts, each in every API.
import { dom, isValid, minify, ondemand, Parser, parse, t, validate } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { CHECKERS, DOCUMENTS, forEachApi, READERS, walk } from '../support/apis.mjs';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { randomDocument } from '../support/generate.mjs';
import { numberOrBigInt, parseWithNumbers } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';

function assertReads(text, options, expected) {
  for (const input of [text, bytesOf(text)]) {
    forEachApi(READERS, input, (read) => assertSame(read(input, options), expected));
  }
}

function assertRejects(text, options, properties) {
  for (const input of [text, bytesOf(text)]) {
    forEachApi(CHECKERS, input, (check) => assertFails(() => check(input, options), properties));
    expect(isValid(input, options)).toBe(false);
  }
}

function documents(seed, count = 100) {
  const random = new Random(seed);
  return times(count, () => randomDocument(random));
}

const wideObject = (last) => `{${times(500, (index) => `"k${index}":0`)},${last}}`;

describe("numbers: 'bigint'", () => {
  const options = { numbers: 'bigint' };

  test('changes only integers outside the safe range', () => {
    const text = '[9007199254740991,9007199254740992,-9007199254740991,-9007199254740992,-0,1e30,9007199254740993.0]';
    assertReads(text, options, [2 ** 53 - 1, 2n ** 53n, 1 - 2 ** 53, -(2n ** 53n), -0, 1e30, 2 ** 53]);
  });

  test('in generated documents', () => {
    for (const text of documents(41)) assertReads(text, options, parseWithNumbers(text, numberOrBigInt));
  });

  test('takes 10,000 digits and no more', () => {
    const longest = '9'.repeat(10_000);
    assertReads(`[${longest},-${longest}]`, options, [BigInt(longest), -BigInt(longest)]);
    const input = bytesOf(`[${longest}9]`);
    forEachApi(READERS, input, (read) => {
      assertFails(() => read(input, options), { name: 'JsonLimitError', code: 'NUMBER_TOO_LONG' });
      assertSame(read(input), [Infinity]);
    });
  });
});

describe('numbers as a function', () => {
  test('receives the text of each number as it is written', () => {
    const texts = ['1', '-0', '1.50', '1E+2', '0.10000000000000000000001', '1e999', '123456789012345678901234567890'];
    assertReads(`[${texts.join(' , ')}]`, { numbers: (text) => text }, texts);
    assertReads('12', { numbers: (text) => ({ text }) }, { text: '12' });
  });

  test('in generated documents', () => {
    const numbers = (text) => `<${text}>`;
    for (const text of documents(42)) assertReads(text, { numbers }, parseWithNumbers(text, numbers));
  });
});

describe("duplicateKeys: 'error'", () => {
  const options = { duplicateKeys: 'error' };

  test.each([
    ['{"a":1,"a":1}', 7],
    ['{"a":1,"\\u0061":2}', 7],
    ['{"":1,"":2}', 6],
    ['{"__proto__":1,"__proto__":2}', 15],
    ['[{"x":{"a":{"b":1},"b":2,"a":3}}]', 25],
  ])('rejects %s at the second key', (text, offset) => {
    assertRejects(text, options, { name: 'JsonSyntaxError', code: 'DUPLICATE_KEY', offset });
  });

  test('rejects a duplicate in a wide object, and in a shape that is already hot', () => {
    assertRejects(wideObject('"k0":1'), options, { code: 'DUPLICATE_KEY' });
    const hot = `[${times(1000, () => '{"d":1,"d":2}')}]`;
    assertReads(hot, {}, JSON.parse(hot));
    assertRejects(hot, options, { code: 'DUPLICATE_KEY', offset: 8 });
  });

  test.each([
    '[{"a":1},{"a":2}]',
    '{"a":{"a":{"a":1}},"b":"a"}',
    '{"toString":1,"A":2,"a":3}',
    '{"\\ud800":1,"\\ud801":2}',
  ])('accepts %s', (text) => assertReads(text, options, JSON.parse(text)));

  test("checks parts that are not read, even with validate: 'used'", () => {
    const input = bytesOf('{"a":1,"skipped":{"k":1,"k":2}}');
    const used = { ...options, validate: 'used' };
    assertFails(() => ondemand.parse(input, used), { code: 'DUPLICATE_KEY' });
    assertFails(() => parse(input, { ...used, schema: t.object({ a: t.number() }) }), { code: 'DUPLICATE_KEY' });
  });
});

describe('protoKeys', () => {
  const FORBIDDEN = [
    ['{"__proto__":{"x":1},"a":1}', { a: 1 }],
    ['{"a":1,"__proto__":null}', { a: 1 }],
    ['{"\\u005f_proto_\\u005f":1}', {}],
    ['{"__proto__":1,"a":2,"__proto__":3}', { a: 2 }],
    ['{"constructor":2,"constructor":{"prototype":1}}', {}],
    ['{"a":0,"constructor":1,"constructor":{"constructor":3},"constructor":{"prototype":1}}', { a: 0 }],
    ['{"constructor":1,"a":{"constructor":2},"constructor":{"prototype":1}}', { a: { constructor: 2 } }],
    ['[{"a":{"__proto__":[]}}]', [{ a: {} }]],
    ['{"constructor":{"prototype":{"x":1}},"a":1}', { a: 1 }],
    ['{"c\\u006fnstructor":{"a":[1],"pr\\u006ftotype":null}}', {}],
  ];
  const HARMLESS = [
    '{"constructor":"prototype"}',
    '{"constructor":["prototype"]}',
    '{"constructor":{"a":{"prototype":1}}}',
    '{"constructor":{},"prototype":{}}',
    '{"a":"__proto__","__proto__ ":1,"__proto_":2}',
  ];

  test.each(FORBIDDEN)("'keep' keeps, 'error' rejects and 'remove' removes in %s", (text, cleaned) => {
    assertReads(text, { protoKeys: 'keep' }, JSON.parse(text));
    assertRejects(text, { protoKeys: 'error' }, { name: 'JsonSyntaxError', code: 'FORBIDDEN_KEY' });
    assertReads(text, { protoKeys: 'remove' }, cleaned);
  });

  test.each(FORBIDDEN)("'remove' hides the key from a JsonValue of %s", (text, cleaned) => {
    forEachApi(DOCUMENTS, text, (open) => {
      const root = open(bytesOf(text), { protoKeys: 'remove' });
      assertSame(walk(root), cleaned);
      expect(root.size).toBe(Object.keys(cleaned).length);
      expect([root.tryAt('/__proto__'), root.tryAt('/constructor')]).toEqual([undefined, undefined]);
    });
  });

  test.each(HARMLESS)('leaves %s alone', (text) => {
    for (const protoKeys of ['error', 'remove']) assertReads(text, { protoKeys }, JSON.parse(text));
  });

  test('applies to wide objects and to shapes that are already hot', () => {
    const hot = `[${times(1000, () => '{"a":1,"__proto__":2}')}]`;
    assertReads(hot, {}, JSON.parse(hot));
    assertReads(hot, { protoKeys: 'remove' }, Array(1000).fill({ a: 1 }));
    assertRejects(hot, { protoKeys: 'error' }, { code: 'FORBIDDEN_KEY', offset: 8 });
    assertReads(hot, {}, JSON.parse(hot));
    assertReads(wideObject('"__proto__":1,"z":2'), { protoKeys: 'remove' }, JSON.parse(wideObject('"z":2')));
    assertRejects(wideObject('"__proto__":1'), { protoKeys: 'error' }, { code: 'FORBIDDEN_KEY' });
  });

  test('applies to records and to skipped fields of a schema', () => {
    const input = bytesOf('{"a":1,"__proto__":2}');
    assertSame(parse(input, { schema: t.record(t.number()), protoKeys: 'remove' }), { a: 1 });
    const options = { schema: t.object({ a: t.number() }), protoKeys: 'error', validate: 'used' };
    assertFails(() => parse(input, options), { code: 'FORBIDDEN_KEY' });
  });
});

describe('allowNonFinite', () => {
  const options = { allowNonFinite: true };

  test('reads the three words, anywhere a number may stand', () => {
    assertReads('{"a":[NaN,Infinity,-Infinity,-1],"NaN":"NaN"}', options, {
      a: [NaN, Infinity, -Infinity, -1],
      NaN: 'NaN',
    });
    for (const word of ['NaN', 'Infinity', '-Infinity']) assertReads(word, options, Number(word));
  });

  test('across block and window edges', () => {
    for (const offset of [...times(64, (index) => index), ...times(24, (index) => 8170 + index)]) {
      assertReads(`${' '.repeat(offset)}[-Infinity,NaN,Infinity]`, options, [-Infinity, NaN, Infinity]);
    }
  });

  test.each(['nan', '-NaN', '+Infinity', 'Inf', 'Infinityy', 'NaN1', '1NaN', 'NaN NaN', '{NaN:1}', 'tru', '01'])(
    'still rejects %s',
    (text) => assertRejects(`[${text}]`, options, { name: 'JsonSyntaxError' }),
  );

  test('in accessors, schemas and minify', () => {
    const input = bytesOf('[ NaN , -Infinity ]');
    forEachApi(DOCUMENTS, input, (open) => {
      const root = open(input, options);
      assertSame(walk(root), [NaN, -Infinity]);
      expect(root.get(0).numberType).toBe('float');
      assertFails(() => root.get(1).asInteger(), { name: 'JsonTypeError' });
      assertFails(() => root.get(0).asBigInt(), { name: 'JsonTypeError' });
      assertSame(root.toJS(t.array(t.number())), [NaN, -Infinity]);
    });
    assertSame(parse(input, { ...options, schema: t.float64Array() }), Float64Array.of(NaN, -Infinity));
    assertSame(parse(input, { ...options, numbers: 'bigint' }), [NaN, -Infinity]);
    expect(minify(input, options).toString()).toBe('[NaN,-Infinity]');
  });
});

describe('reviver', () => {
  function trace(read) {
    const calls = [];
    const value = read(function (key, item) {
      calls.push([key, JSON.stringify(item), JSON.stringify(this)]);
      if (item === null || key === 'b') return undefined;
      return typeof item === 'number' ? [item] : item;
    });
    return { value, calls };
  }

  test('is called as JSON.parse calls it, and undefined deletes', () => {
    for (const text of ['null', '[1,null,2]', '{"__proto__":1,"a":1,"a":2}', ...documents(43, 40)]) {
      const expected = trace((reviver) => JSON.parse(text, reviver));
      forEachApi(READERS, text, (read) =>
        assertSame(
          trace((reviver) => read(bytesOf(text), { reviver })),
          expected,
        ),
      );
    }
  });

  test('may be the second argument', () => {
    const double = (_, value) => (typeof value === 'number' ? 2 * value : value);
    for (const input of ['{"a":[1]}', bytesOf('{"a":[1]}')]) assertSame(parse(input, double), { a: [2] });
  });

  test('sees what it has changed in the holder, and leaves holes', () => {
    function reviver(key, value) {
      if (key === 'a') this.b = { added: [1, 2] };
      return key === '0' ? undefined : value;
    }
    const text = '{"a":1,"b":2}';
    expect(parse(bytesOf(text), reviver)).toStrictEqual(JSON.parse(text, reviver));
  });

  test('runs after the numbers option', () => {
    const reviver = (key, value) => (key === '0' ? typeof value : value);
    assertReads('[12345678901234567890]', { numbers: 'bigint', reviver }, ['bigint']);
  });
});

describe('callbacks', () => {
  const outer = JSON.stringify(times(40, (id) => ({ id, text: `outer é ${id}`, wide: `€${id}`, ratio: id + 0.5 })));
  const inner = bytesOf(JSON.stringify(times(60, (n) => ({ other: `inner ${n}`, list: [n / 7, '日本'] }))));
  const innerSchema = t.array(t.object({ other: t.string() }));

  function useLibrary() {
    assertSame(parse(inner)[59], { other: 'inner 59', list: [59 / 7, '日本'] });
    assertSame(parse(inner, { schema: innerSchema })[1], { other: 'inner 1' });
    assertSame(ondemand.parse(inner).get(7).toJS(), dom.parse(inner).get(7).toJS());
    validate(minify(inner));
    expect(thrownBy(() => parse(inner.subarray(1))).code).toBe('TRAILING_CONTENT');
  }

  test.each([
    ['numbers', (action) => ({ numbers: (text) => action() ?? Number(text) })],
    ['reviver', (action) => ({ reviver: (key, value) => (key === 'id' ? (action() ?? value) : value) })],
  ])('%s may call the library again, or throw', (_, optionsCalling) => {
    assertReads(outer, optionsCalling(useLibrary), JSON.parse(outer));

    const failure = new SyntaxError('from the callback');
    const throwing = optionsCalling(() => {
      throw failure;
    });
    forEachApi(READERS, outer, (read) => {
      expect(thrownBy(() => read(bytesOf(outer), throwing))).toBe(failure);
      assertSame(read(bytesOf(outer)), JSON.parse(outer));
    });
  });

  test('may use the Parser that is calling them', () => {
    const parser = new Parser();
    const numbers = (text) => parser.parse(inner).length && parser.dom(inner).size && Number(text);
    assertSame(parser.parse(bytesOf(outer), { numbers }), JSON.parse(outer));
  });

  test('may fill the shape cache while a document is being read', () => {
    let flooded = false;
    const numbers = (text) => {
      if (!flooded) parse(bytesOf(`[${times(80_000, (index) => `{"flood${index}":0}`)}]`));
      flooded = true;
      parse(inner);
      return Number(text);
    };
    assertSame(parse(bytesOf(outer), { numbers }), JSON.parse(outer));
  });
});
