// Runs a job in a page of Chromium, with skimjson/web. The page measures the time, so the browser's protocol does not count.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { launchChromium } from '../../test/support/chromium.mjs';

/** @import { Contender, Library } from '../types.js' */
/** @typedef {(bytes: Uint8Array, library: Library) => () => unknown} Job It travels as text, so it may use nothing around it. */

/** With these, the page's clock is exact to 5 microseconds and not 100. */
const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
/** A new browser is busy with itself for about this long. */
const SETTLING_MS = 1000;
/** One turn in the page repeats the job for this long. */
const TURN_MS = 15;

/** What the server has, by path. @type {Map<string | undefined, [type: string, body: string | Buffer]>} */
const files = new Map([['/', ['text/html', '<!doctype html><title>skimjson</title>']]]);

async function openPage() {
  // On later versions of Node, importing this module takes a tenth of a second, which every measuring process would pay.
  const { createServer } = await import('node:http');
  const server = createServer(({ url }, response) => {
    const [type, body] = files.get(url) ?? ['text/plain', ''];
    response.writeHead(200, { ...ISOLATED, 'content-type': type, 'cache-control': 'no-store' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await (await launchChromium()).newPage();
  await page.goto(`http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`);
  await setTimeout(SETTLING_MS);
  return page;
}

/** One page serves all the inputs of a measuring process, and ends with it. @type {ReturnType<typeof openPage> | undefined} */
let opening;

/** For a workload that is measured apart. The answer is the job's result as JSON text. @param {Job} job @returns {Contender} */
export const inChromium = (job) => async (input, _, libraryPath) => {
  files.set('/web.mjs', ['text/javascript', readFileSync(join(libraryPath, 'dist', 'web.mjs'))]);
  files.set('/input', ['application/json', input.bytes]);
  opening ??= openPage();
  const page = await opening;
  await page.evaluate(`(async () => {
    const library = await import('/web.mjs');
    await library.init();
    const run = (${job})(new Uint8Array(await (await fetch('/input')).arrayBuffer()), library);
    globalThis.turn = (ms) => {
      const start = performance.now();
      let calls = 0;
      for (let batch = 1; performance.now() - start < ms; batch = Math.ceil(calls / 4)) {
        for (let call = 0; call < batch; call++, calls++) globalThis.result = run();
      }
      return (performance.now() - start) / calls;
    };
  })()`);
  let spent = 0;
  return {
    async run() {
      spent += Number(await page.evaluate(`turn(${TURN_MS})`));
    },
    async spentMs() {
      const ms = spent;
      spent = 0;
      return ms;
    },
    answer: () => page.evaluate('JSON.stringify(result)'),
  };
};
