// Long arrays of regular rows, which templates read, against JSON.parse. test/schema/rows.test.mjs goes further.
import { parse, t } from 'skimjson';
import { assertSame, withInput } from '../../support/assert.mjs';
import { randomNumber, randomString } from '../../support/generate.mjs';
import { Random } from '../../support/random.mjs';
import { randomRows } from '../../support/rows.mjs';

const FIELDS = { whole: t.integer(), any: t.number(), text: t.string() };

export const rowChecks = {
  'regular rows, as objects and as columns'(effort) {
    const random = new Random(145);
    for (let round = 0; round < 10 * effort; round++) {
      const rows = randomRows(random, 100).map((skipped) => {
        const whole = Math.floor(10 ** (15 * random.float()));
        return `{"whole":${whole},"skipped":${skipped},"any":${randomNumber(random)},"text":${randomString(random)}}`;
      });
      const input = Buffer.from(`[${rows}]`);
      const expected = JSON.parse(input.toString()).map(({ whole, any, text }) => ({ whole, any, text }));
      withInput('rows', input, () => {
        assertSame(parse(input, { schema: t.array(t.object(FIELDS)) }), expected);
        assertSame(parse(input, { schema: t.columns(FIELDS) }), {
          whole: Float64Array.from(expected, ({ whole }) => whole),
          any: Float64Array.from(expected, ({ any }) => any),
          text: expected.map(({ text }) => text),
        });
      });
    }
  },
};
