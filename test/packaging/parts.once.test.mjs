// The library loads each of its parts at its first use.
import { readFileSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as web from 'skimjson/web';
import { expect, test } from 'vitest';
import { inChild, ROOT, runNode } from '../support/child.mjs';
import { newProject } from './project.mjs';

/** Runs in the child. */
async function partsAfter(library, use) {
  await Function('library', `with (library) return ${use}`)(library);
  return Object.keys(require.cache).flatMap((file) => /parts.([\w-]+)\.\w+\.js$/.exec(file)?.[1] ?? []);
}

const loadedBy = (use) => inChild(partsAfter, { args: [use], env: { SKIMJSON_HANDOVER: '1' } });

test.each([
  'parse(\'{"a":"\\\\n"}\')',
  "parse(Buffer.from('[\"語\"]'), { protoKeys: 'error' })",
  "parse(Buffer.from('[' + '1,'.repeat(500000) + '1]'))",
  '[ndjson.parseFile, events.SKIP, edit, Parser, PartialParser, kernels.active]',
])('%s loads no part', (use) => expect(loadedBy(use)).toEqual([]));

test('require loads the code for views when they are named, and import when they are called', () => {
  expect(loadedBy('view')).toContain('views');
  const source = `
    import { createRequire } from 'node:module';
    import { view } from 'skimjson';
    console.log(Object.keys(createRequire(import.meta.url).cache).filter((file) => /dist.parts/.test(file)).join());`;
  expect(runNode(['--input-type=module', '--eval', source])).toMatchObject({ stdout: '\n', stderr: '' });
});

const FEATURES = {
  views: "view('[' + '[1],'.repeat(500) + '1]')[0]",
  dom: "dom.parse('1')",
  schemas: "parse('1', { schema: t.number() })",
  'foreign-schemas': "parse('1', { schema: require('valibot').number() })",
  jsonpath: "ondemand.parse('1').query('$')",
  records: "[...ndjson.parse('1')]",
  filters: "[...ndjson.parse('1', { where: '@ == 1' })]",
  'record-writer': 'ndjson.stringify([1])',
  events: "events.parse('1', {})",
  edits: "edit('1').set('', 2).toString()",
  encodings: "parse(Buffer.from('1', 'utf16le'))",
};
const NEEDS = {
  'foreign-schemas': ['schemas'],
  events: ['encodings'],
  records: ['encodings'],
  edits: ['encodings'],
  filters: ['records', 'jsonpath', 'schemas', 'dom'],
};
const needsOf = (part) => [part, ...(NEEDS[part] ?? []).flatMap(needsOf)];

test('a partial value without a schema loads only the part for events', () => {
  expect(
    loadedBy("new PartialParser().push('[1')")
      .filter((part) => part in FEATURES)
      .sort(),
  ).toEqual(needsOf('events').sort());
});

test.each(Object.entries(FEATURES))('the part %s loads at its first use, without other features', (part, use) => {
  const features = loadedBy(use).filter((loaded) => loaded in FEATURES || loaded === 'wasm');
  expect(features.sort()).toEqual(needsOf(part).sort());
});

test('what is always loaded stays small, and the command has no copy of the library', () => {
  expect(readFileSync(join(ROOT, 'dist', 'main.js')).length).toBeLessThan(30_000);
  expect(readFileSync(join(ROOT, 'dist', 'cli.js'), 'utf8')).not.toMatch(
    /JsonSyntaxError ?= ?class|Splitter ?= ?class/,
  );
});

test('a stand-in looks like its function', () => {
  const skimjson = createRequire(import.meta.url)('skimjson');
  const looks = (value) => (typeof value === 'function' ? [value.length, value.constructor.name] : typeof value);
  for (const [name, value] of Object.entries(web)) {
    if (name === 'init') continue;
    expect(looks(skimjson[name]), name).toEqual(looks(value));
    if (!['dom', 'events', 'ndjson', 'ondemand'].includes(name)) continue;
    for (const member of Object.keys(value)) expect(looks(skimjson[name][member])).toEqual(looks(value[member]));
  }
});

test("the makers of t have their functions' lengths", () => {
  const { t } = createRequire(import.meta.url)('skimjson');
  expect([t.string, t.object, t.optional].map(({ length }) => length)).toEqual([0, 1, 2]);
});

test('a part joins its own copy of the library after the cache of modules has been emptied', () => {
  function throwOwnErrors(first) {
    for (const file of Object.keys(require.cache)) delete require.cache[file];
    const second = require('skimjson');
    return [first, second].map((library) => {
      try {
        return [...library.ndjson.parse('{')];
      } catch (error) {
        return [error instanceof first.JsonSyntaxError, error instanceof second.JsonSyntaxError];
      }
    });
  }
  expect(inChild(throwOwnErrors)).toEqual([
    [true, false],
    [false, true],
  ]);
});

test('a part that could not be loaded is tried again', () => {
  const { project, installed } = newProject();
  const [parts, away] = [join(installed, 'dist', 'parts'), join(project, 'away')];
  renameSync(parts, away);
  const source = `
    const read = () => { try { return require('skimjson').ondemand.parse('[7]').get(0).asNumber(); } catch (error) { return error.code; } };
    const failure = read();
    require('node:fs').renameSync(${JSON.stringify(away)}, ${JSON.stringify(parts)});
    console.log(failure, String(read()));`;
  expect(runNode(['--eval', source], { cwd: project }).stdout).toBe('MODULE_NOT_FOUND 7\n');
});

test('a server whose files have gone keeps parsing documents that have become familiar', () => {
  const { project, installed } = newProject();
  const source = `
    const { parse } = require('skimjson');
    require('node:fs').rmSync(${JSON.stringify(join(installed, 'dist'))}, { recursive: true });
    const bytes = Buffer.from('[' + '{"id":1},'.repeat(50_000) + '0]');
    console.log(String(Array.from({ length: 40 }, () => parse(bytes).length).at(-1)));`;
  const flags = ['--max-old-space-size=512'];
  expect(runNode([...flags, '--eval', source], { cwd: project })).toMatchObject({ stdout: '50001\n', stderr: '' });
});

test('a first use on a full stack fails cleanly, and then works', () => {
  function fromTheDepths({ edit }) {
    const dive = () => {
      try {
        return dive();
      } catch {
        return edit('[1]').set('/0', 2).toString();
      }
    };
    return dive();
  }
  expect(inChild(fromTheDepths)).toBe('[2]');
});

test('parts load under a changed and frozen Object.prototype', () => {
  function use({ edit, ndjson, parse, t, view }) {
    Object.defineProperty(Object.prototype, 'extra', { value: 1, enumerable: true });
    Object.freeze(Object.prototype);
    const long = `[${'[1],'.repeat(500)}1]`;
    return [edit('1').set('', 2).toString(), [...ndjson.parse('3')], parse('4', { schema: t.number() }), view(long)[0]];
  }
  expect(inChild(use)).toEqual(['2', [3], 4, [1]]);
});
