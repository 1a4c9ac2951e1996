// The public test files, found through SKIMJSON_DATA. Guard their tests with `test.skipIf(!hasData)`:
// without the variable they are skipped visibly, and with it a missing file throws.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const hasData = Boolean(process.env.SKIMJSON_DATA);

/** The benchmark documents, each at `corpus/<name>.json`. */
export const CORPUS = [
  'twitter',
  'citm_catalog',
  'canada',
  'github_events',
  'gsoc-2018',
  'mesh',
  'update-center',
  'random',
];

export function dataPath(path) {
  if (!hasData) throw new Error(`Set SKIMJSON_DATA to the folder that holds ${path}`);
  return resolve(process.env.SKIMJSON_DATA, path);
}

export function readData(path) {
  return readFileSync(dataPath(path));
}

/** The files of JSONTestSuite whose names begin with `prefix` (`y_`, `n_` or `i_`), as `{ name, bytes }`. */
export function jsonTestSuite(prefix) {
  const names = readdirSync(dataPath('JSONTestSuite')).filter((name) => name.startsWith(prefix));
  if (names.length === 0) throw new Error(`JSONTestSuite has no ${prefix} files`);
  return names.map((name) => ({ name, bytes: readData(`JSONTestSuite/${name}`) }));
}
