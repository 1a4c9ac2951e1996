// Applies the filters of a route, and `where`, to the marks of a walk. The core takes a filter for a wildcard, so it
// marks the matches in every tested value. They are picked only if the values around them have passed.

import { withKeyOptions } from '../../document/key-options.js';
import { MarkKind } from '../../engine/layout.js';
import { isJsonError } from '../../errors/classes.js';
import type { Source } from '../../input/source.js';
import type { Test } from '../../query/syntax.js';
import { oversizedAt } from '../batch/errors.js';
import type { Excerpt } from '../batch/excerpt.js';
import { Gathering } from '../batch/gathering.js';
import type { Picks } from '../batch/picks.js';
import type { Plan } from '../batch/plan.js';
import type { Tally } from '../framer.js';
import type { PathWalk } from '../select/path-walk.js';
import { type Filter, Judge } from './judge.js';

/** A filter of the route, and what it has said of the latest value that it has tested. */
interface Trial {
  readonly filter: Filter;
  verdict: boolean;
}

const hasPassed = ({ verdict }: Trial): boolean => verdict;

export class MatchFilter {
  private readonly plan: Plan;
  private readonly walk: PathWalk;
  private readonly picks: Picks;
  private readonly tally: Tally;
  private readonly tested: Gathering;
  private readonly judge: Judge;
  private readonly where: Filter | undefined;
  /** The `Checks` of the route, by their nodes. */
  private readonly checks: { readonly tests: Trial[]; readonly guards: Trial[] }[] = [];
  private piece!: Excerpt;
  private isInEvent = false;
  /** The place of the value that is being tested, and of the first one that has not been projected. */
  private value = 0;
  private projectedEnd = 0;
  /** Whether that value is being tested as a record, to which the options about keys apply. */
  private isRecord = false;

  constructor(plan: Plan, walk: PathWalk, picks: Picks, tally: Tally) {
    const forTests = plan.forTests();
    this.plan = plan;
    this.walk = walk;
    this.picks = picks;
    this.tally = tally;
    this.tested = new Gathering(forTests);
    this.judge = new Judge(forTests, () => this.source());
    this.where = plan.where && this.judge.prepare(plan.where);
    const trials = new Map<Test, Trial>();
    const trialOf = (test: Test): Trial => {
      if (!trials.has(test)) trials.set(test, { filter: this.judge.prepare(test), verdict: false });
      return trials.get(test) as Trial;
    };
    for (const [node, { tests, guards }] of walk.route.checks ?? []) {
      this.checks[node] = { tests: tests.map(trialOf), guards: guards.map(trialOf) };
    }
  }

  /** Takes the tested values of the last walk. Call it before the core does anything else. */
  fetch(flags: number): void {
    const { walk, tested } = this;
    tested.clear(flags);
    for (let mark = 0; mark < walk.count; mark++) {
      if (walk.kind(mark) === MarkKind.Tested) tested.add(walk.start(mark), walk.end(mark));
    }
    tested.fetchText();
  }

  /** Picks the matches that pass. Returns the place of each pick among the matches. */
  pick(piece: Excerpt, isInEvent: boolean): number[] {
    const { walk, picks, tally } = this;
    const places: number[] = [];
    this.piece = piece;
    this.isInEvent = isInEvent;
    this.value = -1;
    this.projectedEnd = 0;
    // A value that cannot be tested is one bad record, with all that it holds.
    let badEnd = 0;
    for (let mark = 0, match = -1; mark < walk.count; mark++) {
      const kind = walk.kind(mark);
      if (kind === MarkKind.Match) match++;
      else if (kind === MarkKind.Tested) this.advance();
      else continue;
      const start = walk.start(mark);
      if (start < badEnd) continue;
      const { tests, guards } = this.checks[walk.node(mark)];
      try {
        if (kind === MarkKind.Tested) this.test(tests);
        if (kind === MarkKind.Tested || !guards.every(hasPassed)) continue;
        if (this.passesWhere()) picks.add(start, walk.end(mark), tally.index);
      } catch (error) {
        if (!isJsonError(error)) throw error;
        badEnd = walk.end(mark);
        picks.add(start, badEnd, tally.index, error);
      }
      tally.index++;
      if (places.length < picks.values.count) places.push(match);
    }
    return places;
  }

  /** Goes to the next tested value. */
  private advance(): void {
    const { tested, judge } = this;
    if (++this.value < this.projectedEnd) {
      judge.advance();
      return;
    }
    const { count, reader } = tested.scanFrom(this.value, tested.count);
    this.projectedEnd = this.value + count;
    judge.begin(reader?.tape);
  }

  private test(trials: readonly Trial[]): void {
    this.isRecord = false;
    for (let i = 0; i < trials.length; i++) trials[i].verdict = this.judge.passes(trials[i].filter);
  }

  /** With `where`, each match is the latest tested value. */
  private passesWhere(): boolean {
    const { where } = this;
    this.isRecord = true;
    return where === undefined || this.judge.passes(where);
  }

  /** No value that is too large, or that the options about keys object to, is projected. So they all come here. */
  private source(): Source {
    const { tested, value, piece, plan, tally } = this;
    const { maxBytes } = plan.settings;
    if (tested.sizeOf(value) > maxBytes) throw oversizedAt(piece.placeAt(tested.starts[value]), tally.index, maxBytes);
    const source = tested.sourceOf(value, piece, tally.index, this.isInEvent);
    return this.isRecord ? withKeyOptions(source, plan.settings) : source;
  }
}

export function newMatchFilter(plan: Plan, walk: PathWalk, picks: Picks, tally: Tally): MatchFilter {
  return new MatchFilter(plan, walk, picks, tally);
}
