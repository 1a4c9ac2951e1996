// Puts each record of a stream to a Standard Schema. A batch is delivered in runs, which end at each record that is
// refused or had to be waited for. So errors keep their order among the records.
import { drive } from '../async/slices.js';
import { withKeyOptions } from '../document/key-options.js';
import { sourceSubject } from '../document/plain-values.js';
import { finish, type Work } from '../engine/steps.js';
import type { JsonError } from '../errors/classes.js';
import { isPassed, type Validator } from '../schema/standard.js'; // Loads at first use.
import type { Pump } from '../stream/pump.js';
import { type Batch, MOST_GATHERED } from './batch/batch.js';
import { inEvent } from './batch/errors.js';
import type { Written } from './batch/excerpt.js';
import type { Plan } from './batch/plan.js';
import type { BatchSource, Tally } from './framer.js';
import type { Located } from './options.js';
import { reportBadRecord } from './recovery/recovery.js';

/** Why the last run has ended early. With a `record`, the schema has refused that; otherwise something has thrown. */
type Failure = { readonly error: JsonError; readonly record: Written } | { readonly error: unknown };

export class Validation implements BatchSource {
  readonly pump: Pump;
  readonly tally: Tally;
  private readonly source: BatchSource;
  private readonly plan: Plan;
  private readonly validator: Validator;
  private batch: Batch | undefined = undefined;
  /** How many records of the batch have been read. */
  private done = 0;
  private failure: Failure | undefined = undefined;

  constructor(source: BatchSource, plan: Plan, validator: Validator) {
    this.pump = source.pump;
    this.tally = source.tally;
    this.source = source;
    this.plan = plan;
    this.validator = validator;
  }

  nextNow(): Batch | undefined {
    for (;;) {
      const run = finish(this.nextRun(false));
      if (run !== undefined) return run;
      if (!this.begin(this.source.nextNow())) return undefined;
    }
  }

  async next(): Promise<Batch | undefined> {
    const { pump } = this;
    for (;;) {
      const run = this.batch && !pump.isStopped ? await drive(this.nextRun(true), pump.signal) : undefined;
      if (run !== undefined) return run;
      if (!this.begin(await this.source.next())) return undefined;
    }
  }

  private begin(batch: Batch | undefined): boolean {
    this.batch = batch;
    this.done = 0;
    return batch !== undefined;
  }

  /**
   * Validates the next run of records, and returns them as a batch. Returns undefined once the batch has been used up.
   */
  private *nextRun(canWait: boolean): Work<Batch | undefined> {
    const { batch, pump } = this;
    while (batch !== undefined && !pump.isStopped && !pump.signal?.aborted) {
      this.reportFailure();
      if (this.done === batch.count) break;
      const first = this.done;
      const items: unknown[] = [];
      try {
        yield* this.fill(items, batch, canWait);
      } catch (error) {
        this.failure = { error };
      }
      let next = 0;
      const numberAt = (place: number): number => batch.numberAt(first + place);
      if (items.length !== 0) return { count: items.length, numberAt, read: () => items[next++] };
    }
    return undefined;
  }

  private *fill(items: unknown[], batch: Batch, canWait: boolean): Work<void> {
    const { validator } = this;
    const { locate, settings } = this.plan;
    while (this.done < batch.count && items.length < MOST_GATHERED) {
      this.done++;
      const item = batch.read();
      const value = locate ? (item as Located<unknown>).value : item;
      const add = (output: unknown): number => items.push(locate ? { ...(item as object), value: output } : output);
      const begun = validator.begin(value);
      if (isPassed(begun)) {
        add(begun.value);
        continue;
      }
      const record = batch.last?.() as Written;
      const verdict = yield* validator.settle(
        begun,
        value,
        settings,
        sourceSubject(() => withKeyOptions(record.source, this.plan.settings), canWait),
      );
      if ('error' in verdict) this.failure = { error: verdict.error, record };
      else add(verdict.value);
      return;
    }
  }

  private reportFailure(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure === undefined) return;
    if (!('record' in failure)) throw failure.error;
    const { source, start, end, event } = failure.record;
    this.tally.delivered--;
    reportBadRecord(inEvent(failure.error, event), start, end, source.bytes, this.plan);
  }
}
