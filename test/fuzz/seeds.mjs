// The first inputs of the fuzzers, from the generators and the files that the tests use.
import { hasData, jsonTestSuite } from '../support/data.mjs';
import { randomDocument, randomEdit, randomNumber, randomString } from '../support/generate.mjs';
import { Random, times } from '../support/random.mjs';
import { randomRows } from '../support/rows.mjs';

/** The size of `Controls` in case.h. */
const CONTROL_BYTES = 6;

export const LONGEST_INPUT = 1500;

/** Pieces that byte mutations are slow to find. */
export const WORDS = [
  ...['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity', '"__proto__":', '"constructor":{', '"prototype":'],
  ...[
    '\\u005f',
    '\\u0000',
    '\\u00e9',
    '\\ud83d',
    '\\ude80',
    '\\\\',
    '\\"',
    'é',
    '€',
    '🚀',
    '\r\n',
    '\x1e',
    '},{',
    '":',
  ],
  ...['//', '/*', '*/', ',]', ',}'],
  ...['e308', 'e-324', '.0', '00000000', '2147483648', '9007199254740992', '9223372036854775808'],
];

const SAMPLES = [
  '[NaN,Infinity,-Infinity,1]',
  '// é "\r\n{"a":[1,/* \\" **/],"//":"\\"/*",/**/} // end',
  '{"a":1,"__proto__":{"__proto__":0},"constructor":{"prototype":0},"\\u0061":2}',
  '[{"x":1,"y":2.5,"on":true,"at":{"id":9007199254740993},"s":"é"},{"y":1e3,"x":-0,"on":false,"at":{"id":7},"s":null}]',
  '[9007199254740993.000000000000000000001,2.4703282292062327208828439643411068618e-324,1.7976931348623158079e308]',
  '{"at":"2024-02-29T23:59:59.125+05:30","on":"1900-02-28","id":"-9007199254740993","x":"1.5e3","n":"NaN","type":"a"}',
  '["2000-12-31t00:00:00z","12","\\u0031",{"a":{"b":[{"a":1,"k":null}],"k":true},"k":2}]',
  '{"a":1}\r\n\n[2]"3" 4\nnull\n{"a":"x\n{"a":3}',
  '\x1e{"a":1}\n\x1e2\n\x1e"cut',
  times(140, (x) => `{"x":${x === 5 ? '1.2.3' : x % 10}}\n`).join(''),
  `{${times(130, (key) => `"${key}":0`)}}`,
  `[${times(60, (key) => `{"a":0,"${key}":0}`)}]`,
];

/** Whole inputs, in base64, that once made a target fail. Every run begins with them. */
const FINDINGS = [
  // `t.raw()` on a container that never closes.
  'xBsdMJynWw==',
  // `t.bigint()` on a number with 19 digits before its point, and a fraction.
  'STYyK9Y3NTg3NTY2MTgzNDAzNTYzNS43NjEyNzE1ODI4OTYyMzlFMw==',
  // A line that ends in U+001A, which the scanner takes for a token, in a lenient stream.
  'wa1ubm5ubm5ubm5ubm5ug4ODg4ODg2RiYTJcdURDN0RcdWRmZTVhXFwiCgoKCgoKCgoKCgoKCgplCgo5OC42OUoaCgo5OC42OQo3CgoKCgoKCgoKNwoKCgoKCgoKCgoKZQoKOTguNjkKGgoKOTguNjkjCk4tCgozLn0sewoKCgoKCiwiCiAgICAsIlyDg4ODg4ODg4MiIgo6IoODg4M=',
  // A harmless `constructor` before a forbidden one.
  'IIKpCWZMeyJhIjoxLCJfX3Byb3RvX18iOnsiX19wcm90b19vX18iOjB9LCJjb25zdHJ1Y3RvciI6eyJfIjowfSwiY29uc3RydWN0b3IiOnsicHJvdG90eXBlIjowfSwiXFxcdTAwNjEiOjJ9',
  // A field whose key has a tab, which has a short escape and a long one.
  'kHeeXmcTeyJjIjp7ImIiOiJ9IiwJIjAxIjoiYSJ9LAkiYS9iIg0KOnsiY29uc3RydWN0b3IiOgl7InRvU3RyaW5nIjoyNTI5OTc2ODY2RS04OH0sImEvYiIgOiJcdMyCOmFhXHVkZGRh7reeIiwgImFcdHUwMDQxYXvDuyI6NDk1LCJcdTAwZTkiOnRydWUsIuaXpeacrCIgOiJhXFxcXHdvcmRcbmEifSwiMDEiOgpbeyJcIiI6W10sImEsXWEgcmF0aGVyIGxvbmdlciBydW4gb2YgcGxhaW4gdGV4dCI6IC0yMzU3CiAgICB9XSwi75ajXC8sy5jYvTrDmuK1i8SDXHVkYjdmXHVkZGJmXHVkOGQ5XHVEQkQ2XHVBOUU2dTAwNDHDocKwYS/igKhcXMKW7oGRXHVEQTA2XHVkYzU13Iph6aCKXHVkYTcyXHVEODAyXFxcXFxcXFzDs/KUkJBcdUQ4QTlcdURDODFhIHJhdGhlclxcIGxvbmdlciBydW4gb2YgcGxhaW4gdGV4dDrhprNcdUFBMEFbXHUwMDEyXFxcXFxcXFxcXFxcXFxcdTAwZTnChFx1ZDlmN1x1RERBNMK725rKhl1hdHJ1ZeKAqWFcdPOOvqfvu790cnVlXFxcXFxc0a8iOls4OTIsMjcwLAk3MWUrNTQsNjYzZSs2MzRdCX0=',
];

/** Inputs as the targets read them: random controls, then a text. */
export function seedInputs() {
  const random = new Random(7);
  const documents = times(150, () => randomDocument(random, { values: random.pick([2, 6, 20]) }));
  const lines = times(40, () => {
    const records = times(2, () => randomDocument(random, { values: 4, spaces: false }));
    return [...records, ...records].join(random.pick(['\n', '\r\n', ',', '\n\x1e']));
  });
  const rows = times(150, () => randomRows(random, random.pick([2, 3, 5])).join('\n'));
  const scalars = times(60, () => random.pick([randomNumber, randomString])(random));
  const repeats = times(60, () => {
    const values = [...times(3, () => `"${'ab'.repeat(random.below(18))}${random.below(3)}"`), randomString(random)];
    return `[${times(16, () => `{"a":${random.pick(values)}},${random.pick(values)}`)}]`;
  });
  const texts = [...times(8, () => SAMPLES).flat(), ...documents, ...lines, ...scalars, ...rows, ...repeats].map(
    (text) => Buffer.from(text),
  );
  const edited = texts.slice(0, 120).map((bytes) => randomEdit(random, bytes));
  const files = hasData ? ['y_', 'n_', 'i_'].flatMap(jsonTestSuite).map(({ bytes }) => bytes) : [];
  return [...texts, ...edited, ...files]
    .map((bytes) => Buffer.concat([Buffer.from(times(CONTROL_BYTES, () => random.below(256))), bytes]))
    .filter((input) => input.length <= LONGEST_INPUT)
    .concat(FINDINGS.map((input) => Buffer.from(input, 'base64')));
}
