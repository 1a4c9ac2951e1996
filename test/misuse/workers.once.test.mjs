// Workers and processes that end in the middle of the library's work. Each case is a process, which must live.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

/** Statements for a worker, which sees `skimjson`, the bytes `good` and `bad`, and must call `ready()`. */
const WORK = {
  'loading the addon': `const file = require('node:path').resolve('build/Release/skimjson.node');
    ready();
    for (;;) process.dlopen({ exports: {} }, file);`,
  parsing: 'ready(); for (;;) skimjson.parse(good);',
  'reading a string input': 'const text = good.toString(); ready(); for (;;) skimjson.dom.parse(text);',
  'finding a fault': 'ready(); for (;;) try { skimjson.validate(bad); } catch {}',
  'checking keys': "ready(); for (;;) skimjson.validate(good, { duplicateKeys: 'error' });",
  'checking UTF-8': 'ready(); for (;;) skimjson.isUtf8(good);',
};

test.each(Object.entries(WORK))('workers are terminated while %s', (_, work) => {
  const outcome = inChild(
    async ({ parse }, statements) => {
      const { Worker } = require('node:worker_threads');
      const { once } = require('node:events');
      const source = `const skimjson = require('skimjson');
        const good = Buffer.from('[' + '{"a":"é","b":1.5},'.repeat(50000) + '0]');
        const bad = good.subarray(0, -1);
        const ready = () => require('node:worker_threads').parentPort.postMessage(0);
        ${statements}`;
      const codes = [];
      for (let turn = 0; turn < 4; turn++) {
        const worker = new Worker(source, { eval: true });
        await once(worker, 'message');
        await new Promise((resolve) => setTimeout(resolve, 3 * turn));
        codes.push(await worker.terminate());
      }
      return parse(Buffer.from(JSON.stringify(codes)));
    },
    { args: [work], env: { SKIMJSON_HANDOVER: '0' } },
  );
  expect(outcome).toEqual([1, 1, 1, 1]);
});
