// Follows the exports of the built declarations. tsc writes them in a regular layout, so they are read as text.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/child.mjs';
import { pageAt } from './pages.mjs';

const DIST = join(ROOT, 'dist');
const STATEMENT = /^(?<comment>\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?(?<code>[a-z].*(?:\n[ }].*)*)/gm;
const DECLARATION = /^(?:export )?(?:declare )?(?<kind>function|const|class|interface|type) (?<name>\w+)/;
const LIST = /^(?:export|import) (?:type )?(?:\{(?<names>.*)\}|\* as (?<namespace>\w+)) from '(?<from>\..*)\.js'/;
const ALL = /^export \* from '(?<from>\..*)\.js'/;
const MEMBER = /(?<comment>\*\/)?\n {4}(?:readonly )?(?<name>\w+|\[Symbol\.\w+\])[?:(<]/g;

/** The statements of a file. An entry has the `code` of a declaration or the `file` it comes from. */
function statementsOf(path) {
  return [...readFileSync(path, 'utf8').replaceAll('\r\n', '\n').matchAll(STATEMENT)].flatMap(({ groups }) => {
    const entry = { path, hasComment: groups.comment !== undefined, isExported: groups.code.startsWith('export') };
    const all = ALL.exec(groups.code)?.groups;
    if (all !== undefined) return { ...entry, isAll: true, file: join(dirname(path), `${all.from}.d.ts`) };
    const list = LIST.exec(groups.code)?.groups;
    if (list === undefined) return { ...entry, code: groups.code, ...DECLARATION.exec(groups.code)?.groups };
    const file = join(dirname(path), `${list.from}.d.ts`);
    if (list.namespace !== undefined) return { ...entry, kind: 'namespace', name: list.namespace, file, code: '' };
    return list.names.match(/\w+(?=,| *$)/g).map((name) => ({ ...entry, name, file }));
  });
}

/** What a file declares, imports and exports. Its own names hide those of an `export *`. */
function entriesOf(path) {
  const statements = statementsOf(path);
  const isNew = ({ name, isExported }) => isExported && !statements.some((own) => own.name === name);
  return statements.flatMap((entry) => (entry.isAll ? entriesOf(entry.file).filter(isNew) : entry));
}

/** The declarations behind a name: several, for an overloaded function. */
function resolve(path, name) {
  const entries = entriesOf(path).filter((entry) => entry.name === name);
  return entries.flatMap((entry) => (entry.code === undefined ? resolve(entry.file, name) : entry));
}

function exportsOf(path, prefix = '') {
  const names = new Set(entriesOf(path).flatMap(({ isExported, name }) => (isExported && name ? name : [])));
  return [...names]
    .flatMap((name) => resolve(path, name))
    .flatMap((entry) => [
      { ...entry, name: prefix + entry.name },
      ...(entry.kind === 'namespace' ? exportsOf(entry.file, `${entry.name}.`) : []),
    ]);
}

/** The members of these declarations and of all that they mention, exported or not. */
function membersOf(declarations) {
  const reached = new Map(declarations.map((entry) => [entry.code, entry]));
  for (const { path, code } of reached.values()) {
    const words = new Set(code.replace(/\/\*\*.*?\*\//gs, '').match(/\w+/g));
    for (const { name } of entriesOf(path).filter((entry) => words.has(entry.name) && entry.kind !== 'namespace')) {
      for (const entry of resolve(path, name)) if (!reached.has(entry.code)) reached.set(entry.code, entry);
    }
  }
  // The keys in a type alias belong to patterns and parameters.
  const owners = [...reached.values()].filter(({ kind }) => kind !== 'type');
  return owners.flatMap(({ name: owner, code }) =>
    Array.from(code.matchAll(MEMBER), ({ groups }) => ({
      owner,
      member: groups.name,
      name: `${owner}.${groups.name}`,
      hasComment: groups.comment !== undefined,
    })),
  );
}

const main = exportsOf(join(DIST, 'index.d.ts'));
const exported = [...main, ...['simdjson.d.ts', 'web/web.d.ts'].flatMap((file) => exportsOf(join(DIST, file)))];
const members = membersOf(exported);
const namesOf = (entries) => entries.map(({ name }) => name);

test('the search reaches functions, namespaces, members and the types behind them', async () => {
  const deep = ['ndjson.parseFile', 'lazyParse', 'JsonValue.tryAt', 'PlainMakers.columns', 'ErrorDetails.offset'];
  const runtime = Object.keys(await import('skimjson'));
  expect(namesOf([...exported, ...members])).toEqual(expect.arrayContaining([...deep, ...runtime]));
});

test('every public name has a doc comment', () => {
  expect(namesOf([...exported, ...members].filter(({ hasComment }) => !hasComment))).toEqual([]);
});

function missingFrom(page, names) {
  expect(names.length).toBeGreaterThan(0);
  const spans = pageAt(page).prose.match(/`[^`\n]+`/g);
  return names.filter((name) => !spans.some((span) => span.startsWith(name, 1) && !/\w/.test(span[name.length + 1])));
}

const membersIn = (...owners) => members.filter(({ owner }) => owners.includes(owner)).map(({ member }) => member);

test('the reference has every export, option, member and error code', () => {
  const codes = readFileSync(join(DIST, 'errors/classes.d.ts'), 'utf8').match(/(?<=')[A-Z][A-Z_8]+(?=')/g);
  const inner = membersIn('Options', 'ParserOptions', 'JsonValue', 'Parser', 'ErrorDetails', 'Draft');
  const names = [...namesOf(main), ...inner, ...codes].filter((name) => name !== 'constructor');
  expect(missingFrom('docs/reference.md', names)).toEqual([]);
});

test('the pages on schemas and streams have every maker and option', () => {
  const makers = membersIn('SchemaMakers', 'PlainMakers').map((name) => `t.${name}`);
  expect(missingFrom('docs/schemas.md', makers)).toEqual([]);
  expect(missingFrom('docs/streams.md', membersIn('StreamOptions'))).toEqual([]);
});
