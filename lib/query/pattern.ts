// Parses an I-Regexp, RFC 9485.
import { JsonLimitError, quote } from '../errors/classes.js';
import { MAX_NESTING, TextCursor } from './text-cursor.js';

/** The most steps that a pattern may have once its repeats are written out. Each character of a text may visit all. */
const MAX_STEPS = 10_000;

export type Accepts = (codePoint: number) => boolean;

export type Pattern =
  | { readonly kind: 'character'; readonly accepts: Accepts }
  | { readonly kind: 'start' | 'end' }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'repeat'; readonly part: Pattern; readonly least: number; readonly most: number };

const PLAIN = /[^()*+.?[\\\]{|}\ud800-\udfff]/uy;
const PLAIN_IN_CLASS = /[^\-[\\\]\ud800-\udfff]/uy;
const ESCAPE = /\\[()*+\-.?[\\\]^nrt{|}]/y;
const CATEGORY = /\\[pP]\{(L[lmotu]?|M[cen]?|N[dlo]?|P[cdefios]?|Z[lps]?|S[ckmo]?|C[cfno]?)\}/y;
const QUANTIFIER = /[*+?]|\{\d+(,\d*)?\}/y;
const RANGE_DASH = /-(?!\])/y;
const BRANCH_END = /(?=[|)]|$)/y;

const CONTROLS: Record<string, string | undefined> = { n: '\n', r: '\r', t: '\t' };
const SIGNS: Record<string, string | undefined> = { '*': '0,', '+': '1,', '?': '0,1' };

const DOT: Accepts = (point) => point !== 0x0a && point !== 0x0d;

/** Unwinds the parser. To JSONPath a bad pattern is no error: it matches nothing. */
const MALFORMED = Symbol('malformed');

class PatternParser extends TextCursor {
  private nesting = 0;
  private steps = 0;

  parse(): Pattern {
    const pattern = this.choice();
    if (this.at < this.text.length) throw MALFORMED;
    return pattern;
  }

  private choice(): Pattern {
    const parts = [this.sequence()];
    while (this.eat('|')) {
      this.spend(1);
      parts.push(this.sequence());
    }
    return { kind: 'choice', parts };
  }

  private sequence(): Pattern {
    const parts: Pattern[] = [];
    while (this.take(BRANCH_END) === undefined) parts.push(this.piece());
    return { kind: 'sequence', parts };
  }

  private piece(): Pattern {
    const before = this.steps;
    this.spend(1);
    const part = this.atom();
    const quantifier = this.take(QUANTIFIER);
    if (quantifier === undefined) return part;
    const [low, high = low] = (SIGNS[quantifier] ?? quantifier.slice(1, -1)).split(',');
    const least = Number(low);
    const copies = high === '' ? least : Number(high);
    if (copies < least) throw MALFORMED;
    this.spend((this.steps - before) * Math.max(copies - 1, 0));
    return { kind: 'repeat', part, least, most: high === '' ? Number.POSITIVE_INFINITY : copies };
  }

  private atom(): Pattern {
    if (this.eat('(')) return this.group();
    // The grammar has these two as plain characters, but section 5's mappings to other dialects leave them anchors.
    if (this.eat('^')) return { kind: 'start' };
    if (this.eat('$')) return { kind: 'end' };
    if (this.eat('.')) return { kind: 'character', accepts: DOT };
    if (this.eat('[')) return { kind: 'character', accepts: this.characterClass() };
    const category = this.category();
    if (category !== undefined) return { kind: 'character', accepts: category };
    const only = this.character(PLAIN);
    return { kind: 'character', accepts: (point) => point === only };
  }

  private group(): Pattern {
    if (++this.nesting > MAX_NESTING) throw this.tooLarge(`nests deeper than ${MAX_NESTING} levels`);
    const pattern = this.choice();
    if (!this.eat(')')) throw MALFORMED;
    this.nesting--;
    return pattern;
  }

  private characterClass(): Accepts {
    const isNegated = this.eat('^');
    const items: Accepts[] = [];
    do {
      this.spend(1);
      const isDash = (items.length === 0 || this.text[this.at + 1] === ']') && this.eat('-');
      items.push(isDash ? (point) => point === 0x2d : (this.category() ?? this.range()));
    } while (!this.eat(']'));
    return (point) => items.some((accepts) => accepts(point)) !== isNegated;
  }

  private range(): Accepts {
    const first = this.character(PLAIN_IN_CLASS);
    const last = this.take(RANGE_DASH) === undefined ? first : this.character(PLAIN_IN_CLASS);
    if (last < first) throw MALFORMED;
    return (point) => point >= first && point <= last;
  }

  /** The engine has the Unicode tables. It is given one of a fixed list of names, and one character at a time. */
  private category(): Accepts | undefined {
    const name = this.take(CATEGORY);
    if (name === undefined) return undefined;
    const category = new RegExp(name, 'u');
    return (point) => category.test(String.fromCodePoint(point));
  }

  private character(plain: RegExp): number {
    const escaped = this.take(ESCAPE)?.[1];
    const character = escaped === undefined ? this.take(plain) : (CONTROLS[escaped] ?? escaped);
    if (character === undefined) throw MALFORMED;
    return character.codePointAt(0) as number;
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) throw this.tooLarge(`has more than ${MAX_STEPS} steps with its repeats written out`);
  }

  private tooLarge(reason: string): JsonLimitError {
    return new JsonLimitError('CAPACITY', `The pattern ${quote(this.text)} ${reason}`);
  }
}

/** Parses a pattern. Returns undefined if the text is not an I-Regexp. */
export function parsePattern(text: string): Pattern | undefined {
  try {
    return new PatternParser(text).parse();
  } catch (error) {
    if (error === MALFORMED) return undefined;
    throw error;
  }
}
