// Seeded schemas and documents against a plain projection of JSON.parse's result.
import { parse, validate } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy, withInput } from '../support/assert.mjs';
import { randomEdit } from '../support/generate.mjs';
import { oracle, parseWithNumbers } from '../support/oracle.mjs';
import { pathsOf } from '../support/paths.mjs';
import { Random, times } from '../support/random.mjs';
import { arrayModel, columnsModel, randomModel, Written } from './models.mjs';
import { assertGives } from './ways.mjs';

/** Returns whether the core has read the text. Where it declines, the walk builds an index and gives the same value. */
function assertProjects({ schema, project }, text) {
  assertGives(schema, text, project(JSON.parse(text)));
  return pathsOf(() => parse(text, { schema })).index === 0;
}

test('small documents, several for each schema', () => {
  const random = new Random(81);
  let byCore = 0;
  for (let index = 0; index < 150; index++) {
    const model = randomModel(random, 3);
    for (let document = 0; document < 4; document++) if (assertProjects(model, model.write())) byCore++;
  }
  // It declines repeated keys, and a container that the first option of a union refuses.
  expect(byCore).toBeGreaterThan(450);
});

test.each([
  ['arrays', arrayModel],
  ['columns', columnsModel],
])('%s of many windows', (_, makeModel) => {
  const random = new Random(82);
  for (let index = 0; index < 8; index++) {
    const model = makeModel(random, 1, () => 200);
    assertProjects(model, model.write());
  }
});

test('a window edge at every byte of a document', () => {
  const random = new Random(83);
  for (let index = 0; index < 12; index++) {
    const { schema, write, project } = columnsModel(random, 1, () => 2);
    const bytes = Buffer.from(write());
    const expected = project(JSON.parse(bytes));
    const padded = Buffer.concat([Buffer.alloc(8192, ' '), bytes]);
    for (let cut = 0; cut < Math.min(bytes.length, 400); cut++) {
      const input = padded.subarray(cut);
      const options = { schema, validate: index % 2 ? 'all' : 'used' };
      withInput(`edge at ${cut}`, bytes, () => assertSame(parse(input, options), expected));
    }
  }
});

/** JSON.parse would round a large whole number, and its value would then say nothing about a bigint. */
function numberOrExact(text) {
  const { whole, isSafe } = new Written(text);
  return whole === undefined || isSafe ? Number(text) : whole;
}

/** Asserts that `input` gives what the model says, and returns the name of that outcome. */
function assertOutcome(input, { schema, project, faults }) {
  const read = () => parse(input, { schema });
  const { ok, text } = oracle(input);
  if (!ok) {
    const { code, offset } = thrownBy(() => validate(input));
    assertFails(read, { name: 'JsonSyntaxError', code, offset });
    return 'syntax error';
  }
  const written = parseWithNumbers(text, (number) => new Written(number));
  const expected = faults(written, '');
  if (expected.length === 0) {
    assertSame(read(), project(parseWithNumbers(text, numberOrExact)));
    return 'value';
  }
  // A document with several faults may be blamed for any one of them.
  const { name, code, pointer } = thrownBy(read);
  expect(expected).toContain(`${code} ${pointer}`);
  expect(name).toBe(code === 'NUMBER_TOO_LONG' ? 'JsonLimitError' : 'JsonTypeError');
  return code;
}

test('a one-byte edit gives the syntax error, schema error or projection that the model names', () => {
  const random = new Random(84);
  const outcomes = new Set();
  for (let index = 0; index < 150; index++) {
    const model = randomModel(random, 2);
    const bytes = Buffer.from(model.write());
    for (let edit = 0; edit < 15; edit++) {
      const input = randomEdit(random, bytes);
      outcomes.add(withInput('an edit', input, () => assertOutcome(input, model)));
    }
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['syntax error', 'NO_SUCH_FIELD', 'value']));
});

test('a document of another schema gives the schema error or projection that the model names', () => {
  const random = new Random(85);
  const outcomes = new Set();
  const models = times(60, (index) => randomModel(random, index % 3));
  for (const writer of models) {
    const input = Buffer.from(writer.write());
    for (const model of models) outcomes.add(withInput('a stranger', input, () => assertOutcome(input, model)));
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['WRONG_TYPE', 'NO_SUCH_FIELD', 'INVALID_VALUE', 'value']));
});
