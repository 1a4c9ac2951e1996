// `events` and `parsePartial` against JSON.parse and `parse`, on every kernel.
import { events, parse, parsePartial } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { hasData, jsonTestSuite } from '../support/data.mjs';
import { randomChunks, randomDocument, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random } from '../support/random.mjs';
import { eventsOf, faultOf, inChunks, METHODS, whole } from './support.mjs';

async function lastOf(chunks) {
  try {
    let value;
    for await (value of parsePartial(chunks));
    return { value };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

function outcomeOf(bytes) {
  try {
    return { value: parse(bytes) };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

/** Good input gives the oracle's events and value, and bad input the error of `parse`, however it is cut. */
async function assertConforms(bytes, chunks) {
  const { ok, value, text } = oracle(bytes);
  const expected = ok ? { value } : outcomeOf(bytes);
  const found = await whole(bytes);
  if (ok) assertSame(found, { seen: eventsOf(text) });
  else expect(found.fault, bytes.toString()).toEqual(expected.fault);
  assertSame(await inChunks(chunks), found);
  expect((await inChunks(chunks, {}, { methods: [] })).fault).toEqual(found.fault);
  assertSame(await lastOf(chunks), expected);
}

test.skipIf(!hasData).each(['y_', 'n_', 'i_'])('the %s files of JSONTestSuite', async (prefix) => {
  const random = new Random(3);
  for (const { name, bytes } of jsonTestSuite(prefix)) {
    // `parse` takes these three bytes for UTF-16 that is cut off, and a stream takes them for UTF-8.
    if (name === 'n_structure_null-byte-outside-string.json') {
      expect((await whole(bytes)).fault).toMatchObject({ code: 'UNEXPECTED_TOKEN', offset: 1 });
      continue;
    }
    await assertConforms(bytes, randomChunks(random, bytes, 1 + (bytes.length >> 6))).catch((cause) => {
      throw new Error(name, { cause });
    });
  }
});

test('generated documents, and edits of them', async () => {
  const random = new Random(1);
  for (let round = 0; round < 150; round++) {
    const size = round % 50 === 0 ? 6000 : 15;
    const bytes = Buffer.from(randomDocument(random, { values: size }));
    for (const input of [bytes, randomEdit(random, bytes)]) {
      if (input.subarray(0, 4).includes(0)) continue;
      await assertConforms(input, randomChunks(random, input, random.pick([size / 5, 3 * size])));
    }
  }
});

/** The events that are left when the values at the chosen events are skipped. */
function afterSkipping(all, isChosen) {
  const left = [];
  for (let at = 0; at < all.length; at++) {
    left.push(all[at]);
    if (!isChosen(left.length - 1) || !/^(start|key)/.test(all[at][0])) continue;
    let nesting = all[at][0] === 'key' ? 0 : 1;
    do {
      const [name] = all[++at];
      nesting += name.startsWith('start') ? 1 : name.startsWith('end') ? -1 : 0;
    } while (nesting > 0);
  }
  return left;
}

test('SKIP leaves out just its value, wherever the pieces end', async () => {
  const random = new Random(2);
  for (let round = 0; round < 100; round++) {
    const size = round % 25 === 0 ? 4000 : 40;
    const text = `[${randomDocument(random, { values: size })},${randomDocument(random)}]`;
    const step = random.between(2, 9);
    const isChosen = (number) => number % step === 1;
    const how = { methods: METHODS, answer: (_, number) => (isChosen(number) ? events.SKIP : undefined) };
    const expected = { seen: afterSkipping(eventsOf(text), isChosen) };
    assertSame(await whole(text, {}, how), expected);
    assertSame(await inChunks(randomChunks(random, Buffer.from(text), size / 4), {}, how), expected);
  }
});
