// A little of what `npm run differential` does at length.
import { expect, test } from 'vitest';
import { Differential } from './differential/index.mjs';

test('generated and edited documents through every API and option', async () => {
  const run = new Differential(1);
  try {
    for (let round = 0; round < 8; round++) await run.round();
  } finally {
    run.close();
  }
  expect(run.valid / run.documents).toBeGreaterThan(0.3);
  expect(run.valid / run.documents).toBeLessThan(0.8);
});
