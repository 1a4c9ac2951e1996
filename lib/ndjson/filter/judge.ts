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
import { isSiftedOut, passSiftedOut, type Rows, type Sieve, sieveFor } from './sieve.js';

/** A filter that is ready for a judge. */
export interface Filter {
  readonly test: Test;
  readonly sieve: Sieve;
}

export class Judge {
  private readonly plan: Plan;
  private readonly compiled: Compiled;
  private readonly sourceOf: () => Source;
  /** The projected values, if there are any, at the one that is being tested. */
  private projected: { readonly rows: Rows; readonly evaluation: Evaluation } | undefined = undefined;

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
    this.projected = tape && {
      rows: { memory: tape.memory, narrow: tape.narrow, cell: tape.root },
      evaluation: new Evaluation(new Projection(tape, this.compiled, this.plan.settings), tape.root),
    };
  }

  advance(): void {
    const rows = this.projected?.rows;
    if (rows !== undefined) rows.cell = skipValue(rows.memory.words, rows.cell);
  }

  /** Advances past at most so many values that are sure to fail, and returns their number. */
  skipFailures({ sieve }: Filter, most: number): number {
    return this.projected === undefined ? 0 : passSiftedOut(sieve, this.projected.rows, most);
  }

  passes({ test, sieve }: Filter): boolean {
    const { projected } = this;
    return (projected === undefined || !isSiftedOut(sieve, projected.rows)) && this.evaluate(test);
  }

  /** Gives the evaluator's verdict, without the sieve. Throws a `JsonError` for a value that is past a limit. */
  evaluate(test: Test): boolean {
    const { projected } = this;
    try {
      if (projected !== undefined) return projected.evaluation.test(test, projected.rows.cell);
    } catch (error) {
      // Only the text has the place of the fault.
      if (!(error instanceof Unplaced)) throw error;
    }
    const document = indexSource(this.sourceOf(), this.plan.settings, slab);
    return new Evaluation(document, document.root).test(test, document.root);
  }
}
