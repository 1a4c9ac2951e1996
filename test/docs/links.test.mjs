import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/child.mjs';
import { pageAt, pages } from './pages.mjs';

/** As GitHub makes them. */
function anchorsOf({ prose }) {
  return Array.from(prose.matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf({ path, prose }) {
  const links = prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g);
  return Array.from(links, ([, file, anchor]) => ({
    target: file === '' ? path : posix.join(posix.dirname(path), file),
    anchor,
  }));
}

function resolves({ target, anchor }) {
  if (anchor === undefined) return existsSync(join(ROOT, target));
  return pageAt(target) !== undefined && anchorsOf(pageAt(target)).includes(anchor);
}

test.each(pages)('the links in $path resolve', (page) => {
  expect(relativeLinksOf(page).filter((link) => !resolves(link))).toEqual([]);
});

test('the README links to every page in docs/', () => {
  const linked = relativeLinksOf(pageAt('README.md')).map(({ target }) => target);
  expect(pages.map(({ path }) => path).filter((path) => path.startsWith('docs/') && !linked.includes(path))).toEqual(
    [],
  );
});
