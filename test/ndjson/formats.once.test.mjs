import { ndjson, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { bytesOf } from '../support/bytes.mjs';
import { everyWay, values, whole } from './ways.mjs';

const fault = (code, record, line, column, offset, more) => ({ code, record, line, column, offset, ...more });
const thrown = (...details) => ({ thrown: fault(...details) });
const reported = (...details) => ({ reported: fault(...details) });
const tolerant = true;
const RS = '\x1e';

describe('good input', () => {
  test.each([
    ['', {}, []],
    [' \r\n\n', {}, []],
    ['{"t":"a\u2028b"}\n', {}, [{ t: 'a\u2028b' }]],
    ['"€"', {}, ['€']],
    ['["\\u00e9",2e-1]', {}, [['é', 0.2]]],
    ['1\r\n\r\n2\r\n', {}, [1, 2]],
    ['[1,2]{"32":1}', {}, [[1, 2], { 32: 1 }]],
    ['null\n1\n', {}, [null, 1]],
    ['"a""b"[]-0 true\t12.5e+3', {}, ['a', 'b', [], -0, true, 12500]],
    ['{\n  "a": [\n    1\n  ]\n}\n{\n}\n', {}, [{ a: [1] }, {}]],
    ['{"__proto__":1,"k":1,"k":2}\n', {}, [JSON.parse('{"__proto__":1,"k":2}')]],
    ['NaN -Infinity\n[Infinity]', { allowNonFinite: true }, [NaN, -Infinity, [Infinity]]],
    [' {"a":1} \r\n\n"b"\n3', { format: 'lines' }, [{ a: 1 }, 'b', 3]],
    [`${RS}{"a":\n1}\n${RS}${RS}2\n${RS}"b"${RS}`, { format: 'json-seq' }, [{ a: 1 }, 2, 'b']],
    ['{"a":1},\n2 , "b",[3,4],5', { format: 'comma' }, [{ a: 1 }, 2, 'b', [3, 4], 5]],
    ['1,\n2,\n', { format: 'comma' }, [1, 2]],
    ['[]', { arrayAt: '' }, []],
    [' [ 1 ,"]",[2],{"a":[]}, null ] ', { arrayAt: '' }, [1, ']', [2], { a: [] }, null]],
    ['{"x":{"r":[0]},"rr":"é\\n","\\u0072":[4,5],"z":[{"r":1e3}]}', { arrayAt: '/r' }, [4, 5]],
    ['[[0],{"a/b":{"":[7]}},[9]]', { arrayAt: '/1/a~1b/' }, [7]],
    ['{"0":[[1],[2,3]],"1":-0.5}', { arrayAt: '/0/1' }, [2, 3]],
  ])('%j with %j', async (text, options, records) => {
    expect(await everyWay(text, options)).toEqual(values(...records));
    expect(await everyWay(text, { ...options, schema: t.unknown() })).toEqual(values(...records));
  });
});

describe('bad input: the earlier records, and then an error', () => {
  const cut = (truncatedBytes) => ({ truncatedBytes });
  test.each([
    ['{"a":1}\n{"a":', {}, [{ a: 1 }], ['TRUNCATED', 1, 2, 6, 13, cut(5)]],
    ['1\ntru', {}, [1], ['TRUNCATED', 1, 2, 4, 5, cut(3)]],
    [bytesOf('1\n"', 0xe2, 0x82), {}, [1], ['TRUNCATED', 1, 2, 3, 5, cut(3)]],
    ['"é"\n["é",tru]\n2\n', {}, ['é'], ['UNEXPECTED_TOKEN', 1, 2, 9, 14]],
    [bytesOf('[]\n["caf', 0xe9, '"]\n'), {}, [[]], ['INVALID_UTF8', 1, 2, 6, 8]],
    ['1 2"a"', {}, [1], ['UNEXPECTED_TOKEN', 1, 1, 4, 3]],
    ['{} truefalse', {}, [{}], ['UNEXPECTED_TOKEN', 1, 1, 8, 7]],
    ['{},{}', {}, [{}], ['UNEXPECTED_TOKEN', 1, 1, 3, 2]],
    ['[1]]', {}, [[1]], ['UNEXPECTED_TOKEN', 1, 1, 4, 3]],
    ['1\n01\n', {}, [1], ['INVALID_NUMBER', 1, 2, 2, 3]],
    ['[]\n[[]]\n[[[]]]', { maxDepth: 2 }, [[], [[]]], ['DEPTH', 2, 3, 3, 10]],
    ['[12]\n[123]\n', { maxBytes: 4 }, [[12]], ['CAPACITY', 1, 2, 1, 5]],
    ['1234\r\n12345\r\n', { maxBytes: 4, format: 'lines' }, [1234], ['CAPACITY', 1, 2, 1, 6]],
    ['1\n{} {}\n', { format: 'lines' }, [1], ['TRAILING_CONTENT', 1, 2, 4, 5]],
    ['1\n[\n2]\n', { format: 'lines' }, [1], ['TRUNCATED', 1, 2, 2, 3, cut(1)]],
    ['{}\n', { format: 'json-seq' }, [], ['UNEXPECTED_TOKEN', 0, 1, 1, 0]],
    [`${RS}1\n${RS}23`, { format: 'json-seq' }, [1], ['TRUNCATED', 1, 2, 4, 6, cut(2)]],
    [`${RS}[1,${RS}2]\n`, { format: 'json-seq' }, [], ['TRUNCATED', 0, 1, 5, 4, cut(3)]],
    ['1,2 3', { format: 'comma' }, [1, 2], ['UNEXPECTED_TOKEN', 2, 1, 5, 4]],
    ['1,,2', { format: 'comma' }, [1], ['UNEXPECTED_TOKEN', 1, 1, 3, 2]],
    ['[1,23', { arrayAt: '' }, [1], ['TRUNCATED', 1, 1, 6, 5, cut(2)]],
    ['[{},', { arrayAt: '' }, [{}], ['TRUNCATED', 1, 1, 5, 4, cut(0)]],
    ['[1,]', { arrayAt: '' }, [1], ['UNEXPECTED_TOKEN', 1, 1, 4, 3]],
    ['[{}{}]', { arrayAt: '' }, [{}], ['UNEXPECTED_TOKEN', 1, 1, 4, 3]],
    ['[1}', { arrayAt: '' }, [1], ['UNEXPECTED_TOKEN', 1, 1, 3, 2]],
    ['[[],[[]]]', { arrayAt: '', maxDepth: 2 }, [[]], ['DEPTH', 1, 1, 6, 5]],
    ['', { arrayAt: '' }, [], ['EMPTY', undefined, 1, 1, 0]],
    ['[1] x', { arrayAt: '' }, [1], ['TRAILING_CONTENT', undefined, 1, 5, 4]],
    ['{"r":[1]', { arrayAt: '/r' }, [1], ['TRUNCATED', undefined, 1, 9, 8, cut(0)]],
    ['{"a":[tru],"r":[1]}', { arrayAt: '/r' }, [], ['UNEXPECTED_TOKEN', undefined, 1, 10, 9]],
    ['{"r":[1],\n"z":"\\x"}', { arrayAt: '/r' }, [1], ['INVALID_STRING', undefined, 2, 7, 16]],
    ['{"a":{"r":[]}}', { arrayAt: '/r' }, [], ['NO_SUCH_FIELD', undefined, 1, 14, 13, { pointer: '/r' }]],
    ['{"r":[[]]}', { arrayAt: '/r/1' }, [], ['INDEX_OUT_OF_BOUNDS', undefined, 1, 9, 8, { pointer: '/r/1' }]],
    ['{"r":"text"}', { arrayAt: '/r' }, [], ['WRONG_TYPE', undefined, 1, 6, 5, { pointer: '/r' }]],
    ['{"r":[1],"r":[2]}', { arrayAt: '/r' }, [1], ['DUPLICATE_KEY', undefined, 1, 10, 9, { pointer: '/r' }]],
  ])('%j with %j', async (text, options, records, error) => {
    const expected = [...values(...records), thrown(...error)];
    expect(await everyWay(text, options)).toEqual(expected);
    expect(await everyWay(text, { ...options, schema: t.unknown() })).toEqual(expected);
  });

  test.each([
    ['{"a":1\n{"a":2}', {}, /line 2, column 1 .*The record begins on line 1$/],
    ['{} {}', { format: 'lines' }, /in record 0.*several documents, which format: 'concatenated' allows$/],
    ['[1,]', { arrayAt: '' }, /no trailing comma/],
    ['[1,2,3]', { maxBytes: 4 }, /larger than maxBytes.*arrayAt/],
    [Buffer.of(0x1f, 0x8b, 8, 0), {}, /gzip.*parseFile/],
    ['<html>', { arrayAt: '/r' }, /HTML/],
  ])('the message for %j names the cause', (text, options, message) => {
    const error = assertFails(() => [...ndjson.parse(text, options)], { message });
    expect(error.stack).toContain(error.message);
  });
});

describe('onError', () => {
  test('a cut-off line and a line of zeros', async () => {
    expect(await everyWay('{"a":1}\n{"a":"x\n\0\0\n{"a":3}', { tolerant })).toEqual([
      { value: { a: 1 } },
      reported('INVALID_STRING', 1, 2, 8, 15),
      reported('UNEXPECTED_TOKEN', 2, 3, 1, 16),
      { value: { a: 3 } },
    ]);
  });

  test('a line that is cut off does not swallow the next', async () => {
    expect(await everyWay('{"a":\n{"b":1}\n[\n2', { tolerant })).toEqual([
      reported('UNEXPECTED_TOKEN', 0, 3, 1, 14),
      { value: { b: 1 } },
      reported('TRUNCATED', 2, 4, 2, 17, { truncatedBytes: 3 }),
      { value: 2 },
    ]);
  });

  test.each([
    ['[1]\n[1,2,3,4,5,6]\n[2]', { maxBytes: 8 }, 'CAPACITY'],
    ['[1]\n[1,2,3,4,5,6]\n[2]', { maxBytes: 8, format: 'lines' }, 'CAPACITY'],
    ['[1]\n[3][4]\n[2]', { format: 'lines' }, 'TRAILING_CONTENT'],
    [`${RS}[1]\n${RS}{"a":\n${RS}[2]\n`, { format: 'json-seq' }, 'TRUNCATED'],
    ['[1],\n[x],\n[2]', { format: 'comma' }, 'UNEXPECTED_TOKEN'],
    ['[1]\n,[x]\n,[2]', { format: 'comma' }, 'UNEXPECTED_TOKEN'],
    ['[1]\n[\n"x"\n]\n[2]', { schema: t.array(t.number()) }, 'WRONG_TYPE'],
    ['[[1],["x"],[2]]', { schema: t.array(t.number()), arrayAt: '' }, 'WRONG_TYPE'],
    ['[1]{"a":1,"a":2}[2]', { duplicateKeys: 'error' }, 'DUPLICATE_KEY'],
  ])('%j goes on after its second record', async (text, options, code) => {
    expect(await everyWay(text, { ...options, tolerant })).toMatchObject([
      { value: [1] },
      { reported: { code, record: 1 } },
      { value: [2] },
    ]);
  });

  test('bad syntax inside one document still ends it', async () => {
    expect(await whole('[1,\nx,\n2]', { arrayAt: '', tolerant })).toEqual([
      { value: 1 },
      thrown('UNEXPECTED_TOKEN', 1, 2, 1, 4),
    ]);
  });

  test('what it throws ends the stream', () => {
    const onError = () => {
      throw new Error('enough');
    };
    assertFails(() => [...ndjson.parse('x\n1', { onError })], { message: 'enough' });
  });
});
