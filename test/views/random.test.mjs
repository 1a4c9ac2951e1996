// A program cannot tell a view from the value of JSON.parse, whatever it does and in whatever order.
import { ondemand, view } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy, withInput } from '../support/assert.mjs';
import { hasData, jsonTestSuite } from '../support/data.mjs';
import { randomDocument, randomRecords } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random, times } from '../support/random.mjs';
import { runProgram } from './programs.mjs';
import { lazyView, padded, WAYS } from './support.mjs';

const STRING_OR_OPENER = /"[^"\\]*(?:\\.[^"\\]*)*"|[[{]/gs;

/** Spaces add to the weight of a container, which decides whether it is made plain, at no cost in values. */
const weighted = (text, spacesFor) =>
  text.replace(STRING_OR_OPENER, (token) => (token.length === 1 ? token + ' '.repeat(spacesFor()) : token));

function randomText(random) {
  if (random.chance(0.2)) return randomRecords(random, random.pick([30, 300]));
  const rows = () => `[${times(random.below(30), () => randomDocument(random, { values: 12 }))}]`;
  return random.chance(0.2) ? rows() : randomDocument(random, { values: random.pick([10, 40, 200]) });
}

const run = (random, open, text, length) =>
  withInput('A program', text, () => runProgram(random, open(text), JSON.parse(text), length));

test.each(Object.keys(WAYS))('random programs: %s', (name) => {
  const random = new Random(2400 + name.length);
  let onProxies = 0;
  for (let round = 0; round < 250; round++) {
    const spaces = random.pick([0, 0, 400]);
    const text = weighted(randomText(random), () => spaces * random.below(4));
    onProxies += run(random, WAYS[name], text, random.pick([3, 15, 60]));
  }
  expect(onProxies).toBeGreaterThan(1500);
});

test('random programs on containers that are too large to be made whole', () => {
  const random = new Random(2410);
  let onProxies = 0;
  for (let round = 0; round < 12; round++) {
    const [before, after] = times(2, () => `"a":${randomText(random)},"b":${randomText(random)}`);
    const rows = times(6, () => randomText(random));
    const inner = weighted(`{${before},"c":[${rows},[?1]],${after}}`, () => (random.chance(0.05) ? 20_000 : 0));
    const text = inner.replace('?1]]', `${' '.repeat(9 << 20)}1]]`);
    const open = round % 2 === 0 ? (input) => view(Buffer.from(input)) : (input) => ondemand.parse(input).view();
    onProxies += run(random, open, text, random.pick([0, 10, 60]));
  }
  expect(onProxies).toBeGreaterThan(50);
});

const MEMBERS = [
  '"a":1,"a":{"b":[1,{"c":2}]},"z":0,"a":{"b":"the last one wins","c":[{},{}],"b":[[1]]}',
  '"\\u0061":1,"a":2,"\\u00e9":{"x":1,"y":2,"z":3},"é":{"x":[]},"\\"":3,"\\\\":4,"\\ud800":5,"":6',
  '"b":0,"10":1,"2":{"p":1,"q":2,"r":3},"01":3,"-1":4,"4294967294":5,"4294967295":6,"2":7,"1000":8',
  '"__proto__":{"x":1,"y":2,"z":3},"constructor":{"name":"c","prototype":{}},"length":2,"then":1,"toJSON":"t"',
  '"__proto__":null,"constructor":null,"toString":0,"valueOf":[],"hasOwnProperty":1,"0":"a","length":1',
];

test.each(MEMBERS)('random programs on {%s}', (members) => {
  const random = new Random(2420);
  for (const text of [`{${members}}`, `[{${members}},{"in":{${members}}},{${members}}]`]) {
    for (const open of Object.values(WAYS)) {
      expect(times(12, () => run(random, open, text, 20)).every((onProxies) => onProxies > 0)).toBe(true);
    }
  }
});

test.skipIf(!hasData)('JSONTestSuite, alone and inside a view', () => {
  const random = new Random(2430);
  for (const { name, bytes } of ['y_', 'n_', 'i_'].flatMap(jsonTestSuite)) {
    const inside = Buffer.concat([Buffer.from('{"before":[0,1],"it":'), bytes, Buffer.from(padded(',"after":0}'))]);
    for (const input of [bytes, inside]) {
      withInput(name, input, () => {
        const expected = oracle(input);
        const refusal = expected.ok ? undefined : thrownBy(() => ondemand.parse(input));
        if (refusal) assertFails(() => view(input), { code: refusal.code, offset: refusal.offset });
        else if (input === bytes) assertSame(view(input), expected.value);
        else expect(runProgram(random, lazyView(input), expected.value, 10)).toBeGreaterThan(0);
      });
    }
  }
});
