import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/child.mjs';

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

function readPage(path) {
  const text = readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');
  const blocks = Array.from(text.matchAll(FENCE), ({ 1: language, 2: code, index }) => ({
    language,
    code,
    /** The line of the opening fence. */
    line: text.slice(0, index).split('\n').length,
  }));
  return { path, blocks, prose: text.replace(FENCE, '') };
}

const manual = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));

/** Each page's path from the root, its code blocks, and the text around them. */
export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  'bench/README.md',
  'bench/method.md',
  'bench/results.md',
  'native/README.md',
  'test/README.md',
  'test/long-runs.md',
  ...manual.map((name) => `docs/${name}`),
].map(readPage);

export const pageAt = (path) => pages.find((page) => page.path === path);
