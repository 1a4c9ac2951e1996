// `where` and filters in `select` together with the other options, and `toArray`.
import { kernels, ndjson, t } from 'skimjson';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { assertFails } from '../support/assert.mjs';
import { pathsOf } from '../support/paths.mjs';
import { collect, everyWay, fileWith, fromFile, logRecords, toLines, values, whole } from './ways.mjs';

const LINES = '{"n":1,"s":"é"}\n{"n":"2"}\n[3]\n{"n":0,"n":4}\n{"\\u006e":5,"s":null}\n';

test.each([
  [LINES, { where: '@.n > 1' }, [{ n: 4 }, { n: 5, s: null }]],
  [LINES, { where: "@.s == 'é' || @[0] == 3" }, [{ n: 1, s: 'é' }, [3]]],
  [LINES, { where: '@ > 3', select: '$.n' }, [4, 5]],
  ['{"r":[{"n":1},{"n":2}],"n":2}', { where: '@.n == 2', arrayAt: '/r' }, [{ n: 2 }]],
  ['{"r":[{"v":[1],"k":"a"},{"v":[2],"k":"b"},7]}', { select: "$.r[?@.k == 'b'].v" }, [[2]]],
  ['{"r":{"x":{"v":[1,2,3]},"y":{"v":[4]}}}', { select: '$.r[?length(@.v) > 1].v[?@ > 1]', where: '@ != 3' }, [2]],
])('%j with %j, cut at every byte', async (text, options, expected) => {
  expect(await everyWay(text, options)).toEqual(values(...expected));
});

test('a bad record is reported though it would not pass, and every record counts', async () => {
  const text = '{"n":1}\n{"n":1,"x":tru}\n{"n":1}\n{"n":2,"s":0}\n{"n":2,"s":"a"}\n';
  const options = { where: '@.n == 2', schema: t.object({ s: t.string() }), tolerant: true };
  expect(await everyWay(text, options)).toMatchObject([
    { reported: { code: 'UNEXPECTED_TOKEN', record: 1, line: 2 } },
    { reported: { code: 'WRONG_TYPE', record: 3, line: 4, pointer: '/s' } },
    { value: { s: 'a' } },
  ]);
});

test('only records that pass come to a Standard Schema or a reviver', async () => {
  const schema = v.object({ n: v.pipe(v.number(), v.transform(String)) });
  expect(await whole(LINES, { where: '@.n > 1', schema })).toEqual(values({ n: '4' }, { n: '5' }));
  const reviver = vi.fn((_, value) => value);
  expect(await whole(LINES, { where: '@[0] == 3', reviver })).toEqual(values([3]));
  expect(reviver).toHaveBeenCalledTimes(2);
});

test('the options about keys apply to every record, before the filter', async () => {
  const text = '{"n":1,"n":1}\n{"n":2,"__proto__":1}\n';
  expect(await whole(text, { where: '@.n == 2', duplicateKeys: 'error' })).toMatchObject([
    { thrown: { code: 'DUPLICATE_KEY' } },
  ]);
  expect(await whole(text, { where: '@.__proto__', protoKeys: 'remove' })).toEqual([]);
});

test('a value that is tested has to fit in maxBytes', async () => {
  const text = `[{"n":1,"s":"${'x'.repeat(100)}"},{"n":2}]`;
  expect(await everyWay(text, { select: '$[?@.n > 0].n', maxBytes: 50, tolerant: true })).toMatchObject([
    { reported: { code: 'CAPACITY', offset: 1 } },
    { value: 2 },
  ]);
});

describe('a large file', () => {
  const records = logRecords(30_000);
  const bytes = toLines(records);
  const path = fileWith(bytes);
  const where = "@.request.tags[0] == 'a' && search(@.message, '00\"')";
  const passing = records.filter(({ id }) => id % 100 === 0 && id % 3 !== 0);

  test.each([0, 1, 3])('gives the same records and faults on %i threads', async (threads) => {
    const damaged = Buffer.from(bytes);
    damaged[damaged.indexOf('{"id":20001,') + 1] = 0x27;
    const seen = await fromFile(fileWith(damaged), { where, threads, locate: true, tolerant: true });
    expect(seen.flatMap(({ reported }) => reported ?? [])).toMatchObject([{ record: 20001, line: 20002, column: 2 }]);
    expect(seen.flatMap(({ value }) => value ?? [])).toMatchObject(
      passing.map((value) => ({
        value,
        index: value.id,
        line: value.id + 1,
        offset: bytes.indexOf(`{"id":${value.id},`),
      })),
    );
  });

  test.skipIf(kernels.active === 'wasm' || process.platform === 'win32')(
    'is read in parts by the threads',
    async () => {
      const paths = await pathsOf(() => ndjson.parseFile(path, { where, threads: 2, locate: true }).toArray());
      expect(paths.runFilePart).toBeGreaterThan(1);
    },
  );

  test('gives columns of the records that pass', async () => {
    const batches = await ndjson.parseFile(path, { where, schema: t.columns({ id: t.number() }) }).toArray();
    expect(batches.flatMap(({ id }) => [...id])).toEqual(passing.map(({ id }) => id));
  });

  test('gives each of them in one range', async () => {
    const read = (start, end) => ndjson.parseFile(path, { where, range: { start, end }, as: 'ondemand' }).toArray();
    const halves = [...(await read(0, 2e6)), ...(await read(2e6, bytes.length))];
    expect(halves.map((record) => record.toJS())).toEqual(passing);
  });
});

test.each([
  [{ where: '$.n == 1' }, { code: 'INVALID_PATH', offset: 0 }],
  [{ where: '@.a[?@ == $.n]' }, { code: 'INVALID_PATH', offset: 10 }],
  [{ select: '$[?@.n == $.m]' }, { code: 'INVALID_PATH', offset: 10 }],
  [{ where: '.level == 1' }, { code: 'INVALID_PATH', message: /@/ }],
  [{ where: '@.n = 1' }, { code: 'INVALID_PATH', offset: 4 }],
  [{ where: '@.a]' }, { code: 'INVALID_PATH' }],
  [{ where: '' }, { code: 'INVALID_PATH' }],
  [{ where: 1 }, { name: 'TypeError' }],
])('%j is refused at once', (options, error) => {
  assertFails(() => ndjson.parse('1', options), error);
});

test('toArray gives all the records once, or rejects and closes the source', async () => {
  const records = ndjson.parseStream(['1 2', '3 [4]']);
  expect(await records.toArray()).toEqual([1, 23, [4]]);
  await expect(async () => collect(records)).rejects.toThrow(/only once/);
  const chunks = ['1 ', 'x ', '2 '.repeat(100)].values();
  chunks.return = vi.fn(() => ({ done: true }));
  await expect(ndjson.parseStream(chunks, { format: 'comma' }).toArray()).rejects.toMatchObject({
    name: 'JsonSyntaxError',
  });
  expect(chunks.return).toHaveBeenCalledOnce();
});
