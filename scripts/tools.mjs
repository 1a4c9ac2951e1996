// Installs the large tools that only releases need, each pinned and in a folder of its own outside the checkout.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where tools, and the files that they generate, are kept between runs. */
export const toolsFolder = process.env.SKIMJSON_TOOLS ?? join(homedir(), '.cache', 'skimjson-tools');

/** Returns the folder of the npm package `name` at exactly `version`, installing it on first use. */
export function tool(name, version) {
  const prefix = join(toolsFolder, `${name.replace('/', '+')}@${version}`);
  const finished = join(prefix, 'installed');
  if (!existsSync(finished)) {
    console.log(`Installing ${name}@${version} in ${toolsFolder}`);
    mkdirSync(prefix, { recursive: true });
    writeFileSync(join(prefix, 'package.json'), '{"private":true}\n');
    // --force admits packages that are made for another platform.
    const flags = '--force --ignore-scripts --no-bin-links --no-audit --no-fund --loglevel=error';
    execSync(`npm install ${flags} ${name}@${version}`, { cwd: prefix, stdio: 'inherit' });
    writeFileSync(finished, '');
  }
  return join(prefix, 'node_modules', name);
}

/** Returns the program `name` of a conda-forge package such as `nodejs=26.10`, installing it with micromamba on first use. */
export function condaProgram(name, specification) {
  const prefix = join(toolsFolder, specification.replace('=', '@'));
  const program = join(prefix, 'bin', name);
  const args = ['create', '--quiet', '--yes', '--prefix', prefix, '--channel', 'conda-forge', specification];
  if (!existsSync(program)) execFileSync('micromamba', args, { stdio: 'inherit' });
  return program;
}

/** The items whose names begin with one of the command line's `prefixes`; all of them when there is none. */
export function select(items, prefixes) {
  const unknown = prefixes.find((prefix) => !items.some(({ name }) => name.startsWith(prefix)));
  if (unknown !== undefined) {
    console.error(`Unknown name "${unknown}". Choose from: ${items.map(({ name }) => name).join(', ')}`);
    process.exit(2);
  }
  return items.filter(({ name }) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)));
}
