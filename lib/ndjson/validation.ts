// Puts each record of a stream to a Standard Schema. A batch is delivered in runs, which end at each record that is
// refused or had to be waited for. So errors keep their order among the records.
import { drive } from '../async/slices.js';
import { sourceSubject } from '../document/plain-values.js';
import { finish, type Work } from '../engine/steps.js';
import type { JsonError } from '../errors/classes.js';
import { isPassed, type Validator } from '../schema/standard.js'; // Loads at first use.
import { type Batch, MOST_GATHERED, type Written, withKeyOptions } from './batch/batch.js';
import type { Framer } from './framer.js';
import type { Located, Plan } from './options.js';
import { reportBadRecord } from './recovery/recovery.js';

/** What a validation needs of its driver. */
export interface Unvalidated {
  readonly stopped: boolean;
  readonly framer: Framer;
  nextUnvalidatedNow(): Batch | undefined;
  nextUnvalidated(): Promise<Batch | undefined>;
  fail(error: unknown): Promise<never>;
}

/** Why the last run has ended early. With a `record`, the schema has refused that; otherwise something has thrown. */
type Failure = { readonly error: JsonError; readonly record: Written } | { readonly error: unknown };

export class Validation {
  private readonly driver: Unvalidated;
  private readonly plan: Plan;
  private readonly validator: Validator;
  private batch: Batch | undefined = undefined;
  /** How many records of the batch have been read. */
  private done = 0;
  private failure: Failure | undefined = undefined;

  constructor(driver: Unvalidated, plan: Plan, validator: Validator) {
    this.plan = plan;
    this.driver = driver;
    this.validator = validator;
  }

  nextNow(): Batch | undefined {
    for (;;) {
      const run = finish(this.nextRun(false));
      if (run !== undefined) return run;
      if (!this.begin(this.driver.nextUnvalidatedNow())) return undefined;
    }
  }

  async next(): Promise<Batch | undefined> {
    const { driver } = this;
    for (;;) {
      if (this.batch !== undefined && !driver.stopped) {
        const run = await drive(this.nextRun(true), this.plan.settings.signal).catch((error) => driver.fail(error));
        if (run !== undefined) return run;
      }
      if (!this.begin(await driver.nextUnvalidated())) return undefined;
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
    const { batch, driver } = this;
    while (batch !== undefined && !driver.stopped && !this.plan.settings.signal?.aborted) {
      this.reportFailure();
      if (this.done === batch.count) break;
      const first = batch.first + this.done;
      const items: unknown[] = [];
      try {
        yield* this.fill(items, batch, canWait);
      } catch (error) {
        this.failure = { error };
      }
      let next = 0;
      if (items.length !== 0) return { count: items.length, first, read: () => items[next++] };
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
        sourceSubject(() => withKeyOptions(record.source, this.plan), canWait),
      );
      if ('error' in verdict) this.failure = { error: verdict.error, record };
      else add(verdict.value);
      return;
    }
  }

  private reportFailure(): void {
    const { failure, driver } = this;
    this.failure = undefined;
    if (failure === undefined) return;
    if (!('record' in failure)) throw failure.error;
    const { source, start, end } = failure.record;
    driver.framer.tally.delivered--;
    reportBadRecord(failure.error, start, end, source.bytes, this.plan);
  }
}
