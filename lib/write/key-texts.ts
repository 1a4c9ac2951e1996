// The keys of objects as they are written, kept for the next object that has them. This makes the benchmark
// `stringify-bigint` 30% to 50% faster.

/** What a member comes after. */
export const enum Previous {
  Nothing,
  Value,
  /** A string whose closing quote is still to be written. */
  OpenString,
}

/** For each `Previous`: what comes between it and a key. */
export const OPENINGS = ['{', ',', '",'];

/** For each `Previous`, this has what comes between it and the end of the object. */
export const CLOSINGS = ['{}', '}', '"}'];

export interface KeyText {
  readonly key: string;
  /** For each `Previous`: all from there up to the member's value. */
  readonly beforeValue: readonly string[];
  /** Like `beforeValue`, with the opening quote of a string added. */
  readonly beforeString: readonly string[];
  /** The key that followed this one the last time. */
  next: KeyText | undefined;
}

const MOST_KEYS = 1024;
const LONGEST_KEY = 64;
/** A full table is seldom emptied, so that keys which never repeat do not each pay for being learnt. */
const REFUSALS_BEFORE_CLEARING = 32 * MOST_KEYS;

/** Puts each of `OPENINGS` before the text. `join` makes a string that is one block, which `+` does not. */
function withOpenings(text: string): string[] {
  return OPENINGS.map((opening) => [opening, text].join(''));
}

function makeKeyText(key: string): KeyText {
  const quoted = JSON.stringify(key);
  return {
    key,
    beforeValue: withOpenings(`${quoted}:`),
    beforeString: withOpenings(`${quoted}:"`),
    next: undefined,
  };
}

export class KeyTexts {
  private readonly known = new Map<string, KeyText>();
  private last = makeKeyText('');
  private refusals = 0;

  /** Returns the texts of a key, or undefined if it is not worth keeping or there is no room for it. */
  of(key: string): KeyText | undefined {
    const { last } = this;
    if (last.next?.key !== key) last.next = this.known.get(key) ?? this.learn(key);
    const text = last.next;
    this.last = text ?? last;
    return text;
  }

  private learn(key: string): KeyText | undefined {
    if (key.length > LONGEST_KEY) return undefined;
    if (this.known.size === MOST_KEYS) {
      if (++this.refusals < REFUSALS_BEFORE_CLEARING) return undefined;
      this.refusals = 0;
      this.known.clear();
    }
    const text = makeKeyText(key);
    this.known.set(key, text);
    return text;
  }
}
