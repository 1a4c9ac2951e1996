// Puts one value after another to filters, by the evaluator of JSONPath.
import { indexSource } from '../../document/index-document.js';
import { slab } from '../../engine/memory.js';
import type { Source } from '../../input/source.js';
import { Evaluation } from '../../query/evaluate.js';
import type { Test } from '../../query/syntax.js';
import type { Compiled } from '../../schema/compile.js';
import { skipValue, type Tape } from '../../values/cell.js';
import { Unplaced } from '../../values/type-errors.js';
import type { Plan } from '../batch/plan.js';
import { Projection } from './projection.js';
import { isSiftedOut, type Sieve, sieveFor } from './sieve.js';

/** A filter that is ready for a judge. */
export interface Filter {
  readonly test: Test;
  readonly sieve: Sieve;
}

export class Judge {
  private readonly plan: Plan;
  private readonly compiled: Compiled;
  private readonly sourceOf: () => Source;
  /** The projected values, if there are any, and the cell of the one that is being tested. */
  private projected: { readonly projection: Projection; readonly evaluation: Evaluation } | undefined = undefined;
  private cell = 0;

  /** `plan` is one for tests. `sourceOf` gives the text of the value that is being tested. */
  constructor(plan: Plan, sourceOf: () => Source) {
    this.plan = plan;
    this.compiled = plan.compiled as Compiled;
    this.sourceOf = sourceOf;
  }

  prepare(test: Test): Filter {
    return { test, sieve: sieveFor(test, this.compiled.schema) };
  }

  /** Goes to the first value of a tape. Without a tape, the next value is read from its text. */
  begin(tape: Tape | undefined): void {
    const projection = tape && new Projection(tape, this.compiled, this.plan.settings);
    this.cell = tape?.root ?? 0;
    this.projected = projection && { projection, evaluation: new Evaluation(projection, this.cell) };
  }

  advance(): void {
    if (this.projected !== undefined) this.cell = skipValue(this.projected.projection.words, this.cell);
  }

  /** Advances past at most so many values that are sure to fail, and returns their number. */
  skipFailures({ sieve }: Filter, most: number): number {
    if (this.projected === undefined) return 0;
    const { projection } = this.projected;
    let { cell } = this;
    let count = 0;
    for (; count < most && isSiftedOut(sieve, projection, cell); count++) cell = skipValue(projection.words, cell);
    this.cell = cell;
    return count;
  }

  /** Throws a `JsonError` for a value that is past a limit. */
  passes({ test, sieve }: Filter): boolean {
    const { projected, cell } = this;
    try {
      if (projected !== undefined)
        return !isSiftedOut(sieve, projected.projection, cell) && projected.evaluation.test(test, cell);
    } catch (error) {
      // Only the text has the place of the fault.
      if (!(error instanceof Unplaced)) throw error;
    }
    const document = indexSource(this.sourceOf(), this.plan.settings, slab);
    return new Evaluation(document, document.root).test(test, document.root);
  }
}
