// Seeded schemas and documents against a plain projection of JSON.parse's result.
import { parse, validate } from 'skimjson';
import { expect, test } from 'vitest';
import { assertFails, assertSame, thrownBy, withInput } from '../support/assert.mjs';
import { randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random } from '../support/random.mjs';
import { arrayModel, columnsModel, randomModel } from './models.mjs';
import { assertGives } from './ways.mjs';

function assertProjects({ schema, project }, text) {
  assertGives(schema, text, project(JSON.parse(text)));
}

test('small documents, several for each schema', () => {
  const random = new Random(81);
  for (let index = 0; index < 150; index++) {
    const model = randomModel(random, 3);
    for (let document = 0; document < 4; document++) assertProjects(model, model.write());
  }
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

test('one-byte edits give the syntax error, a schema error or the projection', () => {
  const random = new Random(84);
  const outcomes = new Set();
  const outcomeOf = (input, { schema, project }) => {
    const expected = oracle(input);
    if (!expected.ok) {
      const { code, offset } = thrownBy(() => validate(input));
      assertFails(() => parse(input, { schema }), { code, offset });
      return 'syntax error';
    }
    let actual;
    try {
      actual = parse(input, { schema });
    } catch (error) {
      if (error.name !== 'JsonTypeError' || typeof error.pointer !== 'string') throw error;
      return 'schema error';
    }
    assertSame(actual, project(expected.value));
    return 'value';
  };
  for (let index = 0; index < 150; index++) {
    const model = randomModel(random, 2);
    const bytes = Buffer.from(model.write());
    for (let edit = 0; edit < 15; edit++) {
      const input = randomEdit(random, bytes);
      // Past the safe range JSON.parse rounds, so its value says nothing about a bigint.
      if (/\d{16}|\d[eE]\+?\d\d|\d{9}[eE]/.test(input) && oracle(input).ok) continue;
      outcomes.add(withInput('an edit', input, () => outcomeOf(input, model)));
    }
  }
  expect(outcomes.size).toBe(3);
});
