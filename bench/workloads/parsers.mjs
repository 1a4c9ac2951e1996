// `parse` and JSON.parse as functions of one document, for the workloads that give each a process of its own.
import { small } from '../inputs/generate.mjs';
import { REAL } from '../inputs/real.mjs';
import { documentsOf } from '../inputs/requests.mjs';
import { FROM_BYTES, FROM_STRING, parsed } from './common.mjs';

/** @import { Input, Library, Workload } from '../types.js' */
/** @typedef {(library: Library) => (document: any) => unknown} Parser */

/** @type {Parser} */
export const ours = ({ parse }) => parse;
/** @type {Parser} */
export const fromBytes = () => (bytes) => JSON.parse(bytes.toString());
/** @type {Parser} */
export const fromString = () => JSON.parse;

export const BYTES = { of: 'parse(bytes)', against: FROM_BYTES };
export const STRING = { of: 'parse(string)', against: FROM_STRING };

/** @type {Pick<Workload, 'inputs' | 'accepts' | 'also' | 'expected' | 'exact'>} */
export const ON_REAL_FILES = { inputs: REAL, accepts: 'json', also: ['node'], expected: parsed, exact: true };

/** After so many small documents, V8 has compiled the code that every call runs. */
const EARLY_DOCUMENTS = 1000;

/** @param {Parser} parser @param {Library} library */
export function inRunningProcess(parser, library) {
  const parse = parser(library);
  const { text } = small();
  const document = parser === fromString ? text : Buffer.from(text);
  for (let call = 0; call < EARLY_DOCUMENTS; call++) parse(document);
  return parse;
}

/** Each result is dropped at once, as a server drops it. @param {(document: any) => unknown} parse @param {unknown[]} documents @param {number} [passes] */
export function serve(parse, documents, passes = 1) {
  let last;
  for (let pass = 0; pass < passes; pass++) for (const document of documents) last = parse(document);
  return last;
}

/** @param {Input} input */
export const allParsed = (input) => documentsOf(input).map((bytes) => JSON.parse(bytes.toString()));
