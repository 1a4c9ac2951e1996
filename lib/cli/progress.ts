// Shows how far a long read has come, on one line of a terminal.
import { isatty } from 'node:tty';
import { printable } from './printable.js';

/** Work that takes less than this shows nothing. */
const QUIET_MS = 1000;
const REDRAW_MS = 200;
/** The line must not wrap, or it could not be erased. */
const LONGEST_NAME = 24;
const ERASE_LINE = '\r\x1b[K';

const state = { dueAt: isatty(2) && process.env.TERM !== 'dumb' ? Date.now() + QUIET_MS : Infinity, isShown: false };

export function showProgress(name: string, bytes: number, totalBytes: number | undefined): void {
  if (Date.now() < state.dueAt) return;
  state.dueAt = Date.now() + REDRAW_MS;
  state.isShown = true;
  const share = totalBytes === undefined ? '' : `, ${Math.floor((100 * bytes) / totalBytes)}%`;
  const shortName = Array.from(printable(name)).slice(-LONGEST_NAME).join('');
  process.stderr.write(`${ERASE_LINE}${shortName}: ${Math.floor(bytes / 1e6)} MB${share}`);
}

/** Call it before anything else is written to the terminal. */
export function eraseProgress(): void {
  if (state.isShown) process.stderr.write(ERASE_LINE);
  state.isShown = false;
}
