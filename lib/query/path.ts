// Parses a JSONPath, or a filter alone, by the grammar of RFC 9535, appendix A, and checks its types by section 2.4.3.
import { Limit } from '../engine/layout.js';
import { argumentError, escapeUnprintable, JsonSyntaxError, quote } from '../errors/classes.js';
import { numberTypeOf } from '../values/numbers.js';
import type { Literal, Match, Operand, Operator, Query, Segment, Selector, Test } from './syntax.js';
import { cacheByText } from './text-cache.js';
import { MAX_NESTING, TextCursor } from './text-cursor.js';

const SPACE = /[ \t\n\r]*/y;
const NAME = /[A-Za-z_\x80-\uffff][\w\x80-\uffff]*/y;
const WORD = /[a-z][a-z\d_]*/y;
const INTEGER = /-?\d+/y;
const NUMBER = /-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?/iy;
const OPERATORS: readonly Operator[] = ['==', '!=', '<=', '>=', '<', '>'];
const UNESCAPED = /[ !#-&(-[\]-\uffff]*/y;
const ESCAPE =
  /\\([bfnrt/\\]|u(?![dD][89a-fA-F])[\da-fA-F]{4}|u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2})/y;
/** With the `u` flag, the halves of a pair do not match. */
const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** What a user may have meant as a name after a dot: outside a filter, and inside one. */
const MEANT_NAME = /[^.[]+/y;
const MEANT_NAME_IN_FILTER = /[^.[\]\s,)=!<>&|]+/y;
const LONGEST_ADVISED = 80;

const WILDCARD: Selector = { kind: 'wildcard' };

function isSingular({ isDescendant, selectors: [{ kind }, second] }: Segment): boolean {
  return !isDescendant && second === undefined && (kind === 'name' || kind === 'index');
}

function numberLiteral(text: string): Literal {
  const literal = { kind: 'literal', value: Number(text) } as const;
  const isBig = text.length <= Limit.BigIntDigits && numberTypeOf(text) === 'bigint';
  return isBig ? { ...literal, exact: BigInt(text) } : literal;
}

/** What people write in a filter from the habits of other languages, and what to write in its place. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/\.[A-Za-z_]/y, 'A field of the tested value begins with @, as in @.level'],
  [/=(?!~)/y, "Compare with '==' or '!='"],
  [/(and|or|not)\b/iy, "Write '&&', '||' and '!' for and, or and not"],
];

type Kind = 'JSONPath' | 'filter';

class PathParser extends TextCursor {
  private readonly kind: Kind;
  private readonly ofStream: boolean;
  private nesting = 0;
  /** Where the last name after a dot begins and ends. It is empty if there was no name. */
  private lastName = { start: -1, end: -1, isInFilter: false };

  /** With `ofStream`, the text may not mention the root of a document, since that has passed or is yet to come. */
  constructor(text: string, kind: Kind, ofStream: boolean) {
    super(text);
    this.kind = kind;
    this.ofStream = ofStream;
    const surrogate = text.search(LONE_SURROGATE);
    if (surrogate >= 0) throw this.invalid('it has a lone surrogate', surrogate);
  }

  path(): Query {
    if (!this.eat('$')) throw this.expected("'$'");
    const query = this.query(true);
    if (this.at < this.text.length) throw this.expected("'.', '[' or the end");
    return query;
  }

  filter(): Test {
    const test = this.logical();
    if (this.skipSpace() < this.text.length) throw this.expected("a comparison, '&&', '||' or the end");
    return test;
  }

  private query(isAbsolute: boolean): Query {
    const segments: Segment[] = [];
    for (let segment = this.segment(); segment !== undefined; segment = this.segment()) segments.push(segment);
    return { kind: 'query', isAbsolute, isSingular: segments.every(isSingular), segments };
  }

  private segment(): Segment | undefined {
    const start = this.at;
    this.take(SPACE);
    const isDescendant = this.eat('..');
    if (this.eat('[')) return { isDescendant, selectors: this.bracketed() };
    if (isDescendant || this.eat('.')) return { isDescendant, selectors: [this.shorthand()] };
    this.at = start;
    return undefined;
  }

  private shorthand(): Selector {
    if (this.eat('*')) return WILDCARD;
    const start = this.at;
    const name = this.take(NAME);
    this.lastName = { start, end: this.at, isInFilter: this.nesting > 0 };
    if (name === undefined) throw this.expected("a name or '*'");
    return { kind: 'name', name };
  }

  private bracketed(): Selector[] {
    const selectors = [this.selector()];
    while (this.eatSpaced(',')) selectors.push(this.selector());
    this.require(']', "',' or ']'");
    return selectors;
  }

  private selector(): Selector {
    if (this.eatSpaced('*')) return WILDCARD;
    if (this.eat('?')) return { kind: 'filter', isNested: this.nesting > 0, test: this.logical() };
    const name = this.string();
    if (name !== undefined) return { kind: 'name', name };
    const start = this.integer();
    if (this.eatSpaced(':')) {
      const end = this.integer();
      return { kind: 'slice', start, end, step: (this.eatSpaced(':') ? this.integer() : undefined) ?? 1 };
    }
    if (start === undefined) throw this.expected("a name in quotes, an index, a slice, '*' or '?'");
    return { kind: 'index', index: start };
  }

  private integer(): number | undefined {
    const start = this.skipSpace();
    const text = this.take(INTEGER);
    if (text === undefined) return undefined;
    if (/^(-0|0.)/.test(text)) throw this.invalid('an index may not be -0 or have a leading zero', start);
    if (!Number.isSafeInteger(Number(text))) throw this.invalid('an index must be a safe integer', start);
    return Number(text);
  }

  private string(): string | undefined {
    const mark = this.text[this.at];
    if (mark !== '"' && mark !== "'") return undefined;
    const otherMark = mark === '"' ? "'" : '"';
    this.at++;
    let value = '';
    for (;;) {
      value += this.take(UNESCAPED);
      if (this.eat(mark)) return value;
      if (this.eat(otherMark)) value += otherMark;
      else value += this.eat(`\\${mark}`) ? mark : this.escape();
    }
  }

  private escape(): string {
    const text = this.take(ESCAPE);
    if (text !== undefined) return JSON.parse(`"${text}"`);
    if (this.text[this.at] === '\\') throw this.invalid('the escape is unknown or is half a surrogate pair', this.at);
    throw this.expected('more of the string or its closing quote');
  }

  private logical(): Test {
    return this.nested(() => this.joined('||', () => this.joined('&&', () => this.basic())));
  }

  private joined(kind: '||' | '&&', part: () => Test): Test {
    const tests = [part()];
    while (this.eatSpaced(kind)) tests.push(part());
    return tests.length === 1 ? tests[0] : { kind, tests };
  }

  private basic(): Test {
    if (this.eatSpaced('!')) return { kind: '!', test: this.parenthesized() ?? this.asTest(this.at, this.term()) };
    return this.parenthesized() ?? this.comparisonOrTest();
  }

  private parenthesized(): Test | undefined {
    if (!this.eatSpaced('(')) return undefined;
    const test = this.logical();
    this.require(')');
    return test;
  }

  private comparisonOrTest(): Test {
    const start = this.at;
    const term = this.term();
    this.skipSpace();
    const operator = OPERATORS.find((sign) => this.eat(sign));
    if (operator === undefined) return this.asTest(start, term);
    return { kind: 'comparison', operator, left: this.asOperand(start, term), right: this.operand() };
  }

  private term(): Operand | Match {
    const start = this.at;
    if (this.ofStream && this.text[start] === '$') {
      throw this.invalid("a stream's filter sees only the value that it tests. Write @ for that, and not $", start);
    }
    if (this.eat('$') || this.eat('@')) return this.query(this.text[start] === '$');
    const string = this.string();
    if (string !== undefined) return { kind: 'literal', value: string };
    const number = this.take(NUMBER);
    if (number !== undefined) return numberLiteral(number);
    const word = this.take(WORD);
    if (word !== undefined && this.eat('(')) {
      const call = this.nested(() => this.call(word, start));
      this.require(')');
      return call;
    }
    if (word === 'true' || word === 'false' || word === 'null') return { kind: 'literal', value: JSON.parse(word) };
    this.at = start;
    throw this.expected("'@', '$', a literal or a function");
  }

  private call(kind: string, start: number): Operand | Match {
    if (kind === 'length') return { kind, of: this.operand() };
    if (kind === 'count' || kind === 'value') {
      const argument = this.skipSpace();
      const of = this.term();
      if (of.kind !== 'query') throw this.invalid(`${kind}() takes a query`, argument);
      return { kind, of };
    }
    if (kind !== 'match' && kind !== 'search') {
      throw this.invalid('the only functions are length, count, match, search and value', start);
    }
    const text = this.operand();
    this.require(',');
    return { kind, text, pattern: this.operand() };
  }

  private operand(): Operand {
    return this.asOperand(this.skipSpace(), this.term());
  }

  private asOperand(start: number, term: Operand | Match): Operand {
    if ('pattern' in term) throw this.invalid(`${term.kind}() is a test, and has no value`, start);
    if (term.kind !== 'query' || term.isSingular) return term;
    throw this.invalid('a query that may find several nodes has no value. Wrap it in value() or count()', start);
  }

  private asTest(start: number, term: Operand | Match): Test {
    if (term.kind === 'query' || 'pattern' in term) return term;
    throw this.invalid('a value must be compared with something', start);
  }

  private nested<T>(parse: () => T): T {
    if (++this.nesting > MAX_NESTING) throw this.invalid(`it nests deeper than ${MAX_NESTING} levels`, this.at);
    const result = parse();
    this.nesting--;
    return result;
  }

  private skipSpace(): number {
    this.take(SPACE);
    return this.at;
  }

  private eatSpaced(token: string): boolean {
    this.skipSpace();
    return this.eat(token);
  }

  private require(token: string, wanted = `'${token}'`): void {
    if (!this.eatSpaced(token)) throw this.expected(wanted);
  }

  private expected(wanted: string): JsonSyntaxError {
    const [next] = this.text.slice(this.at, this.at + 2);
    const found = next === undefined ? 'the end' : quote(next);
    return this.invalid(`expected ${wanted} but found ${found}${this.adviceOnHabit() ?? this.adviceOnName()}`, this.at);
  }

  private adviceOnHabit(): string | undefined {
    if (this.nesting === 0 && this.kind !== 'filter') return undefined;
    const habit = HABITS.find(([pattern]) => {
      pattern.lastIndex = this.at;
      return pattern.test(this.text);
    });
    return habit && `. ${habit[1]}`;
  }

  /** If the fault cuts a name short, as in `$.left-pad`, this says how to write that name. */
  private adviceOnName(): string {
    const { start, end, isInFilter } = this.lastName;
    const pattern = isInFilter ? MEANT_NAME_IN_FILTER : MEANT_NAME;
    pattern.lastIndex = start;
    const name = this.at === end ? (pattern.exec(this.text)?.[0].trimEnd() ?? '') : '';
    if (start + name.length <= end || name.length > LONGEST_ADVISED) return '';
    const written = `['${escapeUnprintable(name.replace(/['\\]/g, '\\$&'))}']`;
    return `. Write such a name in brackets, as ${written}${/^\d+$/.test(name) ? `, or an index as [${name}]` : ''}`;
  }

  private invalid(reason: string, offset: number): JsonSyntaxError {
    const message = `The ${this.kind} ${quote(this.text)} is not valid at offset ${offset}: ${reason}`;
    return new JsonSyntaxError('INVALID_PATH', message, { offset });
  }
}

const parseText = cacheByText(256, (text) => new PathParser(text, 'JSONPath', false).path());

export function parsePath(path: unknown): Query {
  if (typeof path !== 'string') throw argumentError('the path', 'a string', path);
  return parseText(path);
}

/** Parses a path whose filters mention only `@`. */
export function parseStreamedPath(path: string): Query {
  return new PathParser(path, 'JSONPath', true).path();
}

/** Parses what a filter has after its `?`. It may mention only `@`. */
export function parseFilter(filter: unknown): Test {
  if (typeof filter !== 'string') throw argumentError('where', "a filter such as '@.level >= 50'", filter);
  return new PathParser(filter, 'filter', true).filter();
}
