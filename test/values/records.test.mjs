// Objects that are alike take the paths of guessed shapes, forks, generated code and shared strings.
import { dom, parse } from 'skimjson';
import { test } from 'vitest';
import { assertSame, withInput } from '../support/assert.mjs';
import { randomRecords } from '../support/generate.mjs';
import { Random } from '../support/random.mjs';

test.each([
  [60, 300],
  [5000, 25],
])('generated records of about %i members, before and after their shapes are known', (members, count) => {
  const random = new Random(members);
  for (let round = 0; round < count; round++) {
    const text = randomRecords(random, members);
    const bytes = Buffer.from(text);
    const expected = JSON.parse(text);
    withInput('records', text, () => {
      for (let turn = 0; turn < 4; turn++) assertSame(parse(turn === 3 ? text : bytes), expected);
      assertSame(dom.parse(bytes).toJS(), expected);
    });
  }
});

test('a string is encoded rightly with each kind of character at every place of a run, and across slices', () => {
  for (const character of ['\x7f', '\x80', '\u07ff', '\u0800', '\uffff', '😀', '\ud800', '\udfff']) {
    for (const filler of ['a', 'é', '語']) {
      for (const before of [...Array(34).keys(), 32_765, 32_766, 32_767]) {
        const value = filler.repeat(before) + character + filler.repeat(before > 34 ? 100_000 : 40);
        assertSame(dom.parse(`"${value}"`).toJS(), value);
        if (before > 34) assertSame(parse(`"${value}"`), value);
      }
    }
  }
});
