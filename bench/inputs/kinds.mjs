// Small real documents of many kinds, minified. Each kind is one input, with one document a line.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BENCH, MODULES } from '../paths.mjs';
import { inRandomOrder } from './generate.mjs';
import { REAL_FILES, unpack } from './real.mjs';

/** @typedef {{ values: () => unknown[], heldOut?: boolean }} Kind */

const LEAST_BYTES = 130;
const MOST_BYTES = 2500;
const MOST_DOCUMENTS = 200;

/** @param {string} from @param {string} file */
const read = (from, file) => JSON.parse(readFileSync(unpack(from, file), 'utf8'));

/** @param {string} name */
const real = (name) => read(REAL_FILES[name].from, REAL_FILES[name].file);

/** The values under a key, at any depth. @param {unknown} root @param {string} wanted */
function under(root, wanted) {
  /** @type {any[]} */
  const found = [];
  JSON.stringify(root, (key, value) => {
    if (key === wanted) found.push(value);
    return value;
  });
  return found;
}

/** The JSON files of the packages that the project's two lock files pin. @param {(path: string) => boolean} isWanted */
function installed(isWanted) {
  return [join(BENCH, '..', 'node_modules'), MODULES].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.json') && !/(^|[\\/])\./.test(path) && isWanted(path))
      .sort()
      .flatMap((path) => {
        try {
          return [JSON.parse(readFileSync(join(folder, path), 'utf8'))];
        } catch {
          // It has comments, or is a test of bad input.
          return [];
        }
      }),
  );
}

const webhooks = () => read('@octokit/webhooks-examples', 'api.github.com/index.json');
const github = () => read('@octokit/openapi', 'generated/api.github.com.json');

/** A third is held out, as of the real files. @type {Record<string, Kind>} */
export const KINDS = {
  manifests: { values: () => installed((path) => path.endsWith('package.json')) },
  'lock-entries': { values: () => Object.values(real('lockfile').packages) },
  'compat-entries': { values: () => under(real('compat').css, '__compat') },
  'browser-versions': { values: () => Object.values(real('caniuse').data).map(({ stats }) => stats.safari) },
  'feature-links': { values: () => under(real('caniuse'), 'links') },
  'api-operations': { values: () => under(github().paths, 'get') },
  'api-schemas': { values: () => Object.values(github().components.schemas) },
  'emoji-entries': { values: () => real('emoji') },
  'icon-paths': { values: () => Object.values(real('icons').icons) },
  'film-rows': { values: () => real('movies') },
  borders: { values: () => real('atlas').objects.countries.geometries },
  islands: { values: () => under(real('geojson'), 'coordinates').flat() },
  senders: { values: () => under(webhooks(), 'sender') },
  'short-events': { values: () => under(webhooks(), 'examples').flat() },
  'event-fields': { values: () => under(webhooks(), 'properties') },
  datasets: { values: () => read('vega-datasets', 'datapackage.json').resources },

  'tool-settings': { values: () => installed((path) => !path.endsWith('package.json')), heldOut: true },
  'cloud-shapes': { values: () => Object.values(real('ec2').shapes), heldOut: true },
  'chart-schemas': { values: () => Object.values(real('schema').definitions), heldOut: true },
  'country-names': { values: () => under(real('countries'), 'translations'), heldOut: true },
  'quake-points': { values: () => real('quakes').features, heldOut: true },
  'icon-entries': { values: () => Object.values(real('octicons')), heldOut: true },
  'licence-texts': { values: () => Object.values(real('licences')), heldOut: true },
  'sprite-entries': { values: () => read('emoji-datasource', 'emoji.json'), heldOut: true },
};

/** No document comes twice. @param {Kind} kind */
export function linesOf({ values }) {
  const texts = new Set(values().map((value) => JSON.stringify(value) ?? ''));
  const small = [...texts].filter((text) => text.length >= LEAST_BYTES && Buffer.byteLength(text) <= MOST_BYTES);
  return { text: `${inRandomOrder(small).slice(0, MOST_DOCUMENTS).join('\n')}\n`, facts: {} };
}
