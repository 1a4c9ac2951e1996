// What edit writes, byte for byte, and how it fails.
import { dom, edit, ondemand, parse } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';
import { times } from '../support/random.mjs';

const JSONC = { syntax: 'jsonc' };

describe('the layout', () => {
  test.each([
    [' {"a" : 1.50, "b":"\\u0041"}\n', ['set', '/a', 2], ' {"a" : 2, "b":"\\u0041"}\n'],
    ['{"a":1}', ['set', '/b', { c: [1, 2] }], '{"a":1,"b":{"c":[1,2]}}'],
    ['{ "a": 1 }', ['set', '/b', { c: [1, 2] }], '{ "a": 1, "b": {"c": [1, 2]} }'],
    ['{\r\n\t"a" : 1\r\n}', ['set', '/b', { c: 1 }], '{\r\n\t"a" : 1,\r\n\t"b" : {\r\n\t\t"c" : 1\r\n\t}\r\n}'],
    ['{\n   "a": {}\n}', ['set', '/a/b', 1], '{\n   "a": {\n      "b": 1\n   }\n}'],
    ['{\n  "a": ["x"]\n}', ['set', '/a/-', 'y'], '{\n  "a": ["x", "y"]\n}'],
    ['{\n  "a": ["x"]\n}', ['set', '/a', ['y', 'z']], '{\n  "a": ["y", "z"]\n}'],
    ['[\n  {"a":1}\n]', ['set', '/-', { a: 2, b: 3 }], '[\n  {"a":1},\n  {"a":2,"b":3}\n]'],
    ['[ 1\n, 2\n]', ['set', '/-', 3], '[ 1\n, 2\n, 3\n]'],
    ['[1, 2]', ['add', '/0', 0], '[0, 1, 2]'],
    ['[1, 2]', ['add', '/2', 3], '[1, 2, 3]'],
    ['[ 1, 2 ]', ['remove', '/0'], '[ 2 ]'],
    ['[ 1, 2 ]', ['remove', '/1'], '[ 1 ]'],
    ['[\n  1,\n  2,\n\n  3\n]', ['remove', '/1'], '[\n  1,\n\n  3\n]'],
    ['{\n  "a": 1\n}', ['remove', '/a'], '{}'],
    ['{"a":1,"b":2,"\\u0061":3}', ['remove', '/a'], '{"b":2}'],
    ['{"a":1,"b":2,"\\u0061":3}', ['set', '/a', 4], '{"a":1,"b":2,"\\u0061":4}'],
    ['\n[1]\n', ['set', '', 'x'], '\n"x"\n'],
    ['{}', ['set', '/a~1b~0"\n', '\n'], '{"a/b~\\"\\n":"\\n"}'],
    ['{}', ['set', '/-', 2n ** 64n], '{"-":18446744073709551616}'],
  ])('%j, %o', (text, [method, ...args], expected) => {
    expect(
      edit(text)
        [method](...args)
        .toString(),
    ).toBe(expected);
  });

  test.each([
    ['{\n  "a": 1 // one\n}', ['set', '/b', 2], '{\n  "a": 1, // one\n  "b": 2\n}'],
    ['{\n  "a": 1,\n  // "off": 0,\n}', ['set', '/b', 2], '{\n  "a": 1,\n  "b": 2,\n  // "off": 0,\n}'],
    ['{\n\t// none yet\n}', ['set', '/a', 1], '{\n\t// none yet\n\t"a": 1\n}'],
    ['[\n  1, // one\n  // two\n  2\n]', ['add', '/1', 0], '[\n  1, // one\n  0,\n  // two\n  2\n]'],
    ['[1, /* two */ 2]', ['add', '/1', 0], '[1, 0, /* two */ 2]'],
    ['[1, 2 /* two */]', ['set', '/-', 3], '[1, 2 /* two */, 3]'],
    ['[1, 2 // two\n]', ['set', '/-', 3], '[1, 2, // two\n3\n]'],
    ['[\n  1, // one\n  2 // two\n]', ['remove', '/1'], '[\n  1 // one\n  // two\n]'],
    ['[1, // one\n 2]', ['remove', '/1'], '[1 // one\n ]'],
    ['[\n  1,\n  2,\n]', ['remove', '/1'], '[\n  1,\n]'],
    ['[1,]', ['remove', '/0'], '[]'],
    [
      '/* a */ {"k" /* b */ : /* c */ 1 /* d */} // e',
      ['set', '/k', 2],
      '/* a */ {"k" /* b */ : /* c */ 2 /* d */} // e',
    ],
  ])('with comments: %j, %j', (text, [method, ...args], expected) => {
    expect(
      edit(text, JSONC)
        [method](...args)
        .toString(),
    ).toBe(expected);
  });

  test('a value that moves keeps its text and takes the indentation of its new place', () => {
    const text = '{\n  "a": {\n    "n": 1.0 // é\n  },\n  "b": {}\n}';
    const moved = edit(text, JSONC).patch([{ op: 'move', from: '/a', path: '/b/c' }]);
    expect(moved.toString()).toBe('{\n  "b": {\n    "c": {\n      "n": 1.0 // é\n    }\n  }\n}');
    expect(moved.set('/b/c/n', 2).toString()).toContain('"n": 2 // é');
  });
});

describe('encodings', () => {
  const before = '{\r\n\t"é": "🚀" // 日本\r\n}\r\n';
  const after = '{\r\n\t"é": "🚀", // 日本\r\n\t"€": "😀\\ud800"\r\n}\r\n';

  test.each(Object.entries(ENCODERS))('%s stays, with or without its mark', (_name, encode) => {
    for (const mark of ['', '\ufeff']) {
      const draft = edit(encode(mark + before), JSONC).set('/€', '😀\ud800');
      expect(draft.toBuffer()).toEqual(encode(mark + after));
      expect(draft.toString()).toBe(mark + after);
    }
  });

  test('a string keeps its mark and its lone surrogates, which its bytes escape', () => {
    const draft = edit('\ufeff["\ud800"]').set('/-', 1);
    expect(draft.toString()).toBe('\ufeff["\ud800",1]');
    expect(draft.toBuffer()).toEqual(Buffer.from('\ufeff["\\ud800",1]'));
  });

  test('a code page stays, and what it lacks is escaped', () => {
    const draft = edit(bytesOf('["caf', 0xe9, 0x81, '"]'), { encoding: 'windows-1252' }).set('/-', '€🚀');
    expect(draft.toBuffer()).toEqual(bytesOf('["caf', 0xe9, 0x81, '","', 0x80, '\\ud83d\\ude80"]'));
  });

  test('a multi-byte code page can only be had as a string', () => {
    const draft = edit(bytesOf('["', 0x93, 0xfa, '"]'), { encoding: 'shift_jis' }).set('/-', 1);
    expect(draft.toString()).toBe('["日",1]');
    assertFails(() => draft.toBuffer(), { name: 'TypeError', message: /toString/ });
  });
});

describe('failures', () => {
  const text = '{"a":[1],\n"s":"x"}';

  test.each([
    [['set', '/b/c', 1], { code: 'NO_SUCH_FIELD', pointer: '/b', offset: 0 }],
    [['remove', '/toString'], { code: 'NO_SUCH_FIELD', pointer: '/toString' }],
    [['set', '/a/1', 1], { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/a/1', offset: 5 }],
    [['add', '/a/2', 1], { code: 'INDEX_OUT_OF_BOUNDS', pointer: '/a/2' }],
    [['add', '/a/00', 1], { code: 'INDEX_OUT_OF_BOUNDS' }],
    [['remove', '/a/-'], { code: 'INDEX_OUT_OF_BOUNDS' }],
    [['set', '/s/0', 1], { code: 'WRONG_TYPE', pointer: '/s', line: 2, column: 5, message: /found a string/ }],
    [['set', 'a', 1], { code: 'INVALID_PATH' }],
    [['remove', ''], { code: 'INVALID_PATH' }],
    [['set', 1, 1], { name: 'TypeError', message: /the pointer/ }],
    [['set', '/a', undefined], { name: 'TypeError', message: /a JSON value/ }],
    [['merge', () => {}], { name: 'TypeError', message: /the patch/ }],
    [['patch', {}], { name: 'TypeError', message: /an array/ }],
    [['set', '/s', 'x'.repeat(50)], { code: 'CAPACITY' }],
    [['merge', { a: null, s: 'x'.repeat(50) }], { code: 'CAPACITY' }],
  ])('%j leaves the draft as it was', ([method, ...args], error) => {
    const draft = edit(text, { maxBytes: 50 });
    assertFails(() => draft[method](...args), error);
    expect(draft.toString()).toBe(text);
  });

  test('an error names the pointer of the draft, and the position in the input', () => {
    const draft = edit('[{}]').add('/0', { a: {} });
    assertFails(() => draft.remove('/1/x'), { pointer: '/1/x', offset: 1 });
    assertFails(() => draft.remove('/0/a/x'), { pointer: '/0/a/x', offset: undefined });
  });

  test('all of the input is checked, with the options', () => {
    assertFails(() => edit('[tru]', { validate: 'used' }), { code: 'UNEXPECTED_TOKEN' });
    assertFails(() => edit('{"a":1,"a":2}', { duplicateKeys: 'error' }), { code: 'DUPLICATE_KEY' });
    assertFails(() => edit('{}', { ...JSONC, protoKeys: 'remove' }), { name: 'TypeError', message: /both/ });
    const cleaned = edit('{"__proto__":1,"a":NaN}', { protoKeys: 'remove', allowNonFinite: true }).set('/b', 2);
    expect(cleaned.toString().replaceAll(' ', '')).toBe('{"a":NaN,"b":2}');
  });

  test('an input that has been transferred is an error', () => {
    const input = new TextEncoder().encode('[1]');
    const draft = edit(input);
    structuredClone(input.buffer, { transfer: [input.buffer] });
    for (const use of [() => draft.toBuffer(), () => draft.remove('/0')]) assertFails(use, { code: 'STALE_DOCUMENT' });
  });
});

test('__proto__ is an ordinary key', () => {
  const draft = edit('{}').set('/__proto__', {}).set('/__proto__/a', 1);
  draft.merge(JSON.parse('{"__proto__":{"b":2},"constructor":{"prototype":{"c":3}}}'));
  expect(draft.toString()).toBe('{"__proto__":{"a":1,"b":2},"constructor":{"prototype":{"c":3}}}');
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test('a JsonValue is put in with its own digits', () => {
  const text = '{"id": 9007199254740993}';
  const draft = edit('[]')
    .set('/-', ondemand.parse(text))
    .set('/-', [dom.parse(text).get('id')]);
  expect(draft.toString()).toBe('[{"id":9007199254740993},[9007199254740993]]');
});

test('the output is a copy, and drafts do not disturb each other', () => {
  const input = Buffer.from('[1]');
  const drafts = [edit(input), edit('[2]'), edit('[3]')];
  drafts[0].toBuffer().fill(0);
  parse('"something else"');
  expect(drafts.map((draft) => draft.set('/-', 0).toString())).toEqual(['[1,0]', '[2,0]', '[3,0]']);
  expect(input.toString()).toBe('[1]');
});

test('depth costs no stack', () => {
  const depth = 30_000;
  const draft = edit('['.repeat(depth) + ']'.repeat(depth), { maxDepth: depth });
  draft.set(`${'/0'.repeat(depth - 1)}/-`, 1);
  expect(draft.toString()).toBe(`${'['.repeat(depth)}1${']'.repeat(depth)}`);
});

test('many edits of one long object', () => {
  const model = Object.fromEntries(times(3000, (n) => [`k${n}`, n]));
  const draft = edit(JSON.stringify(model, null, 1));
  for (let n = 0; n < 6000; n++) {
    const key = `k${(n * 7919) % 4001}`;
    if (key in model && n % 3 !== 0) {
      delete model[key];
      draft.remove(`/${key}`);
    } else {
      model[key] = [n];
      draft.set(`/${key}`, [n]);
    }
  }
  assertSame(draft.toString(), JSON.stringify(model, null, 1));
});

describe('JSON with comments', () => {
  const jsonc = (text) => edit(text, JSONC);

  test.each([
    ['// a\n', '// a\n{"a":1}\n'],
    ['// a', '// a\n{"a":1}'],
    ['\ufeff/* a\r\n */ // b', '\ufeff/* a\r\n */ // b\r\n{"a":1}'],
  ])('%j, which has only comments, can be given a root', (text, expected) => {
    expect(jsonc(text).toString()).toBe(text);
    expect(jsonc(text).set('', {}).set('/a', 1).toString()).toBe(expected);
    expect(jsonc(Buffer.from(text)).merge({ a: 1 }).toBuffer().toString()).toBe(expected);
    expect(
      jsonc(text)
        .patch([{ op: 'add', path: '', value: { a: 1 } }])
        .toString(),
    ).toBe(expected);
    assertFails(() => jsonc(text).set('/a', 1), { code: 'EMPTY', message: /only comments/ });
    assertFails(() => jsonc(text).patch([{ op: 'replace', path: '', value: 1 }]), { code: 'EMPTY' });
    assertFails(() => jsonc(text).patch([{ op: 'test', path: '', value: null }]), { code: 'PATCH_FAILED' });
  });

  test('with nothing at all, it is empty', () =>
    assertFails(() => jsonc(' \n'), { code: 'EMPTY', message: /is empty$/ }));

  test.each([
    ['{\n\t// off\n}', '/b', '{\n\t// off\n\t"b": {\n\t\t"c": 1\n\t}\n}'],
    ['{\n  "a": {\n   // off\n  }\n}', '/a/b', '{\n  "a": {\n   // off\n   "b": {\n     "c": 1\n   }\n  }\n}'],
    ['[\r\n    /* off */\r\n]', '/-', '[\r\n    /* off */\r\n    {\r\n        "c": 1\r\n    }\r\n]'],
  ])('a comment in %j shows how far a first child is indented', (text, pointer, expected) => {
    expect(jsonc(text).set(pointer, { c: 1 }).toString()).toBe(expected);
  });
});
