// The stage for `where` in a stream without a route. The stream checks every record and gives candidates, and this
// makes records of those that pass.

import { withKeyOptions } from '../../document/key-options.js';
import { isJsonError } from '../../errors/classes.js';
import type { Source } from '../../input/source.js';
import type { Test } from '../../query/syntax.js';
import type { Pump } from '../../stream/pump.js';
import type { Batch, Candidates } from '../batch/batch.js';
import { Picks } from '../batch/picks.js';
import type { Plan } from '../batch/plan.js';
import type { BatchSource, Tally } from '../framer.js';
import { type Filter, Judge } from './judge.js';

type CandidateSource = BatchSource & { readonly plan: Plan };

class Filtering implements BatchSource {
  readonly pump: Pump;
  readonly tally: Tally;
  private readonly source: BatchSource;
  private readonly plan: Plan;
  private readonly picks: Picks;
  private readonly judge: Judge;
  private readonly where: Filter;
  private candidates!: Candidates;
  /** The number of the first candidate as a record, and the place of the one that is being tested. */
  private first = 0;
  private place = 0;

  constructor(source: CandidateSource, plan: Plan) {
    this.pump = source.pump;
    this.tally = source.tally;
    this.source = source;
    this.plan = plan;
    this.picks = new Picks(plan, source.tally);
    this.judge = new Judge(source.plan, () => this.tested());
    this.where = this.judge.prepare(plan.where as Test);
  }

  nextNow(): Batch | undefined {
    for (;;) {
      const batch = this.nextPicked();
      if (batch !== undefined || !this.pick(this.source.nextNow())) return batch;
    }
  }

  async next(): Promise<Batch | undefined> {
    for (;;) {
      const batch = this.nextPicked();
      if (batch !== undefined || !this.pick(await this.source.next())) return batch;
    }
  }

  private nextPicked(): Batch | undefined {
    const { pump } = this;
    return pump.isStopped || pump.signal?.aborted ? undefined : this.picks.next();
  }

  /** Tests the candidates of a batch. Returns false at the end of the stream. */
  private pick(batch: Batch | undefined): boolean {
    if (batch === undefined) return false;
    const { picks, judge, where } = this;
    this.candidates = batch.read() as Candidates;
    this.first = batch.numberAt(0);
    const { piece, spans, tape, flags } = this.candidates;
    const count = spans.length / 2;
    this.tally.delivered -= count;
    picks.begin(piece, flags, this.first);
    judge.begin(tape);
    for (let place = 0; ; place++, judge.advance()) {
      place += judge.skipFailures(where, count - place);
      if (place === count) break;
      this.place = place;
      try {
        if (judge.evaluate(where.test)) picks.add(spans[2 * place], spans[2 * place + 1], this.first + place);
      } catch (error) {
        if (!isJsonError(error)) throw error;
        picks.add(spans[2 * place], spans[2 * place + 1], this.first + place, error);
      }
    }
    picks.values.copyText(piece.bytes, 0);
    return true;
  }

  private tested(): Source {
    const { piece, spans, flags } = this.candidates;
    const [start, end] = spans.subarray(2 * this.place);
    return withKeyOptions(piece.source(start, end - start, flags, this.first + this.place), this.plan.settings);
  }
}

/** `source` gives candidates, and `plan` is for the records. */
export function filtered(source: CandidateSource, plan: Plan): BatchSource {
  return new Filtering(source, plan);
}
