// syntax: 'jsonc' beside the other options, on real files, and as editors save them.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import jsonc from 'jsonc-parser';
import { dom, ndjson, ondemand, Parser, parse, parseAsync, parseFile, t, validate } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame } from '../support/assert.mjs';
import { ENCODERS } from '../support/bytes.mjs';
import { ROOT } from '../support/child.mjs';

const JSONC = { syntax: 'jsonc' };
const CONFIG = '// Café 🚀\n{\n\t/* 日本\n\t */ "name": "Müller", // who\n\t"tags": ["a",],\n}\n';
const VALUE = { name: 'Müller', tags: ['a'] };
/** Enough to make an asynchronous call use a thread. */
const PADDING = `/*${' '.repeat(1 << 15)}*/`;

test('the tsconfig.json files of the installed packages', () => {
  const modules = join(ROOT, 'node_modules');
  const files = readdirSync(modules).flatMap((name) => {
    const names = name.startsWith('.') ? [] : readdirSync(join(modules, name));
    return names
      .filter((file) => /^tsconfig.*\.json$/.test(file))
      .map((file) => readFileSync(join(modules, name, file)));
  });
  for (const bytes of files) expect(parse(bytes, JSONC)).toEqual(jsonc.parse(bytes.toString()));
  expect(files.filter((bytes) => /^\s*\/[/*]/m.test(bytes)).length).toBeGreaterThan(0);
});

test.each(Object.entries(ENCODERS))('in %s, with and without a mark and CRLF', async (_name, encode) => {
  for (const text of [CONFIG, `\ufeff${CONFIG.replaceAll('\n', '\r\n')}`, CONFIG + PADDING]) {
    assertSame(parse(encode(text), JSONC), VALUE);
    assertSame(await parseAsync(encode(text), JSONC), VALUE);
  }
});

test('a comment in a code page', () => {
  const input = Buffer.from('// café\n[1]', 'latin1');
  assertSame(parse(input, { ...JSONC, encoding: 'windows-1252' }), [1]);
  assertSame(parse(input, { ...JSONC, invalidUtf8: 'replace' }), [1]);
});

test('positions count the characters of comments', async () => {
  const before = '\ufeff/* é\n🚀 */ [1, /* 日本 */ ';
  for (const encode of [(text) => text, ...Object.values(ENCODERS)]) {
    const place = { offset: encode(before).length, line: 2, column: 19 };
    assertFails(() => parse(encode(`${before}x]`), JSONC), { code: 'UNEXPECTED_TOKEN', ...place });
    await expect(parseAsync(encode(`${before}x]${PADDING}`), JSONC)).rejects.toMatchObject(place);
    const wrongType = { code: 'WRONG_TYPE', pointer: '/1', ...place };
    assertFails(() => parse(encode(`${before}"x"]`), { ...JSONC, schema: t.array(t.number()) }), wrongType);
    const older = ondemand.parse(encode(`${before}"x"]`), JSONC);
    ondemand.parse('"another document takes the shared buffers"');
    assertFails(() => older.get(1).asNumber(), wrongType);
  }
});

test('every file call takes it', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'skimjson-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'settings.jsonc');
  writeFileSync(path, PADDING + CONFIG);
  assertSame(await parseFile(path, JSONC), VALUE);
  for (const api of [ondemand, dom]) assertSame((await api.parseFile(path, JSONC)).toJS(), VALUE);
});

test('it goes with the other options', async () => {
  for (const text of ['{"a":1,/* "a": */"__proto__":2,}', `${PADDING}{"a":1,"__proto__"/**/:2,}`]) {
    const options = { ...JSONC, protoKeys: 'remove', duplicateKeys: 'error', validate: 'used' };
    assertSame(parse(text, options), { a: 1 });
    assertSame((await ondemand.parseAsync(text, options)).toJS(), { a: 1 });
  }
  assertFails(() => validate('{"a":1,/**/"a":2,}', { ...JSONC, duplicateKeys: 'error' }), { offset: 11 });
  assertSame(parse('[NaN/**/,1,]', { ...JSONC, allowNonFinite: true, numbers: String }), ['NaN', '1']);
  const parser = new Parser(JSONC);
  assertSame(parser.parse(CONFIG), VALUE);
  assertFails(() => parser.parse(CONFIG, { syntax: 'json' }), { code: 'UNEXPECTED_TOKEN', offset: 0 });
  assertFails(() => parse('1', { syntax: 'json5' }), { name: 'TypeError', message: /'json' or 'jsonc'/ });
});

test('without it the error names the option, but not in a stream, which refuses it', () => {
  for (const text of ['// a\n1', '[1 /* a */]', '1// a', '[1,]', '{"a":1,}']) {
    assertFails(() => parse(text), { message: /Pass syntax: 'jsonc'/ });
  }
  assertFails(() => [...ndjson.parse('[1 /* a */]')], { message: /JSON has no comments$/ });
  assertFails(() => ndjson.parse('1', JSONC), { name: 'TypeError', message: /whole documents/ });
});
