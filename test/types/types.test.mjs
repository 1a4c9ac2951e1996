import { expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';

// The second has a browser's types and not Node's.
const SETTINGS = ['tsconfig.json', 'tsconfig.web.json'];

test.each(SETTINGS)('with %s, the declarations give the types that the *.check files expect', (name) => {
  const { status, stdout, stderr } = runNode(['node_modules/typescript/bin/tsc', '--project', `test/types/${name}`]);
  expect(stdout + stderr).toBe('');
  expect(status).toBe(0);
});
