// Bundles the library for Node in parts, so that a program loads only those that it uses.
//
// An import of functions that ends with the comment `// Loads at first use.` gets stand-ins, which load the real
// functions when they are called. parts.mjs says which files make up each part, and esbuild makes ES modules of the
// parts. An ES module cannot be loaded in the middle of a synchronous call, so each becomes a function in a CommonJS
// file, which link-parts.cjs runs.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { build, transform } from 'esbuild';
import { COMMAND, MAIN, partOf } from './parts.mjs';

const ENTRIES = { [MAIN]: 'lib/index.ts', [COMMAND]: 'lib/cli/main.ts' };
const DEFERRED = /^(import|export) \{([^}]*)\} from '([^']*)'; \/\/ Loads at first use\.$/gm;
const FOR_NODE = { bundle: true, format: 'esm', platform: 'node', target: 'node20', outdir: 'dist', write: false };

/** The file and the names of the functions in one match of `DEFERRED`. */
function deferredBy(importer, list, from) {
  const file = posix.join(posix.dirname(importer), from).replace(/\.js$/, '.ts');
  return { file, names: list.match(/(?<!type )\b(?!type )\w+/g) };
}

/** The name under which a part exports a function. Several files have a `parse`. */
const exportName = (file, name) => `${file.slice('lib/'.length, -'.ts'.length).replace(/\W/g, '_')}$${name}`;

/** A function with the name and the parameters of one that a file exports. Only the real one applies defaults. */
async function standIn(file, name) {
  const { code } = await transform(readFileSync(file, 'utf8'), { loader: 'ts' });
  const found = new RegExp(`^export (async )?function\\*? ${name}\\(([^(){}[\\]]*)\\) \\{`, 'm').exec(code);
  if (found === null) throw new Error(`${name} of ${file} cannot load at first use: it is not a plain function`);
  const [, async = '', declared] = found;
  const parameters = declared.replace(/ = [^,]*/g, '');
  const real = `($real ??= import('part:${partOf(file)}')).${exportName(file, name)}`;
  return `export ${async}function ${name}(${parameters}) { return ${real}(${parameters}); }`;
}

/** `entryOf` gives the source of the module through which stand-ins reach a part. */
const deferring = (entryOf) => ({
  name: 'deferring',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/, namespace: 'file' }, ({ path }) => {
      const importer = path.replaceAll('\\', '/').replace(/.*\/lib\//, 'lib/');
      const contents = readFileSync(path, 'utf8').replace(DEFERRED, (line, keyword, list, from) => {
        const { file, names } = deferredBy(importer, list, from);
        if (partOf(file) === partOf(importer)) return line;
        return `${keyword} { ${names} } from 'stand-in:${partOf(importer)}:${file}:${names}';`;
      });
      // Without an export, a file would be taken for CommonJS, and all that it imports would be wrapped in functions.
      return { contents: `${contents}export {};`, loader: 'ts' };
    });
    bundler.onResolve({ filter: /^(stand-in|part):/ }, ({ path }) => ({ path, namespace: path.split(':')[0] }));
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, async ({ path }) => {
      const [, , file, names] = path.split(':');
      const functions = await Promise.all(names.split(',').map((name) => standIn(file, name)));
      return { contents: `let $real; ${functions.join('')}` };
    });
    bundler.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({
      contents: entryOf(path.split(':')[1]),
      resolveDir: '.',
    }));
  },
});

/**
 * esbuild puts the files that the same entries reach in one module. So for a part to stay whole, its entry imports all
 * the files of each part that it needs. This works those out from the imports that are left beside the stand-ins.
 */
async function planEntries(define) {
  const graphOf = async (entryPoints, plugins) =>
    (await build({ ...FOR_NODE, entryPoints, plugins, define, metafile: true })).metafile.inputs;
  const files = Object.keys(await graphOf(Object.values(ENTRIES), []));
  const graph = await graphOf(files, [deferring(() => '')]);
  const importsOf = (part) =>
    files.filter((file) => partOf(file) === part).flatMap((file) => graph[file].imports.map(({ path }) => path));
  const standIns = Object.keys(graph).filter((path) => path.startsWith('stand-in:'));
  const stray = importsOf(MAIN).find((path) => path.startsWith('lib/') && partOf(path) !== MAIN);
  if (stray !== undefined) throw new Error(`The main part must load ${stray} at first use, or else hold it`);
  return (part) => {
    const needed = new Set([part]);
    for (const one of needed) for (const path of importsOf(one)) if (path.startsWith('lib/')) needed.add(partOf(path));
    const whole = [ENTRIES[MAIN], ...files.filter((file) => partOf(file) !== MAIN && needed.has(partOf(file)))];
    const exported = standIns.flatMap((path) => {
      const [file, names] = path.split(':').slice(-2);
      const clauses = names
        .split(',')
        .map((name) => `export { ${name} as ${exportName(file, name)} } from './${file}';`);
      return partOf(file) === part ? clauses : [];
    });
    return [...whole.map((file) => `import './${file}';`), ...new Set(exported)].join('');
  };
}

/** Turns a module, as esbuild writes them, into the function that `link-parts.cjs` describes. */
function asFunction(module, nameOf) {
  let exported = '';
  const body = module
    .replace(/^import "[^"]*";$/gm, '')
    .replace(/^import \{([^}]*)\} from "([^"]*)";$/gm, (_, list, path) => {
      const variables = list.replace(/[\w$]+ as /g, '');
      return `var ${variables}; $link("${nameOf(path)}", ($) => ({${list.replaceAll(' as ', ': ')}} = $));`;
    })
    // esbuild fills a namespace with getters, which would cost the benchmark `small-field` about 4%.
    .replace(
      /^__export\((\w+), (\{[^}]*\})\);$/gm,
      (_, name, all) => `$link.expose(${name}, ${all.replaceAll('() => ', '')});`,
    )
    .replace(/\bimport\("([^"]*)"\)/g, (_, path) => `$link("${nameOf(path)}")`)
    .replace(/^export \{([^}]*)\};$/m, (_, list) => {
      exported = list.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1');
      return '';
    });
  return `(function ($link, $part) { 'use strict'; $part.exports = () => ({${exported}});\n${body}})`;
}

/**
 * Node reads and compiles a part at every start, and that is quicker without whitespace and comments. Names stay, for
 * stack traces, and lines stay short, because Node prints the line of an uncaught error.
 */
const compact = async (code, more) => (await transform(code, { minifyWhitespace: true, lineLimit: 120, ...more })).code;

/** Gives each module of the split bundle as a function, with the part that it belongs to and a name of its own. */
async function buildModules(define) {
  const { outputFiles, metafile } = await build({
    ...FOR_NODE,
    ...{ entryPoints: { ...ENTRIES, [COMMAND]: `part:${COMMAND}` }, splitting: true, metafile: true },
    define: { ...define, require: '$link' },
    plugins: [deferring(await planEntries(define))],
  });
  const modules = Object.entries(metafile.outputs).map(([path, { inputs, entryPoint, exports }]) => {
    const parts = new Set(Object.keys(inputs).flatMap((input) => (input.startsWith('lib/') ? partOf(input) : [])));
    if (parts.size > 1) throw new Error(`The parts ${[...parts].join(' and ')} import each other`);
    const [part = entryPoint?.startsWith('part:') ? entryPoint.split(':').at(-1) : MAIN] = parts;
    return { file: basename(path), part, name: entryPoint === undefined ? `${part} shared` : part, exports };
  });
  if (new Set(modules.map(({ name }) => name)).size < modules.length)
    throw new Error(`A part is in pieces: ${modules.map(({ name }) => name).sort()}`);
  const nameOf = (path) => modules.find(({ file }) => file === basename(path))?.name ?? path;
  const textOf = (file) => outputFiles.find(({ path }) => basename(path) === file).text;
  return modules.map((module) => ({ ...module, code: asFunction(textOf(module.file), nameOf) }));
}

const byName = (modules) => `{${modules.map(({ name, code }) => `'${name}': ${code}`)}}`;

/**
 * Writes dist/parts/, and dist/main.js, which has the main part, lists the others and ends with `appendix`. Returns the
 * names that the main entry exports, and the function of the command.
 */
export async function buildParts(define, appendix) {
  const modules = await buildModules(define);
  const rows = [];
  mkdirSync('dist/parts', { recursive: true });
  for (const part of new Set(modules.map((module) => module.part))) {
    const own = modules.filter((module) => module.part === part);
    if (part === MAIN) rows.push(`${MAIN}: () => MAIN`);
    if (part === MAIN || part === COMMAND) continue;
    const text = await compact(`module.exports = ${byName(own)};`);
    // The digest keeps a running process from mixing the parts of two releases.
    const file = `parts/${part}.${createHash('sha256').update(text).digest('hex').slice(0, 8)}.js`;
    writeFileSync(`dist/${file}`, text);
    rows.push(`'${part}': () => require('./${file}')`);
  }
  for (const name of new Set(modules.flatMap(({ code }) => code.match(/(?<=\$link\(")node:[\w/]+/g) ?? []))) {
    rows.push(`'${name}': () => builtIn('${name}', () => require('${name}'))`);
  }
  // Inside a function of `SOURCES`, the engine would read this code twice.
  const main = byName(modules.filter(({ part }) => part === MAIN));
  const linker = readFileSync('scripts/link-parts.cjs', 'utf8');
  const always = `const MAIN = ${main}, SOURCES = {${rows}};\n${linker}\n${appendix}`;
  writeFileSync('dist/main.js', await compact(always, { minifySyntax: true }));
  const named = (wanted) => modules.find(({ name }) => name === wanted);
  return { names: named(MAIN).exports, command: await compact(`${named(COMMAND).code}(require('./main.js'), {});`) };
}
