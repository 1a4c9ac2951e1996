// What each kernel finds in a document before `JSON.parse` gets it, and the text that it makes for the engine.
import { expect, test } from 'vitest';
import { runScript } from '../support/child.mjs';

test.each(['11.3.244', '14.6.202'])('the engine gets the right documents, with their meaning, on V8 %s', (version) => {
  const source = `
    Object.defineProperty(process.versions, 'v8', { value: '${version}' });
    const { checkAll } = await import('./test/values/engine-text.mjs');
    console.log(JSON.stringify(checkAll()));`;
  const { status, stdout, stderr } = runScript(source, { env: { SKIMJSON_HANDOVER: '1' } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { byEngine, byReader, refused } = JSON.parse(stdout);
  expect(Math.min(byEngine, refused)).toBeGreaterThan(5000);
  expect(byReader > 1000).toBe(version.startsWith('14'));
});
