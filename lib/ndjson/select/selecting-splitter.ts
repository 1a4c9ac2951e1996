// The splitter for `select`. The records that it finds are documents, and a `Selection` makes the stream's own of them.
import { checkSyntax } from '../../errors/messages.js';
import type { Batch } from '../batch/batch.js';
import { orphaned } from '../batch/errors.js';
import type { Plan } from '../batch/plan.js';
import type { Scan } from '../batch/scanner.js';
import type { Tally } from '../framer.js';
import type { RecordWindow } from '../record-window.js';
import { AGAIN, type Outcome, Splitter } from '../splitter.js';
import { Selection } from './selection.js';

export class SelectingSplitter extends Splitter {
  private readonly selection: Selection;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    super(window, plan.forDocuments(), tally);
    this.selection = new Selection(window, plan, tally);
  }

  protected override get mostHeld(): number {
    return this.selection.takesFront ? 0 : super.mostHeld;
  }

  override ahead(): number {
    return this.selection.findsContainers || this.selection.isBusy ? 0 : super.ahead();
  }

  override accept(scan: Scan): Batch | undefined {
    return super.accept(scan) ?? this.selection.nextBatch();
  }

  /** The selection first delivers its matches, and goes on with a document that is passing. */
  protected override stepOnce(): Outcome {
    const { selection } = this;
    const outcome = selection.step() ?? super.stepOnce();
    if (outcome?.next === 'failed') {
      this.recovery.beginInside(outcome.error, outcome.interruption);
      return this.passBadRecord();
    }
    if (outcome?.next === 'scan' && selection.takeContainers(outcome.size)) this.batchSize.follow();
    else if (outcome?.next !== 'ended') return outcome;
    this.passRecords();
    return AGAIN;
  }

  protected override takeScan({ text }: Scan): undefined {
    this.selection.takeWhole(text);
  }

  protected override takeOne(size: number): Outcome {
    checkSyntax(this.window.source(size, this.tally.index), this.plan.maxDepth);
    this.selection.takeWhole(this.window.count(size));
    return AGAIN;
  }

  protected override examine(): Outcome {
    return this.selection.takesFront ? this.beginPassing() : super.examine();
  }

  /** A document that is not itself the match need not be kept. */
  protected override tooLong(read = 0): Outcome {
    if (!this.selection.takesParts) return super.tooLong(read);
    return this.recovery.isSuspect ? this.discard(orphaned(this.window, this.tally.index), read) : this.beginPassing();
  }

  private beginPassing(): Outcome {
    this.selection.begin();
    return AGAIN;
  }
}
