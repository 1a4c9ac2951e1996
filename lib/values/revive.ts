// Calls a reviver as `JSON.parse` does (InternalizeJSONProperty in ECMA-262), without recursion.
import type { Reviver } from '../input/options.js';
import { finish, type Steps } from '../input/steps.js';
import { ABSENT, type Document } from './document.js';
import { defineOwn, type PlainObject } from './properties.js';

/** Few, because a reviver may be slow. */
const CALLS_PER_STEP = 32;

let engineGivesSource: boolean | undefined;

/** Whether the reviver should get each value's source text: the engine's own would, and this one can see it. */
export function wantsSource(reviver: Reviver): boolean {
  engineGivesSource ??= JSON.parse('0', (...parameters: unknown[]) => parameters.length > 2) as boolean;
  return engineGivesSource && reviver.length !== 1 && reviver.length !== 2;
}

interface Visit {
  readonly holder: PlainObject;
  readonly key: string;
  readonly value: unknown;
  /** Undefined for an array. */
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

export function* reviveInSteps(root: unknown, reviver: Reviver, document?: Document, node = ABSENT): Steps<unknown> {
  const visit = (holder: PlainObject, key: string, at: number): Visit => {
    const value = holder[key];
    const keys = Array.isArray(value) ? undefined : isContainer(value) ? Object.keys(value) : [];
    return { holder, key, value, keys, count: (keys ?? (value as unknown[])).length, node: at, done: 0 };
  };
  const childNode = (parent: Visit, key: string): number => {
    if (document === undefined || parent.node === ABSENT) return ABSENT;
    document.check();
    if (document.type(parent.node) !== (parent.keys === undefined ? 'array' : 'object')) return ABSENT;
    return parent.keys === undefined ? document.element(parent.node, Number(key)) : document.member(parent.node, key);
  };
  const call = ({ holder, key, value, node: at }: Visit): unknown => {
    if (document === undefined) return (reviver as (key: string, value: unknown) => unknown).call(holder, key, value);
    document.check();
    const isParsed = at !== ABSENT && !isContainer(value) && Object.is(value, document.value(at));
    return reviver.call(holder, key, value, isParsed ? { source: document.text(at) } : {});
  };

  const stack = [visit({ '': root }, '', node)];
  for (let turn = 1; ; turn++) {
    if (turn % (2 * CALLS_PER_STEP) === 0) yield;
    const top = stack[stack.length - 1];
    if (top.done < top.count) {
      const key = top.keys?.[top.done] ?? String(top.done);
      top.done++;
      stack.push(visit(top.value as PlainObject, key, childNode(top, key)));
      continue;
    }
    const revived = call(top);
    stack.pop();
    if (stack.length === 0) return revived;
    if (revived === undefined) Reflect.deleteProperty(top.holder, top.key);
    else defineOwn(top.holder, top.key, revived);
  }
}
