import { randomDocument } from '../support/generate.mjs';
import { times } from '../support/random.mjs';

/** For each format, makes an input and its options from the texts of records. */
export const JOINS = {
  concatenated: (texts) => [texts.join('\n'), {}],
  lines: (texts) => [texts.join('\r\n'), { format: 'lines' }],
  'json-seq': (texts) => [texts.map((text) => `\x1e${text}\n`).join(''), { format: 'json-seq' }],
  comma: (texts) => [texts.join(','), { format: 'comma' }],
  arrayAt: (texts) => [`{"a":[${texts[0]}],"r":[${texts}],"z":${texts[0]}}`, { arrayAt: '/r' }],
};
export const FORMATS = Object.keys(JOINS);

export const documents = (random, count, format) =>
  times(count, () => randomDocument(random, { values: 6, spaces: format !== 'lines' }));
