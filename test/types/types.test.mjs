import { expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';

test('the declarations give the types that the *.check files expect', () => {
  const { status, stdout, stderr } = runNode(['node_modules/typescript/bin/tsc', '--project', 'test/types']);
  expect(stdout + stderr).toBe('');
  expect(status).toBe(0);
});
