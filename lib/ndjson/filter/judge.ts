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

export class Judge {
  private readonly plan: Plan;
  private readonly sourceOf: () => Source;
  /** The projected values, if there are any, and the cell of the one that is being tested. */
  private projected: { readonly words: Int32Array; readonly evaluation: Evaluation } | undefined = undefined;
  private cell = 0;

  /** `plan` is one for tests. `sourceOf` gives the text of the value that is being tested. */
  constructor(plan: Plan, sourceOf: () => Source) {
    this.plan = plan;
    this.sourceOf = sourceOf;
  }

  /** Goes to the first value of a tape. Without a tape, the next value is read from its text. */
  begin(tape: Tape | undefined): void {
    const { compiled, settings } = this.plan;
    this.cell = tape?.root ?? 0;
    this.projected = tape && {
      words: tape.memory.words,
      evaluation: new Evaluation(new Projection(tape, compiled as Compiled, settings), tape.root),
    };
  }

  advance(): void {
    if (this.projected !== undefined) this.cell = skipValue(this.projected.words, this.cell);
  }

  /** Throws a `JsonError` for a value that is past a limit. */
  passes(test: Test): boolean {
    try {
      if (this.projected !== undefined) return this.projected.evaluation.test(test, this.cell);
    } catch (error) {
      // Only the text has the place of the fault.
      if (!(error instanceof Unplaced)) throw error;
    }
    const document = indexSource(this.sourceOf(), this.plan.settings, slab);
    return new Evaluation(document, document.root).test(test, document.root);
  }
}
