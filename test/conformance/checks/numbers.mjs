// Decimal to binary conversion against Number().
import { dom, ondemand, parse, t } from 'skimjson';
import { forEachApi } from '../../support/apis.mjs';
import { assertSame } from '../../support/assert.mjs';
import { randomDigits, randomNumber } from '../../support/generate.mjs';
import { Random, times } from '../../support/random.mjs';

const numbers = t.array(t.number());
const doubles = t.float64Array();
const READS = {
  parse,
  ondemand: (input) => Array.from(ondemand.parse(input), (item) => item.asNumber()),
  dom: (input) => Array.from(dom.parse(input), (item) => item.asNumber()),
  't.number': (input) => parse(input, { schema: numbers }),
  't.float64Array': (input) => Array.from(parse(input, { schema: doubles })),
};

function checkTexts(texts) {
  for (let start = 0; start < texts.length; start += 20) {
    const batch = texts.slice(start, start + 20);
    const input = Buffer.from(`[${batch}]`);
    forEachApi(READS, input, (read) => assertSame(read(input), batch.map(Number)));
  }
}

function randomDouble(random) {
  const value = new Float64Array(Uint32Array.of(random.uint32(), random.uint32()).buffer)[0];
  return Number.isFinite(value) ? value : 0;
}

/** The exact midpoint of `significand * 2^power` and the next double, and texts just below and above it. */
function aroundHalfway(significand, power) {
  const odd = 2n * significand + 1n;
  const [digits, exponent] = power > 0 ? [odd << BigInt(power - 1), 0] : [odd * 5n ** BigInt(1 - power), power - 1];
  return [
    `${digits}e${exponent}`,
    `${digits * 10n - 1n}e${exponent - 1}`,
    `${digits}1e${exponent - 1}`,
    `${digits}.${'0'.repeat(800)}e${exponent}`,
    `${digits}.${'0'.repeat(800)}1e${exponent}`,
  ];
}

function randomSignificand(random) {
  return 2n ** 52n + BigInt(Math.floor(random.float() * 2 ** 52));
}

export const numberChecks = {
  'random doubles, shortest and with extra digits': (effort) => {
    const random = new Random(11);
    const spell = (value) => [String(value), value.toExponential(random.below(30))];
    checkTexts(times(5000 * effort, () => spell(randomDouble(random))).flat());
  },
  'random spellings': (effort) => {
    const random = new Random(12);
    checkTexts(times(10_000 * effort, () => randomNumber(random)));
  },
  'every length of integer and fraction': () => {
    const random = new Random(13);
    for (let whole = 0; whole < 24; whole++) {
      const integer = () => (whole === 0 ? '0' : random.between(1, 9) + randomDigits(random, whole - 1));
      checkTexts([integer(), `-${integer()}`, '9'.repeat(whole + 1)]);
      checkTexts(times(40, (fraction) => `${integer()}.${randomDigits(random, fraction + 1)}`));
    }
  },
  'every power of ten': () => {
    const significands = ['1', '9007199254740991', '9007199254740993', '9999999999999999999', '18446744073709551616'];
    checkTexts(times(700, (index) => significands.map((digits) => `${digits}e${index - 370}`)).flat());
  },
  'halfway cases over the whole range': (effort) => {
    const random = new Random(14);
    checkTexts(times(200 * effort, () => aroundHalfway(randomSignificand(random), random.between(-1074, 971))).flat());
  },
  'halfway cases short enough for the fast paths': (effort) => {
    const random = new Random(15);
    checkTexts(times(400 * effort, () => aroundHalfway(randomSignificand(random), random.between(-4, 12))).flat());
  },
  'halfway to zero, between subnormals and to infinity': () => {
    const smallest = [0n, 1n, 2n, 2n ** 52n - 1n, 2n ** 52n].flatMap((units) => aroundHalfway(units, -1074));
    checkTexts([...smallest, ...aroundHalfway(2n ** 53n - 1n, 971)]);
  },
  'exponents that overflow an integer': () => {
    const exponents = ['2147483648', '4294967296', '4294967297', '18446744073709551617', '9'.repeat(100)];
    checkTexts(exponents.flatMap((exponent) => [`1e${exponent}`, `-1e-${exponent}`, `0e${exponent}`]));
    checkTexts([`1${'0'.repeat(70_000)}e-70000`, `0.${'0'.repeat(70_000)}25e70001`, `1e${'0'.repeat(100)}1`]);
  },
};
