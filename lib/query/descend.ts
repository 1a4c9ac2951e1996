// The walk of a descendant segment.
import { VALUE_BYTES } from '../limits/allowance.js';
import { ABSENT, type Document } from '../values/abstract-document.js';

interface Open {
  readonly node: number;
  readonly isObject: boolean;
  /** Every node inside the container has a number below this. */
  readonly end: number;
  child: number;
  place: number;
}

/**
 * Visits the containers from `root` down, in document order and without recursion. It leaves out what lies under a key
 * that is repeated later. With `key`, it visits only the objects that have that key, and walks only the way to them.
 */
export function descend(
  document: Document,
  root: number,
  key: string | undefined,
  visit: (node: number) => void,
): void {
  if (!document.isContainer(root)) return;
  const open: Open[] = [];
  let goal = key === undefined ? root : document.findHolder(root, root, key);
  const enter = (node: number, end: number): void => {
    if (key === undefined || node === goal) visit(node);
    document.allowance.count(VALUE_BYTES);
    open.push({ node, isObject: document.type(node) === 'object', end, child: document.firstChild(node), place: 0 });
  };
  for (enter(root, Number.POSITIVE_INFINITY); open.length > 0; ) {
    const top = open[open.length - 1];
    const { node, child, place } = top;
    if (key !== undefined && goal !== ABSENT && goal < child) goal = document.findHolder(root, child, key);
    if (goal === ABSENT) return;
    if (child === ABSENT || goal >= top.end) {
      open.pop();
      continue;
    }
    top.child = document.nextChild(node, child, top.place++);
    const end = top.child === ABSENT ? top.end : top.child;
    if (goal >= end || !document.isContainer(child)) continue;
    if (!top.isObject || document.member(node, document.keyOf(node, child, place)) === child) enter(child, end);
  }
}
