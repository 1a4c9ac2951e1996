// What `view` takes and refuses, what it decodes, and how long it stays right.
import { dom, JsonSyntaxError, ndjson, ondemand, Parser, parse, t, view } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy } from '../support/assert.mjs';
import { ENCODERS } from '../support/bytes.mjs';
import { pathsOf } from '../support/paths.mjs';
import { times } from '../support/random.mjs';
import { hasProxy, isProxy, lazyView, padded, WAYS } from './support.mjs';

const row = (n, fields = 40) => Object.fromEntries(times(fields, (field) => [`f${field}`, 100 * n + field]));
const rows = (count) => JSON.stringify(times(count, (n) => row(n)));
const body = (n, size) => ({ id: n, user: { name: `é ${n}`, at: [n, { n }], pad: 'x'.repeat(size) }, last: -n - 1 });
const bytesOf = (value) => Buffer.from(JSON.stringify(value));

/** A view, and the numbers that it has decoded so far. */
function watched(open, text) {
  const decoded = [];
  const numbers = (digits) => decoded[decoded.push(Number(digits)) - 1];
  // A first view of another document ends a run of plain ones.
  for (let turn = 0; turn < 16; turn++) view(padded('{"a":1,"b":2,"c":3}'));
  return [open(text, { numbers }), decoded];
}

describe.each(Object.keys(WAYS))('%s', (way) => {
  const open = WAYS[way];

  test('only what is read is decoded, and only once', () => {
    const [value, decoded] = watched(open, JSON.stringify({ a: row(1), list: [row(2), row(3)], z: 9 }));
    expect([value.a.f7, value.list[1].f0, value.a.f7, value.list.length]).toEqual([107, 300, 107, 2]);
    expect(['z' in value, 'y' in value, 1 in value.list, value.none]).toEqual([true, false, true, undefined]);
    value.added = 1;
    value.z = 2;
    expect([value.added, value.z]).toEqual([1, 2]);
    expect(decoded).toEqual([107, 300]);
  });

  test('listing the keys makes the children plain, but for those that were given out', () => {
    const value = open(JSON.stringify({ a: row(1), b: { c: row(2) } }));
    const { a } = value;
    expect(Object.values(value).map(hasProxy)).toEqual([true, false]);
    expect(value.a).toBe(a);
  });

  test('a loop that reads a little of each element decodes no more', () => {
    const [value, decoded] = watched(open, rows(300));
    expect(value.map((item) => item.f3)).toEqual(times(300, (n) => 100 * n + 3));
    expect(decoded).toHaveLength(300);
  });

  test('a loop that reads all of each element gets plain ones, until it stops doing so', () => {
    const seen = open(rows(3000)).map((item, n) => {
      assertSame(n < 500 ? { ...item } : item.f1, n < 500 ? row(n) : 100 * n + 1);
      return isProxy(item);
    });
    expect(seen.slice(0, 500).filter(Boolean).length).toBeLessThan(10);
    expect(seen.slice(1200)).not.toContain(false);
  });

  test('methods that move or search all elements do not go through the proxy', () => {
    const [value, receivers] = [open(rows(20)), []];
    Object.defineProperty(value, 1, {
      get() {
        receivers.push(isProxy(this));
      },
      set() {},
    });
    for (const name of ['includes', 'indexOf', 'lastIndexOf', 'shift', 'unshift']) value[name]('none');
    value.splice(0, 1);
    expect(receivers).toEqual(Array(6).fill(false));
    expect(value.shift.call([7, 8])).toBe(7);
  });

  test('an array of scalars is plain', () => {
    const value = open(JSON.stringify({ numbers: times(500, Number), more: row(0) }));
    expect([isProxy(value), isProxy(value.numbers)]).toEqual([true, false]);
  });

  test('numbers follow the options', () => {
    const text = '{"big":9007199254740993,"small":7,"zero":-0,"real":1e2,"in":{"big":-9007199254740993,"a":1,"b":2}}';
    for (const numbers of ['bigint', (digits) => ({ digits })]) {
      const [value, expected] = [open(text, { numbers }), parse(text, { numbers })];
      for (const key of ['big', 'small', 'zero', 'real']) assertSame(value[key], expected[key]);
      const { big } = value;
      assertSame(value, expected);
      expect(value.big).toBe(big);
    }
    expect(open('{"a":NaN,"b":-Infinity,"c":[]}', { allowNonFinite: true }).b).toBe(Number.NEGATIVE_INFINITY);
  });

  test('a numbers function may throw or parse, but not use the view', () => {
    let action = () => {};
    const numbers = (digits) => action() ?? Number(digits);
    const text = JSON.stringify({ a: row(1), b: row(2), c: row(3) });
    const value = open(text, { numbers });
    expect(value.b.f0).toBe(200);
    action = () => value.c;
    expect(() => value.a.f1).toThrow('A numbers function cannot use the view');
    expect(() => Object.keys(value)).toThrow('A numbers function cannot use the view');
    action = () => void times(3, () => [view(bytesOf(body(0, 80_000))), ondemand.parse('[1]'), parse('[2]')]);
    expect(value.a.f1).toBe(101);
    assertSame(value, JSON.parse(text));
  });
});

describe('view', () => {
  const SIZES = [0, 1000, 70_000, 300_000, 1_200_000];

  test.each(SIZES)('the caller may reuse its buffer, and it is never written to: %i bytes', (size) => {
    const bytes = bytesOf(body(1, size));
    const before = Buffer.from(bytes);
    const [changed, kept] = [lazyView(bytes), lazyView(bytes)];
    changed.user.at.reverse();
    delete changed.id;
    expect(bytes.equals(before)).toBe(true);
    bytes.fill(0x22);
    times(40, () => view(bytesOf(body(2, 80_000))));
    expect(kept.user.name).toBe('é 1');
    assertSame(kept, body(1, size));
  });

  test('any number may be alive, and are read in any order', () => {
    const forms = [bytesOf, JSON.stringify, (value) => ENCODERS['utf-16le'](JSON.stringify(value))];
    const sizeOf = (n) => (n % 100 === 0 ? 200_000 : 600 + ((n * 7919) % 20_000));
    const all = times(900, (n) => lazyView(forms[n % 3](body(n, sizeOf(n)))));
    for (let n = 0; n < 900; n += 2) expect(all[n].user.at[1].n).toBe(n);
    for (let n = 899; n >= 0; n--) assertSame(all[n], body(n, sizeOf(n)));
  });

  test.skipIf(process.env.SKIMJSON_TEST_PAGES)('a hundred that are read in turn are each scanned once', () => {
    const bytes = bytesOf({ first: row(0), pad: 'x'.repeat(9000), second: row(1) });
    const serve = () => times(100, () => lazyView(bytes)).map((value) => value.second.f1);
    times(3, serve);
    const { index, tape } = pathsOf(serve);
    expect([index, tape]).toEqual([100, 0]);
  });

  test('it takes every kind of bytes', () => {
    const bytes = bytesOf(body(1, 600));
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length + 3)).subarray(3);
    shared.set(bytes);
    const marked = Buffer.concat([Buffer.from('\ufeff'), bytes]);
    for (const input of [new Uint8Array(bytes).buffer, new DataView(shared.buffer, 3), shared, marked]) {
      assertSame(lazyView(input), body(1, 600));
    }
    assertSame(view(new Uint8Array([0, 0x5b, 0x31, 0x5d]).subarray(1)), [1]);
    assertSame(['null', '"\ufffd"', '[1]'].map((text) => Buffer.from(text)).map(view), [null, '\ufffd', [1]]);
    assertSame(lazyView(padded('{"a":"\ud800","b":["\udc00"],"c":0}')), { a: '\ud800', b: ['\udc00'], c: 0 });
  });

  const LONG_INTEGER = '1'.repeat(10_001);

  test.each([
    ['{"a":1,"b":[1,2,]}', undefined],
    ['{"a":1,"b":01}', { validate: 'used' }],
    ['{"a":"\xff"}', undefined],
    ['{"a":[[[1]]]}', { maxDepth: 3 }],
    [`${'['.repeat(1025)}${']'.repeat(1025)}`, undefined],
    ['{"a":[1,2,3]}', { maxBytes: 12 }],
    ['{"a":{"b":1,"b":2}}', { duplicateKeys: 'error' }],
    ['{"a":{"__proto__":1}}', { protoKeys: 'error' }],
    ['{"a":1, // why\n"b":}', { syntax: 'jsonc' }],
    [`{"a":"${LONG_INTEGER}","b":[${LONG_INTEGER}]}`, { numbers: 'bigint' }],
  ])('it refuses what parse refuses, at the same place: %#', (text, options) => {
    for (const spaces of [0, 600, 100_000, 1_100_000]) {
      const input = Buffer.from(' '.repeat(spaces) + text, 'latin1');
      const { name, code, message, offset, line, column } = thrownBy(() => parse(input, options));
      assertFails(() => view(input, options), { name, code, message, offset, line, column });
    }
  });

  test('many digits that are no integer are no fault', () => {
    const value = lazyView(`{"a":"${LONG_INTEGER}","b":0.${LONG_INTEGER},"c":1}`, { numbers: 'bigint' });
    expect([isProxy(value), value.a, value.b]).toEqual([true, LONG_INTEGER, 1 / 9]);
  });

  test('it applies the options about the text', () => {
    const text = padded('{"a":1, /* why */ "__proto__":{"b":2}, "c":{"d":[1,2,],"e":1,"f":2},}');
    const value = lazyView(Buffer.from(text), { syntax: 'jsonc', protoKeys: 'remove' });
    times(40, () => view(bytesOf(body(2, 80_000))));
    assertSame(value, { a: 1, c: { d: [1, 2], e: 1, f: 2 } });
  });

  test('it takes no schema and no reviver', () => {
    expect(() => view('1', { schema: t.number() })).toThrow(/Expected no schema here.*parse\(\)/);
    expect(() => view('1', { reviver: () => 1 })).toThrow(/Expected no reviver here/);
    expect(() => view('1', () => 1)).toThrow(/Expected no reviver here/);
    expect(() => view('1', { maxdepth: 1 })).toThrow(/Unknown option/);
    expect(() => view(1)).toThrow(TypeError);
  });

  test('a program that reads all of each body gets plain values, until it stops doing so', () => {
    const bytes = bytesOf({ a: row(1), b: row(2), c: row(3) });
    const proxiesOf = (use) => times(160, () => use(view(bytes))).filter(isProxy).length;
    const whole = (value) => JSON.stringify(value) && value;
    proxiesOf(whole);
    expect(proxiesOf(whole)).toBe(10);
    expect(proxiesOf((value) => value.a.f1 && value)).toBeGreaterThanOrEqual(160 - 15);
    let turn = 0;
    expect(proxiesOf((value) => (turn++ % 3 === 0 ? whole(value) : value))).toBe(160);
  });
});

describe('JsonValue.view', () => {
  const text = JSON.stringify({ outer: { a: row(1), b: row(2), text: 'x' } });

  test.each([ondemand, dom])('it gives a part, or a scalar', ({ parse: open }) => {
    const outer = open(text).get('outer');
    expect([isProxy(outer.view()), outer.get('text').view()]).toEqual([true, 'x']);
    outer.view().a.f0 = 'changed';
    assertSame(outer.view(), JSON.parse(text).outer);
  });

  test('it makes no copy', () => {
    const bytes = Buffer.from(text);
    const value = ondemand.parse(bytes).view();
    bytes.write('y', bytes.lastIndexOf('x'));
    expect(value.outer.text).toBe('y');
  });

  test.each(['ondemand', 'dom'])("a view of a Parser's %s ends with its document", (method) => {
    const parser = new Parser();
    const { outer } = parser[method](text).view();
    const { a } = outer;
    Object.keys(a);
    parser.parse('1');
    assertFails(() => outer.b, { code: 'STALE_DOCUMENT' });
    assertFails(() => Object.keys(outer), { code: 'STALE_DOCUMENT' });
    assertSame(outer.a, row(1));
  });

  test("under validate: 'used', a read reports the fault that it meets", () => {
    const faulty = `[${JSON.stringify(row(0))},{"a":1,"b":2,"c":tru},{"d":1,"e":2,"f":3}]`;
    const value = ondemand.parse(faulty, { validate: 'used' }).view();
    expect([value[0].f1, value[2].f]).toEqual([1, 3]);
    const { offset } = thrownBy(() => parse(faulty));
    assertFails(() => Object.keys(value), { name: JsonSyntaxError.name, offset });
    assertFails(() => value[1].c, { name: JsonSyntaxError.name, offset });
  });

  test('with a reviver it gives what toJS does', () => {
    const reviver = (_key, value) => (typeof value === 'number' ? -value : value);
    assertSame(ondemand.parse(text, { reviver }).view(), JSON.parse(text, reviver));
  });
});

describe('view.plain', () => {
  const fresh = () => WAYS['on demand'](JSON.stringify({ a: row(1), b: row(2) }));

  test('it gives a copy, and leaves the view as it was', () => {
    const value = fresh();
    value.a.f0 = 'before';
    const copy = view.plain(value);
    copy.a.f1 = copy.b.f1 = 'in the copy';
    value.a.f2 = 'after';
    expect([copy.a.f0, copy.a.f2, value.a.f1, value.b.f1]).toEqual(['before', 102, 101, 201]);
    expect(isProxy(value.b)).toBe(true);
  });

  test('the copy is not frozen, and an array keeps its holes and other keys', () => {
    expect(Object.isExtensible(view.plain(Object.freeze(fresh())))).toBe(true);
    const odd = Object.assign([1, 2, 3], { extra: undefined });
    delete odd[2];
    expect(view.plain(odd)).toStrictEqual(odd);
    expect(Object.keys(view.plain(odd))).toEqual(['0', '1', 'extra']);
  });

  test('it leaves scalars and instances of classes as they are', () => {
    for (const value of [1, null, undefined, 'a', new Date(), new Map(), Buffer.alloc(1)]) {
      expect(view.plain(value)).toBe(value);
      expect(view.plain(Object.assign(fresh(), { value })).value).toBe(value);
    }
  });

  test("it reads a view behind another's proxy through that proxy", () => {
    const wrapper = new Proxy(fresh(), { ownKeys: () => ['b'] });
    assertSame(view.plain(wrapper), { b: row(2) });
  });

  test('it takes any depth', () => {
    const text = `${'{"a":'.repeat(30_000)}0${'}'.repeat(30_000)}`;
    const value = view(text, { maxDepth: 30_000 });
    for (let level = value; level !== 0; ) level = level.a;
    assertSame(view.plain(value), JSON.parse(text));
  });
});

describe("as: 'view'", () => {
  const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
  const [small, large] = [times(9000, (n) => body(n, 0)), times(40, (n) => body(n, 70_000))];
  const mixed = [...small, ...large, ...small];

  test.each([
    ['records', {}, lines(mixed)],
    ['matches', { select: '$[*]' }, JSON.stringify(mixed)],
  ])('long %s are views that stay valid, and short ones are made a batch at a time', async (_, options, text) => {
    const all = [];
    const paths = await pathsOf(() =>
      ndjson.parseStream([Buffer.from(text)], { ...options, as: 'view' }).forEach((record) => void all.push(record)),
    );
    expect(all.filter(isProxy).length).toBeGreaterThanOrEqual(large.length - 2);
    expect(paths.tape).toBeLessThan(small.length);
    assertSame(all, mixed);
  });

  test('an integer that is too long for a bigint is a bad record', () => {
    const errors = [];
    const text = `{"a":${'1'.repeat(70_000)}}\n${lines([large[0]])}`;
    const all = [...ndjson.parse(text, { as: 'view', numbers: 'bigint', onError: (error) => errors.push(error.code) })];
    expect([errors, all.map(isProxy)]).toEqual([['NUMBER_TOO_LONG'], [true]]);
  });

  test('it takes no schema and no reviver', () => {
    expect(() => ndjson.parse('', { as: 'view', schema: t.number() })).toThrow(/either a schema or as: 'view'/);
    expect(() => ndjson.parse('', { as: 'view', reviver: () => 1 })).toThrow(/either a reviver or as: 'view'/);
  });
});
