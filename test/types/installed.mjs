import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../support/child.mjs';

/** It does not ask for Node's types, and it checks the package's declarations too. */
const compilerOptions = {
  target: 'es2022',
  module: 'node16',
  types: [],
  strict: true,
  declaration: true,
  emitDeclarationOnly: true,
  skipDefaultLibCheck: true,
};

/** Calls `use` with a project that has one file of this folder. Only inside node_modules are the package's files hidden. */
export function withInstalledPackage(file, use) {
  const folder = mkdtempSync(join(tmpdir(), 'skimjson-types-'));
  try {
    const modules = join(folder, 'node_modules');
    for (const name of ['package.json', 'dist'])
      cpSync(join(ROOT, name), join(modules, 'skimjson', name), { recursive: true });
    mkdirSync(join(modules, '@types'));
    symlinkSync(join(ROOT, 'node_modules/@types/node'), join(modules, '@types/node'), 'junction');
    cpSync(new URL(file, import.meta.url), join(folder, file));
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }));
    use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
