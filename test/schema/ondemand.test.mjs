// `t.ondemand()`: a part of a document that is kept as a `JsonValue`.
import { edit, ndjson, Parser, parse, parseAsync, stringify, t } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { walk } from '../support/apis.mjs';
import { assertFails, assertSame } from '../support/assert.mjs';
import { randomDocument } from '../support/generate.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';
import { WAYS } from './ways.mjs';

const Message = t.object({ to: t.string(), body: t.ondemand() });
const BODY = '{"id":123456789012345678901234567890,"text":"é"}';
const messageOf = (body) => Buffer.from(`{"to":"a","body": ${body} }`);

describe.each(Object.entries(WAYS))('%s', (_, read) => {
  test('gives any value, which outlives its input and later calls', () => {
    const random = new Random(239);
    const bodies = ['null', '0', '""', '[]', ...times(60, () => randomDocument(random))];
    const kept = bodies.map((body) => {
      const input = messageOf(body);
      const message = read(input, Message);
      input.fill('x');
      return message.body;
    });
    assertSame(kept.map(walk), JSON.parse(`[${bodies}]`));
  });

  test('passes the digits on through stringify and edit', () => {
    const message = read(messageOf(BODY), Message);
    expect(stringify(message)).toBe(`{"to":"a","body":${BODY}}`);
    expect(edit('{"x":0}').set('/x', message.body).toString()).toBe(`{"x":${BODY}}`);
  });

  test('works under the other schemas', () => {
    const Parts = t.object({
      absent: t.optional(t.ondemand()),
      empty: t.nullable(t.ondemand()),
      either: t.union([t.number(), t.ondemand()]),
      size: t.transform(t.ondemand(), (value) => value.size),
      rows: t.columns({ cell: t.ondemand() }),
    });
    const text = '{"empty":null,"either":[1],"size":[1,2],"rows":[{"cell":1.5},{"cell":{}}]}';
    const parts = read(Buffer.from(text), Parts);
    expect(stringify(parts)).toBe('{"empty":null,"either":[1],"size":2,"rows":{"cell":[1.5,{}]}}');
    assertSame([parts.empty, parts.either.type, parts.rows.cell[1].type], [null, 'array', 'object']);
    assertFails(() => read(Buffer.from('{"to":"a"}'), Message), { code: 'NO_SUCH_FIELD', pointer: '/body' });
  });
});

test('the part is a document of its own, which is scanned when it is first read', () => {
  let body;
  const opening = pathsOf(() => ({ body } = parse(messageOf(BODY), { schema: Message })));
  expect(opening.index + opening.survey).toBe(0);
  assertSame([body.pointer, body.key, body.get('text').pointer], ['', undefined, '/text']);
  assertFails(() => body.get('id').asString(), { code: 'WRONG_TYPE', pointer: '/id', offset: 6 });
});

test("the part is read with the call's options", () => {
  const bodyOf = (body, options) => parse(messageOf(body), { ...options, schema: Message }).body.toJS();
  assertSame(bodyOf(BODY, { numbers: 'bigint' }).id, 123456789012345678901234567890n);
  assertSame(bodyOf('[1.50]', { numbers: String }), ['1.50']);
  assertSame(bodyOf('[NaN]', { allowNonFinite: true }), [NaN]);
  assertSame(bodyOf('[1, /* two */ 2,]', { syntax: 'jsonc' }), [1, 2]);
  assertSame(bodyOf('{"__proto__":1,"a":2}', { protoKeys: 'remove' }), { a: 2 });
  expect(bodyOf('['.repeat(2000) + ']'.repeat(2000), { maxDepth: 2001 })).toHaveLength(1);
  assertSame(parse('["\ud800"]', { schema: t.array(t.ondemand()) })[0].asString(), '\ud800');
});

test("it is checked by the call, even with validate: 'used'", () => {
  assertFails(() => parse(messageOf('[1 2]'), { schema: Message, validate: 'used' }), { code: 'UNEXPECTED_TOKEN' });
});

test('a reviver gets the part whole, and is not applied inside it', () => {
  const keys = [];
  const reviver = (key, value) => keys.push(key) && (typeof value === 'number' ? 0 : value);
  const { body } = parse(messageOf('{"a":1}'), { schema: Message, reviver });
  assertSame([body.toJS(), keys], [{ a: 1 }, ['to', 'body', '']]);
});

test('a transform is still given only the value', () => {
  assertSame(parse('1', { schema: t.transform(t.number(), (...given) => given) }), [1]);
});

test('it serves streams, threads and a Parser', async () => {
  const lines = times(3000, (n) => `{"to":"a","body":[${n}]}`);
  const numbers = (messages) => messages.map(({ body }) => body.get(0).asInteger());
  const parser = new Parser({ schema: Message });
  const all = [
    [...ndjson.parse(lines.join('\n'), { schema: Message })],
    await parseAsync(`[${lines}]`, { schema: t.array(Message) }),
    lines.map((line) => parser.parse(line)),
  ];
  for (const messages of all) assertSame(numbers(messages), [...lines.keys()]);
});
