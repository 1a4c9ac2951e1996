// `npm run worst-cases` times these. Here each must only give the right answer.
import { expect, test } from 'vitest';
import { WORST_CASES } from './worst-cases.mjs';

test.each(WORST_CASES)('$name', async ({ count, text, use }) => {
  const few = count / 10;
  expect(await use(Buffer.from(text(few)), few)).toBe(few);
});
