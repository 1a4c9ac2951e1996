// An immutable list in which a piece is found, added or removed in logarithmic time. It is a treap (Aragon and Seidel,
// 1989): a binary tree in the order of the list, kept balanced by being a heap of random priorities. A change makes
// new nodes along a few paths and shares all others with the list before it.

export interface Piece {
  /** How many places of the list it takes. */
  readonly count: number;
  /** The number of bytes that it takes in the output. */
  readonly size: number;
}

/** A node's `count` and `size` are the sums over its tree. */
interface Node<T> extends Piece {
  readonly left: Sequence<T>;
  readonly piece: T;
  readonly right: Sequence<T>;
  readonly priority: number;
}

/** The empty list is `undefined`. */
export type Sequence<T> = Node<T> | undefined;

export interface Found<T> {
  readonly piece: T;
  /** The first place that the piece takes. */
  readonly first: number;
}

function makeNode<T extends Piece>(left: Sequence<T>, piece: T, right: Sequence<T>, priority: number): Node<T> {
  const count = (left?.count ?? 0) + piece.count + (right?.count ?? 0);
  return { left, piece, right, priority, count, size: (left?.size ?? 0) + piece.size + (right?.size ?? 0) };
}

function concat<T extends Piece>(a: Sequence<T>, b: Sequence<T>): Sequence<T> {
  if (a === undefined || b === undefined) return a ?? b;
  return a.priority > b.priority
    ? makeNode(a.left, a.piece, concat(a.right, b), a.priority)
    : makeNode(concat(a, b.left), b.piece, b.right, b.priority);
}

function before<T extends Piece>(list: Sequence<T>, place: number): Sequence<T> {
  if (list === undefined || place >= list.count) return list;
  const rest = place - (list.left?.count ?? 0) - list.piece.count;
  return rest < 0 ? before(list.left, place) : makeNode(list.left, list.piece, before(list.right, rest), list.priority);
}

function from<T extends Piece>(list: Sequence<T>, place: number): Sequence<T> {
  if (list === undefined || place === 0) return list;
  const rest = place - (list.left?.count ?? 0) - list.piece.count;
  return rest < 0 ? makeNode(from(list.left, place), list.piece, list.right, list.priority) : from(list.right, rest);
}

/** Puts `pieces` in the place of `count` places, which must begin and end where pieces do. */
export function splice<T extends Piece>(list: Sequence<T>, first: number, count: number, pieces: T[]): Sequence<T> {
  let middle: Sequence<T>;
  for (const piece of pieces) {
    if (piece.count > 0) middle = concat(middle, makeNode(undefined, piece, undefined, Math.random()));
  }
  return concat(concat(before(list, first), middle), from(list, first + count));
}

/** The first piece that passes a test. Once a piece passes, all after it must. */
export function findFirst<T extends Piece>(
  list: Sequence<T>,
  test: (piece: T, first: number) => boolean,
): Found<T> | undefined {
  let found: Found<T> | undefined;
  for (let node = list, passed = 0; node !== undefined; ) {
    const { piece } = node;
    const first = passed + (node.left?.count ?? 0);
    if (test(piece, first)) {
      found = { piece, first };
      node = node.left;
    } else {
      passed = first + piece.count;
      node = node.right;
    }
  }
  return found;
}

export function forEachPiece<T>(list: Sequence<T>, visit: (piece: T) => void): void {
  for (let node = list; node !== undefined; node = node.right) {
    forEachPiece(node.left, visit);
    visit(node.piece);
  }
}
