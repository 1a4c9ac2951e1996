// Warm measurements with a process for each contender. In a shared heap, one parser would find the hidden classes and
// the interned keys that another had made, and would collect the other's garbage. The processes still take turns.
import { once } from 'node:events';
import { openInput } from '../inputs/index.mjs';
import { killIfStuck, startChild } from './start.mjs';
import { median } from './statistics.mjs';

/** @import { Outcome, Pace, Row, Task, Variant, Workload } from '../types.js' */
/** @import { Step } from './entrant.mjs' */

/** @type {Record<'full' | 'quick', Pace>} */
const PACE = {
  full: { warmUpMs: 150, sampleMs: 40, rounds: 13, leastRounds: 5, budgetMs: 700 },
  quick: { warmUpMs: 60, sampleMs: 20, rounds: 5, leastRounds: 3, budgetMs: 150 },
};

/** One contender's process. After a step has failed, the rest of that input's steps do nothing. */
class Entrant {
  /** @type {number[]} */
  samples = [];
  /** @type {string | undefined} */
  error;

  /** @param {string} name @param {Task} task @param {Variant} variant */
  constructor(name, task, variant) {
    this.name = name;
    this.child = startChild('entrant.mjs', { ...task, contenders: [name] }, variant);
    this.ended = once(this.child, 'exit').then(([code, signal]) => [
      { error: `the measuring process ended with ${signal ?? `code ${code}`}` },
    ]);
  }

  /** @param {Step} step @param {unknown} [argument] */
  async ask(step, argument) {
    if (this.error !== undefined) return;
    // A process that has ended cannot be sent to, which `ended` reports.
    this.child.send({ step, argument }, () => {});
    const [{ ms, error }] = await Promise.race([once(this.child, 'message'), this.ended]);
    this.error = error;
    if (ms !== undefined) this.samples.push(ms);
  }

  /** @param {string} input */
  open(input) {
    this.samples = [];
    this.error = undefined;
    return this.ask('open', input);
  }

  /** @returns {Outcome} */
  get outcome() {
    return this.error === undefined ? { figures: { ms: median(this.samples) } } : { error: this.error };
  }

  stop() {
    if (this.child.connected) this.child.disconnect();
    killIfStuck(this.child);
    return this.ended;
  }
}

/** @param {Entrant[]} entrants @param {string} input @param {Pace} pace */
async function takeTurns(entrants, input, pace) {
  await Promise.all(entrants.map((entrant) => entrant.open(input)));
  for (const entrant of entrants) await entrant.ask('warmUp', pace);
  const end = performance.now() + pace.budgetMs * entrants.length;
  for (let round = 0; round < pace.rounds && (round < pace.leastRounds || performance.now() < end); round++) {
    // The order turns, so that nobody always follows the same neighbour.
    for (const entrant of round % 2 === 0 ? entrants : entrants.toReversed()) await entrant.ask('sample');
  }
  await Promise.all(entrants.map((entrant) => entrant.ask('check')));
}

/**
 * Measures each input in turn, and yields it with the contenders, which then hold their samples of it.
 * @param {Workload} workload @param {Task} task @param {Variant} variant
 * @param {(isFirst: boolean) => Pace} paceFor Is told whether the input is the first that the processes meet.
 */
export async function* sampleApart({ apart }, task, variant, paceFor) {
  for (const inputs of apart === 'each input' ? task.inputs.map((input) => [input]) : [task.inputs]) {
    const entrants = task.contenders.map((name) => new Entrant(name, task, variant));
    try {
      for (const input of inputs) {
        await takeTurns(entrants, input, paceFor(input === inputs[0]));
        yield { input, entrants };
      }
    } finally {
      await Promise.all(entrants.map((entrant) => entrant.stop()));
    }
  }
}

/** @param {Workload} workload @param {Task} task @param {Variant} variant @param {() => void} onRow */
export async function apartRows(workload, task, variant, onRow) {
  const pace = (workload.pace ?? PACE)[task.quick ? 'quick' : 'full'];
  /** @type {Row[]} */
  const rows = [];
  for await (const { input, entrants } of sampleApart(workload, task, variant, () => pace)) {
    const { name, size } = openInput(input);
    rows.push({ input: name, size, outcomes: Object.fromEntries(entrants.map((one) => [one.name, one.outcome])) });
    onRow();
  }
  return rows;
}
