// Generated streams against JSON.parse, and edits of them in random chunks.
import { t } from 'skimjson';
import { expect, test } from 'vitest';
import { assertSame } from '../support/assert.mjs';
import { randomChunks, randomEdit } from '../support/generate.mjs';
import { oracle } from '../support/oracle.mjs';
import { Random } from '../support/random.mjs';
import { documents, FORMATS, JOINS } from './generated.mjs';
import { inChunks, values, whole } from './ways.mjs';

/** A tape, a schema and bytes each take their own way through the core. */
const MODES = [{}, { schema: t.unknown() }, { as: 'raw' }];
const decoded = (seen, { as }) =>
  seen.map((event) => (as && 'value' in event ? { value: JSON.parse(event.value) } : event));

test.each(FORMATS)('%s: records across many windows, and the place of a fault after them', async (format) => {
  const texts = documents(new Random(FORMATS.indexOf(format)), 400, format);
  const [text, options] = JOINS[format]([...texts, '["é",@fault]']);
  const before = text.slice(0, text.indexOf('@fault')).split('\n');
  const place = {
    line: before.length,
    column: [...before.at(-1)].length + 1,
    offset: Buffer.from(text).indexOf('@fault'),
  };
  const expected = [
    ...values(...texts.map((record) => JSON.parse(record))),
    { thrown: { code: 'UNEXPECTED_TOKEN', record: texts.length, ...place } },
  ];
  for (const mode of MODES)
    assertSame(decoded(await whole(Buffer.from(text), { ...options, ...mode }), mode), expected);
});

test.each(FORMATS)('%s: an edited stream gives the same events in every mode, however it is cut', async (format) => {
  const random = new Random(10 + FORMATS.indexOf(format));
  for (let round = 0; round < 25; round++) {
    const [text, options] = JOINS[format](documents(random, random.between(1, 12), format));
    const bytes = randomEdit(random, randomEdit(random, Buffer.from(text)));
    if (bytes.subarray(0, 4).includes(0)) continue;
    const given = { ...options, tolerant: true };
    const expected = await inChunks(randomChunks(random, bytes, 1), given);
    for (const mode of MODES) {
      assertSame(decoded(await whole(bytes, { ...given, ...mode }), mode), expected);
      assertSame(decoded(await inChunks(randomChunks(random, bytes, 90), { ...given, ...mode }), mode), expected);
    }
    if (format !== 'arrayAt') continue;
    const { ok, value } = oracle(bytes);
    if (ok && Array.isArray(value.r)) assertSame(expected, values(...value.r));
    else expect(expected.at(-1)).toHaveProperty('thrown');
  }
});
