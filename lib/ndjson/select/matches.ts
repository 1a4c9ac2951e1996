// Walks one piece of a window after another along a route, and picks the matches as records.
import { MarkKind, Scope } from '../../engine/layout.js';
import { Reused, SHARED_BYTES } from '../../engine/memory.js';
import type { Count } from '../../errors/positions.js';
import { Excerpt } from '../batch/excerpt.js';
import { type EventLabel, Picks } from '../batch/picks.js';
import type { Plan } from '../batch/plan.js';
import { type MatchFilter, newMatchFilter } from '../filter/match-filter.js'; // Loads at first use.
import type { Tally } from '../framer.js';
import type { RecordWindow } from '../record-window.js';
import { PathWalk } from './path-walk.js';
import { Pointers } from './pointers.js';
import type { Route } from './route.js';

export class Matches extends Picks {
  readonly walk: PathWalk;
  private readonly window: RecordWindow;
  private readonly space = new Reused(SHARED_BYTES);
  private readonly pointers: Pointers | undefined;
  private readonly filter: MatchFilter | undefined;

  constructor(window: RecordWindow, plan: Plan, tally: Tally) {
    super(plan, tally);
    const route = plan.route as Route;
    this.walk = plan.walk ?? new PathWalk(route, plan.maxDepth, plan.locate);
    this.window = window;
    this.pointers = plan.locate && plan.selects ? new Pointers() : undefined;
    this.filter = route.checks && newMatchFilter(plan, this.walk, this, tally);
  }

  /** Walks on through the first `size` bytes of the window, and consumes what the walk takes. */
  takePiece(size: number, scope: Scope): void {
    const { window, walk } = this;
    walk.run(window.bytes, window.start, size, window.flags, scope);
    this.load(window.bytes, window.start, window.count(walk.taken));
  }

  /** Walks and consumes whole documents that have been checked. `bytes` has them at the same offsets as the window. */
  takeChecked(bytes: Uint8Array, taken: Count, events?: readonly EventLabel[]): void {
    this.walk.check.reset();
    this.walk.run(bytes, 0, taken.bytes, this.window.flags, Scope.Checked);
    this.load(bytes, 0, taken, events);
  }

  /** Takes the outputs of a walk over `taken`, and consumes that. The walk's bytes begin at `base`. */
  private load(bytes: Uint8Array, base: number, taken: Count, events?: readonly EventLabel[]): void {
    const { walk, window, pointers, filter, values, tally } = this;
    if (walk.count !== 0) {
      const piece = Excerpt.of(window, taken, this.space);
      this.begin(piece, window.flags, tally.index, { events, matches: pointers });
      if (filter === undefined) {
        for (let mark = 0; mark < walk.count; mark++) {
          if (walk.kind(mark) === MarkKind.Match) this.add(walk.start(mark), walk.end(mark), tally.index++);
        }
        values.fetchText();
        pointers?.follow(walk);
      } else {
        filter.fetch(values.text.flags);
        pointers?.follow(walk);
        const matches = filter.pick(piece, events !== undefined);
        pointers?.keep(matches);
        values.copyText(bytes, base);
      }
    }
    if (taken.bytes !== 0) window.consumeCounted(taken);
  }
}
