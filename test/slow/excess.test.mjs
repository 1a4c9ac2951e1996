// Every excess of test/limits/excess/, at sizes from well within the heap to well beyond it.
import { describe, expect, test } from 'vitest';
import { EXCESSES } from '../limits/excess/inputs.mjs';
import { assertSurvives } from '../limits/excess/run.mjs';

describe.each(EXCESSES)('$kind: $name', (excess) => {
  test('a little of it gets the right value from every call', async () => {
    const outcomes = Object.entries(await assertSurvives(excess, 256, 0.0002));
    // The calls of skimjson/simdjson take no options, so they have the usual limit of depth.
    expect(outcomes.filter(([name, outcome]) => outcome !== 'value' && !name.startsWith('simdjson'))).toEqual([]);
  });

  test.concurrent.each([
    [0.45, 32],
    [1.3, 32],
  ])('%d of a heap of %i MiB', (share, mebibytes) => assertSurvives(excess, mebibytes, share));
});
