// The way from the root of a document to one of its nodes.
import { finish, type Steps } from '../engine/steps.js';
import type { ErrorDetails } from '../errors/classes.js';
import { inputChanged } from '../errors/messages.js';
import { slicesOf } from '../input/read.js';
import { TextSink } from '../input/text-sink.js';
import type { Document } from './abstract-document.js';

/** Replacing takes some 64 bytes of heap for each match, so a longer key is escaped in slices. */
const LONG_KEY = 1 << 16;

export function escapePointerToken(key: string | number): string {
  const text = String(key);
  if (text.length <= LONG_KEY) return text.replaceAll('~', '~0').replaceAll('/', '~1');
  if (!/[~/]/.test(text)) return text;
  const sink = new TextSink();
  for (const slice of slicesOf(text)) sink.add(escapePointerToken(slice));
  return sink.text();
}

/** Gives `visit` each container on the way from the root to a node, with its child on that way and that child's place. */
function* descendTo(
  document: Document,
  node: number,
  visit: (container: number, child: number, place: number) => void,
): Steps<void> {
  for (let container = document.root; container < node; ) {
    const [place, child] = yield* document.childAround(container, node);
    if (!(child > container && child <= node)) throw inputChanged();
    visit(container, child, place);
    container = child;
  }
}

function stepTo(document: Document, container: number, child: number, place: number): string | number {
  return document.type(container) === 'array' ? place : document.keyOf(container, child, place);
}

/** The RFC 6901 pointer of a node. It is worked out from the root, so that values need not carry it. */
export function* pointerOf(document: Document, node: number): Steps<string> {
  const pointer = new TextSink();
  yield* descendTo(document, node, (container, child, place) => {
    pointer.add('/');
    pointer.add(escapePointerToken(stepTo(document, container, child, place)));
  });
  return pointer.text();
}

/** The last step of a node's pointer: a key, or an index as a number. The root has none. */
export function stepOf(document: Document, node: number): string | number | undefined {
  let step: string | number | undefined;
  finish(
    descendTo(document, node, (container, child, place) => {
      if (child === node) step = stepTo(document, container, child, place);
    }),
  );
  return step;
}

export function* locate(document: Document, node: number): Steps<ErrorDetails> {
  return { ...(yield* document.position(node)), pointer: yield* pointerOf(document, node) };
}
