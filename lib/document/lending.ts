// Fresh memory costs more than the scan that fills it, and most documents are done with soon. So the latest ones borrow
// their memory. One that is read after it has lost that scans its input once more.
import { core } from '../engine/core.js';
import { host } from '../engine/host.js';
import { Reused, SHARED_BYTES, type Space, slab } from '../engine/memory.js';
import { Ring, SEGMENT_BYTES } from '../engine/ring.js';
import type { Settings } from '../input/options.js';
import type { Source } from '../input/source.js';
import type { Owner } from '../values/abstract-document.js';
import { type IndexDocument, indexRoomFor, indexSource, indexWhole, sameSource } from './index-document.js';
import { openInput } from './open-input.js';
import { hasPages, WARM_BYTES } from './paging.js';

const lender: Owner = { turn: 0 };
const lentIndex = new Reused(WARM_BYTES);
const lentText = new Reused(SHARED_BYTES / 4);
const ring = new Ring();

/** Opens a document that borrows its memory until the next is opened. */
export function openAsLatest(input: unknown, settings: Settings): IndexDocument {
  lender.turn++;
  if (typeof input === 'string') return openLent(input, settings, lentText, lentIndex, lender, undefined);
  return indexBytes(openInput(input, settings, lentText), settings);
}

function indexBytes(source: Source, settings: Settings): IndexDocument {
  // Pages take too little memory to be worth a second scan.
  if (hasPages(source, lentIndex)) return indexSource(source, settings, slab);
  const document = indexWhole(source, settings, lentIndex, lender);
  document.reopen = sameSource;
  return document;
}

/**
 * Makes a document's `reopen`. `text` is the input or, with `isLatin1`, has a character for each of its bytes.
 *
 * That function is made here and not where it is assigned. V8 would put it in the old generation there, and so keep the
 * text alive until a full collection.
 */
function opener(text: string, isLatin1: boolean, settings: Settings, lostTo: Ring | undefined): () => Source {
  return () => {
    lostTo?.noteMiss();
    return openInput(isLatin1 ? host.encodeLatin1(text) : text, settings, slab);
  };
}

/** Up to this size, the copy of an input is a string. */
const MOST_AS_STRING = 1 << 20;

/**
 * Opens a document that stays right whatever becomes of the input. Many small ones can borrow at once, as the requests
 * of a server need to.
 *
 * The copy that stays is a string, and a second one in lent memory is read. That takes longer than one copy in an
 * `ArrayBuffer`. But V8 14 collects the whole heap after each 64 MiB of those, unless the heap itself has taken about
 * as much, and in a large heap that costs more than a view saves.
 */
export function openCopy(input: string | Uint8Array, settings: Settings): IndexDocument {
  const size = input.length;
  const room = size + indexRoomFor(size);
  if (room <= SEGMENT_BYTES) {
    const segment = ring.segmentWithRoom(room);
    return openLent(input, settings, segment, segment, segment, ring);
  }
  if (typeof input === 'string') return openAsLatest(input, settings);
  if (size > MOST_AS_STRING) return openAsLatest(largeCopyOf(input), settings);
  lender.turn++;
  return openLent(input, settings, lentText, lentIndex, lender, undefined);
}

/** Opens a document whose text is lent as well as its index. If it loses them, it gets the text back from a string. */
function openLent(
  input: string | Uint8Array,
  settings: Settings,
  textSpace: Space,
  indexSpace: Space,
  owner: Owner,
  lostTo: Ring | undefined,
): IndexDocument {
  const lent = typeof input === 'string' ? input : copyInto(textSpace, input);
  const document = indexSource(openInput(lent, settings, textSpace), settings, indexSpace, owner);
  document.reopen = opener(typeof lent === 'string' ? lent : asLatin1(lent), lent !== input, settings, lostTo);
  return document;
}

function largeCopyOf(bytes: Uint8Array): Uint8Array {
  const copy = host.allocateToFill(bytes.length);
  copy.set(bytes);
  return copy;
}

function copyInto(space: Space, bytes: Uint8Array): Uint8Array {
  space.offer(bytes.length);
  const { at } = space;
  const copy = new Uint8Array(space.keep(bytes.length).buffer, at, bytes.length);
  copy.set(bytes);
  return copy;
}

/** V8 maps fresh memory for each string of over about 128 KB, so a long text is a rope of pieces of this size. */
const PIECE_BYTES = 32 << 10;

function asLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    text += core.latin1(bytes, at, Math.min(at + PIECE_BYTES, bytes.length));
  }
  return text;
}
