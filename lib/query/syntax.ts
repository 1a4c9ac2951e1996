// The tree of a JSONPath. The names are those of RFC 9535.

export type Selector =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  | { readonly kind: 'wildcard' }
  | Slice
  | Filter;

export interface Slice {
  readonly kind: 'slice';
  readonly start: number | undefined;
  readonly end: number | undefined;
  readonly step: number;
}

export interface Filter {
  readonly kind: 'filter';
  readonly test: Test;
  /** Whether the filter stands inside another one. */
  readonly isNested: boolean;
}

export interface Segment {
  readonly isDescendant: boolean;
  readonly selectors: readonly Selector[];
}

export interface Query {
  readonly kind: 'query';
  /** Whether the query begins with `$`, not `@`. */
  readonly isAbsolute: boolean;
  /** Whether each segment is one name or one index, so that the query finds at most one node. */
  readonly isSingular: boolean;
  readonly segments: readonly Segment[];
}

export interface Literal {
  readonly kind: 'literal';
  readonly value: string | number | boolean | null;
  /** An integer outside the safe range, with all its digits. */
  readonly exact?: bigint;
}

/** An expression in a filter that has a value. A query here is singular. */
export type Operand =
  | Literal
  | Query
  | { readonly kind: 'length'; readonly of: Operand }
  | { readonly kind: 'count' | 'value'; readonly of: Query };

export type Operator = '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface Match {
  readonly kind: 'match' | 'search';
  readonly text: Operand;
  readonly pattern: Operand;
}

/** An expression in a filter that is true or false. A query here asks whether it finds a node. */
export type Test =
  | Query
  | Match
  | { readonly kind: '||' | '&&'; readonly tests: readonly Test[] }
  | { readonly kind: '!'; readonly test: Test }
  | { readonly kind: 'comparison'; readonly operator: Operator; readonly left: Operand; readonly right: Operand };
