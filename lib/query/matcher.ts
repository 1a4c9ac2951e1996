// Runs a pattern without backtracking: Thompson's automaton (CACM, 1968), whose states are kept as they are met.
import { type Accepts, type Pattern, parsePattern } from './pattern.js';
import { cacheByText } from './text-cache.js';

/** Instructions and transitions that a matcher keeps before it forgets them all. */
const MOST_KEPT = 1 << 14;

class Instruction {
  readonly kind: 'character' | 'start' | 'end' | 'fork' | 'done';
  readonly next: Instruction[];
  readonly accepts: Accepts | undefined;
  /** The last round of `reach` that came here. */
  round = 0;
  /** A random number. A state is looked up by the sum of the hashes of its instructions. */
  readonly hash = Math.floor(Math.random() * 2 ** 30);

  constructor(kind: Instruction['kind'], next: Instruction[], accepts?: Accepts) {
    this.kind = kind;
    this.next = next;
    this.accepts = accepts;
  }
}

/** The instructions at which the automaton may stand after some text. */
interface State {
  readonly instructions: readonly Instruction[];
  readonly isDone: boolean;
  readonly after: Map<number, State>;
  isDoneAtEnd: boolean | undefined;
}

/** The first instruction of `pattern`, which leads on to `next`. */
function link(pattern: Pattern, next: Instruction): Instruction {
  switch (pattern.kind) {
    case 'character':
      return new Instruction(pattern.kind, [next], pattern.accepts);
    case 'sequence':
      return pattern.parts.reduceRight((after, part) => link(part, after), next);
    case 'choice':
      return new Instruction(
        'fork',
        pattern.parts.map((part) => link(part, next)),
      );
    case 'repeat':
      return linkRepeat(pattern.part, pattern.least, pattern.most, next);
    default:
      return new Instruction(pattern.kind, [next]);
  }
}

function linkRepeat(part: Pattern, least: number, most: number, next: Instruction): Instruction {
  let first = next;
  let required = least;
  if (most === Number.POSITIVE_INFINITY) {
    const loop = new Instruction('fork', [next]);
    const body = link(part, loop);
    loop.next.push(body);
    first = required-- > 0 ? body : loop;
  } else {
    for (let i = least; i < most; i++) first = new Instruction('fork', [link(part, first), next]);
  }
  for (let i = 0; i < required; i++) first = link(part, first);
  return first;
}

export class Matcher {
  private readonly first: Instruction;
  private readonly done = new Instruction('done', []);
  /** Whether a match may begin and end anywhere in the text. */
  private readonly isSearch: boolean;
  private readonly states = new Map<number, State>();
  private initial: State | undefined = undefined;
  private kept = 0;
  private round = 0;

  constructor(pattern: Pattern, isSearch: boolean) {
    this.first = link(pattern, this.done);
    this.isSearch = isSearch;
  }

  test(text: string): boolean {
    if (text === '') return this.reach([this.first], true, true).includes(this.done);
    this.initial ??= this.stateOf([this.first], true);
    let state = this.initial;
    for (let at = 0; at < text.length; ) {
      if (this.isSearch && state.isDone) return true;
      if (state.instructions.length === 0) return false;
      const point = text.codePointAt(at) as number;
      at += point > 0xffff ? 2 : 1;
      state = state.after.get(point) ?? this.advance(state, point);
    }
    state.isDoneAtEnd ??= this.reach([...state.instructions], false, true).includes(this.done);
    return state.isDoneAtEnd;
  }

  private advance(state: State, point: number): State {
    if (this.kept++ > MOST_KEPT) {
      this.states.clear();
      this.initial = undefined;
      this.kept = 0;
    }
    const pending = this.isSearch ? [this.first] : [];
    for (const instruction of state.instructions) if (instruction.accepts?.(point)) pending.push(instruction.next[0]);
    const next = this.stateOf(pending, false);
    state.after.set(point, next);
    return next;
  }

  private stateOf(pending: Instruction[], isAtStart: boolean): State {
    const instructions = this.reach(pending, isAtStart, false);
    const { round } = this;
    const hash = instructions.reduce((sum, instruction) => (sum + instruction.hash) % 2 ** 30, 0);
    const known = this.states.get(hash);
    if (
      known?.instructions.length === instructions.length &&
      known.instructions.every((instruction) => instruction.round === round)
    )
      return known;
    const state = { instructions, isDone: this.done.round === round, after: new Map(), isDoneAtEnd: undefined };
    this.states.set(hash, state);
    this.kept += instructions.length;
    return state;
  }

  /** Follows forks and the anchors that hold, and returns the instructions that must wait. It empties `pending`. */
  private reach(pending: Instruction[], isAtStart: boolean, isAtEnd: boolean): Instruction[] {
    const round = ++this.round;
    const waiting: Instruction[] = [];
    for (let instruction = pending.pop(); instruction !== undefined; instruction = pending.pop()) {
      if (instruction.round === round) continue;
      instruction.round = round;
      const { kind } = instruction;
      if (kind === 'fork' || (kind === 'start' && isAtStart) || (kind === 'end' && isAtEnd)) {
        for (const next of instruction.next) pending.push(next);
      } else if (kind !== 'start') {
        waiting.push(instruction);
      }
    }
    return waiting;
  }
}

function matchers(isSearch: boolean): (text: string) => Matcher | null {
  return cacheByText(16, (text) => {
    const pattern = parsePattern(text);
    return pattern === undefined ? null : new Matcher(pattern, isSearch);
  });
}

/** These two give the matcher of a pattern, or null for a text that is not an I-Regexp. */
export const MATCHERS = { match: matchers(false), search: matchers(true) };
