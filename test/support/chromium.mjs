// Starts the system's Chromium, for the tests and the benchmark. It is given only pages on this machine.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const folders = (process.env.PATH ?? '').split(delimiter);

/** The executable, or undefined if there is none. */
export const chromiumPath =
  process.env.SKIMJSON_CHROMIUM ?? folders.map((folder) => join(folder, 'chromium')).find(existsSync);

const OFFLINE = ['quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);

export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--no-first-run', ...OFFLINE] });
}
