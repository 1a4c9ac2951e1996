// The option `select`: its paths, its records with each other option, and its faults.
import { ndjson, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { times } from '../support/random.mjs';
import { claims } from './accounting.mjs';
import { collect, cutEvery, everyWay, fileWith, inChunks, logRecords, toLines, values, whole } from './ways.mjs';

const MIB = 1 << 20;

describe('matches', () => {
  test.each([
    ['{"rows":[{"doc":1},{"x":2},{"doc":[3]}],"doc":4}', '$.rows[*].doc', [1, [3]]],
    ['{"b":1,"2":{"c":null},"b":"é"}', '$.*', [1, { c: null }, 'é']],
    ['{"items":[1,2],"next":"n"} {"next":null,"items":[]}', ['$.next', '$.items[*]'], [1, 2, 'n', null]],
    ['[[0,1],[2,3],{"1":4}]', '$[*][1]', [1, 3]],
    ['[[0,1],{"1":4}]', "$[*]['1']", [4]],
    ['{"a":1,"b":2,"c":3}', "$['c','a','a']", [1, 3]],
    [
      '{"\\u0061":1,"a\\"":2,"":3,"aa":4,"\\ud83d\\ude00":5,"😀":6}',
      ['$.a', "$['a\"']", "$['']", '$.😀'],
      [1, 2, 3, 5, 6],
    ],
    ['{"a":{"x":1,"y":2},"b":{"x":3,"y":4}}', ['$.a.x', '$.*.y'], [1, 2, 4]],
    ['1 "a" {"a":2} [3] null {"a":{}}', '$.a', [2, {}]],
    ['1 "a" {"a":2}', '$', [1, 'a', { a: 2 }]],
    ['{"a":1}', '$.a.b', []],
    [' ', '$.a', []],
  ])('%s with %j', async (text, select, expected) => {
    expect(await everyWay(text, { select })).toEqual(values(...expected));
    expect(await everyWay(text, { select, tolerant: true })).toEqual(values(...expected));
  });

  test('locate adds the pointer and the key', async () => {
    const text = '{"é/~":[true,\n{"a":1}]}\n{"k":["x"]}';
    expect(await everyWay(text, { select: '$.*[*]', locate: true })).toEqual(
      values(
        { value: true, index: 0, offset: 9, length: 4, line: 1, pointer: '/é~1~0/0', key: 0 },
        { value: { a: 1 }, index: 1, offset: 15, length: 7, line: 2, pointer: '/é~1~0/1', key: 1 },
        { value: 'x', index: 2, offset: 31, length: 3, line: 3, pointer: '/k/0', key: 0 },
      ),
    );
    expect([...ndjson.parse('[]', { select: '$', locate: true })]).toMatchObject([{ pointer: '', key: undefined }]);
  });

  test.each([
    ['a string', (text) => text, 1],
    ['UTF-16', (text) => Buffer.from(text, 'utf16le'), 2],
  ])('offsets in %s are its own', (_, encode, width) => {
    const [first, second] = ndjson.parse(encode('{"é":"😀","b":2}'), { select: '$.*', locate: true });
    expect([first.offset, first.length, second.offset]).toEqual([5 * width, 4 * width, 14 * width]);
  });

  test('a key of any length is passed, or kept for locate', async () => {
    const key = 'k'.repeat(600_000);
    const chunks = cutEvery(Buffer.from(`{"${key}":{"a":1},"b":{"a":2}}`), 50_000);
    expect(await inChunks(chunks, { select: '$.b.a' })).toEqual(values(2));
    expect(await inChunks(chunks, { select: '$.*.a' })).toEqual(values(1, 2));
    const [first] = await collect(ndjson.parseStream(chunks, { select: '$.*.a', locate: true }));
    expect(first.pointer === `/${key}/a`).toBe(true);
  });

  test('a match is delivered before the rest of its document has come', async () => {
    const seen = [];
    function* source() {
      for (const chunk of ['{"a":[{"n":1}', ',"x"', ',2', ']}']) {
        seen.push(chunk);
        yield chunk;
      }
    }
    await ndjson.parseStream(source(), { select: '$.a[*]' }).forEach((match) => void seen.push(match));
    expect(seen).toEqual(['{"a":[{"n":1}', { n: 1 }, ',"x"', 'x', ',2', ']}', 2]);
  });
});

describe('with other options', () => {
  const records = logRecords(12_000);
  const inputs = [
    ['a log', toLines(records), '$'],
    ['an array', Buffer.from(JSON.stringify({ rows: records }, null, 1)), '$.rows[*]'],
  ];

  describe.each(inputs)('in %s', (_, bytes, row) => {
    const path = fileWith(bytes);
    const read = (field, options) => collect(ndjson.parseFile(path, { select: row + field, ...options }));

    test.each([0, 1])('values, on %i threads', async (threads) => {
      expect(await read('.request.path', { threads })).toEqual(records.map(({ request }) => request.path));
    });

    test('raw text and documents stay valid', async () => {
      const messages = records.map(({ message }) => message);
      expect((await read('.message', { as: 'raw' })).map((text) => JSON.parse(text))).toEqual(messages);
      expect((await read('.message', { as: 'ondemand' })).map((value) => value.asString())).toEqual(messages);
    });

    test('columns and progress', async () => {
      let last;
      const batches = await read('', { schema: t.columns({ id: t.number() }), onProgress: (now) => (last = now) });
      expect(batches.flatMap(({ id }) => [...id])).toEqual(records.map(({ id }) => id));
      expect(last).toEqual({ bytes: bytes.length, totalBytes: bytes.length, records: records.length });
    });

    test('locate names the bytes of each match', async () => {
      const found = await read('.message', { locate: true });
      const texts = found.map(({ offset, length }) => JSON.parse(bytes.toString('utf8', offset, offset + length)));
      expect(texts).toEqual(records.map(({ message }) => message));
      expect(found.at(-1).line).toBe(bytes.toString('utf8', 0, found.at(-1).offset).split('\n').length);
    });
  });

  test('an error of a document that was delivered has its place in the input', () => {
    const [, second] = ndjson.parse('{"a":[1,\n {"b":"x"}]}', { select: '$.a[*]', as: 'ondemand' });
    assertFails(() => second.at('/b').asNumber(), { code: 'WRONG_TYPE', record: 1, line: 2, column: 7, offset: 15 });
  });

  test('the options about keys, numbers and the reviver apply to the matches alone', async () => {
    const text = '{"x":{"a":1,"a":2,"__proto__":3},"m":{"__proto__":1,"n":9007199254740993}}';
    const options = { select: '$.m', duplicateKeys: 'error', protoKeys: 'remove', numbers: 'bigint' };
    expect(await everyWay(text, options)).toEqual(values({ n: 9007199254740993n }));
    const reviver = (key, value) => (key === '' ? [value] : value);
    expect(await whole('{"m":1}', { select: '$.m', reviver })).toEqual(values([1]));
  });

  test('the transform and a range take it', async () => {
    expect(await ndjson.transform({ select: '$.a' }).end('{"a":1}{"a":2}').toArray()).toEqual([1, 2]);
    const path = fileWith('{"a":1}\n{"a":2}\n{"a":3}\n');
    expect(await collect(ndjson.parseFile(path, { select: '$.a', range: { start: 1, end: 9 } }))).toEqual([2]);
  });
});

describe('faults', () => {
  const at = (code, record, offset, more) => ({ code, record, line: 1, column: offset + 1, offset, ...more });

  test.each([
    ['[1,23', {}, [1], at('TRUNCATED', 1, 5, { truncatedBytes: 5 })],
    ['[1,2#]', {}, [1], at('UNEXPECTED_TOKEN', 1, 4)],
    ['[1,]', {}, [1], at('UNEXPECTED_TOKEN', 1, 3)],
    ['[1,[tru]]', {}, [1], at('UNEXPECTED_TOKEN', 1, 7)],
    ['{"a":1,2:3}', {}, [1], at('UNEXPECTED_TOKEN', 1, 7)],
    ['[[],[[]]]', { maxDepth: 2 }, [[]], at('DEPTH', 1, 5)],
    ['[1,"long",2]', { maxBytes: 5 }, [1], at('CAPACITY', 1, 3)],
    ['[1] 2\n', { format: 'lines' }, [1], at('TRAILING_CONTENT', 1, 4)],
    ['[1, \r\n2]', { format: 'lines' }, [1], at('TRUNCATED', 1, 3, { truncatedBytes: 3 })],
    ['\x1e[1,\x1e2]', { format: 'json-seq' }, [1], at('TRUNCATED', 1, 4, { truncatedBytes: 3 })],
    ['[1][2]', { format: 'comma' }, [1], at('UNEXPECTED_TOKEN', 1, 3)],
    ['[[1],["x"]]', { schema: t.array(t.number()) }, [[1]], at('WRONG_TYPE', 1, 6, { pointer: '/0' })],
  ])('%j with %j', async (text, options, before, thrown) => {
    expect(await everyWay(text, { select: '$[*]', ...options })).toEqual([...values(...before), { thrown }]);
  });

  test('what is not matched is checked, with the usual hints', () => {
    assertFails(() => [...ndjson.parse('{"a":["\\x"],"b":1}', { select: '$.b' })], {
      code: 'INVALID_STRING',
      offset: 8,
    });
    assertFails(() => [...ndjson.parse('{"b":1,}', { select: '$.b' })], { message: /no trailing comma/ });
  });

  const outline = (seen) =>
    seen.map(({ error, value, start, length }) => (error ? [error.code, start, length] : value));
  const outlineOf = async (chunks, options) =>
    outline(await claims((given) => ndjson.parseStream(chunks, given), options));

  test('with onError, a bad document gives no match, and swallows no other', async () => {
    const text = '{"a":1}\n{"a":2,oops}\n{"a":\n{"a":3}\n4 workers {"a":5}\n{"a":6}';
    const seen = await everyWay(text, { select: '$.a', tolerant: true });
    expect(seen.map(({ value, reported }) => value ?? [reported.record])).toEqual([1, [1], [2], 3, [4], 6]);
  });

  test('with onError, a bad match is passed over alone', async () => {
    const long = `"${'x'.repeat(5 * MIB)}"`;
    const bytes = Buffer.from(`[1,"a",2,[${long}],3,"${'y'.repeat(20)}",4]`);
    for (const size of [1000, bytes.length]) {
      expect(await outlineOf(cutEvery(bytes, size), { select: '$[*]', schema: t.number(), maxBytes: 10 })).toEqual([
        ...[1, ['WRONG_TYPE', 3, 3], 2, ['CAPACITY', 9, long.length + 2]],
        ...[3, ['CAPACITY', long.length + 14, 22], 4],
      ]);
    }
  });

  test("a match that another library's schema refuses has its place in a string", () => {
    const validate = (value) => (value === 1 ? { value } : { issues: [{ message: 'not 1' }] });
    const schema = { '~standard': { version: 1, vendor: 'test', validate } };
    const seen = [];
    const onError = ({ offset, start, length }) => seen.push({ offset, start, length });
    for (const { offset } of ndjson.parse('{"é":["😀",1]}', { select: '$.*[*]', schema, locate: true, onError }))
      seen.push(offset);
    expect(seen).toEqual([{ offset: 6, start: 6, length: 4 }, 11]);
  });

  test('a long run of bad matches is reported in full', () => {
    let reported = 0;
    const text = JSON.stringify(times(6000, (id) => (id % 3 === 0 ? id : 'x')));
    const good = [...ndjson.parse(text, { select: '$[*]', schema: t.number(), onError: () => reported++ })];
    expect([good, reported]).toEqual([times(2000, (id) => 3 * id), 4000]);
  });

  describe('with onError, a document that is too long to hold', () => {
    const start = `{"a":1,"pad":"${'x'.repeat(4 * MIB)}"`;

    test.each([
      ['concatenated', '', '\n', ',"b":[oops,"]",{"a":9}],"a":9}'],
      ['concatenated', '', '\n', ',"b":"cut {\\"a\\":9}'],
      ['comma', '', ',', ',"b":[oops,{"a":9}],"a":9}'],
      ['lines', '', '\n', ',"b":[1'],
      ['lines', '', '\n', '} {"a":9}'],
      ['json-seq', '\x1e', '\x1e', ',\n"b":oops\n{"a":9}'],
    ])('in %s gives the matches before its fault, and ends by the usual rule', async (format, lead, gap, rest) => {
      const bytes = Buffer.from(`${lead}${start}${rest}${gap}{"a":2}`);
      for (const size of [65_521, bytes.length]) {
        const seen = await claims((given) => ndjson.parseStream(cutEvery(bytes, size), given), {
          select: '$.a',
          format,
        });
        expect(seen.map(({ value }) => value)).toEqual([1, undefined, 2]);
        expect(seen[1]).toMatchObject({ start: lead.length, length: start.length + rest.length });
        expect(seen[1].error.text).toBe(start.slice(0, 1024));
      }
    });

    test('ends the stream at a fault on a later line, where nothing shows its end', async () => {
      expect(await whole(`${start},\n"b":oops,\n"c":\n{"a":9}}`, { select: '$.a', tolerant: true })).toEqual([
        { value: 1 },
        { thrown: { code: 'UNEXPECTED_TOKEN', record: 1, line: 2, column: 5, offset: start.length + 6 } },
      ]);
    });
  });
});

test.each([
  ...['$..a', '$[-1]', '$[1:2]'].map((select) => [{ select }, { code: 'INVALID_PATH', message: /query/ }]),
  [{ select: '/a' }, { code: 'INVALID_PATH' }],
  ...[
    ['$.a', '$.a.b'],
    ['$.*.b.c', '$.a.b'],
    ['$[0]', '$[*]'],
    ['$', '$.a'],
  ].map((select) => [{ select }, { name: 'TypeError', message: /inside the other/ }]),
  ...[[], 1, [1], null].map((select) => [{ select }, { name: 'TypeError', message: /a JSONPath/ }]),
  [
    { select: '$.a', arrayAt: '' },
    { name: 'TypeError', message: /either select or arrayAt/ },
  ],
])('%j is refused at once', (options, error) => {
  assertFails(() => ndjson.parse('1', options), error);
});
