// The arithmetic by which the benchmark decides whether one build has lost to another.
import { expect, test } from 'vitest';
import { estimate, LEAST_RATIO, outcomeOf } from '../../bench/harness/statistics.mjs';

/** Seeded ratios whose logarithms are normally distributed around that of `centre`. */
function noisyRatios(centre, spread) {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return (count) => Array.from({ length: count }, () => centre * Math.exp(spread * normal()));
}

test.each([2, 3, 5, 11, 12, 40])('nine in ten intervals from %i rounds hold the true ratio', (rounds) => {
  const draw = noisyRatios(0.95, 0.1);
  const intervals = Array.from({ length: 10_000 }, () => estimate(draw(rounds)));
  const share = intervals.filter(({ low, high }) => low <= 0.95 && 0.95 <= high).length / intervals.length;
  expect(share).toBeGreaterThan(0.89);
  expect(share).toBeLessThan(0.91);
});

test('a gain and a loss of the same factor cancel', () => {
  expect(estimate([2, 0.5]).value).toBeCloseTo(1, 12);
});

test('only a whole interval on one side of the limit decides', () => {
  expect(outcomeOf({ low: LEAST_RATIO, high: 1.2 })).toBe('holds');
  expect(outcomeOf({ low: 0.96, high: 1.2 })).toBe('undecided');
  expect(outcomeOf({ low: 0.5, high: LEAST_RATIO })).toBe('undecided');
  expect(outcomeOf({ low: 0.5, high: 0.96 })).toBe('loses');
});
