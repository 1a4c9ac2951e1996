// `parse` on input that is met once: large files, and small documents that differ from each other.
import { openInput } from '../inputs/index.mjs';
import { KINDS } from '../inputs/kinds.mjs';
import { documentsOf } from '../inputs/requests.mjs';
import { FROM_BYTES, FROM_STRING, meanAndWorst } from './common.mjs';
import {
  allParsed,
  BYTES,
  fromBytes,
  fromString,
  inRunningProcess,
  ON_REAL_FILES,
  ours,
  STRING,
  serve,
} from './parsers.mjs';

/** @import { Contender, Input, Workload } from '../types.js' */
/** @import { Parser } from './parsers.mjs' */
/** @typedef {'bytes' | 'string'} Form */

/** @param {Buffer} bytes @param {Form} form */
const inForm = (bytes, form) => (form === 'string' ? bytes.toString() : bytes);

/** @param {Input} input @param {Form} form */
const documentsIn = (input, form) => documentsOf(input).map((bytes) => inForm(bytes, form));

/** @param {Parser} parser @param {Form} form @returns {Contender} */
const firstCall =
  (parser, form) =>
  ({ bytes }, library) => {
    const [parse, document] = [parser(library), inForm(bytes, form)];
    return () => parse(document);
  };

/** The parser has been warmed up by other documents, and has never met this file's keys. @param {Parser} parser @param {Form} form @returns {Contender} */
const newFile =
  (parser, form) =>
  ({ bytes }, library) => {
    const [parse, document] = [inRunningProcess(parser, library), inForm(bytes, form)];
    serve(parse, documentsIn(openInput('webhooks'), form), 5);
    return () => parse(document);
  };

const PASSES = 10;

/**
 * The first input's turn makes the passes over all the kinds, and each input then reports the time that was spent on it.
 * @param {Parser} parser @param {Form} form @returns {Contender}
 */
function firstPasses(parser, form) {
  /** @type {Map<string, number>} */
  const spent = new Map();
  return (input, library, _, inputs) => {
    const parse = parser(library);
    const sets =
      spent.size === 0 ? inputs.map((name) => ({ name, documents: documentsIn(openInput(name), form) })) : [];
    return {
      run() {
        for (let pass = 0; pass < PASSES; pass++) {
          for (const { name, documents } of sets) {
            const start = performance.now();
            serve(parse, documents);
            spent.set(name, performance.now() - start + (spent.get(name) ?? 0));
          }
        }
      },
      figures: () => ({ ms: Number(spent.get(input.name)) / PASSES }),
      answer: () => documentsIn(input, form).map((document) => parse(document)),
    };
  };
}

/** @param {Parser} parser @param {Form} form @returns {Contender} */
const manyPasses = (parser, form) => (input, library) => {
  const [parse, documents] = [parser(library), documentsIn(input, form)];
  return { run: () => serve(parse, documents), answer: () => documents.map((document) => parse(document)) };
};

/** As a server calls it. @type {Parser} */
const guarded =
  ({ parse }) =>
  (document) =>
    parse(document, { protoKeys: 'error' });

const GUARDED = "parse(bytes, { protoKeys: 'error' })";

/** @param {(parser: Parser, form: Form) => Contender} way @returns {Pick<Workload, 'ours' | 'peers'>} */
const inBothForms = (way) => ({
  ours: { [BYTES.of]: way(ours, 'bytes'), [STRING.of]: way(ours, 'string') },
  peers: { [FROM_BYTES]: way(fromBytes, 'bytes'), [FROM_STRING]: way(fromString, 'string') },
});

/** @param {(parser: Parser, form: Form) => Contender} way @returns {Omit<Workload, 'name' | 'title'>} */
function onKinds(way) {
  const { ours: plain, peers } = inBothForms(way);
  return {
    inputs: Object.keys(KINDS),
    also: ['node'],
    expected: allParsed,
    exact: true,
    ours: { ...plain, [GUARDED]: way(guarded, 'bytes') },
    peers,
    comparisons: [
      ...meanAndWorst(BYTES, { atLeast: 1 }, { atLeast: 0.85 }),
      ...meanAndWorst(STRING, { atLeast: 0.95 }, { atLeast: 0.85 }),
      ...meanAndWorst({ of: GUARDED, against: FROM_BYTES }),
    ],
  };
}

/** @type {Workload[]} */
export default [
  {
    name: 'real-new',
    title: 'The first time that a busy process meets each real file',
    ...ON_REAL_FILES,
    alsoReads: ['webhooks'],
    cold: 9,
    metrics: ['ms'],
    ...inBothForms(newFile),
    comparisons: [
      ...meanAndWorst(BYTES, { atLeast: 1.05, chart: 'Every value of real files' }, { atLeast: 0.9 }),
      ...meanAndWorst(STRING),
    ],
  },
  {
    name: 'rows-new',
    title: 'The first time that a busy process meets a file of regular rows, of 10 to 17 MB',
    ...ON_REAL_FILES,
    inputs: ['cities', 'flights', 'many-films', 'short-log', 'many-matches'],
    alsoReads: ['webhooks'],
    cold: 5,
    metrics: ['ms'],
    ...inBothForms(newFile),
    comparisons: [
      ...meanAndWorst(BYTES, { atLeast: 1.8, chart: 'Every value of large tables' }),
      ...meanAndWorst(STRING),
    ],
  },
  {
    name: 'real-first',
    title: 'The first call of `parse` in a new process, on real files',
    ...ON_REAL_FILES,
    cold: 9,
    metrics: ['ms'],
    ...inBothForms(firstCall),
    comparisons: [...meanAndWorst(BYTES, { atLeast: 1 }, { atLeast: 0.9 }), ...meanAndWorst(STRING)],
  },
  {
    name: 'kinds-first',
    title: 'Small real documents of many kinds: the first ten passes of a new process over all of them',
    cold: 31,
    together: true,
    ...onKinds(firstPasses),
  },
  {
    name: 'kinds-later',
    title: 'Small real documents of many kinds: many passes over each kind, one kind after another in one process',
    apart: 'all inputs',
    ...onKinds(manyPasses),
  },
];
