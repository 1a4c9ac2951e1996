// Calls a reviver as `JSON.parse` does (InternalizeJSONProperty in ECMA-262), without recursion.
import { lazily } from '../engine/host.js';
import { finish, type Steps } from '../engine/steps.js';
import type { Reviver } from '../input/options.js';
import { Allowance, VALUE_BYTES } from '../limits/allowance.js';
import { ENTRIES } from '../limits/engine.js';
import { ABSENT, type Document, NOT_CLONED } from './abstract-document.js';
import { KeyCount } from './key-count.js';
import { defineOwn, type PlainObject } from './properties.js';

/** The calls of the reviver in one step. They are few, because a reviver may be slow. */
const CALLS_PER_STEP = 32;

const engineGivesSource = lazily(() => JSON.parse('0', (...parameters: unknown[]) => parameters.length > 2) as boolean);

/** The text of a function that begins with at most two plain parameters, so that no default or rest takes a third. */
const TWO_PARAMETERS =
  /^(?:[\w$]+\s*=>|(?:function\s+)?[\w$]*\s*\(\s*(?:[\w$]+\s*,?\s*|[\w$]+\s*,\s*[\w$]+\s*,?\s*)?\)\s*(?:=>|\{))/;
/** Other ways to a third argument. A bound function or a proxy shows only `[native code]`. */
const HIDDEN_ARGUMENTS = /arguments|eval|\\u|\[native code\]/;

const seesThirdArgument = new WeakMap<Reviver, boolean>();

/**
 * Whether the reviver should get each value's source text: the engine's own would, and this one may be able to see it.
 * Finding the text makes the benchmark `parse-reviver` five times as slow, so it is left out where the function's own
 * text rules that out.
 */
export function wantsSource(reviver: Reviver): boolean {
  if (!engineGivesSource()) return false;
  let sees = seesThirdArgument.get(reviver);
  if (sees === undefined) {
    const text = Function.prototype.toString.call(reviver);
    sees = !TWO_PARAMETERS.test(text) || HIDDEN_ARGUMENTS.test(text);
    seesThirdArgument.set(reviver, sees);
  }
  return sees;
}

/** The container that was made from each node. It is in pages, since one `Map` holds only 2^24 entries. */
class Originals {
  private readonly pages: Map<number, unknown>[] = [];

  set(node: number, container: unknown, allowance: Allowance): void {
    this.pages[node >>> 20] ??= new Map();
    allowance.grow(ENTRIES, this.pages[node >>> 20].size);
    this.pages[node >>> 20].set(node, container);
  }

  get(node: number): unknown {
    return this.pages[node >>> 20]?.get(node);
  }
}

interface Visit {
  readonly holder: PlainObject;
  readonly key: string;
  readonly value: unknown;
  /** The keys to visit. It is undefined for an array, whose indexes are visited. */
  readonly keys: readonly string[] | undefined;
  readonly count: number;
  /** The value's node, while the reviver has not put something else there. */
  readonly node: number;
  done: number;
}

function isContainer(value: unknown): value is object {
  return ((typeof value === 'object' && value !== null) || typeof value === 'function') && !ArrayBuffer.isView(value);
}

/** With a document, the reviver gets a third argument that has the source text. `node` is where `root` came from. */
export function revive(root: unknown, reviver: Reviver, document?: Document, node?: number): unknown {
  return finish(reviveInSteps(root, reviver, document, node));
}

/** The node of a member of a visited container, or `ABSENT`. */
function childNode(document: Document | undefined, parent: Visit, key: string): number {
  if (document === undefined || parent.node === ABSENT) return ABSENT;
  document.check();
  if (document.type(parent.node) !== (parent.keys === undefined ? 'array' : 'object')) return ABSENT;
  return parent.keys === undefined ? document.element(parent.node, Number(key)) : document.member(parent.node, key);
}

/** A `JsonValue` from a schema is given to the reviver whole. */
function keysToVisit(object: object, allowance: Allowance): readonly string[] {
  const keys = KeyCount.keysOf(object, allowance);
  return keys[0] === 'uncloneable' && (object as PlainObject).uncloneable === NOT_CLONED ? [] : keys;
}

function beginVisit(holder: PlainObject, key: string, value: unknown, node: number, allowance: Allowance): Visit {
  allowance.count(VALUE_BYTES);
  const keys = Array.isArray(value) ? undefined : isContainer(value) ? keysToVisit(value, allowance) : [];
  return { holder, key, value, keys, count: (keys ?? (value as unknown[])).length, node, done: 0 };
}

function nextKey(visit: Visit): string {
  const place = visit.done++;
  return visit.keys?.[place] ?? String(place);
}

/**
 * Notes which container came from each node. It runs before the reviver does, which may put other containers in the
 * place of these.
 */
function* findOriginals(root: unknown, document: Document, node: number, allowance: Allowance): Steps<Originals> {
  const originals = new Originals();
  originals.set(node, root, allowance);
  const stack = [beginVisit({}, '', root, node, allowance)];
  for (let turn = 1; stack.length > 0; turn++) {
    if (turn % (8 * CALLS_PER_STEP) === 0) yield;
    const top = stack[stack.length - 1];
    if (top.done === top.count) {
      stack.pop();
      continue;
    }
    const key = nextKey(top);
    const value = (top.value as PlainObject)[key];
    const child = isContainer(value) ? childNode(document, top, key) : ABSENT;
    if (child === ABSENT) continue;
    originals.set(child, value, allowance);
    stack.push(beginVisit(top.value as PlainObject, key, value, child, allowance));
  }
  return originals;
}

export function* reviveInSteps(root: unknown, reviver: Reviver, document?: Document, node = ABSENT): Steps<unknown> {
  const allowance = new Allowance();
  const originals = document && (yield* findOriginals(root, document, node, allowance));
  const visit = (holder: PlainObject, key: string, at: number): Visit => {
    const value = holder[key];
    const isReplaced = at !== ABSENT && isContainer(value) && originals?.get(at) !== value;
    return beginVisit(holder, key, value, isReplaced ? ABSENT : at, allowance);
  };
  const call = ({ holder, key, value, node: at }: Visit): unknown => {
    if (document === undefined) return (reviver as (key: string, value: unknown) => unknown).call(holder, key, value);
    document.check();
    const isScalar = at !== ABSENT && !isContainer(value) && !document.isContainer(at);
    const isParsed = isScalar && Object.is(value, document.value(at));
    return reviver.call(holder, key, value, isParsed ? { source: document.text(at) } : {});
  };

  const stack = [visit({ '': root }, '', node)];
  for (let turn = 1; ; turn++) {
    if (turn % (2 * CALLS_PER_STEP) === 0) yield;
    const top = stack[stack.length - 1];
    if (top.done < top.count) {
      const key = nextKey(top);
      stack.push(visit(top.value as PlainObject, key, childNode(document, top, key)));
      continue;
    }
    const revived = call(top);
    stack.pop();
    if (stack.length === 0) return revived;
    const { keys, done } = stack[stack.length - 1];
    if (keys === undefined && revived !== top.value)
      allowance.store(top.holder as unknown as unknown[], done - 1, revived);
    if (revived === undefined) Reflect.deleteProperty(top.holder, top.key);
    else defineOwn(top.holder, top.key, revived);
  }
}
