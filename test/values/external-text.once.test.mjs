// On Linux, the engine reads a long text in memory of the core, and frees that when it collects the string.
import { expect, test } from 'vitest';
import { inChild } from '../support/child.mjs';

const onLinux = test.runIf(process.platform === 'linux' && process.env.SKIMJSON_KERNEL !== 'wasm');
const options = { flags: ['--expose-gc'], env: { SKIMJSON_HANDOVER: '1' } };

onLinux('such texts stay whole while they are kept, take a bounded room, and give it back', () => {
  function sizes({ parse }) {
    const engine = JSON.parse;
    const kept = [];
    JSON.parse = (text) => engine(kept[kept.push(text) - 1]);
    // Each key is new, so that no document becomes familiar.
    const parts = `{${Array.from({ length: 12_000 }, (_, key) => `"@.${key}":"${'x'.repeat(64)}"`)}}`.split('@');
    const textOf = (n) => parts.join(n);
    function heapUsed() {
      for (let turn = 0; turn < 2; turn++) gc();
      return process.memoryUsage().heapUsed;
    }
    return [0, 100].map((first) => {
      for (let n = first; n < first + 40; n++) parse(Buffer.from(textOf(n)));
      const areWhole = kept.length === 40 && kept.every((text, n) => text === textOf(first + n));
      const [withTexts, length] = [heapUsed(), kept.splice(0).reduce((sum, text) => sum + text.length, 0)];
      return { areWhole, megabytesOutside: Math.round((length - (withTexts - heapUsed())) / 2 ** 20) };
    });
  }
  for (const { areWhole, megabytesOutside } of inChild(sizes, options)) {
    expect(areWhole).toBe(true);
    expect(megabytesOutside).toBeGreaterThan(25);
    expect(megabytesOutside).toBeLessThan(35);
  }
});

onLinux('a worker may end, or be terminated, while it has such texts', () => {
  async function exitCodes() {
    const { Worker } = require('node:worker_threads');
    const script = `
      const { parentPort, workerData: runsOn } = require('node:worker_threads');
      const { parse } = require('skimjson');
      const read = (character) => parse(Buffer.from(JSON.stringify([character.repeat(200_000)])));
      ['x', 'é', '語'].forEach(read);
      parentPort.postMessage(0);
      while (runsOn) read('x');`;
    const codes = [];
    for (let turn = 0; turn < 6; turn++) {
      const worker = new Worker(script, { eval: true, workerData: turn % 2, execArgv: [] });
      if (turn % 2 === 1) worker.once('message', () => worker.terminate());
      codes.push(...(await require('node:events').once(worker, 'exit')));
    }
    return codes;
  }
  expect(inChild(exitCodes, options)).toEqual([0, 1, 0, 1, 0, 1]);
});
