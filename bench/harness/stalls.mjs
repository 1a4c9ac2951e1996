// Measures how long a piece of asynchronous work keeps the event loop waiting.
import { PerformanceObserver } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';

/** @import { Trial } from '../types.js' */

/** @param {number} start @param {number} end @param {{ startTime: number, duration: number }[]} pauses */
function timeInPauses(start, end, pauses) {
  let time = 0;
  for (const { startTime, duration } of pauses) {
    time += Math.max(0, Math.min(end, startTime + duration) - Math.max(start, startTime));
  }
  return time;
}

/**
 * A stall is the time between two ticks of a 1 ms timer, so it may read up to 1 ms too long. It is given as it is,
 * and less the garbage collector's pauses within it, which no library can cut into slices.
 * @param {() => Promise<unknown>} work @param {(value: any) => unknown} answer @returns {Trial}
 */
export function watchStalls(work, answer) {
  /** @type {number[]} */
  const ticks = [];
  /** @type {{ startTime: number, duration: number }[]} */
  const pauses = [];
  const observer = new PerformanceObserver((list) => pauses.push(...list.getEntries()));
  observer.observe({ type: 'gc' });
  const tick = () => ticks.push(performance.now());
  return {
    async run() {
      const timer = setInterval(tick, 1);
      tick();
      const value = await work();
      tick();
      clearInterval(timer);
      return value;
    },
    answer,
    async figures() {
      // Pauses reach the observer a turn or two of the loop later.
      await setTimeout(20);
      const stalls = ticks.slice(1).map((end, index) => ({ start: ticks[index], end }));
      return {
        stallMs: Math.max(...stalls.map(({ start, end }) => end - start)),
        ownStallMs: Math.max(...stalls.map(({ start, end }) => end - start - timeInPauses(start, end, pauses))),
      };
    },
  };
}
