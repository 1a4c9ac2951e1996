// Runs the code blocks of the manual, and type-checks those in TypeScript. Each is a module of its own, which may
// use the names in context.mts. A line `expression; // => value` or `expression; // throws CODE` is an assertion.
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, runNode } from '../support/child.mjs';
import { pages } from './pages.mjs';

/** test/recipes/ runs the blocks that begin with their file's name. */
const RECIPE = /^\/\/ \S+\.mjs\n/;

const blocks = pages.flatMap(({ path, blocks }) =>
  blocks.map((block) => ({ ...block, place: `${path}:${block.line}` })),
);
const blocksIn = (...languages) => blocks.filter(({ language }) => languages.includes(language));
const examples = blocksIn('ts', 'js').filter(({ code }) => !RECIPE.test(code));

const fileOf = ({ place }) => place.replace(/\W/g, '-');

function withAssertions(code) {
  const checked = code
    .replace(/^( *)(.+); \/\/ => (.+)$/gm, '$1assert.deepStrictEqual($2, $3);')
    .replace(/^( *)(.+); \/\/ throws (\w+)$/gm, "$1await assert.rejects(async () => $2, { code: '$3' });");
  return `import assert from 'node:assert';\n${checked}`;
}

function toJavaScript(code) {
  // A contributor's example imports the test helpers from a folder beside theirs.
  const moved = code.replaceAll("from '../support/", "from '../test/support/");
  return transformSync(moved, { loader: 'ts' }).code;
}

const RUNNER = `
  import { writeFileSync } from 'node:fs';
  import { renewGlobals, writeFiles } from './context.mjs';
  writeFiles();
  const outcomes = {};
  for (const file of process.argv.slice(2)) {
    renewGlobals();
    outcomes[file] = await import('./' + file).then(() => 'ran', (error) => error.stack);
  }
  writeFileSync('outcomes.json', JSON.stringify(outcomes));`;

// Inside the checkout, so that the examples find skimjson.
let folder;
let outcomes;

beforeAll(() => {
  folder = mkdtempSync(join(ROOT, 'build-docs-'));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const scripts = new Map(
    examples.map((example) =>
      /^module\.exports\b/m.test(example.code)
        ? [`${fileOf(example)}.cjs`, example.code]
        : [`${fileOf(example)}.mjs`, toJavaScript(withAssertions(example.code))],
    ),
  );
  for (const [name, script] of scripts) write(name, script);
  write('context.mjs', toJavaScript(readFileSync(new URL('context.mts', import.meta.url), 'utf8')));
  write('run.mjs', RUNNER);
  expect(runNode(['run.mjs', ...scripts.keys()], { cwd: folder })).toMatchObject({ status: 0, stderr: '' });
  outcomes = Object.values(JSON.parse(readFileSync(join(folder, 'outcomes.json'), 'utf8')));
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

const hasWasm = existsSync(join(ROOT, 'dist/skimjson.wasm'));

for (const [index, { place, code }] of examples.entries()) {
  test.skipIf(!hasWasm && code.includes('skimjson/web'))(`the example at ${place} runs`, () => {
    expect(outcomes[index]).toBe('ran');
  });
}

test('the TypeScript examples pass a strict type check', () => {
  // The padding gives an error the line that it has in the page.
  for (const block of blocksIn('ts')) {
    writeFileSync(join(folder, `${fileOf(block)}.mts`), '\n'.repeat(block.line) + block.code);
  }
  copyFileSync(new URL('context.mts', import.meta.url), join(folder, 'context.mts'));
  const settings = { extends: '../test/types/tsconfig.json', include: ['*.mts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(settings));
  const { status, stdout, stderr } = runNode(['node_modules/typescript/bin/tsc', '--project', folder]);
  expect(stdout + stderr).toBe('');
  expect(status).toBe(0);
});

test('each claim about a result is in a form that is checked', () => {
  expect(examples.filter(({ code }) => code.includes('// =>')).length).toBeGreaterThan(10);
  for (const { code, place } of examples) expect(withAssertions(code), place).not.toMatch(/\/\/ (=>|throws)/);
});

test('the JSON blocks are JSON', () => {
  for (const { code, place } of blocksIn('json')) expect(() => JSON.parse(code), place).not.toThrow();
});

test('the npm scripts that the pages name exist', () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const text = [...pages.map(({ prose }) => prose), ...blocksIn('sh').map(({ code }) => code)].join('\n');
  const named = Array.from(text.matchAll(/npm run (\w[\w:-]*)/g), ([, name]) => name);
  expect(named).toContain('bench');
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
});
