import type { Bytes } from '../engine/host.js';
import { argumentError } from '../errors/classes.js';
import { evaluate } from '../query/evaluate.js';
import { parsePath } from '../query/path.js';
import { follow, parsePointer } from '../query/pointer.js';
import { type Compiled, compile } from '../schema/compile.js';
import type { Infer, Schema } from '../schema/schema.js';
import {
  atOnce,
  type Output,
  type StandardSchema,
  type Subject,
  type Validator,
  validatorOf,
} from '../schema/standard.js';
import { ABSENT, type Document, type JsonType } from '../values/abstract-document.js';
import type { NumberType } from '../values/numbers.js';
import { revive, wantsSource } from '../values/revive.js';
import { indentJson, indentStep } from './indent.js';
import { fingerprintOf, type Inspect, type InspectOptions, previewOf } from './preview.js';
import type { At, ChildOf, KeyOf, PointerOf } from './types.js';

/**
 * A value in an on-demand or DOM document. Values can be read in any order, any number of times.
 * Without a type argument it stands for a value of any type, and `toJS` returns what `JSON.parse` does.
 */
// biome-ignore lint/suspicious/noExplicitAny: typed keys make T invariant, so only `any` admits every typed value
export interface JsonValue<T = any> extends Iterable<JsonValue<ChildOf<T, number>>> {
  /** The JSON type of the value. */
  readonly type: JsonType;
  /** The length of an array, or the number of distinct keys of an object. */
  readonly size: number;
  /** How a number is written: as a safe integer, as a larger integer, or with a fraction or an exponent. */
  readonly numberType: NumberType;
  /** The field of an object or the element of an array. Throws if it is absent. */
  get<K extends KeyOf<T>>(keyOrIndex: K): JsonValue<ChildOf<T, K>>;
  /** Like `get`, with `undefined` for a child that is absent. */
  tryGet<K extends KeyOf<T>>(keyOrIndex: K): JsonValue<ChildOf<T, K>> | undefined;
  /** The value at an RFC 6901 pointer from here, such as `/items/0/id`. Throws if it is absent. */
  at<P extends string>(pointer: PointerOf<T, P>): JsonValue<At<T, P>>;
  /** Like `at`, with `undefined` for a value that is absent. */
  tryAt<P extends string>(pointer: PointerOf<T, P>): JsonValue<At<T, P>> | undefined;
  /** The values that an RFC 9535 JSONPath selects, such as `$.items[?@.price < 10].id`. This value is its `$`. */
  query(path: string): JsonValue[];
  /** The keys of an object or the indexes of an array, as `Object.keys` gives them. */
  keys(): string[];
  /** The keys with their values, as `Object.entries` gives them. */
  entries(): [string, JsonValue<ChildOf<T, KeyOf<T>>>][];
  /** The elements of an array. */
  [Symbol.iterator](): IterableIterator<JsonValue<ChildOf<T, number>>>;
  /** The string. Throws for any other type. */
  asString(): string;
  /** The number, as the nearest double. Throws for any other type. */
  asNumber(): number;
  /** A whole number in the safe range. Throws for any other, and never rounds. */
  asInteger(): number;
  /** A whole number of any size, exactly. Throws for any other, and never rounds. */
  asBigInt(): bigint;
  /** The boolean. Throws for any other type. */
  asBoolean(): boolean;
  /** Whether the value is `null`. */
  isNull(): boolean;
  /** Plain values, as `parse` would give for this part of the document. */
  toJS(): T;
  /** Only what the schema names, checked and typed. */
  toJS<S extends Schema>(schema: S): Infer<S>;
  /** What a Standard Schema makes of the plain values. */
  toJS<S extends Schema | StandardSchema>(schema: S): Output<S>;
  /** The JSON bytes: on demand, a view of the input; from a DOM, minified, with no digit of an integer lost. */
  raw(): Bytes;
  /** JSON text: minified, or indented as by `JSON.stringify`. */
  toString(indent?: number | string): string;
  /** Plain values, for `JSON.stringify`. */
  toJSON(): T;
}

export interface ProjectingDocument extends Document {
  project(node: number, compiled: Compiled): unknown;
}

export function rootValue<T>(document: ProjectingDocument): JsonValue<T> {
  return new Value(document, document.root) as unknown as JsonValue<T>;
}

/** Returns the plain values of a node, after the schema, if there is one, and then the reviver. */
export function plainValue(document: ProjectingDocument, node: number, schema: unknown): unknown {
  const { reviver } = document.settings;
  const value = schema === undefined ? document.value(node) : document.project(node, compile(schema));
  if (reviver === undefined) return value;
  return wantsSource(reviver) ? revive(value, reviver, document, node) : revive(value, reviver);
}

function validValue(document: ProjectingDocument, node: number, validator: Validator): unknown {
  const readAgain = (): unknown => {
    document.check();
    return plainValue(document, node, undefined);
  };
  const subject: Subject = {
    canWait: false,
    read: () => atOnce(readAgain),
    find: () => atOnce(() => [document, node]),
  };
  const settings = validator.settingsFor(document.settings, subject);
  // A getter of the schema may have used the document's parser.
  document.check();
  return validator.now(plainValue(document, node, settings.schema), settings, subject);
}

/** While `stringify` lets the engine write, a `JsonValue` stops the engine, which would round its numbers. */
export const engineWatch = { isOn: false, stops: 0 };

export function isJsonValue(value: unknown): value is JsonValue {
  return value instanceof Value;
}

/** The heap that a `Value` takes, an index as a string, and an array of two with its share of a list that grows. */
const WRAPPER_BYTES = 56;
const INDEX_BYTES = 24;
const PAIR_BYTES = 88;

/** `structuredClone` and `postMessage` refuse a symbol, and quote its description. */
const NOT_CLONED = Symbol('A JsonValue, unlike the result of its toJS() or raw(),');

/** The document of a `JsonValue`, once it has been checked, and its node there. */
export let partsOf: (value: JsonValue) => [document: Document, node: number];

class Value {
  /** Without a property of its own, a value would be cloned as `{}`. */
  readonly uncloneable: symbol;
  readonly #document: ProjectingDocument;
  readonly #node: number;

  static {
    partsOf = (value) => [(value as unknown as Value).#checked(), (value as unknown as Value).#node];
  }

  constructor(document: ProjectingDocument, node: number) {
    this.uncloneable = NOT_CLONED;
    this.#document = document;
    this.#node = node;
  }

  /** Deep comparisons, such as those of `assert`, cannot see private fields. They do compare this. */
  get [Symbol.toStringTag](): string {
    return #node in this ? `JsonValue ${fingerprintOf(this)}` : 'JsonValue';
  }

  get type(): JsonType {
    return this.#checked().type(this.#node);
  }

  get size(): number {
    const document = this.#document;
    return this.#isArray() ? document.length(this.#node) : document.members(this.#node).size;
  }

  get numberType(): NumberType {
    return this.#as('number').numberType(this.#node);
  }

  get(step: unknown): Value {
    const child = this.#child(step);
    if (child !== ABSENT) return new Value(this.#document, child);
    if (typeof step === 'string') throw this.#as('object').noSuchField(this.#node, step);
    throw this.#as('array').noSuchElement(this.#node, step as number);
  }

  tryGet(step: unknown): Value | undefined {
    return this.#maybe(this.#child(step));
  }

  at(pointer: unknown): Value {
    return new Value(this.#document, follow(this.#checked(), this.#node, parsePointer(pointer), 'throw'));
  }

  tryAt(pointer: unknown): Value | undefined {
    return this.#maybe(follow(this.#checked(), this.#node, parsePointer(pointer), 'absent'));
  }

  query(path: unknown): Value[] {
    const document = this.#checked();
    const nodes = evaluate(document, this.#node, parsePath(path));
    document.allowance.reserveArray(nodes.length, WRAPPER_BYTES);
    return nodes.map((node) => new Value(document, node));
  }

  keys(): string[] {
    const document = this.#document;
    if (this.#isArray()) {
      const length = document.length(this.#node);
      document.allowance.reserveArray(length, INDEX_BYTES);
      return Array.from({ length }, (_, index) => String(index));
    }
    const members = document.members(this.#node);
    document.allowance.reserveArray(members.size);
    return [...members.keys()];
  }

  entries(): [string, Value][] {
    const document = this.#document;
    if (this.#isArray()) {
      document.allowance.reserveArray(document.length(this.#node), INDEX_BYTES + PAIR_BYTES + WRAPPER_BYTES);
      return Array.from(this, (value, index) => [String(index), value]);
    }
    const members = document.members(this.#node);
    document.allowance.reserveArray(members.size, PAIR_BYTES + WRAPPER_BYTES);
    return Array.from(members, ([key, child]) => [key, new Value(document, child)]);
  }

  [Symbol.iterator](): IterableIterator<Value> {
    return new Elements(this.#as('array'), this.#node);
  }

  asString(): string {
    return this.#as('string').string(this.#node);
  }

  asNumber(): number {
    return this.#as('number').number(this.#node);
  }

  asInteger(): number {
    return this.#as('number').integer(this.#node);
  }

  asBigInt(): bigint {
    return this.#as('number').bigint(this.#node);
  }

  asBoolean(): boolean {
    return this.#as('boolean').literal(this.#node) as boolean;
  }

  isNull(): boolean {
    return this.type === 'null' && this.#document.literal(this.#node) === null;
  }

  toJS(schema?: unknown): unknown {
    const validator = validatorOf(schema);
    if (validator !== undefined) return validValue(this.#checked(), this.#node, validator);
    return plainValue(this.#checked(), this.#node, schema);
  }

  raw(): Bytes {
    return this.#checked().raw(this.#node);
  }

  toString(indent?: unknown): string {
    const text = this.#checked().text(this.#node);
    const step = indent === undefined ? '' : indentStep(indent);
    return step === '' ? text : indentJson(text, { margin: '\n', step, colon: ': ' });
  }

  toJSON(key?: unknown): unknown {
    if (engineWatch.isOn && key !== undefined) {
      engineWatch.stops++;
      throw new TypeError("skimjson's stringify has met a JsonValue, and starts again");
    }
    return this.toJS();
  }

  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null, options: InspectOptions, inspect: Inspect): string {
    const shown = { ...options, depth };
    return `JsonValue ${inspect(previewOf(this.#checked(), this.#node, shown, inspect), shown)}`;
  }

  #checked(): ProjectingDocument {
    this.#document.check();
    return this.#document;
  }

  #as(type: JsonType): ProjectingDocument {
    this.#checked().expect(this.#node, type);
    return this.#document;
  }

  #isArray(): boolean {
    const { type } = this;
    if (type !== 'array' && type !== 'object') throw this.#document.wrongType(this.#node, 'an object or an array');
    return type === 'array';
  }

  #child(step: unknown): number {
    const { type } = this;
    if (typeof step === 'string') return type === 'object' ? this.#document.member(this.#node, step) : ABSENT;
    if (!Number.isInteger(step)) throw argumentError('the key or index', 'a string or an integer', step);
    return type === 'array' && (step as number) >= 0 ? this.#document.element(this.#node, step as number) : ABSENT;
  }

  #maybe(node: number): Value | undefined {
    return node === ABSENT ? undefined : new Value(this.#document, node);
  }
}

/** Iterates over an array. It is a class, because the engine inlines this and does not inline a generator. */
class Elements implements IterableIterator<Value> {
  readonly #document: ProjectingDocument;
  readonly #array: number;
  /** The element that was read last. Before the first, it is the array itself. */
  #child: number;

  constructor(document: ProjectingDocument, array: number) {
    this.#document = document;
    this.#array = array;
    this.#child = array;
  }

  next(): IteratorResult<Value> {
    const document = this.#document;
    document.check();
    if (this.#child === this.#array) this.#child = document.firstChild(this.#array);
    else if (this.#child !== ABSENT) this.#child = document.nextChild(this.#array, this.#child, 0);
    const done = this.#child === ABSENT;
    return { done, value: done ? undefined : new Value(document, this.#child) } as IteratorResult<Value>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
