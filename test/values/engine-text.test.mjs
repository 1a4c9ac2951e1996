// What each kernel finds in a document before `JSON.parse` gets it, and the text that it makes for the engine.
import { expect, test } from 'vitest';
import { runScript } from '../support/child.mjs';

test.each(['20.0.0', '26.10.0'])('the engine gets the right documents, with their meaning, on Node %s', (version) => {
  const source = `
    Object.defineProperty(process.versions, 'node', { value: '${version}' });
    const { checkAll } = await import('./test/values/engine-text.mjs');
    console.log(JSON.stringify(checkAll()));`;
  const { status, stdout, stderr } = runScript(source, { env: { SKIMJSON_HANDOVER: '1' } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { byEngine, refused, misread } = JSON.parse(stdout);
  expect(Math.min(byEngine, refused)).toBeGreaterThan(5000);
  expect(misread > 1000).toBe(version.startsWith('26'));
});

test.each([
  ['22.6.0', true],
  ['23.11.0', false],
  ['24.16.0', false],
  ['24.24.0', true],
  ['26.15.0', false],
  ['26.16.0', true],
  ['27.0.0', false],
])('Node %s is trusted with an escaped key: %s', (version, isTrusted) => {
  const source = String.raw`
    Object.defineProperty(process.versions, 'node', { value: '${version}' });
    const { parse } = await import('skimjson');
    const engine = JSON.parse;
    JSON.parse = (text) => (text.startsWith('{') ? { '\\': 1 } : engine(text));
    console.log(Object.keys(parse('{"\\u0061":1}')).join());`;
  expect(runScript(source, { env: { SKIMJSON_HANDOVER: '1' } }).stdout.trim()).toBe(isTrusted ? '\\' : 'a');
});

test.each([
  ['20.20.1', false],
  ['20.20.2', true],
  ['23.11.0', false],
  ['24.14.0', false],
  ['26.0.0', true],
])('Node %s is trusted with many strings of digits: %s', (version, isTrusted) => {
  const source = `
    Object.defineProperty(process.versions, 'node', { value: '${version}' });
    const { parse } = await import('skimjson');
    const engine = JSON.parse;
    let given;
    JSON.parse = (text) => engine((given = text));
    const isHandedOver = (input) => parse(input) && given?.length === input.length;
    const list = (count, item) => '[' + Array(count).fill(item) + ']';
    const texts = [list(5000, '"123"'), list(5000, '"\\\\u0031"'), list(4000, '"123"'), list(5000, '{"1":"1a"}')];
    console.log(JSON.stringify(texts.flatMap((text) => [isHandedOver(text), (given = '') || isHandedOver(Buffer.from(text))])));`;
  const { stdout } = runScript(source, { env: { SKIMJSON_HANDOVER: '1' } });
  expect(JSON.parse(stdout)).toEqual([...Array(4).fill(isTrusted), ...Array(4).fill(true)]);
});
