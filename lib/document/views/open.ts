// Opens a whole document as a view, unless plain values are the better way to serve it.
import type { Settings } from '../../input/options.js';
import { checkInput, checkSize } from '../../input/read.js';
import type { IndexDocument } from '../index-document.js';
import { openCopy } from '../lending.js';
import { viewAt } from './reading.js';
import { SMALL_INPUT } from './small.js';

/** Up to this size, inputs are taken for a server's bodies or a stream's records, which are all used in much the same way. */
const BODY_BYTES = 64 << 10;

/**
 * A program that reads all of each body gains nothing from proxies, so it is given plain values. One account for the
 * process decides. Opening a view takes `TRIAL` from it, and a view that has been wasted, because it has cost more than
 * plain values would have, pays about twice that back. So the account rises only while most views are wasted. Once it
 * is above `ENOUGH`, each body is made plain and takes 1, which soon leads to the next trial.
 */
const TRIAL = 16;
const MOST_PLAIN_IN_A_ROW = 15;
const ENOUGH = 4 * TRIAL;
const account = { credit: 0 };

function noteWaste(): void {
  account.credit = Math.min(account.credit + TRIAL + MOST_PLAIN_IN_A_ROW, ENOUGH + MOST_PLAIN_IN_A_ROW);
}

/** Whether the next input, which has this size, is to be made plain at once. */
export function isBetterPlain(size: number): boolean {
  if (size <= SMALL_INPUT) return true;
  if (size > BODY_BYTES) return false;
  const isPlain = account.credit > ENOUGH;
  account.credit = Math.max(account.credit - (isPlain ? 1 : TRIAL), 0);
  return isPlain;
}

/** Gives a view of a new document, whose input has this size. */
export function viewOfDocument(document: IndexDocument, size: number): unknown {
  document.checkBigInts();
  return viewAt(document, document.root, size <= BODY_BYTES ? noteWaste : undefined);
}

/** Gives a view of an input, or undefined if that is to be made plain. */
export function viewOfInput(input: unknown, settings: Settings): unknown {
  const given = checkInput(input);
  if (isBetterPlain(given.length)) return undefined;
  checkSize(given.length, settings.maxBytes);
  return viewOfDocument(openCopy(given, settings), given.length);
}
