// The types that give `JsonValue<T>` its typed keys and pointers.

/** The keys or indexes that a value of type `T` may have. */
export type KeyOf<T> = unknown extends T
  ? string | number
  : T extends readonly unknown[]
    ? number
    : T extends object
      ? `${keyof T & (string | number)}`
      : never;

/** JSON has no `undefined`: a child that is there has a value. */
type Present<T> = Exclude<T, undefined>;

/** The type of the child of `T` at `K`. For a union, that of the members which have it. */
export type ChildOf<T, K> = unknown extends T
  ? unknown
  : T extends readonly unknown[]
    ? K extends number
      ? Present<`${K}` extends keyof T ? T[`${K}`] : T[number]>
      : never
    : T extends object
      ? K extends keyof T
        ? Present<T[K]>
        : K extends `${infer N extends number & keyof T}`
          ? Present<T[N]>
          : never
      : never;

type Replace<S extends string, From extends string, To extends string> = S extends `${infer A}${From}${infer B}`
  ? `${A}${To}${Replace<B, From, To>}`
  : S;
type Escape<K extends string> = Replace<Replace<K, '~', '~0'>, '/', '~1'>;
type Unescape<S extends string> = Replace<Replace<S, '~1', '/'>, '~0', '~'>;

type ChildAt<T, S extends string> =
  ChildOf<T, Unescape<S>> | (S extends `${infer N extends number}` ? ChildOf<T, N> : never);

/** The type at the pointer `P` in `T`. */
export type At<T, P extends string> = unknown extends T
  ? unknown
  : string extends P
    ? unknown
    : P extends `/${infer S}/${infer Rest}`
      ? At<ChildAt<T, S>, `/${Rest}`>
      : P extends `/${infer S}`
        ? ChildAt<T, S>
        : P extends ''
          ? T
          : never;

/** The pointers that go one step past the longest part of `P` that exists. */
type Completions<T, P extends string, Done extends string = ''> = P extends `/${infer S}/${infer Rest}`
  ? [ChildAt<T, S>] extends [never]
    ? Children<T, Done>
    : Completions<ChildAt<T, S>, `/${Rest}`, `${Done}/${S}`>
  : Children<T, Done>;

type Children<T, Done extends string> =
  Done | `${Done}/${KeyOf<T> extends infer K ? (K extends string ? Escape<K> : 0) : never}`;

/** `P` if `T` has it. Otherwise the pointers that may have been meant, so that editors can offer them. */
export type PointerOf<T, P extends string> = [At<T, P>] extends [never] ? Completions<T, P> : P;
