// One document and one JSON Lines file, saved as editors, shells and other programs save them.
import { dom, minify, ndjson, ondemand, parse, parseAsync } from 'skimjson';
import { describe, expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { bytesOf, ENCODERS } from '../support/bytes.mjs';

const RECORDS = [{ name: 'Café Müller', price: 12.5 }, { tags: ['a'] }];
const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join('');

const KINDS = {
  JSON: {
    text: `${JSON.stringify(RECORDS, null, 2)}\n`,
    readers: [
      parse,
      parseAsync,
      (input, options) => ondemand.parse(input, options).toJS(),
      (input, options) => dom.parse(input, options).toJS(),
      (input, options) => JSON.parse(minify(input, options)),
    ],
  },
  'JSON Lines': {
    text: LINES,
    readers: ['concatenated', 'lines'].map((format) => (input, options) => [
      ...ndjson.parse(input, { ...options, format }),
    ]),
  },
};

const READABLE = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \t\n')}`,
  'no final newline': (text) => text.trimEnd(),
  'a byte-order mark': (text) => `\ufeff${text}`,
};

const REFUSED = {
  'a code page': [(text) => Buffer.from(text, 'latin1'), /code page.*encoding option/],
  'a Markdown fence': [(text) => bytesOf('```json\n', text, '```\n'), /Markdown/],
  'a comment': [(text) => bytesOf('// exported\n', text), /no comments/],
  'typographic quotes': [(text) => bytesOf(text.replace('"name"', '“name”')), /typographic/],
  'a mark inside a value': [(text) => bytesOf(text.replace('"name"', '\ufeff$&')), /byte-order mark/],
  'an end-of-file character from DOS': [(text) => bytesOf(text, 0x1a), /U\+001A/],
};

describe.each(Object.entries(KINDS))('%s', (_, { text, readers }) => {
  test.each(Object.entries(READABLE))('with %s, in each encoding', async (_name, save) => {
    for (const encode of Object.values(ENCODERS)) {
      for (const read of readers) assertSame(await read(encode(save(text))), RECORDS);
    }
  });

  test('in a code page that is named', async () => {
    const input = Buffer.from(text, 'latin1');
    for (const read of readers) assertSame(await read(input, { encoding: 'windows-1252' }), RECORDS);
  });

  test.each(Object.entries(REFUSED))('with %s, the error names the cause', async (_name, [save, cause]) => {
    for (const read of readers) await expect(async () => read(save(text))).rejects.toThrow(cause);
  });
});

test("an indented array read with format: 'lines' names the option to use", () => {
  expect(() => [...ndjson.parse(KINDS.JSON.text, { format: 'lines' })]).toThrow(/indented.*arrayAt/);
  expect(() => [...ndjson.parse('{"a":', { format: 'lines' })]).toThrow(/input is cut off/);
});
