import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, runNode } from '../support/child.mjs';
import { withInstalledPackage } from './installed.mjs';

const NEWEST = join(ROOT, 'node_modules/typescript/bin/tsc');
const requireOldest = createRequire(join(ROOT, 'test/types/oldest/package.json'));
const OLDEST = requireOldest.resolve('typescript/bin/tsc');

function assertCompiles(...args) {
  const { status, stdout, stderr } = runNode(args);
  expect(stdout + stderr).toBe('');
  expect(status).toBe(0);
}

test.each([
  ['tsconfig.json', NEWEST],
  // It has a browser's types and not Node's.
  ['tsconfig.web.json', NEWEST],
  ['tsconfig.oldest.json', OLDEST],
])('with %s, the declarations give the types that the *.check files expect', (name, tsc) => {
  assertCompiles(tsc, '--project', `test/types/${name}`);
});

test.each([
  ['the newest', NEWEST],
  ['the oldest', OLDEST],
])("%s TypeScript can name every inferred type in a user's declarations", (_, tsc) => {
  withInstalledPackage('exported.mts', (folder) => {
    assertCompiles(tsc, '--project', folder);
    const declarations = readFileSync(join(folder, 'exported.d.mts'), 'utf8');
    // This is also what an editor shows for a schema.
    expect(declarations.match(/\bshown_once\b/g)).toHaveLength(4);
  });
});

test('the declarations hold nothing of the insides', () => {
  const names = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const text = names.map((name) => readFileSync(join(ROOT, 'dist', name), 'utf8')).join('');
  expect(text).toContain('interface JsonValue');
  expect(text).not.toMatch(/\b(?:enum \w+ \{|Settings|SchemaNode|Source|Tape)\b/);
});
