// JSON Patch and JSON Merge Patch.
import { dom, edit, kernels, ondemand } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, thrownBy, withInput } from '../support/assert.mjs';
import { hasData, readData } from '../support/data.mjs';
import { times } from '../support/random.mjs';

/** The code that each description of an error in the suite calls for. */
function codeFor({ error, comment = '', patch }) {
  const isMalformed =
    /missing '\w+' parameter|is not valid value|should start with a slash|Unrecognized op|missing 'from'$/;
  if (patch.at(-1).op === 'test' || isMalformed.test(error) || /invalid JSON Pointer/.test(comment))
    return 'PATCH_FAILED';
  return /bound|array|index|bad number/i.test(error) ? 'INDEX_OUT_OF_BOUNDS' : 'NO_SUCH_FIELD';
}

test.skipIf(!hasData)('the JSON Patch test suite', () => {
  const files = ['tests', 'spec_tests'].flatMap((name) => JSON.parse(readData(`json-patch/${name}.json`)));
  const cases = files.filter(({ disabled }) => !disabled);
  expect(cases.length).toBe(108);
  for (const one of cases) {
    const text = JSON.stringify(one.doc, null, 2);
    for (const patch of [one.patch, ondemand.parse(JSON.stringify(one.patch))]) {
      withInput('patch', JSON.stringify(one), () => {
        const draft = edit(text);
        if (one.error === undefined) return expect(JSON.parse(draft.patch(patch).toString())).toEqual(one.expected);
        assertFails(() => draft.patch(patch), { code: codeFor(one), index: one.patch.length - 1 });
        expect(draft.toString()).toBe(text);
      });
    }
  }
});

test.each([
  [{ op: 'test', path: '/a', value: 1 }, 'PATCH_FAILED'],
  [{ op: 'test', path: '/missing', value: null }, 'PATCH_FAILED'],
  [{ op: 'move', from: '/o', path: '/o/inner' }, 'PATCH_FAILED'],
  [{ op: 'remove', path: '' }, 'PATCH_FAILED'],
  [{ op: 'add', path: '/~2', value: 1 }, 'PATCH_FAILED'],
  [{ op: 'add', path: '/b', value: undefined }, 'PATCH_FAILED'],
  [{ op: 'constructor', path: '/a' }, 'PATCH_FAILED'],
  [null, 'PATCH_FAILED'],
  [{ op: 'replace', path: '/missing', value: 1 }, 'NO_SUCH_FIELD'],
  [{ op: 'move', from: '/missing', path: '/missing' }, 'NO_SUCH_FIELD'],
])('%j undoes the operations before it', (operation, code) => {
  const draft = edit('{"a":1,"o":{}}');
  const patch = [{ op: 'replace', path: '/a', value: 2 }, operation];
  assertFails(() => draft.patch(patch), { name: 'JsonTypeError', code, index: 1, message: /^Operation 1 / });
  expect(draft.toString()).toBe('{"a":1,"o":{}}');
});

test.each([
  ['1.0', 1, true],
  ['-0', 0, true],
  ['1e2', 100n, true],
  ['0.10000000000000001', 0.1, true],
  ['9007199254740993', 9007199254740993n, true],
  ['9007199254740993', 9007199254740992n, false],
  ['"\\u0041"', 'A', true],
  ['{"a":0,"b":2,"a":1}', { b: 2, a: 1 }, true],
  ['{"a":1,"b":2}', { a: 1 }, false],
  ['[]', {}, false],
  ['0', false, false],
  ['null', [], false],
])('a test of %s against %o', (text, value, isEqual) => {
  const run = () => edit(text).patch([{ op: 'test', path: '', value }]);
  if (isEqual) expect(run().toString()).toBe(text);
  else assertFails(run, { code: 'PATCH_FAILED', index: 0, pointer: '' });
});

test('a value that is copied into itself again and again is stopped at maxBytes, the default too', () => {
  const doublings = (count) => times(count, () => ({ op: 'copy', from: '', path: '/-' }));
  assertFails(() => edit('[0]', { maxBytes: 1000 }).patch(doublings(100)), { code: 'CAPACITY', index: 7 });
  assertFails(() => edit('[0]').patch(doublings(100)), {
    code: 'CAPACITY',
    index: kernels.active === 'wasm' ? 28 : 30,
  });
  assertFails(() => edit('[\n 0\n]').patch(doublings(100)), { code: 'CAPACITY' });
  let expected = '[0]';
  for (let n = 0; n < 18; n++) expected = `${expected.slice(0, -1)},${expected}]`;
  expect(edit('[0]').patch(doublings(18)).toString() === expected).toBe(true);
});

test("an error of the user's own code passes through", () => {
  const error = new Error('mine');
  const value = {
    toJSON() {
      throw error;
    },
  };
  expect(thrownBy(() => edit('{}').patch([{ op: 'add', path: '/a', value }]))).toBe(error);
});

// RFC 7396, appendix A.
test.each([
  ['{"a":"b"}', '{"a":"c"}', '{"a":"c"}'],
  ['{"a":"b"}', '{"b":"c"}', '{"a":"b","b":"c"}'],
  ['{"a":"b"}', '{"a":null}', '{}'],
  ['{"a":"b","b":"c"}', '{"a":null}', '{"b":"c"}'],
  ['{"a":["b"]}', '{"a":"c"}', '{"a":"c"}'],
  ['{"a":"c"}', '{"a":["b"]}', '{"a":["b"]}'],
  ['{"a":{"b":"c"}}', '{"a":{"b":"d","c":null}}', '{"a":{"b":"d"}}'],
  ['{"a":[{"b":"c"}]}', '{"a":[1]}', '{"a":[1]}'],
  ['["a","b"]', '["c","d"]', '["c","d"]'],
  ['{"a":"b"}', '["c"]', '["c"]'],
  ['{"a":"foo"}', 'null', 'null'],
  ['{"a":"foo"}', '"bar"', '"bar"'],
  ['{"e":null}', '{"a":1}', '{"e":null,"a":1}'],
  ['[1,2]', '{"a":"b","c":null}', '{"a":"b"}'],
  ['{}', '{"a":{"bb":{"ccc":null}}}', '{"a":{"bb":{}}}'],
])('%s merged with %s', (text, patch, expected) => {
  expect(edit(text).merge(JSON.parse(patch)).toString()).toBe(expected);
  expect(edit(text).merge(ondemand.parse(patch)).toString()).toBe(expected);
});

test('a merge patch is read as stringify writes it', () => {
  const patch = { at: new Date(0), id: 2n ** 64n, a: undefined, list: [null] };
  const expected = '{"a":1,"at":"1970-01-01T00:00:00.000Z","id":18446744073709551616,"list":[null]}';
  expect(edit('{"a":1}').merge(patch).toString()).toBe(expected);
});

test.each([
  ['1152921504606846976', 2 ** 60, true],
  ['1152921504606847000', 2 ** 60, true],
  ['{"a":[-1152921504606846976,1152921504606847000]}', { a: [-(2 ** 60), 2 ** 60] }, true],
  ['1152921504606846977', 2 ** 60, false],
  ['1152921504606846976', 1152921504606847000n, false],
  ['[1152921504606846976,1152921504606846976]', [2 ** 60, 1152921504606847000n], false],
  ['1152921504606846976', ondemand.parse('1152921504606847000'), false],
])('a test of %s against a large number (%#)', (text, value, passes) => {
  const apply = () => edit(text).patch([{ op: 'test', path: '', value }]);
  if (passes) expect(apply().toString()).toBe(text);
  else assertFails(apply, { code: 'PATCH_FAILED' });
});

test.each(['"op":"remove"', '"path":"/b"', '"\\u0076alue":3', '"from":"","from":""'])(
  'an operation with a second %s is refused',
  (member) => {
    for (const { parse: open } of [ondemand, dom]) {
      const draft = edit('{"a":1}');
      const operations = open(
        `[{"op":"add","path":"/c","value":0,"x":1,"x":2},{"op":"add","path":"/a","value":2,${member}}]`,
      );
      for (const patch of [operations, [...operations]])
        assertFails(() => draft.patch(patch), { code: 'PATCH_FAILED', index: 1 });
      expect(draft.toString()).toBe('{"a":1}');
    }
  },
);

test('an edit that a toJSON or a getter makes during a call is kept', () => {
  const during = (draft) => ({ toJSON: () => draft.set('/inner', 1) && 2 });
  const calls = [
    (draft) => draft.set('/outer', during(draft)),
    (draft) => draft.merge({ outer: during(draft) }),
    (draft) =>
      draft.patch([
        { op: 'add', path: '/outer', value: 0 },
        { op: 'replace', path: '/outer', value: during(draft) },
      ]),
    (draft) =>
      draft.patch([
        {
          op: 'add',
          path: '/outer',
          get value() {
            return during(draft).toJSON();
          },
        },
      ]),
  ];
  for (const call of calls) expect(call(edit('{}')).toString()).toBe('{"inner":1,"outer":2}');
});

test('the first operation that fails is reported, even if a later one is malformed', () => {
  assertFails(() => edit('{}').patch([{ op: 'remove', path: '/a' }, { op: 'none' }]), {
    code: 'NO_SUCH_FIELD',
    index: 0,
  });
});
