// How long parseAsync keeps the event loop waiting, on 100 MB of each kind of input and option. Each runs in a new process.
//
//   node bench/stalls.mjs [PART OF A NAME]...
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { watchStalls } from './harness/stalls.mjs';
import { load } from './paths.mjs';

const { parseAsync, t } = load('../dist/index.js');
const SIZE = 100e6;

/** @param {string} head @param {string | Buffer} unit @param {string} tail */
function repeated(head, unit, tail) {
  const length = Buffer.byteLength(unit);
  return Buffer.concat([Buffer.from(head), Buffer.alloc(SIZE - (SIZE % length), unit), Buffer.from(tail)]);
}

const row = (name = 'né') => `{"id":7,"name":"${name}","at":[1.5,2.5],"text":"${'some text '.repeat(35)}"},\n`;
const rows = (last = '{"id":1,"name":""}') => repeated('[', row(), `${last}]`);
const latin1 = (/** @type {string} */ last) => repeated('[', Buffer.from(row(), 'latin1'), `${last}]`);
const Row = { id: t.integer(), name: t.string() };

/** The input, the options and the code of the error, if one is due. @type {Record<string, () => [unknown, unknown?, string?]>} */
const KINDS = {
  records: () => [rows()],
  'a string input': () => [rows().toString()],
  'one long string': () => [repeated('"', 'text 😀 ', '"')],
  'UTF-16': () => [
    Buffer.from(
      rows()
        .toString()
        .slice(0, row().length * 125_000 + 1)
        .concat('0]'),
      'utf16le',
    ),
  ],
  'a code page': () => [latin1('0'), { encoding: 'windows-1252' }],
  'invalid UTF-8, replaced': () => [latin1('0'), { invalidUtf8: 'replace' }],
  'key options': () => [rows('{"__proto__":1}'), { duplicateKeys: 'error', protoKeys: 'remove' }],
  'a reviver': () => [rows(), (/** @type {string} */ _, /** @type {unknown} */ value) => value],
  'a schema': () => [rows(), { schema: t.array(t.object(Row)) }],
  columns: () => [rows(), { schema: t.columns(Row) }],
  'floats by schema': () => [repeated('[[0],[', '0.12345,', '0]]'), { schema: t.array(t.float64Array()) }],
  'a schema and a repeated key': () => [rows('{"id":1,"id":2,"name":""}'), { schema: t.columns(Row) }],
  'a schema error at the end': () => [rows('{"id":""}'), { schema: t.array(t.object(Row)) }, 'WRONG_TYPE'],
  'a key error at the end': () => [rows('{"a":1,"a":2}'), { duplicateKeys: 'error' }, 'DUPLICATE_KEY'],
  'a syntax error at the end': () => [rows('!'), {}, 'UNEXPECTED_TOKEN'],
  'the same in a code page': () => [latin1('!'), { encoding: 'windows-1252' }, 'UNEXPECTED_TOKEN'],
  'the same after white space': () => [repeated('[1,', ' ', ']'), {}, 'UNEXPECTED_TOKEN'],
  'one array of 12 million numbers': () => [repeated('[', '0.12345,', '0]')],
  'one object of a million keys': () => [
    Buffer.from(`{${Array.from({ length: 1e6 }, (_, key) => `"k${key}":"${'x'.repeat(86)}"`)}}`),
  ],
};

const filters = process.argv.slice(2);
if (filters[0] === '--child') {
  const [input, options, code] = KINDS[filters[1]]();
  const codeOf = (/** @type {Promise<unknown>} */ promise) =>
    promise.then(() => undefined).catch((error) => error.code ?? error);
  const trial = watchStalls(() => codeOf(parseAsync(input, options)), String);
  const start = performance.now();
  const found = await trial.run();
  const ms = performance.now() - start;
  if (found !== code) throw new Error(`Expected ${code ?? 'a value'}, but got ${found ?? 'a value'}`);
  console.log(JSON.stringify({ ms, ...(await trial.figures?.(found)) }));
} else {
  console.log(`${''.padEnd(32)}${['total ms', 'stall', 'less GC'].map((title) => title.padStart(10)).join('')}`);
  for (const name of Object.keys(KINDS)) {
    if (filters.length > 0 && !filters.some((filter) => name.includes(filter))) continue;
    const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--child', name]);
    const figures = Object.values(JSON.parse(output.toString())).map((ms) => ms.toFixed(1).padStart(10));
    console.log(name.padEnd(32) + figures.join(''));
  }
}
