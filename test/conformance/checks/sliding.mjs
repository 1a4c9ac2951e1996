// Sequences whose meaning spans several bytes, slid over every place where the scanner carries state.
import { dom, isValid, minify, ondemand, parse, t } from 'skimjson';
import { forEachApi, isJsonError } from '../../support/apis.mjs';
import { assertSame, thrownBy, withInput } from '../../support/assert.mjs';
import { bytesOf } from '../../support/bytes.mjs';
import { oracle, withoutSpace } from '../../support/oracle.mjs';

const quoted = (...bytes) => bytesOf('"', ...bytes, '"');

const SEQUENCES = [
  ...['"\\""', '"\\\\"', '"\\\\\\""', '"\\\\\\\\"', '"\\n\\/"', '"\\u00e9"', '"\\ud83d\\ude80"', '"\\ud83d\\n"'],
  ...['"é"', '"€"', '"🚀"', '"é\\t€"', '"] ,"', '""'],
  ...['true', 'false', 'null', '0', '-0', '-1.5e+10', '0.5E-3', '9007199254740993'],
  ...['[]', '{ }', '{"k":[{}],"l":1}', '[[1] , 2]'],
  ...['"\\x"', '"\\u12g4"', '"\\u123"', '"\\\\\\"', '"a\nb"', '"a""b"', '"a"1'],
  ...[
    'tru',
    'truee',
    'falsy',
    'nul l',
    'true1',
    '01',
    '-01',
    '-',
    '1.',
    '.5',
    '1.e1',
    '1e+',
    '1.2.3',
    '1e2e3',
    '1e2.3',
  ],
  ...['+1', '1-2', '1 2', '[1,]', '[,1]', '[}', '{]', '{"k"}', '{"k":}', '{1:2}', '{"k":1,}', '{"k":1,2}', '["k":1]'],
  quoted(0xc3),
  quoted(0x80),
  quoted(0xc0, 0xaf),
  quoted(0xe2, 0x82),
  quoted(0xe0, 0x9f, 0xbf),
  quoted(0xed, 0xa0, 0x80),
  quoted(0xf0, 0x9f, 0x9a),
  quoted(0xf4, 0x90, 0x80, 0x80),
  quoted('🚀', 0x80),
].map((sequence) => bytesOf(sequence));

/** Each makes a value of exactly `size` bytes. Bytes, tokens and the digits of numbers are scanned as separate streams. */
const FILLERS = {
  'white space': (size) => `${' '.repeat(size - 1)}0`,
  'a string': (size) => `"${'x'.repeat(size - 2)}"`,
  'dense tokens': (size) => `[${'0,'.repeat((size - 3) / 2)}${size % 2 ? '0' : '[]'}]`,
  'dense digits': (size) => `[${'1234567.5,'.repeat((size - 3) / 10)}${'9'.repeat(1 + ((size - 3) % 10))}]`,
};

const BEFORE = '{"f":';
const BETWEEN = ',"v":';
const FIRST_OFFSET = 16;

const schema = t.object({ v: t.unknown() });
const STRICT_READS = {
  'ondemand.parse': (input) => ondemand.parse(input).get('v').toJS(),
  'dom.parse': (input) => dom.parse(input).get('v').toJS(),
  'a schema': (input) => parse(input, { schema }).v,
};
const ALL_READS = {
  ...STRICT_READS,
  "ondemand.parse with validate: 'used'": (input) => ondemand.parse(input, { validate: 'used' }).get('v').toJS(),
  "a schema with validate: 'used'": (input) => parse(input, { schema, validate: 'used' }).v,
};

function checkAt(offset, fill, sequence) {
  const head = BEFORE + fill(offset - BEFORE.length - BETWEEN.length) + BETWEEN;
  assertSame(head.length, offset);
  const input = bytesOf(head, sequence, '}');
  const expected = oracle(sequence);
  withInput('isValid', input, () => assertSame(isValid(input), expected.ok));
  if (expected.ok) {
    forEachApi(ALL_READS, input, (read) => assertSame(read(input), expected.value));
    const minified = `${head.replace(/ +/, '')}${withoutSpace(expected.text)}}`;
    withInput('minify', input, () => assertSame(minify(input, { validate: 'used' }).toString(), minified));
  } else {
    forEachApi(STRICT_READS, input, (read) => {
      const error = thrownBy(() => read(input));
      if (!isJsonError(error) || error.offset < offset) throw error;
    });
  }
}

/** With less than full effort, every nth sequence. */
function sequencesFor(effort) {
  return SEQUENCES.filter((_, index) => index % Math.ceil(1 / effort) === 0);
}

function slideOverBlock(fill, effort) {
  for (const sequence of sequencesFor(effort)) {
    for (let offset = FIRST_OFFSET; offset < FIRST_OFFSET + 70; offset++) checkAt(offset, fill, sequence);
  }
}

function slideOverWindows(fill, effort) {
  for (const sequence of sequencesFor(effort)) {
    for (const edge of [4096, 8192, 16384]) {
      for (let offset = edge - sequence.length - 1; offset <= edge; offset++) checkAt(offset, fill, sequence);
    }
  }
}

/** The sequence is the whole document, and the input ends at `end`, with no byte after the last token. */
function endAt(end, sequence) {
  const input = bytesOf(' '.repeat(end - sequence.length), sequence);
  const expected = oracle(sequence);
  withInput('isValid', input, () => assertSame(isValid(input), expected.ok));
  if (!expected.ok) return;
  const reads = { parse, ondemand: () => ondemand.parse(input).toJS(), dom: () => dom.parse(input).toJS() };
  forEachApi(reads, input, (read) => assertSame(read(input), expected.value));
}

export const slidingChecks = {
  ...Object.fromEntries(
    Object.entries(FILLERS).flatMap(([name, fill]) => [
      [`every block offset, after ${name}`, (effort) => slideOverBlock(fill, effort)],
      [`window edges, after ${name}`, (effort) => slideOverWindows(fill, effort)],
    ]),
  ),
  'input that ends at the edge of a block or window': () => {
    for (const sequence of SEQUENCES) {
      for (const edge of [64, 128, 4096, 8192, 16384]) {
        for (const end of [edge - 1, edge, edge + 1]) endAt(end, sequence);
      }
    }
  },
  'runs of backslashes and digits longer than a block': () => {
    const fill = FILLERS['a string'];
    for (let length = 60; length < 200; length++) {
      for (const offset of [FIRST_OFFSET, FIRST_OFFSET + 1]) {
        checkAt(offset, fill, bytesOf(`"${'\\'.repeat(length)}"`));
        for (const tail of ['', '.5', 'e5', '.5.5']) checkAt(offset, fill, bytesOf('1'.repeat(length), tail));
        for (const start of ['1.', '1e']) checkAt(offset, fill, bytesOf(start, '0'.repeat(length), '.1'));
      }
    }
  },
  'tokens longer than several windows': () => {
    const long = (text) => text.repeat(20_000);
    const texts = [`"${long('\\\\')}"`, `"${long('\\\\')}\\"`, `"${long('€')}"`, `0.${long('0')}1e20001`];
    texts.push(`1.${long('0')}.1`, `1e${long('0')}e1`, `1e${long('0')}2`, `[1${long(' ')}2]`, `{"${long('k')}":1}`);
    for (const text of texts) checkAt(FIRST_OFFSET, FILLERS['a string'], bytesOf(text));
  },
};
