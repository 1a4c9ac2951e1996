// Messages name the likely cause of a fault, and are safe to print.
import { ndjson, ondemand, parse, t } from 'skimjson';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { assertFails, thrownBy } from '../support/assert.mjs';

test.each([
  ["{name: 'x'}", /JSON5 or JavaScript/],
  ['{"a": 1, größe : 2}', /JSON5 or JavaScript/],
  ["['x']", /double quotes.*JSON5 or JavaScript/],
  ['{"a": 0x1F}', /JSON5 or JavaScript/],
  ['[.5]', /JSON5 or JavaScript/],
  ['// a comment\n{name: 1}', /no comments\. This looks like JSON5 or JavaScript, not JSON$/],
  ['{"a": [1,], b: 2}', /trailing comma\. This looks like JSON5 or JavaScript, not JSON$/],
  ['// it\'s a: comment\n{"it\'s": "b: 1" /* c: 0x */}', /Pass syntax: 'jsonc'/],
  ['{"_id": ObjectId("ab")}', /MongoDB shell/],
  ['{"at": ISODate("2024-02-29")}', /MongoDB shell/],
  ["{ _id: ObjectId('ab') }", /MongoDB shell/],
  ['{\x1b[34m"b"\x1b[0m:2}', /terminal colours/],
  ['\x1b[1;39m{', /terminal colours/],
  ['<think>Let me see.</think>{"a":1}', /model's reasoning/],
  ['\n<thinking>\n', /model's reasoning/],
])('%j', (text, message) => {
  for (const input of [text, Buffer.from(text)]) assertFails(() => parse(input), { name: 'JsonSyntaxError', message });
  if (!message.source.includes('jsonc')) assertFails(() => [...ndjson.parse(text)], { message });
});

test.each([
  ['$.deps.left-pad', "['left-pad']", 11],
  ['$.@timestamp', "['@timestamp']", 2],
  ['$..$ref.a', "['$ref']", 3],
  ['$.first name[0]', "['first name']", 7],
  ["$.it's", "['it\\'s']", 4],
  ['$[?@.content-type == 1]', "['content-type']", 12],
  ['$.rows.0', "['0'], or an index as [0]", 7],
])('the path %s gets the advice %s', (path, advice, offset) => {
  for (const use of [() => ondemand.parse('{}').query(path), () => ndjson.parse('', { select: path })]) {
    const { message } = assertFails(use, { code: 'INVALID_PATH', offset });
    expect(message.slice(message.indexOf('. Write'))).toBe(`. Write such a name in brackets, as ${advice}`);
  }
});

test.each(['$.', '$.a.', '$.a[', '$.a ', '$[?@.a ==]'])('the path %j gets none', (path) => {
  expect(thrownBy(() => ondemand.parse('{}').query(path)).message).not.toContain('brackets');
});

test.each([
  ['\u009b', '\\u009b'],
  ['\u202e', '\\u202e'],
  ['\u2028', '\\u2028'],
  ['\u{e0041}', '\\udb40\\udc41'],
])('a key with %j is escaped in every message', (character, escaped) => {
  const key = `a${character}b`;
  const text = `{"${key}":1,"${key}":"${key}"}`;
  const uses = [
    () => parse(text, { duplicateKeys: 'error' }),
    () => parse(text, { schema: t.object({}, { unknownKeys: 'error' }) }),
    () => parse(text, { schema: t.record(t.enum(['x'])) }),
    () => parse(text, { schema: z.strictObject({}) }),
    () => ondemand.parse(text).get(key).asNumber(),
    () => ondemand.parse('{}').get(key),
  ];
  for (const { message } of uses.map(thrownBy)) {
    expect([message.includes(character), message.includes(`a${escaped}b`)]).toEqual([false, true]);
  }
});

test('the line on which a record begins is given once, in the stack too', () => {
  for (const options of [{}, { select: '$.a' }, { format: 'comma' }]) {
    const { message, stack } = thrownBy(() => [...ndjson.parse('{\n"a":x}', options)]);
    expect([message, stack].map((text) => text.split('The record begins on line 1').length - 1)).toEqual([1, 1]);
  }
});

test("another library's message is put on one line, and keeps its joiners", () => {
  const schema = z.string('می\u200cخواهم:\n  a string');
  assertFails(() => parse('1', { schema }), { message: /^می\u200cخواهم: a string at / });
});
