import type { Bytes } from '../engine/host.js';
import { atOnce, finish } from '../engine/steps.js';
import { argumentError } from '../errors/classes.js';
import { inputChanged } from '../errors/messages.js';
import { evaluate } from '../query/evaluate.js'; // Loads at first use.
import { parsePath } from '../query/path.js'; // Loads at first use.
import { follow, parsePointer } from '../query/pointer.js';
import { validatorOf } from '../schema/any-schema.js';
import { type Compiled, compile } from '../schema/compile.js'; // Loads at first use.
import type { Infer, Schema } from '../schema/schema.js';
import type { Output, StandardSchema, Subject, Validator } from '../schema/standard.js';
import { ABSENT, type Document, type JsonLocation, type JsonType, NOT_CLONED } from '../values/abstract-document.js';
import type { NumberType } from '../values/numbers.js';
import { pointerOf, stepOf } from '../values/pointers.js';
import { revive, wantsSource } from '../values/revive.js'; // Loads at first use.
import { expectType, noSuchElement, noSuchField, wrongType } from '../values/type-errors.js';
import { bigintAt, integerAt } from '../values/whole-numbers.js';
import { indentJson, indentStep } from './indent.js';
import { fingerprintOf, INSPECT, type Inspect, type InspectOptions, previewOf } from './preview.js';
import type { At, ChildOf, KeyOf, PointerOf } from './types.js';
import { viewAt } from './views/reading.js'; // Loads at first use.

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
  /** The RFC 6901 pointer of this value, from the root of its document. */
  readonly pointer: string;
  /** The name of this value in its object, or its index in its array. The root has none. */
  readonly key: string | number | undefined;
  /** Where this value is in the input. A DOM document does not know. */
  location(): JsonLocation | undefined;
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
  /** Some elements of an array, counted as `Array.prototype.slice` counts them. */
  slice(start?: number, end?: number): JsonValue<ChildOf<T, number>>[];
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
  /** What `toJS` gives, but its parts are decoded when they are read. It borrows what this document borrows. */
  view(): T;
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

/** The document of a `JsonValue`, once it has been checked, and its node there. */
export let partsOf: (value: JsonValue) => [document: Document, node: number];

/** Checks a document, and that a node of it has a type. */
function typed(document: ProjectingDocument, node: number, type: JsonType): ProjectingDocument {
  document.check();
  expectType(document, node, type);
  return document;
}

function checked(document: ProjectingDocument): ProjectingDocument {
  document.check();
  return document;
}

/** Whether a container is an array. It throws for any other value. */
function isArray(document: Document, node: number): boolean {
  document.check();
  const type = document.type(node);
  if (type !== 'array' && type !== 'object') throw wrongType(document, node, 'an object or an array');
  return type === 'array';
}

function childOf(document: Document, node: number, step: unknown): number {
  document.check();
  if (typeof step !== 'string') return elementOf(document, node, step);
  const child = document.member(node, step);
  // A value that is not JSON at all is a syntax error.
  if (child === ABSENT) document.type(node);
  return child;
}

function elementOf(document: Document, node: number, index: unknown): number {
  const type = document.type(node);
  if (!Number.isInteger(index)) throw argumentError('the key or index', 'a string or an integer', index);
  return type === 'array' && (index as number) >= 0 ? document.element(node, index as number) : ABSENT;
}

function absence(document: ProjectingDocument, node: number, step: unknown): unknown {
  if (typeof step === 'string') return noSuchField(typed(document, node, 'object'), node, step);
  return noSuchElement(typed(document, node, 'array'), node, step as number);
}

/** The place that a bound of `slice` stands for, before it is limited to the length. */
function boundOf(name: string, bound: unknown, otherwise: number): number {
  if (bound === undefined) return otherwise;
  if (typeof bound !== 'number') throw argumentError(name, 'a number', bound);
  return Math.trunc(bound) || 0;
}

/** It has no private methods, since the engine would give each value one more field for them. */
class Value {
  /** Without a property of its own, a value would be cloned as `{}`. */
  readonly uncloneable: symbol;
  readonly #document: ProjectingDocument;
  readonly #node: number;

  static {
    partsOf = (value) => [checked((value as unknown as Value).#document), (value as unknown as Value).#node];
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
    const document = this.#document;
    document.check();
    return document.type(this.#node);
  }

  get size(): number {
    const document = this.#document;
    return isArray(document, this.#node) ? document.length(this.#node) : document.members(this.#node).size;
  }

  get numberType(): NumberType {
    return typed(this.#document, this.#node, 'number').numberType(this.#node);
  }

  get pointer(): string {
    return finish(pointerOf(checked(this.#document), this.#node));
  }

  get key(): string | number | undefined {
    return stepOf(checked(this.#document), this.#node);
  }

  location(): JsonLocation | undefined {
    return checked(this.#document).location(this.#node);
  }

  get(step: unknown): Value {
    const document = this.#document;
    const child = childOf(document, this.#node, step);
    if (child === ABSENT) throw absence(document, this.#node, step);
    return new Value(document, child);
  }

  tryGet(step: unknown): Value | undefined {
    const child = childOf(this.#document, this.#node, step);
    return child === ABSENT ? undefined : new Value(this.#document, child);
  }

  at(pointer: unknown): Value {
    const document = this.#document;
    document.check();
    return new Value(document, follow(document, this.#node, parsePointer(pointer), 'throw'));
  }

  tryAt(pointer: unknown): Value | undefined {
    const node = follow(checked(this.#document), this.#node, parsePointer(pointer), 'absent');
    return node === ABSENT ? undefined : new Value(this.#document, node);
  }

  query(path: unknown): Value[] {
    const document = checked(this.#document);
    const nodes = evaluate(document, this.#node, parsePath(path));
    document.allowance.reserveArray(nodes.length, WRAPPER_BYTES);
    return nodes.map((node) => new Value(document, node));
  }

  slice(start?: unknown, end?: unknown): Value[] {
    const array = this.#node;
    const document = typed(this.#document, array, 'array');
    const bounds = [boundOf('start', start, 0), boundOf('end', end, Number.POSITIVE_INFINITY)];
    const length = document.length(array);
    const [from, to] = bounds.map((bound) => (bound < 0 ? Math.max(length + bound, 0) : Math.min(bound, length)));
    if (from >= to) return [];
    document.allowance.reserveArray(to - from, WRAPPER_BYTES);
    const limit = array + document.span(array);
    let node = ABSENT;
    return Array.from({ length: to - from }, (_, place) => {
      node = place === 0 ? document.element(array, from) : document.nextElement(array, node, limit);
      if (node === ABSENT) throw inputChanged();
      return new Value(document, node);
    });
  }

  keys(): string[] {
    const document = this.#document;
    if (isArray(document, this.#node)) {
      const length = document.length(this.#node);
      document.allowance.reserveArray(length, INDEX_BYTES);
      return Array.from({ length }, (_, index) => String(index));
    }
    const { keys } = document.memberList(this.#node);
    document.allowance.reserveArray(keys.length);
    return keys.slice();
  }

  entries(): [string, Value][] {
    const document = this.#document;
    if (isArray(document, this.#node)) {
      document.allowance.reserveArray(document.length(this.#node), INDEX_BYTES + PAIR_BYTES + WRAPPER_BYTES);
      return Array.from(this, (value, index) => [String(index), value]);
    }
    const { keys, nodes } = document.memberList(this.#node);
    document.allowance.reserveArray(keys.length, PAIR_BYTES + WRAPPER_BYTES);
    return keys.map((key, place) => [key, new Value(document, nodes[place])]);
  }

  [Symbol.iterator](): IterableIterator<Value> {
    return new Elements(typed(this.#document, this.#node, 'array'), this.#node);
  }

  asString(): string {
    return typed(this.#document, this.#node, 'string').string(this.#node);
  }

  asNumber(): number {
    return typed(this.#document, this.#node, 'number').number(this.#node);
  }

  asInteger(): number {
    return integerAt(typed(this.#document, this.#node, 'number'), this.#node);
  }

  asBigInt(): bigint {
    return bigintAt(typed(this.#document, this.#node, 'number'), this.#node);
  }

  asBoolean(): boolean {
    return typed(this.#document, this.#node, 'boolean').literal(this.#node) as boolean;
  }

  isNull(): boolean {
    return this.type === 'null' && this.#document.literal(this.#node) === null;
  }

  toJS(schema?: unknown): unknown {
    const validator = validatorOf(schema);
    if (validator !== undefined) return validValue(checked(this.#document), this.#node, validator);
    return plainValue(checked(this.#document), this.#node, schema);
  }

  view(): unknown {
    // A reviver has to see every value.
    return this.#document.settings.reviver === undefined ? viewAt(checked(this.#document), this.#node) : this.toJS();
  }

  raw(): Bytes {
    return checked(this.#document).raw(this.#node);
  }

  toString(indent?: unknown): string {
    const text = checked(this.#document).text(this.#node);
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

  [INSPECT](depth: number | null, options: InspectOptions, inspect: Inspect): string {
    const shown = { ...options, depth };
    return `JsonValue ${inspect(previewOf(checked(this.#document), this.#node, shown, inspect), shown)}`;
  }
}

/** Iterates over an array. It is a class, because the engine inlines this and does not inline a generator. */
class Elements implements IterableIterator<Value> {
  readonly #document: ProjectingDocument;
  readonly #array: number;
  readonly #end: number;
  /** The element that was read last. Before the first, it is the array itself. */
  #child: number;

  constructor(document: ProjectingDocument, array: number) {
    this.#document = document;
    this.#array = this.#child = array;
    this.#end = array + document.span(array);
  }

  next(): IteratorResult<Value> {
    const document = this.#document;
    document.check();
    let child = this.#child;
    if (child === this.#array) child = document.firstChild(child);
    else if (child !== ABSENT) child = document.nextElement(this.#array, child, this.#end);
    this.#child = child;
    const done = child === ABSENT;
    return { done, value: done ? undefined : new Value(document, child) } as IteratorResult<Value>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
