// Cuts the declarations down to what the entries export and what that mentions, so that a user's compiler neither reads
// nor checks the library's insides. tsc writes them in a regular layout, so they are read as text.
import { readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A statement begins in the first column, and its later lines never do so with a letter. */
const STATEMENT = /^(?<comment>\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?(?<code>[a-z].*(?:\n[ }\])].*)*)/gm;
const DECLARATION =
  /^(?:export )?(?:declare )?(?:abstract )?(?:function|const enum|const|let|enum|class|interface|type) (\w+)/;
const LIST = /^(?<head>(?:import|export) (?:type )?)\{ (?<items>.*) \}(?: from '(?<from>.*)')?;$/;
const WHOLE = /^(?:import|export) (?:type )?\*(?: as (?<name>\w+))? from '(?<from>.*)';$/;
const INLINE_IMPORT = /import\(["'](?<from>\.[^"']*)["']\)(?:\.(?<name>\w+))?/g;

/** Stands for every export of a file. */
const ALL = '*';

/** The statements of a file, with one for each name in a list. */
function statementsOf(path) {
  return [...readFileSync(path, 'utf8').replaceAll('\r\n', '\n').matchAll(STATEMENT)].flatMap(({ groups }) => {
    const { comment = '', code } = groups;
    const isExport = code.startsWith('export');
    if (/^(?:import '|export \{\};)/.test(code)) return [];
    const list = LIST.exec(code)?.groups;
    if (list !== undefined) {
      return list.items.split(', ').map((item) => {
        const [theirs, name = theirs] = item.replace(/^type /, '').split(' as ');
        const text = `${comment}${list.head}{ ${item} }${list.from ? ` from '${list.from}'` : ''};`;
        return { text, isExport, name, from: list.from, theirs, mentions: list.from ? '' : theirs };
      });
    }
    const whole = WHOLE.exec(code)?.groups;
    if (whole !== undefined) return { text: comment + code, isExport, ...whole, theirs: ALL, mentions: '' };
    // The name of a member or a parameter mentions nothing, and neither does a comment.
    const mentions = code
      .replace(/\/\*\*.*?\*\//gs, '')
      .replace(/\b[a-z]\w*\??[:(<]/g, (word) => (word === 'import(' ? word : ''));
    return { text: comment + code, isExport, name: DECLARATION.exec(code)?.[1], mentions };
  });
}

/** Rewrites the declarations in `folder` that `entries` need, and deletes the others. */
export function pruneDeclarations(entries, folder) {
  const files = new Map();
  const kept = new Set();

  function keep(path, isWanted) {
    if (!files.has(path)) files.set(path, statementsOf(path));
    for (const statement of files.get(path).filter(isWanted)) {
      if (kept.has(statement)) continue;
      kept.add(statement);
      const { from, theirs, mentions } = statement;
      if (from?.startsWith('.')) keepExport(path, from, theirs);
      for (const { groups } of mentions.matchAll(INLINE_IMPORT)) keepExport(path, groups.from, groups.name ?? ALL);
      const words = new Set(mentions.match(/\w+/g));
      keep(path, ({ name }) => words.has(name));
    }
  }

  function keepExport(importer, from, wanted) {
    const path = join(dirname(importer), from.replace(/\.js$/, '.d.ts'));
    // The name may come through an `export *`, which has none.
    keep(path, ({ isExport, name }) => isExport && (wanted === ALL || name === wanted || name === undefined));
  }

  for (const entry of entries) keep(join(entry), ({ isExport }) => isExport);

  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  for (const path of paths.filter((name) => name.endsWith('.d.ts'))) {
    const statements = files.get(path)?.filter((statement) => kept.has(statement));
    if (statements === undefined) rmSync(path);
    else writeFileSync(path, `${statements.map(({ text }) => `${text}\n`).join('')}export {};\n`);
  }
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && readdirSync(path).length === 0) rmdirSync(path);
  }
}
