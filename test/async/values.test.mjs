// Asynchronous calls give the values of JSON.parse, and the errors of the synchronous calls.
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { randomDocument, randomEdit } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';
import { assertAsSync, PAD } from './same.mjs';

test('generated documents, as bytes and as strings', async () => {
  const random = new Random(501);
  for (let round = 0; round < 30; round++) {
    const text = PAD + randomDocument(random, { values: random.pick([1, 30, 3000]) });
    assertSame((await assertAsSync(round % 2 ? text : Buffer.from(text))).value, JSON.parse(text));
  }
});

test('edited documents', async () => {
  const random = new Random(502);
  const codes = new Set();
  for (let round = 0; round < 80; round++) {
    const bytes = Buffer.concat([randomEdit(random, Buffer.from(randomDocument(random))), Buffer.from(PAD)]);
    codes.add((await assertAsSync(bytes)).error?.code);
  }
  expect(codes.size).toBeGreaterThan(4);
});
