// The addon's own functions, called with what the TypeScript layer would never pass.
import { expect, test } from 'vitest';
import { runNode } from '../support/child.mjs';

test('random calls straight to the binding give a value or a TypeError, and the library still works', () => {
  const { status, signal, stdout, stderr } = runNode(['test/misuse/call-binding.mjs', '--calls', '20000']);
  expect({ status, signal, stderr }).toEqual({ status: 0, signal: null, stderr: '' });
  const { accepted, refused } = JSON.parse(stdout);
  expect(refused).toBeGreaterThan(3000);
  // Calls that only ever fail their checks would test nothing beyond them.
  const deepest = ['index', 'minify', 'tape', 'project', 'checkKeys', 'take', 'records', 'follow', 'runLane'];
  for (const name of [
    ...deepest,
    'select',
    'census',
    'events',
    'survey',
    'indexPage',
    'mayHaveKey',
    'textToHandOver',
    'judgeString',
    'isFamiliar',
  ]) {
    expect(accepted[name], name).toBeGreaterThan(0);
  }
});
