// Applications that Vite bundles with no settings, in Chromium.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { newProject } from '../packaging/project.mjs';
import { chromiumPath, launchChromium } from '../support/chromium.mjs';
import { EXPECTED, serve } from './served.mjs';

const policy = (sources) => ({ 'content-security-policy': `default-src 'self'; script-src 'self' ${sources}` });

/** Bundles the application in app/, or its page with another script. Returns the folder to serve. */
async function bundle({ project }, script) {
  cpSync(new URL('app', import.meta.url), project, { recursive: true });
  if (script !== undefined) writeFileSync(join(project, 'page.mjs'), script);
  await build({ root: project, configFile: false, logLevel: 'silent' });
  return join(project, 'dist');
}

// Only .ci/run, which installs Chromium, must not skip these.
describe.runIf(chromiumPath ?? process.env.SKIMJSON_ALL_CHECKS)('in Chromium', () => {
  let browser;
  let site;
  const cleanUps = [];

  beforeAll(async () => {
    [browser, site] = await Promise.all([launchChromium(), bundle(newProject((action) => cleanUps.push(action)))]);
  });

  afterAll(async () => {
    await browser?.close();
    for (const action of cleanUps) action();
  });

  async function visit(folder, place, headers) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const errors = [];
    page.on('pageerror', ({ message }) => errors.push(message));
    await page.goto(`${await serve(folder, headers)}/index.html#${place}`);
    return { outcome: await page.evaluate(() => globalThis.outcome), errors };
  }

  test.each(['page', 'worker'])('a %s reads fetch bodies, and agrees with JSON.parse', async (place) => {
    expect(await visit(site, place)).toEqual({ outcome: EXPECTED, errors: [] });
  });

  test.each(['page', 'worker'])("a %s does the same under a policy with only 'wasm-unsafe-eval'", async (place) => {
    expect(await visit(site, place, policy("'wasm-unsafe-eval'"))).toEqual({ outcome: EXPECTED, errors: [] });
  });

  test('under a policy without it, init says what to allow', async () => {
    const { outcome } = await visit(site, 'page', policy(''));
    expect(outcome).toMatch(/^skimjson\/web could not compile its core: .* It needs .*'wasm-unsafe-eval'/s);
  });

  test('the main entry says which entry to use', async () => {
    const folder = await bundle(newProject(), "import { parse } from 'skimjson'; globalThis.outcome = parse('1');");
    const { errors } = await visit(folder, 'page');
    expect(errors).toEqual([expect.stringContaining("import from 'skimjson/web'")]);
  });
});
