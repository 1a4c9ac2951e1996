// The generated sections of the README and of the performance page.
import { FROM_BYTES, FROM_STRING } from '../workloads/common.mjs';
import { workloadNamed } from '../workloads/index.mjs';
import { describe, figure, inputKindOf } from './format.mjs';
import { allLosses, allVerdicts, byMachine, code, machineTable, runOf, table } from './markdown.mjs';

/** @import { Labelled } from './markdown.mjs' */

/**
 * One comparison of a workload, in a user's words. `call` and `peer` stand in for the contenders' names.
 * @typedef {{ job: string, workload: string, of: string, against?: string, call?: string, peer?: string, inReadme?: boolean }} Line
 */

const BYTES = { of: 'parse(bytes)', against: FROM_BYTES };
const STRING = { of: 'parse(string)', against: FROM_STRING };
const RESULTS = { of: "parse's result", against: "JSON.parse's result", peer: "`JSON.parse`'s result" };
const OWN_PARSER = { against: "Fastify's own parser", peer: "Fastify's own parser" };

const VIEW = { of: 'view', call: '`view(bytes)`', against: FROM_BYTES };

/** @type {Line[]} */
const VIEWS = [
  { job: "Read six fields of each of a server's requests", workload: 'view-fields', ...VIEW, inReadme: true },
  { job: 'Read six fields of 100 requests that are alive at once', workload: 'view-fields-alive', ...VIEW },
  { job: 'Read six fields of each request, in a heap of 250 MB', workload: 'view-fields-heap', ...VIEW },
  { job: 'Read eight fields of each tweet', workload: 'view-tweets', ...VIEW },
  {
    job: 'Read one value of a large file, as the first call of a process',
    workload: 'view-once',
    ...VIEW,
    inReadme: true,
  },
  { job: 'Read one value of a large file, in a running server', workload: 'view-once-busy', ...VIEW },
  { job: "Walk all of each of a server's requests", workload: 'view-walk', ...VIEW, inReadme: true },
  { job: 'Walk all of a file', workload: 'view-walk-corpus', ...VIEW },
  { job: 'Walk all of a file, in a running server', workload: 'view-walk-files', ...VIEW },
  { job: "`JSON.stringify` each of a server's requests", workload: 'view-stringify', ...VIEW },
  { job: '`JSON.stringify` a file', workload: 'view-stringify-corpus', ...VIEW },
  { job: '`JSON.stringify` a file, in a running server', workload: 'view-stringify-files', ...VIEW },
  { job: 'Read one field of a 200-byte body', workload: 'view-small-field', ...VIEW },
  { job: 'Walk all of a 200-byte body', workload: 'view-small-walk', ...VIEW },
];

/** @type {Line[]} */
const PARSE = [
  { job: 'Parse a large file once, in a running server', workload: 'real-new', ...BYTES, inReadme: true },
  {
    job: 'Parse a large file once from a string, in a running server',
    workload: 'real-new',
    ...STRING,
    inReadme: true,
  },
  { job: 'Parse 10 to 17 MB of regular rows, in a running server', workload: 'rows-new', ...BYTES },
  { job: 'Parse a large file, as the first call of a process', workload: 'real-first', ...BYTES },
  { job: 'Parse a large file from a string, as the first call', workload: 'real-first', ...STRING },
  { job: 'Parse small documents of many kinds', workload: 'kinds-first', ...BYTES, inReadme: true },
  { job: 'Parse small documents of many kinds from strings', workload: 'kinds-first', ...STRING },
  { job: 'Parse small documents of many kinds', workload: 'kinds-later', ...BYTES },
  { job: 'Parse small documents of many kinds from strings', workload: 'kinds-later', ...STRING },
  { job: "Parse a server's requests", workload: 'mix', ...BYTES, inReadme: true },
  { job: "Parse a server's requests from strings", workload: 'mix', ...STRING },
  { job: "Parse a server's requests, after odd, hostile or huge documents", workload: 'mix-history', ...BYTES },
  { job: 'Parse a large file', workload: 'real-files', ...BYTES, inReadme: true },
  { job: 'Parse a large file from a string', workload: 'real-files', ...STRING },
  { job: 'Serve bodies of 1 KB to 1 MB, by processor time', workload: 'fastify-cpu', of: 'parse', ...OWN_PARSER },
  { job: 'Walk a result', workload: 'real-walk', ...RESULTS },
  { job: '`JSON.stringify` a result', workload: 'real-stringify', ...RESULTS },
  { job: 'Memory that a result holds (lower is better)', workload: 'real-heap', ...BYTES },
  { job: "Parse simdjson's corpus", workload: 'parse', ...BYTES },
  { job: 'Parse a 200-byte body', workload: 'parse-small', ...BYTES },
];

/** @type {Line[]} */
const OTHER_CALLS = [
  {
    job: 'Read one field of each tweet',
    workload: 'screen-names',
    of: 'ondemand.parse',
    against: FROM_STRING,
    inReadme: true,
  },
  {
    job: 'Open a file of 4 to 190 MB and read one value',
    workload: 'once-read',
    of: 'ondemand.parse',
    against: 'simdjson iterate',
    peer: "C++ simdjson's `iterate`, which checks no grammar and reads no value",
    inReadme: true,
  },
  {
    job: 'Open a file of 1 to 190 MB and read one field of each row',
    workload: 'once-walk',
    of: 'ondemand.parse',
    against: FROM_BYTES,
  },
  {
    job: 'Read eight fields of each tweet',
    workload: 'twitter-partial-tweets',
    of: 'ondemand',
    call: '`Parser.ondemand`',
    against: FROM_STRING,
  },
  { job: 'Read one field of a 200-byte body', workload: 'small-field', of: 'ondemand.parse', against: FROM_BYTES },
  {
    job: 'Read four fields of each tweet',
    workload: 'schema-tweets',
    of: 'schema',
    call: 'A schema',
    against: FROM_STRING,
    inReadme: true,
  },
  {
    job: 'Read 1,000 embeddings',
    workload: 'embeddings',
    of: 'schema',
    call: '`t.float32Array`',
    against: FROM_STRING,
  },
  {
    job: 'Find `$..id` in the tweets',
    workload: 'query-descendant',
    of: 'query',
    peer: '`JSON.parse` and the fastest of five JSONPath packages',
  },
  {
    job: 'Keep large integers exact',
    workload: 'parse-bigint',
    of: 'parse',
    call: "`numbers: 'bigint'`",
    against: 'json-bigint',
    peer: 'json-bigint',
  },
  {
    job: 'Check a document',
    workload: 'validate',
    of: 'isValid',
    against: 'simdjson DOM',
    peer: "C++ simdjson's DOM parse, which also builds a tree",
    inReadme: true,
  },
  {
    job: 'Build a DOM',
    workload: 'dom',
    of: 'dom',
    call: '`Parser.dom`',
    against: 'simdjson DOM',
    peer: "C++ simdjson's DOM parse",
  },
  {
    job: 'Average three fields of a 115 MB document',
    workload: 'coordinates',
    of: 'columns',
    call: '`t.columns`',
    against: 'simdjson On Demand',
    peer: 'C++ simdjson On Demand, which does not check what it skips',
    inReadme: true,
  },
  {
    job: 'Average three fields of a 115 MB document',
    workload: 'coordinates-js',
    of: 'columns',
    call: '`t.columns`',
    against: FROM_STRING,
  },
  {
    job: 'Sum one column of real rows',
    workload: 'rows',
    of: 'columns',
    call: '`t.columns`',
    against: 'simdjson On Demand',
    peer: 'C++ simdjson On Demand',
  },
  {
    job: 'Read every record of a 182 MB log',
    workload: 'ndjson-records',
    of: 'forEach',
    call: '`ndjson.parseFile`',
    against: 'split2',
    peer: 'split2 with `JSON.parse`',
    inReadme: true,
  },
  {
    job: 'Sum one field of a 182 MB log',
    workload: 'ndjson-columns',
    of: 'columns, 1 thread',
    call: '`ndjson` with `t.columns`, `threads: 1`',
    against: 'DuckDB, 1 thread',
    peer: 'DuckDB on one thread',
    inReadme: true,
  },
  {
    job: 'Find one record in a hundred of a 182 MB log',
    workload: 'ndjson-where',
    of: 'where',
    call: '`ndjson` with `where`',
    against: 'split2',
    peer: 'split2 with `JSON.parse`',
    inReadme: true,
  },
  {
    job: 'Stream the elements of a 115 MB array',
    workload: 'ndjson-array',
    of: 'arrayAt',
    against: '@streamparser/json',
    peer: '@streamparser/json',
  },
  {
    job: 'Select values from a 200 MB document as it passes',
    workload: 'select',
    of: 'select',
    peer: 'The faster of stream-json and @streamparser/json',
  },
  {
    job: 'Handle every token of a document',
    workload: 'events',
    of: 'events.parseFile',
    peer: 'The fastest of clarinet, stream-json and @streamparser/json',
  },
  {
    job: 'Validate webhooks with a zod schema that names a tenth of each',
    workload: 'zod-mixed-tenth',
    of: 'zod schema',
    call: '`parse` with that zod schema',
    peer: 'zod after `JSON.parse`',
    inReadme: true,
  },
  {
    job: 'Validate webhooks with a zod schema that names every field',
    workload: 'zod-mixed-all',
    of: 'zod schema',
    call: '`parse` with that zod schema',
    peer: 'zod after `JSON.parse`',
  },
  {
    job: 'Change one value of a 20 MB document',
    workload: 'edit-large',
    of: 'edit',
    peer: '`JSON.parse`, an assignment and `JSON.stringify`',
  },
  {
    job: 'Read JSON with comments',
    workload: 'jsonc',
    of: 'parse(bytes)',
    against: 'jsonc-parser',
    peer: 'jsonc-parser',
  },
  {
    job: 'Read four fields of each tweet in Chromium',
    workload: 'chromium-schema',
    of: 'schema',
    call: 'A schema, on WebAssembly',
    peer: '`JSON.parse` with `TextDecoder`',
  },
  { job: 'Print one field of each record', workload: 'command', of: 'skimjson query', against: 'jq', peer: 'jq' },
  { job: 'Print one record in a hundred', workload: 'command-where', of: 'skimjson query', against: 'jq', peer: 'jq' },
  {
    job: 'List the paths of a 182 MB array',
    workload: 'command-describe',
    of: 'skimjson describe',
    against: 'JSON.parse(string)',
    peer: '`JSON.parse(string)` alone',
  },
  {
    job: 'Serve three fields of a 64 KB body',
    workload: 'fastify',
    of: 'ondemand',
    call: '`ondemand.parse`',
    ...OWN_PARSER,
  },
];

/** @param {number} value */
const ratio = (value) => `${value >= 100 ? figure(value) : value.toPrecision(2)}×`;

/** The line's mean on each run of its workload, the default conditions first. @param {Line} line @param {Labelled[]} results */
const verdictsFor = ({ workload, of, against }, results) =>
  allVerdicts(results.filter((result) => result.workload === workload && result.handover)).filter(
    ({ comparison }) =>
      comparison.of === of &&
      (against ?? comparison.against) === comparison.against &&
      !comparison.worst &&
      !comparison.input,
  );

/** @param {ReturnType<typeof allVerdicts>[number]} verdict */
const worstOf = ({ byInput, worst }) => (byInput.length > 1 ? ratio(worst.value) : '');

/** @param {Line} line */
const peerOf = ({ peer, against = '' }) => peer ?? code(against);

/** @param {Line} line */
const isRepeated = ({ workload }) => inputKindOf(workloadNamed(workload)) === 'Repeated';

/** @param {Line[]} lines */
const onceFirst = (lines) => lines.toSorted((a, b) => Number(isRepeated(a)) - Number(isRepeated(b)));

/** The first two cells of a row. @param {Line} line */
const jobOf = ({ job, workload }) => [job, inputKindOf(workloadNamed(workload))];

/**
 * A row for each line that has been published, from its run under default conditions. If some were also run with
 * AVX-512, that figure stands beside it.
 * @param {Line[]} lines @param {Labelled[]} results
 */
function speedTable(lines, results) {
  const rows = onceFirst(lines).flatMap((line) => {
    const [verdict, ...others] = verdictsFor(line, results);
    if (!verdict) return [];
    const wider = others.find(({ result }) => result.kernel === 'avx512' && result.node === verdict.result.node);
    const speeds = [ratio(verdict.value), worstOf(verdict), wider ? ratio(wider.value) : ''];
    return [[...jobOf(line), line.call ?? code(line.of), peerOf(line), ...speeds, runOf(verdict.result)]];
  });
  const heading = ['Job', 'Input', 'With', 'Against', 'Speed', 'Worst', 'AVX-512', 'Run'];
  const wide = heading.indexOf('AVX-512');
  const hasWide = rows.some((row) => row[wide] !== '');
  const shown = [heading, ...rows].map((row) => (hasWide ? row : row.toSpliced(wide, 1)));
  return table(shown, (column) => column >= heading.indexOf('Speed') && column < shown[0].length - 1);
}

/** A column for each version of Node. @param {Line[]} wanted @param {Labelled[]} results */
function tableByNode(wanted, results) {
  const lines = onceFirst(wanted).map((line) => ({ line, verdicts: verdictsFor(line, results) }));
  const published = lines.filter(({ verdicts }) => verdicts.length > 0);
  /** @param {{ result: Labelled }} verdict */
  const nodeOf = ({ result }) => `Node ${Number.parseInt(result.node, 10)}`;
  const nodes = [...new Set(published.flatMap(({ verdicts }) => verdicts.map(nodeOf)))].sort();
  const rows = published.map(({ line, verdicts }) => {
    const shown = nodes.map((node) => verdicts.find((verdict) => nodeOf(verdict) === node));
    const cells = shown.map((verdict) => {
      if (!verdict) return '';
      return ratio(verdict.value) + (worstOf(verdict) && ` (worst ${worstOf(verdict)}, ${verdict.worst.input})`);
    });
    const runs = new Set(
      shown.flatMap((verdict) => (verdict ? `${verdict.result.machine}, ${verdict.result.kernel}` : [])),
    );
    return [...jobOf(line), peerOf(line), ...cells, [...runs].join('; ')];
  });
  const absent = new Set(lines.flatMap(({ line, verdicts }) => (verdicts.length === 0 ? code(line.workload) : [])));
  const note = absent.size === 0 ? '' : `\n\nNo figures are published for the workloads ${[...absent].join(', ')}.`;
  return table([['Job', 'Input', 'Against', ...nodes, 'Run'], ...rows]) + note;
}

/** The lowest ratio of each workload that has a loss. @param {Labelled[]} results */
function lossTable(results) {
  const losses = allLosses(results);
  const rows = [...new Set(losses.map(({ workload }) => workload.name))].map((name) => {
    const [{ comparison, worst, result }] = losses
      .filter(({ workload }) => workload.name === name)
      .sort((a, b) => a.worst.value - b.worst.value);
    return [
      `[${name}](../bench/results.md#${name})`,
      describe(comparison, code),
      worst.input,
      ratio(worst.value),
      runOf(result),
    ];
  });
  return table([['Workload', 'Comparison', 'Input', 'Speed', 'Run'], ...rows], (column) => column === 3);
}

/** @param {Labelled[]} results */
function headlines(results) {
  const lines = [...VIEWS, ...PARSE, ...OTHER_CALLS].filter(({ inReadme }) => inReadme);
  const shown = results.filter((result) => lines.some(({ workload }) => workload === result.workload));
  const machines = byMachine(shown).map(
    ([letter, [{ environment }]]) => `Machine ${letter}: ${environment.Processor}.`,
  );
  return `${speedTable(lines, results)}\n\n${machines.join('\n')}`;
}

/** The README's first figures. @param {Labelled[]} results */
function lead(results) {
  const [fields, once] = ['view-fields', 'view-once'].map((workload) =>
    ratio(verdictsFor({ job: '', workload, ...VIEW }, results)[0].value),
  );
  return `On Node 20, its \`view\` reads six fields of a request ${fields} as fast as \`JSON.parse\`, and one value of a large file ${once} as fast.`;
}

/** By file, and by the name in their markers. @type {Record<string, Record<string, (results: Labelled[]) => string>>} */
export const SECTIONS = {
  'README.md': { lead, headlines },
  'docs/performance.md': {
    machines: machineTable,
    views: (results) => tableByNode(VIEWS, results),
    parse: (results) => tableByNode(PARSE, results),
    calls: (results) => speedTable(OTHER_CALLS, results),
    losses: lossTable,
  },
};
